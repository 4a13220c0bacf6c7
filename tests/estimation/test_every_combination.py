"""Every method, in every wrapper, through every verb."""

import json
import pickle
import tomllib
from concurrent.futures import Executor, Future

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.estimation import Estimator
from support.estimators import BLOCKS, GRID, METHODS, SAMPLES, SEARCHES, WRAPPERS, domained, methods

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")
LINEAR = ("kriging", "drift", "distance", "nearest", "populations", "populations kriged")
# The quick tier takes each method alone and in all three wrappers at once.
COMBINATIONS = [
    pytest.param(method, wrapper, marks=[] if wrapper in ("alone", "all") else pytest.mark.slow)
    for method in METHODS
    for wrapper in WRAPPERS
]


class Elsewhere(Executor):
    """Like a cluster, it gets only what can be pickled."""

    jobs = 0

    def submit(self, work, *arguments):
        self.jobs, future = self.jobs + 1, Future()
        work, arguments = pickle.loads(pickle.dumps((work, arguments)))
        future.set_result(work(*arguments))
        return future


@pytest.mark.parametrize(("method", "wrapper"), COMBINATIONS)
def test_the_three_verbs_agree(method, wrapper):
    estimator, elsewhere = WRAPPERS[wrapper](METHODS[method]), Elsewhere()
    table = ol.estimate(SAMPLES, "au", BLOCKS, estimator, diagnostics=True)
    done = table[table.status == "ok"]
    assert len(done) > 30 and table.estimate.notna().equals(table.status == "ok")
    assert (
        done.drop(columns=["high", "low", "low_variance"], errors="ignore").notna().all(axis=None)
    )
    assert 0.8 < done.estimate.mean() / SAMPLES.au.mean() < 1.25
    shared_out = ol.estimate(SAMPLES, "au", BLOCKS, estimator, diagnostics=True, executor=elsewhere)
    pd.testing.assert_frame_equal(shared_out, table, check_exact=True)
    assert elsewhere.jobs

    label = done.index[7]
    why = ol.explain(SAMPLES, "au", BLOCKS, estimator, target=label, executor=elsewhere)
    assert why.estimate == pytest.approx(table.estimate[label], rel=1e-10) and why.status == "ok"
    if method in LINEAR or method == "accumulation":
        grades = why.samples["au" if method in LINEAR else "accumulation"]
        assert why.weights @ grades == pytest.approx(why.estimate, rel=1e-10)
    if why.matrix.size:
        solved = np.linalg.solve(why.matrix, why.right_hand_side)
        np.testing.assert_allclose(solved[: len(why.weights)], why.weights, atol=1e-10)

    tested = ol.cross_validate(SAMPLES, "au", estimator, by="hole")
    pd.testing.assert_frame_equal(
        ol.cross_validate(SAMPLES, "au", estimator, by="hole", executor=elsewhere), tested
    )
    np.testing.assert_allclose(tested.error, tested.estimate - SAMPLES.au)
    # Class means, scores and a soft boundary's reach come from all the samples, so they would move.
    if method not in ("indicators", "probability") and wrapper in (
        "alone",
        "passes",
        "restricted",
        "hard",
        "all",
        "all reversed",
    ):
        own, rest = SAMPLES[SAMPLES.hole == 11], SAMPLES[SAMPLES.hole != 11]
        afresh = ol.estimate(rest, "au", ol.Points(own), estimator)
        assert afresh.estimate.notna().any()
        np.testing.assert_allclose(tested.estimate[own.index], afresh.estimate, rtol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_passes_equal_each_search_in_turn(method):
    table = ol.estimate(SAMPLES, "au", BLOCKS, ol.Passes(METHODS[method], SEARCHES))
    assert {1, 2} <= set(table.search_pass) or method == "populations kriged"
    for number, search in enumerate(SEARCHES, 1):
        alone = ol.estimate(SAMPLES, "au", BLOCKS, methods(search)[method])
        if number == 1:
            assert (table.search_pass == 1).equals(alone.status == "ok")
        elif method.startswith("populations"):
            continue  # A part that the first pass served keeps that estimate.
        rows = table.search_pass == number
        np.testing.assert_allclose(table.estimate[rows], alone.estimate[rows], rtol=1e-10)


@pytest.mark.parametrize("method", [m for m in METHODS if m not in ("indicators", "probability")])
def test_a_restriction_equals_cutting_the_distant_samples_by_hand(method):
    estimator = ol.Restricted(ol.Restricted(METHODS[method], 1.7, 30), 2.5, 12)
    table, uncut = (ol.estimate(SAMPLES, "au", BLOCKS, e) for e in (estimator, METHODS[method]))
    changed = (table.estimate - uncut.estimate).abs().nlargest(3)
    assert changed.iloc[0] > 0.01
    for label in changed.index:
        apart = np.linalg.norm(SAMPLES[["x", "y", "z"]] - BLOCKS.coordinates[label], axis=1)
        cut = SAMPLES.assign(
            au=SAMPLES.au.clip(upper=np.select([apart > 30, apart > 12], [1.7, 2.5], 99))
        )
        by_hand = ol.estimate(cut, "au", BLOCKS.take([label]), METHODS[method])
        assert table.estimate[label] == pytest.approx(by_hand.estimate.item(), rel=1e-10)


def test_a_restriction_moves_distant_high_samples_to_a_lower_class():
    method = METHODS["indicators"]
    local = ol.estimate(SAMPLES, "au", BLOCKS, ol.Restricted(method, 2, 20), distributions=True)
    for label in range(0, 40, 7):
        apart = np.linalg.norm(SAMPLES[["x", "y", "z"]] - BLOCKS.coordinates[label], axis=1)
        cut = SAMPLES.assign(au=SAMPLES.au.clip(upper=np.where(apart > 20, 2, 99)))
        by_hand = ol.estimate(cut, "au", BLOCKS.take([label]), method, distributions=True)
        np.testing.assert_allclose(local.raw.loc[label], by_hand.raw.iloc[0], atol=1e-10)
    with pytest.warns(ol.DataWarning) as said:
        ol.estimate(SAMPLES, "au", BLOCKS, ol.Restricted(method, 3.5, 20))
    assert "idle restriction" in [each.message.kind for each in said]


@pytest.mark.parametrize("method", METHODS)
def test_a_straddler_in_passes_has_every_column_and_the_mean_of_its_domains(method):
    estimator = ol.Passes(METHODS[method], SEARCHES)
    shares = ol.domain_shares(GRID, lambda at: np.where(at.x < 64, "west", "east"))
    table = ol.estimate(
        SAMPLES, "au", BLOCKS, domained(estimator), domains=shares, diagnostics=True
    )
    west, east = (
        ol.estimate(SAMPLES[SAMPLES.domain == name], "au", BLOCKS, estimator)
        for name in ("west", "east")
    )
    both = (shares.west == 0.5) & (west.status == "ok") & (east.status == "ok")
    assert both.sum() >= 6 and table[both].notna().all(axis=None)
    expected = (west.estimate + east.estimate) / 2
    if method == "accumulation":  # A thicker part has more tonnes.
        expected = (west.accumulation + east.accumulation) / (west.thickness + east.thickness)
    np.testing.assert_allclose(table.estimate[both], expected[both], rtol=1e-10)
    assert table.search_pass[both].equals(np.maximum(west.search_pass, east.search_pass)[both])
    label = both.idxmax()
    why = ol.explain(SAMPLES, "au", BLOCKS, domained(estimator), domains=shares, target=label)
    assert why.estimate == pytest.approx(expected[label]) and set(why.parts) == {"west", "east"}


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("method", ["probability", "lognormal"])
def test_distributions_survive_every_wrapper(method, wrapper):
    estimator = WRAPPERS[wrapper](METHODS[method])
    local = ol.estimate(SAMPLES, "au", BLOCKS, estimator, distributions=True)
    table = ol.estimate(SAMPLES, "au", BLOCKS, estimator)
    np.testing.assert_allclose(local.mean(), table.estimate, rtol=1e-10)
    assert local.above(1.2).proportion.between(0, 1).all()
    tested = ol.cross_validate(SAMPLES, "au", estimator, distributions=True)
    assert tested.table.observed.equals(SAMPLES.au.rename("observed"))


@pytest.mark.parametrize("wrapper", WRAPPERS)
@pytest.mark.parametrize("method", METHODS)
def test_an_estimator_is_a_value(method, wrapper):
    estimator = WRAPPERS[wrapper](METHODS[method])
    copies = [
        eval(repr(estimator), vars(ol).copy()),
        Estimator.from_dict(json.loads(json.dumps(estimator.to_dict()))),
        pickle.loads(pickle.dumps(estimator)),
    ]
    assert all(copy == estimator and hash(copy) == hash(estimator) for copy in copies)
    assert "null" not in json.dumps(estimator.to_dict())  # TOML has none.
    assert sum(WRAPPERS[wrapper](other) == estimator for other in METHODS.values()) == 1
    with pytest.raises(AttributeError):
        setattr(estimator, next(iter(vars(estimator))), None)


def test_plain_data_can_be_written_by_hand_and_runs_no_code():
    text = """
    type = "Passes"
    searches = [{type = "Search", max_samples = 8}]
    [estimator]
    type = "Kriging"
    model = {type = "Model", terms = [{type = "Nugget", sill = 1}, {type = "Spherical", sill = 2, range = 50}]}
    """  # noqa: E501
    expected = ol.Passes(ol.Kriging(ol.Nugget(1) + ol.Spherical(2, 50)), [ol.Search(8)])
    assert ol.Passes.from_dict(tomllib.loads(text)) == expected
    for data, message in [
        ({"type": "print"}, "none of"),
        ({"type": "_Quality"}, "none of"),
        ({"type": "Method"}, "none of"),
        ({"type": "Kriging", "modle": 1}, "do not describe a Kriging"),
        ({"type": "Search"}, "must be an estimator"),
    ]:
        with pytest.raises(ol.InputError, match=message):
            Estimator.from_dict(data)


KRIGING, SPLIT = METHODS["kriging"], METHODS["populations"]


@pytest.mark.parametrize(
    ("make", "options", "message"),
    [
        (lambda: ol.Passes(domained(ol.Passes(KRIGING, SEARCHES)), SEARCHES), {}, "Passes inside"),
        (lambda: ol.Restricted(SPLIT, 1, 15), {}, "Restricted has no meaning round this TwoPop"),
        (
            lambda: ol.Restricted(ol.TwoPopulations(1, KRIGING, KRIGING, 5), 2, 9),
            {},
            "fixed number",
        ),
        (lambda: ol.Accumulation(SPLIT), {}, "This TwoPopulations is in the unit"),
        (lambda: ol.Accumulation(METHODS["accumulation"]), {}, "inside an Accumulation"),
        (lambda: ol.Kriging(KRIGING.model, mean=1, drift=["x"]), {}, "mean or drift"),
        (lambda: ol.Kriging(KRIGING.model, drift=["au"]), {}, "drift of its own"),
        (lambda: domained(KRIGING), {"distributions": True}, "Kriging gives no distributions"),
        (lambda: KRIGING, {"domains": ["west"] * 40}, "wrapped in ol.ByDomain"),
        (lambda: ol.ByDomain({"north": KRIGING}), {}, "No target lies in a domain that has an est"),
        (lambda: domained(KRIGING, by="hole"), {}, "targets have no column 'hole'"),
        (lambda: KRIGING.model, {}, "Wrap it in a method"),
        (lambda: ol.NearestNeighbour, {}, r"write ol.NearestNeighbour\("),
        (lambda: {"west": KRIGING}, {}, "wrap the dict in ol.ByDomain"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(make, options, message):
    with pytest.raises(ol.InputError, match=message):
        ol.estimate(SAMPLES, "au", BLOCKS, make(), **options)


def test_a_verb_refuses_a_second_search_and_lists_by_block():
    with pytest.raises(ol.InputError, match="An estimator has its own"):
        ol.cross_validate(SAMPLES, "au", KRIGING, ol.Search(4))
    with pytest.raises(ol.InputError, match="SampleLists"):
        ol.cross_validate(SAMPLES, "au", domained(ol.InverseDistance(ol.SampleLists({0: [1]}))))
