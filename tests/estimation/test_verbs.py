"""Several grades, block models, diagnostics and domains, through `estimate`."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.estimation.engine import tree
from orelab.estimation.engine.method import Weighed, Worker
from orelab.estimation.engine.near import Weights
from orelab.estimation.engine.solver import Solver
from orelab.estimation.estimator import Method
from support.estimators import (
    BLOCKS,
    GRID,
    METHODS,
    POINTS,
    SAMPLES,
    SEARCHES,
    WRAPPERS,
    domained,
    methods,
    with_codes,
)

KRIGING = METHODS["kriging"]
GAPPY = SAMPLES.assign(cu=SAMPLES.ag.mask(SAMPLES.hole % 3 == 0))
quiet = pytest.mark.filterwarnings("ignore::orelab.DataWarning")


def of_grade(table, value):
    own = table.filter(regex=f"^{value}(_|$)").rename(columns={value: "estimate"})
    return own.rename(columns=lambda name: name.removeprefix(f"{value}_"))


@quiet
@pytest.mark.parametrize("method", METHODS)
def test_several_grades_equal_each_alone(method):
    estimator = WRAPPERS["all"](METHODS[method])
    values = ["au", "ag"] if method == "cokriging" else ["au", "cu", "ag"]
    together = ol.estimate(GAPPY, values, BLOCKS, estimator)
    for value in values:
        alone = ol.estimate(GAPPY, value, BLOCKS, estimator).drop(columns=["x", "y", "z"])
        pd.testing.assert_frame_equal(of_grade(together, value), alone, check_exact=True)


@quiet
def test_grades_share_the_search_and_the_weights_where_they_can(monkeypatch):
    calls = []
    for owner, name in [(tree, "nearest"), (Solver, "solve")]:
        real = getattr(owner, name)
        monkeypatch.setattr(
            owner, name, lambda *a, real=real, name=name: calls.append(name) or real(*a)
        )

    def work(*arguments):
        calls.clear()
        return ol.estimate(GAPPY, *arguments), calls.count("nearest"), calls.count("solve")

    other = replace(KRIGING, model=ol.Nugget(1) + ol.Exponential(1, 30))
    assert work(["au", "ag"], BLOCKS, KRIGING)[1:] == (1, 1)
    assert work(["au", "ag", "cu"], BLOCKS, KRIGING)[1:] == (2, 2)
    table, *counts = work({"au": KRIGING, "ag": other}, BLOCKS)
    assert counts == [1, 2]
    assert table.ag.equals(ol.estimate(GAPPY, "ag", BLOCKS, other).estimate)


@pytest.mark.parametrize("estimator", [KRIGING, domained(KRIGING)])
def test_changing_one_grades_column_leaves_the_others(estimator):
    table = ol.estimate(SAMPLES, ["au", "ag"], BLOCKS, estimator)
    table.loc[0, ["au_variance", "x"]] = -1
    assert table.ag_variance[0] > 0 and BLOCKS.coordinates[0, 0] > 0


@quiet
def test_cross_validation_of_several_grades_keeps_each_ones_rows():
    samples = GAPPY.set_axis(GAPPY.hole)  # Labels that repeat.
    table = ol.cross_validate(samples, ["cu", "au"], KRIGING, by="hole")
    alone = ol.cross_validate(samples, "cu", KRIGING, by="hole")
    assert table.index.equals(samples.index) and table.au_observed.equals(samples.au)
    np.testing.assert_array_equal(table.cu_error[samples.cu.notna().to_numpy()], alone.error)


def test_cross_validation_of_cokriging_leaves_out_rows_that_have_only_the_other_variable():
    samples = SAMPLES.assign(au=SAMPLES.au.mask(SAMPLES.index % 2 == 0))
    method = ol.Cokriging(METHODS["cokriging"].model)
    tested, own = ol.cross_validate(samples, "au", method, by="hole"), samples.hole == 8
    afresh = ol.estimate(samples[~own], "au", ol.Points(samples[own].dropna()), method)
    np.testing.assert_allclose(tested.estimate[afresh.index], afresh.estimate, rtol=1e-9)


def sub_blocked(grid=GRID):
    """The blocks from x = 50 to 70, which the contact at 64 crosses, are cut in three along x."""
    whole = ol.BlockModel(grid).table.drop(columns=["volume", "parent"])
    cut = whole.index % 5 == 2
    pieces = [whole[~cut]]
    for offset, width in [(-5, 10), (2, 4), (7, 6)]:
        pieces.append(whole[cut].assign(dx=float(width)))
        pieces[-1][["x", "y", "z"]] += offset * grid.axes[0]
    return ol.BlockModel(grid, with_codes(pd.concat(pieces, ignore_index=True)))


def test_a_sub_block_takes_its_parents_estimate_within_its_own_domain():
    blocks = ol.estimate(SAMPLES, "au", sub_blocked(), domained(KRIGING))
    assert blocks.has_sub_blocks and blocks.table.groupby("parent").au.nunique().max() == 2
    for name, own in blocks.table.groupby("domain"):
        parents = ol.krige(
            SAMPLES[SAMPLES.domain == name], "au", GRID, KRIGING.model, KRIGING.search
        )
        np.testing.assert_allclose(own.au, parents.estimate[own.parent], rtol=1e-12)
        np.testing.assert_allclose(own.au_variance, parents.variance[own.parent], rtol=1e-12)
    weights = ol.kriging_weights(SAMPLES, "au", blocks, KRIGING.model, KRIGING.search)
    np.testing.assert_allclose(
        weights @ SAMPLES.au, ol.estimate(SAMPLES, "au", blocks, KRIGING)["au"]
    )


@pytest.mark.parametrize("method", ["kriging", "distance", "cokriging"])
@pytest.mark.parametrize("angles", [{}, {"azimuth": 70, "dip": -10, "rake": 20}])
def test_a_sub_block_is_estimated_at_its_own_size_on_request(method, angles):
    blocks = sub_blocked(ol.Blocks(GRID.corner, GRID.size, GRID.count, 2, **angles))
    table = ol.estimate(SAMPLES, "au", blocks, METHODS[method], from_parents=False).table
    for width, own in table.groupby("dx"):
        alone = ol.Blocks.at(own, (width, 25, 10), 2, **angles)
        expected = ol.estimate(SAMPLES, "au", alone, METHODS[method])
        np.testing.assert_allclose(own.au, expected.estimate, rtol=1e-10)


def test_a_parent_has_the_mean_drift_of_its_sub_blocks_in_the_domain_and_is_explained_so():
    blocks = sub_blocked().assign(depth=lambda at: at.depth + at.dx / 50)
    estimator = domained(METHODS["drift"])
    table = ol.estimate(SAMPLES, "au", blocks, estimator).table
    own = table.query("parent == 7 and domain == 'west'")
    parent = GRID.to_frame().loc[[7]].assign(depth=np.average(own.depth, weights=own.volume))
    west = SAMPLES[SAMPLES.domain == "west"]
    expected = ol.estimate(west, "au", ol.Blocks.at(parent, GRID.size, 2), METHODS["drift"])
    assert len(own) == 2 and own.au.tolist() == pytest.approx([expected.estimate.item()] * 2)
    for label in table.query("parent == 7").index:
        why = ol.explain(SAMPLES, "au", blocks, estimator, target=label)
        assert why.estimate == pytest.approx(table.au[label])


def test_a_new_estimate_replaces_every_column_of_the_last_and_no_other():
    first = ol.BlockModel(GRID).assign(au_true=1.0)
    passed = ol.estimate(
        SAMPLES, ["au", "ag"], first, ol.Passes(KRIGING, SEARCHES), diagnostics=True
    )
    again = ol.estimate(SAMPLES, "au", passed, METHODS["distance"])
    assert set(again.table.filter(like="au")) == {
        "au",
        "au_samples",
        "au_distance",
        "au_status",
        "au_true",
    }
    pd.testing.assert_frame_equal(again.table.filter(regex="^ag"), passed.table.filter(regex="^ag"))
    assert "au" not in first and "au_variance" in passed and again.grid is first.grid
    with pytest.raises(ol.InputError, match="selection of blocks is empty"):
        ol.estimate(SAMPLES, "au", again.query("au < 0"), KRIGING)


@quiet
def test_reblocked_shares_give_the_metal_of_the_sub_blocks():
    fine, estimator = sub_blocked(), domained(KRIGING)
    coarse = ol.estimate(SAMPLES, "au", fine.reblock(), estimator)
    np.testing.assert_allclose(
        coarse["au"], ol.estimate(SAMPLES, "au", fine, estimator).reblock()["au"]
    )


def test_a_straddlers_slope_and_efficiency_are_those_of_the_mixture():
    shares = pd.DataFrame({"west": 0.3, "east": 0.7}, BLOCKS.index)
    estimator = ol.ByDomain({"west": KRIGING, "east": replace(KRIGING, model=ol.Spherical(9, 70))})
    why = ol.explain(SAMPLES, "au", BLOCKS, estimator, domains=shares, target=12)
    together = spread = own = 0
    for name, part in why.parts.items():  # Independent domains add with their shares squared.
        weights = shares[name][12] * part.weights
        together += shares[name][12] * weights @ part.samples.covariance
        spread += weights @ part.matrix[:-1, :-1] @ weights
        own += shares[name][12] ** 2 * part.block_variance
    assert why.row.slope == pytest.approx(together / spread)
    assert why.row.efficiency == pytest.approx(1 - (own - 2 * together + spread) / own)


def test_targets_that_no_domain_can_serve_say_why():
    codes = pd.Series(["west", "east", "air", None] * 10)
    samples = SAMPLES.assign(ag=SAMPLES.ag.where(SAMPLES.domain == "west"))
    estimator = ol.ByDomain({"west": ol.Passes(KRIGING, SEARCHES), "east": METHODS["distance"]})
    with pytest.warns(ol.DataWarning) as said:
        table = ol.estimate(samples, ["au", "ag"], BLOCKS, estimator, domains=codes)
    assert [(each.message.kind, each.message.count) for each in said] == [("no domain", 10)] * 3
    assert table.au_status[:4].tolist() == ["ok", "ok", "no estimator", "no domain"]
    assert table.ag_status[:2].tolist() == ["ok", "too few samples"]
    assert table.au_search_pass[1:4].tolist() == [1, 0, 0] and table.ag[1:4].isna().all()
    for label in (1, 2, 3):
        why = ol.explain(samples, "ag", BLOCKS, estimator, domains=codes, target=label)
        assert why.status == table.ag_status[label] and why.samples.empty


@pytest.mark.parametrize("soft", [50, {("east", "west"): 50}])
def test_soft_boundaries_equal_the_released_function(soft):
    def one(domain, samples, targets):
        return ol.estimate(samples, "au", targets, KRIGING)

    expected = ol.by_domain(one, SAMPLES, BLOCKS, BLOCKS.table.domain, soft=soft)
    table, hard = (ol.estimate(SAMPLES, "au", BLOCKS, domained(KRIGING, soft=s)) for s in (soft, 0))
    pd.testing.assert_frame_equal(table, expected)
    changed = set(table.domain[table.estimate != hard.estimate])
    assert changed == ({"east", "west"} if soft == 50 else {"east"})


@quiet
@pytest.mark.parametrize("method", ["kriging", "lognormal"])
def test_a_function_in_passes_by_domain_loses_no_column(method):
    local = method == "lognormal"

    def one(domain, samples, targets):
        def with_search(some, search):
            estimator = replace(METHODS[method], search=search)
            return ol.estimate(samples, "au", some, estimator, distributions=local)

        return ol.in_passes(with_search, targets, SEARCHES)

    def side(at):
        return with_codes(at).domain

    found = ol.by_domain(one, SAMPLES, GRID, side)
    estimator = domained(ol.Passes(METHODS[method], SEARCHES))
    expected = ol.estimate(SAMPLES, "au", GRID, estimator, domains=side, distributions=local)
    if local:
        pd.testing.assert_frame_equal(found.above(1.5), expected.above(1.5))
        found, expected = found.table, expected.table
    assert found.notna().all(axis=None) and set(found.search_pass) == {1, 2}
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("method", ["kriging", "simple", "distance", "nearest"])
def test_diagnostics_describe_the_samples_that_were_used(method):
    estimator = METHODS[method]
    if method == "kriging":
        estimator = replace(estimator, model=ol.Nugget(0.05) + ol.Gaussian(1, 60))
    table = ol.estimate(SAMPLES, "au", BLOCKS, estimator, diagnostics=True)
    assert (table.negative_weights > 0.05).any() == (method == "kriging")
    for label in range(0, 40, 9):
        used = ol.explain(SAMPLES, "au", BLOCKS, estimator, target=label).samples
        apart = np.linalg.norm(used[["x", "y", "z"]] - BLOCKS.coordinates[label], axis=1)
        expected = used.hole.nunique(), apart.min(), apart.mean(), -used.weight.clip(upper=0).sum()
        columns = ["holes", "nearest", "mean_distance", "negative_weights"]
        assert table.loc[label, columns].tolist() == pytest.approx(expected)


@quiet
@pytest.mark.parametrize("method", ["kriging", "distance", "indicators", "cokriging"])
def test_min_holes(method):
    loose, strict = (replace(METHODS[method], search=ol.Search(12, min_holes=n)) for n in (1, 3))
    before = ol.estimate(SAMPLES, "au", BLOCKS, loose, diagnostics=True)
    after, enough = ol.estimate(SAMPLES, "au", BLOCKS, strict), before.holes >= 3
    assert 0 < enough.sum() < 40 and (after.status[~enough] == "too few holes").all()
    pd.testing.assert_series_equal(after.estimate, before.estimate.where(enough))
    with pytest.raises(ol.InputError, match="no column 'hole'"):
        ol.estimate(SAMPLES.drop(columns="hole"), "au", BLOCKS, strict)


def test_lists_of_samples_serve_one_target_or_one_domain_without_complaint():
    lists = {
        n: SAMPLES.index[SAMPLES.domain == name][n : n + 5]
        for n, name in BLOCKS.table.domain.items()
    }
    method = ol.InverseDistance(ol.SampleLists(lists), power=0)
    table = ol.estimate(SAMPLES, "au", BLOCKS, domained(method))
    np.testing.assert_allclose(table.estimate, [SAMPLES.au[rows].mean() for rows in lists.values()])
    assert set(ol.explain(SAMPLES, "au", BLOCKS, method, target=3).samples.index) == set(lists[3])
    with pytest.raises(ol.InputError, match="from_parents=False"):
        ol.estimate(SAMPLES, "au", sub_blocked(), method)


def test_min_holes_in_other_places():
    with pytest.raises(ol.InputError, match=r"min_holes \(5\) is above max_samples"):
        ol.Search(4, min_holes=5)
    nearest = ol.estimate(
        SAMPLES, "au", POINTS, ol.NearestNeighbour(ol.Search(radius=20, min_holes=2))
    )
    within = [
        SAMPLES[np.linalg.norm(SAMPLES[["x", "y", "z"]] - at, axis=1) <= 20]
        for at in POINTS.coordinates
    ]
    assert (nearest.status == "ok").tolist() == [each.hole.nunique() >= 2 for each in within]
    plain = ol.nearest_neighbour(SAMPLES, "au", POINTS).estimate
    assert nearest.estimate.equals(plain.where(nearest.status == "ok"))
    two = SAMPLES[SAMPLES.hole < 2]
    tested = ol.cross_validate(two, "au", KRIGING.model, ol.Search(min_holes=2), by="hole")
    assert (tested.status == "too few holes").all()


def test_an_accumulation_is_two_estimates_divided_and_a_barren_hole_counts():
    vein = SAMPLES[::6].drop(columns="z").reset_index(drop=True)
    vein.loc[:4, ["au", "thickness"]] = np.nan, 0
    first, second = ol.Kriging(ol.Nugget(1) + ol.Spherical(3, 60)), ol.InverseDistance()
    panels = ol.Blocks((0, 0), 30, 4)
    table = ol.estimate(vein, "au", panels, ol.Accumulation(first, thickness_estimator=second))
    metal = ol.estimate(vein.assign(au=(vein.au * vein.thickness).fillna(0)), "au", panels, first)
    width = ol.estimate(vein, "thickness", panels, second)
    np.testing.assert_allclose(table.estimate, metal.estimate / width.estimate)
    np.testing.assert_allclose(table.accumulation_variance, metal.variance)
    with pytest.warns(ol.DataWarning, match="No grade for 5 targets"):
        on_holes = ol.estimate(vein, "au", ol.Points(vein), ol.Accumulation(first))
    assert (on_holes.status[:5] == "no thickness").all()
    np.testing.assert_allclose(on_holes.estimate, vein.au)


@quiet
@pytest.mark.parametrize("method", ["probability", "cokriging"])
def test_weights_are_a_name_an_array_or_a_series_within_domains(method):
    samples = SAMPLES.assign(w=SAMPLES.thickness**3)
    options = {"constraint": "none"} if method == "cokriging" else {}
    plain, named, *others = (
        ol.estimate(samples, "au", BLOCKS, domained(replace(METHODS[method], weights=w, **options)))
        for w in (None, "w", samples.w.to_numpy(), samples.w[::-1])
    )
    assert not np.allclose(plain.estimate, named.estimate)
    for other in others:
        pd.testing.assert_frame_equal(other, named)


def test_the_better_keywords_equal_the_older_ones():
    model, means = METHODS["cokriging"].model, {"au": 1, "ag": 3}
    old, new = (
        ol.cokrige(SAMPLES, "au", POINTS, model, constraint="none", **{k: means})
        for k in ("means", "mean")
    )
    pd.testing.assert_frame_equal(old, new)
    given = SAMPLES[:2], [0.3, 0.3], POINTS, KRIGING.model
    assert ol.estimation_variance(*given, mean=0).equals(
        ol.estimation_variance(*given, known_mean=True)
    )
    local = ol.krige_indicators(SAMPLES, "au", POINTS, {1: ol.Nugget(1)})
    assert local.with_classes(mean=[None, 9]).classes["mean"].iloc[-1] == pytest.approx(9)
    tested = ol.cross_validate_lognormal(
        SAMPLES, "au", KRIGING.model, ol.Search(8), spread="neighbours"
    )
    assert (tested.table.log_variance > tested.table.kriging_variance + 0.001).all()


@dataclass(frozen=True, repr=False)
class MovingMedian(Method):
    """All that a new method needs, as CONTRIBUTING.md shows it."""

    search: Any = None
    orientation: Any = None

    def _worker(self, scene, neighbours):
        def weigh(near):
            grades = np.ma.array(scene.data.grades[:, near.picks])
            grades[:, ~near.used] = np.ma.masked
            even = Weights(near.samples, near.picks, near.used / near.counts.clip(1), near.status)
            return Weighed(
                even, np.ma.median(grades, axis=1).filled(np.nan), {"samples": near.counts}
            )

        return Worker(weigh, chunk=4096)


def test_a_new_method_gets_the_wrappers_and_the_verbs_for_nothing():
    estimator = WRAPPERS["all"](MovingMedian())
    table = ol.estimate(SAMPLES, ["ag", "au"], BLOCKS, estimator)
    for label in (0, 17):
        used = ol.explain(SAMPLES, "au", BLOCKS, estimator, target=label).samples
        assert table.au[label] == used.au.median() and table.au_samples[label] == len(used)
    assert ol.cross_validate(SAMPLES, "au", estimator, by="hole").error.notna().all()
    assert type(estimator).from_dict(estimator.to_dict()) == estimator


def test_a_block_that_is_mostly_in_no_domain_has_only_the_metal_of_the_rest():
    vein = pd.DataFrame({"x": 5, "y": [5, 15], "z": 5, "au": 10.0, "domain": "lode"})
    grid, lode = ol.Blocks((0, 0, 0), 10, (3, 1, 1)), ol.ByDomain({"lode": ol.InverseDistance()})
    blocks = ol.BlockModel(grid).assign(domain_share_lode=[0.1, 0.5, 1], density=2.7)
    with pytest.warns(ol.DataWarning) as said:
        blocks = ol.estimate(vein, "au", blocks, lode)
    assert [(each.message.kind, each.message.count) for each in said] == [("partly covered", 2)]
    assert blocks["au"].tolist() == pytest.approx([10] * 3)
    blocks = blocks.assign(au=[10.0, 4, 1]).drop(["au_samples", "au_distance"])
    for each in (blocks, blocks.reblock((30, 10, 10))):
        total = ol.grade_tonnage(each, "au", cutoffs=[0]).iloc[0]
        assert (total.tonnes, total.metal) == pytest.approx((1.6 * 2700, 4 * 2700))


def test_a_share_in_a_domain_with_no_estimator_counts_as_one_in_no_domain():
    vein = pd.DataFrame({"x": 5, "y": 5, "z": 5, "au": [10.0], "domain": "lode"})
    grid, lode = ol.Blocks((0, 0, 0), 10, (3, 1, 1)), ol.ByDomain({"lode": ol.InverseDistance()})
    shares = {"domain_share_lode": [0.1, 1, 0], "domain_share_waste": [0.7, 0, 1]}
    blocks = ol.BlockModel(grid).assign(**shares)
    with pytest.warns(ol.DataWarning) as said:
        table = ol.estimate(vein, "au", blocks, lode).table
    counts = {each.message.kind: each.message.count for each in said}
    assert counts == {"partly covered": 1, "no domain": 1}
    assert table.au_status.tolist() == ["ok", "ok", "no estimator"]
    assert table.au_domain.tolist() == ["waste", "lode", "waste"]
    assert (table.au * table.au_covered).tolist()[:2] == pytest.approx([1, 10])
    with ol.DataWarning.ignore("partly covered"):
        assert ol.explain(vein, "au", blocks, lode, target=0).row.estimate == pytest.approx(10)
    assert ol.explain(vein, "au", blocks, lode, target=2).status == "no estimator"


def test_a_veins_tonnes_come_from_its_estimated_thickness():
    vein, panels = SAMPLES[::6].drop(columns="z"), ol.BlockModel(ol.Blocks((0, 0), 30, 4))
    blocks = ol.estimate(
        vein, "au", panels.assign(density=3), ol.Accumulation(ol.InverseDistance())
    )
    total = ol.grade_tonnage(blocks, "au", cutoffs=[0]).iloc[0]
    assert total.metal == pytest.approx(900 * 3 * blocks["au_accumulation"].sum())


def test_a_new_estimate_spares_the_users_columns_and_other_grades():
    samples, first = (
        SAMPLES.assign(au_low=SAMPLES.au / 2),
        ol.BlockModel(BLOCKS).assign(au_nearest=1.0),
    )
    blocks = ol.estimate(samples, ["au_low", "au"], first, domained(KRIGING), domains=["west"] * 40)
    assert set(blocks["au_domain"]) == {"west"}  # It is not the model's own domain.
    again = ol.estimate(samples, "au", blocks, domained(KRIGING))
    assert "au_nearest" in again and "au_low" in again and "au_domain" not in again
    with pytest.raises(ol.InputError, match="The grade 'au_low' has the name of a column"):
        ol.estimate(samples, "au", blocks, METHODS["populations"])


def test_domains_that_nearly_match_are_told_of():
    misspelt = SAMPLES.assign(
        domain=SAMPLES.domain.mask(SAMPLES.hole < 3, SAMPLES.domain.str.upper())
    )
    with pytest.warns(ol.DataWarning, match="Left out 18 samples in"):
        ol.estimate(misspelt, "au", BLOCKS, domained(KRIGING))
    with pytest.raises(ol.InputError, match="are '1', and the estimators' 1"):
        ol.estimate(SAMPLES, "au", BLOCKS, ol.ByDomain({1: KRIGING}), domains=["1"] * 40)
    with pytest.raises(ol.InputError, match="no share in 'domain_share_west'"):
        ol.estimate(SAMPLES, "au", sub_blocked().reblock().assign(domain="west"), domained(KRIGING))


def test_a_functions_grade_above_a_cutoff_is_mixed_by_its_tonnes_and_a_guess_is_told_of():
    method, shares = METHODS["lognormal"], pd.DataFrame({"west": 0.3, "east": 0.7}, BLOCKS.index)

    def above(domain, samples, targets):
        local = ol.estimate(samples, "au", targets, method, distributions=True)
        return local.above(1.5).assign(ratio=0.5)

    with pytest.warns(ol.DataWarning, match="Averaged 'ratio' by volume in 40 targets"):
        found = ol.by_domain(above, SAMPLES, BLOCKS, shares)
    mixed = ol.estimate(SAMPLES, "au", BLOCKS, domained(method), domains=shares, distributions=True)
    pd.testing.assert_frame_equal(found[["proportion", "metal", "grade"]], mixed.above(1.5))


def test_a_parent_takes_the_angles_of_its_own_domain_in_any_order_and_selection():
    blocks = sub_blocked().assign(azimuth=lambda at: np.where(at.domain == "west", 20, 110))
    for frame in (blocks.table, blocks.table[["azimuth"]]):
        turned = domained(replace(KRIGING, orientation=frame))
        fixed = ol.ByDomain(
            {"west": methods(azimuth=20)["kriging"], "east": methods(azimuth=110)["kriging"]}
        )
        some = blocks.query("z < 15")[::-1]
        np.testing.assert_allclose(
            *(ol.estimate(SAMPLES, "au", some, e)["au"] for e in (turned, fixed))
        )
    with pytest.warns(ol.DataWarning, match="have no dip, so 0"):
        ol.estimate(SAMPLES, "au", blocks, methods(orientation=frame, dip=-60)["kriging"])


def test_several_grades_by_domain_at_targets_whose_labels_repeat():
    points = ol.Points(POINTS.table.set_axis([7] * 40))
    table = ol.estimate(SAMPLES, ["au", "ag"], points, domained(KRIGING))
    expected = ol.estimate(SAMPLES, ["au", "ag"], POINTS, domained(KRIGING))
    pd.testing.assert_frame_equal(table.reset_index(drop=True), expected)
