import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.twins import _cinola, _cinola_site
from orelab.twins._cinola_rock import Rock
from support.chance import within_sampling_error

Twin = ol.twins.CinolaTwin
ZONES = ol.datasets.load("cinola_zones").set_index("zone")
RANGES = ol.datasets.load("cinola_variograms").set_index(["zone", "variable", "axis"]).sort_index()
BOX = (0.0, 0.0, 0.0), (70.0, 70.0, 70.0)
every_zone = pytest.mark.parametrize("zone", Twin.ZONES)


@pytest.fixture(scope="module", params=Twin.TEXTURES)
def twins(request):
    return [ol.twins.cinola(seed, request.param, sections=2) for seed in range(30)]


def rocks(zone, count, halo=0, texture="lognormal"):
    for random in map(np.random.default_rng, range(count)):
        yield Rock(_cinola._ZONES[Twin.ZONES.index(zone)], BOX, texture, halo, random), random


@pytest.mark.slow
@every_zone
def test_the_assays_have_the_published_means_shares_and_sill(twins, zone):
    published, assays = ZONES.loc[zone], [twin.assays[twin.assays.zone == zone] for twin in twins]
    mean, share = published.background_mean_gpt, published.vein_share_pct / 100
    sill = published.proportional_coefficient * mean**published.proportional_exponent
    within_sampling_error([each.vein.mean() for each in assays], share)
    within_sampling_error([(~a.vein * (a.au - mean)).mean() for a in assays], 0)
    within_sampling_error([(~a.vein * ((a.au - mean) ** 2 - sill)).mean() for a in assays], 0)
    within_sampling_error([(a.vein * (a.au - published.vein_mean_gpt)).mean() for a in assays], 0)
    pooled = pd.concat(assays)
    assert ((pooled.au >= published.vein_threshold_gpt) == pooled.vein).mean() > 0.99
    true = [twin.units(30).groupby("zone", observed=True).au.mean()[zone] for twin in twins]
    within_sampling_error(true, (1 - share) * mean + share * published.vein_mean_gpt)


@every_zone
@pytest.mark.slow
def test_the_background_has_the_published_anisotropy_nugget_and_proportional_effect(zone):
    axes, published = RANGES.loc[zone, "background"], ZONES.loc[zone]
    sill = (
        published.proportional_coefficient
        * published.background_mean_gpt**published.proportional_exponent
    )
    steps = [
        ol.Direction(np.nan_to_num(a.azimuth_deg), a.dip_deg).vector * a.range_m / 5
        for a in axes.itertuples()
    ]
    gammas, windows = [], []
    for rock, random in rocks(zone, 40):
        places = random.uniform(29, 41, (400, 3))
        true, (grades, vein) = rock.at(places)[0], rock.assay(places, random)
        rises = [np.mean((rock.at(places + step)[0] - true) ** 2) / 2 for step in steps]
        gammas.append([*rises, np.mean((grades - true)[~vein] ** 2)])
        windows.append([400, grades[~vein].mean(), grades[~vein].var()])
    within_sampling_error(np.transpose(gammas) / sill, [0.5 * 0.296] * 3 + [0.5])
    effect = ol.fit_proportional_effect(
        pd.DataFrame(windows, columns=["samples", "mean", "variance"])
    )
    assert effect.exponent == pytest.approx(published.proportional_exponent, abs=0.25)


@every_zone
@pytest.mark.slow
def test_veins_are_thin_and_long_and_have_a_halo_except_in_the_east(zone):
    axes, share = RANGES.loc[zone, "vein"], ZONES.vein_share_pct[zone] / 100
    along, across = (
        ol.Direction(*axes.loc[a, ["azimuth_deg", "dip_deg"]]).vector for a in ("strike", "across")
    )
    found = []
    for rock, random in rocks(zone, 40, halo=0.25):
        places = random.uniform(15, 55, (3000, 3))
        background, own, _ = rock.at(places)
        others = [rock.at(places + lag)[1] - share for lag in (0 * along, 2 * across, 10 * along)]
        linked = [np.mean((own - share) * other) / (share * (1 - share)) for other in others]
        found.append([*linked, np.corrcoef(own, background)[0, 1]])
    same, beside, beyond, halo = np.transpose(found)
    within_sampling_error([same, beside], [0.35, 0])
    assert beyond.mean() > same.mean() / 2
    assert (halo.mean() > 4.5 * halo.std() / np.sqrt(40)) == (zone != "zone_2_east")


def test_the_drilling_the_units_and_the_pits():
    collar, assays = _cinola_site.drilling(23)
    assert (len(collar), collar.section.nunique()) == (312, 23)
    assert (assays.depth_to - assays.depth_from == 2).all()
    twin = ol.twins.cinola(1, sections=4)
    assert twin.drillholes.problems.empty
    np.testing.assert_allclose(
        twin.drillholes.composite("au", 2)[["x", "z", "au"]], twin.assays[["x", "z", "au"]]
    )
    blocks = twin.units(30)
    for units in map(twin.units, (2, 5)):
        np.testing.assert_allclose(ol.average(units, "au", twin.blocks), blocks.au)
    parts = units.eval("background * (1 - vein_share)") + units.eval(
        "vein_share * vein_grade"
    ).fillna(0)
    np.testing.assert_allclose(parts, units.au)
    assert (Twin.zone_of(units) == units.zone).all() and twin.blastholes.x.equals(units.x)
    within_sampling_error((twin.blastholes.au - units.au).groupby(units.y).mean(), 0)
    assert twin.blastholes.au.corr(units.au) > 0.5
    first, last = (
        ol.share_inside(_cinola_site.blocks(23), Twin.PITS[n]) for n in ("stage one", "ultimate")
    )
    assert (first <= last).all() and 0 < first.sum() < last.sum() / 2
    with pytest.raises(ol.InputError, match="divide 30"):
        twin.units(4)
