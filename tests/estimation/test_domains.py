import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support import plain

MODEL, BLOCKS = ol.Nugget(0.4) + ol.Spherical(0.6, 50), ol.Blocks((0, 0), (40, 100), (3, 1))
STRIPS = ol.Polygons(
    {
        name: [(x, 0), (x + 40, 0), (x + 40, 100), (x, 100)]
        for name, x in [("a", 0), ("b", 40), ("c", 80)]
    },
    5,
)


def side(frame):
    return np.where(frame.x < 50, "west", "east")


SAMPLES = plain.scattered(60).assign(domain=side)
SAMPLES["au"] += 10 * (SAMPLES.domain == "east")
WEST = np.array([1, 0.25, 0])
PART = ol.Part(MODEL)
ESTIMATORS = {
    "kriging": (lambda s, t: ol.krige(s, "au", t, MODEL), lambda r: r.estimate),
    "simulation": (lambda s, t: ol.simulate(s, "au", t, MODEL, None, 2), lambda r: r),
    "two populations": (
        lambda s, t: ol.krige_two_populations(s, "au", t, s.au.median(), proportion=PART, low=PART),
        lambda r: r.estimate,
    ),
    "indicators": (
        lambda s, t: ol.krige_indicators(s, "au", t, {s.au.median(): MODEL}),
        lambda r: r.above(2.2)[["proportion", "metal"]],
    ),
    "lognormal": (lambda s, t: ol.krige_lognormal(s, "au", t, MODEL), lambda r: r.mean()),
}


def kriging(domain, samples, targets):
    return ol.krige(samples, "au", targets, MODEL)


@pytest.mark.parametrize("targets", [BLOCKS, STRIPS], ids=["blocks", "polygons"])
@pytest.mark.parametrize(("run", "read"), ESTIMATORS.values(), ids=ESTIMATORS)
def test_any_estimator_keeps_to_its_domain_and_straddlers_combine_by_volume(run, read, targets):
    joined = read(ol.by_domain(lambda _, s, t: run(s, t), SAMPLES, targets, side))
    west = read(run(SAMPLES.query("x < 50"), targets.take([0, 1]))).to_numpy()
    east = read(run(SAMPLES.query("x >= 50"), targets.take([1, 2]))).to_numpy()
    np.testing.assert_allclose(joined, [west[0], 0.25 * west[1] + 0.75 * east[0], east[1]])
    assert joined.index.equals(targets.index)


def test_the_other_columns_of_a_straddler():
    joined = ol.by_domain(kriging, SAMPLES, BLOCKS, side)
    west, east = (kriging(None, SAMPLES[SAMPLES.domain == d], BLOCKS) for d in ("west", "east"))
    np.testing.assert_allclose(
        joined.variance, WEST**2 * west.variance + (1 - WEST) ** 2 * east.variance
    )
    np.testing.assert_allclose(joined.slope[[0, 2]], [west.slope[0], east.slope[2]])
    assert joined.notna().all(axis=None)
    assert joined.columns.tolist() == [*west.columns, "domain"] and joined.samples[1] == 60
    assert joined.domain.tolist() == ["west", "east", "east"] and joined.x.equals(west.x)


def test_labels_and_shares_are_matched_by_label_and_cross_validation_fits_too():
    shares = ol.domain_shares(STRIPS, side)
    np.testing.assert_allclose(shares.west, WEST)
    expected = ol.by_domain(kriging, SAMPLES, STRIPS, side)
    pd.testing.assert_frame_equal(
        ol.by_domain(kriging, SAMPLES, STRIPS, shares[::-1] / 2), expected
    )
    checked = ol.by_domain(
        lambda _, s, t: ol.cross_validate(s, "au", MODEL),
        SAMPLES,
        ol.Points(SAMPLES),
        SAMPLES.domain[::-1],
    )
    alone = ol.cross_validate(SAMPLES.query("x < 50"), "au", MODEL)
    pd.testing.assert_series_equal(checked.error[alone.index], alone.error)


@pytest.mark.parametrize("name", ["kriging", "lognormal"])
def test_a_domain_with_no_samples_or_no_domain_gives_a_status(name):
    run, read = ESTIMATORS[name]
    shares = pd.DataFrame({"west": [1, 0.5, 0], "north": [0, 0.5, 0]})
    with pytest.warns(ol.DataWarning) as notes:
        result = ol.by_domain(lambda _, s, t: run(s, t), SAMPLES, BLOCKS, shares)
    assert "no samples in 'north'" in str(notes[0].message) and "no domain" in str(notes[1].message)
    assert getattr(result, "table", result).status.tolist() == ["ok", *["too few samples"] * 2]
    assert read(result).isna().tolist() == [False, True, True]


def test_a_part_that_fails_spoils_the_straddler_and_messages_name_the_domain():
    def estimate(domain, samples, targets):
        return ol.krige(
            samples, "au", targets, MODEL, ol.Search(min_samples=99 if domain == "west" else 1)
        )

    result = ol.by_domain(estimate, SAMPLES, BLOCKS, side)
    assert (
        (result.status == "ok").tolist() == result.estimate.notna().tolist() == [False, False, True]
    )
    with pytest.raises(ol.InputError, match="In domain 'east': There is no usable"):
        ol.by_domain(kriging, SAMPLES.assign(au=np.nan), BLOCKS, side)


@pytest.mark.parametrize(
    ("domains", "message"),
    [
        (["west"], "one for each of 3 targets"),
        (["WEST"] * 3, "domains are 'WEST', and the samples'"),
        (pd.DataFrame({"west": [100, 25, 0]}), "fractions of 1"),
        (pd.Series(["west"] * 3, [5, 6, 7]), "under each target's label"),
        (lambda frame: "west", "one domain for each row"),
    ],
)
def test_bad_domains(domains, message):
    with pytest.raises(ol.InputError, match=message):
        ol.by_domain(kriging, SAMPLES, BLOCKS, domains)


def test_the_grades_inside_targets_give_the_plain_grade_tonnage_curve():
    local = ol.distributions_within(SAMPLES, "au", BLOCKS)
    ours, cutoffs = local.grade_tonnage(local.table.samples, [0, 2, 12, 99]), [0, 2, 12, 99]
    pd.testing.assert_frame_equal(ours, ol.grade_tonnage(SAMPLES.au, 1, cutoffs))
    first = SAMPLES.au[SAMPLES.x < 40]
    assert local.quantile(0.7)[0] == pytest.approx(np.quantile(first, 0.7, method="inverted_cdf"))
