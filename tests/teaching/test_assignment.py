"""The assignment, done by good students and by bad ones."""

import re
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.teaching import Assignment
from support.notebooks import ROOT

SEED = 5_839_201_746_550_318


@pytest.fixture(scope="module")
def task():
    return Assignment(SEED, "s001")


@pytest.fixture(scope="module")
def folder(task, tmp_path_factory):
    return task.write(tmp_path_factory.mktemp("handouts") / "s001")[0].parent


@pytest.fixture(scope="module")
def lode(folder):
    """The composites of lode, from the student's files alone."""
    tables = [pd.read_csv(folder / f"synthetic_{n}.csv") for n in ("collar", "survey", "assay")]
    log = pd.read_csv(folder / "synthetic_geology.csv")
    log["zone"] = log.weathering.where(log.rock == "lode", "host")
    composites = ol.Drillholes(*tables, log, dips="negative down").composite("au", 2, by="zone")
    return composites[composites.zone != "host"]


@pytest.mark.slow
def test_the_files_are_labelled_and_hold_neither_seed_nor_truth(folder):
    assert {path.name: path.read_text().splitlines()[0] for path in folder.glob("*.csv")} == {
        "synthetic_collar.csv": "hole,x,y,z,depth",
        "synthetic_survey.csv": "hole,depth,azimuth,dip",
        "synthetic_assay.csv": "hole,from,to,au",
        "synthetic_geology.csv": "hole,from,to,rock,weathering",
        "synthetic_blocks.csv": "block,x,y,z,weathering,tonnes",
    }
    assert (folder / "README.txt").read_text().startswith("SYNTHETIC DATA for s001")
    assert not any(re.search(r"\d{10}", path.read_text()) for path in folder.iterdir())


@pytest.mark.parametrize(
    ("seed", "name", "same"),
    [(SEED, " S001 ", True), (SEED, "s002", False), (SEED + 1, "s001", False)],
)
@pytest.mark.slow
def test_the_seed_and_the_name_fix_the_deposit(seed, name, same, folder, tmp_path):
    Assignment(seed, name).write(tmp_path)
    for file, equal in (("synthetic_assay.csv", same), ("synthetic_blocks.csv", True)):
        assert ((tmp_path / file).read_bytes() == (folder / file).read_bytes()) == equal


def test_nothing_is_overwritten(task, tmp_path):
    (tmp_path / "README.txt").write_text("mine")
    with pytest.raises(ol.InputError, match="already holds"):
        task.write(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(("seed", "name"), [(2026, "a"), (None, "a"), (SEED, " "), (SEED, 1)])
def test_a_guessable_seed_or_no_name_is_refused(seed, name):
    with pytest.raises(ol.InputError, match="must be"):
        Assignment(seed, name)


def test_the_truth_is_the_mean_of_random_points_in_the_blocks_own_domain(task):
    random = np.random.default_rng(0)
    for block in task._truth.iloc[::50].itertuples():
        places = random.uniform(-5, 5, (2000, 3)) + np.array([block.x, block.y, block.z])
        points = task._deposit.truth(pd.DataFrame(places, columns=[*"xyz"]))
        own = points.au[(points.rock == "lode") & (points.weathering == block.weathering)]
        assert block.au == pytest.approx(own.mean(), rel=0.05)
        # Five layers of points place a level contact to within a tenth of the block.
        assert block.tonnes == pytest.approx(2700 * len(own) / 2000, abs=270)


def test_the_scores_of_twice_the_truth_in_any_order(task):
    truth = task._truth
    score = task.score(task.blocks.assign(estimate=2 * truth.au.to_numpy())[::-1]).loc["submitted"]
    ore = truth[truth.au >= 1.75]
    gain = (truth.au - 3.5) * truth.tonnes
    assert score.rmse == pytest.approx(np.average(truth.au**2, weights=truth.tonnes) ** 0.5)
    assert (score.bias, score.slope) == pytest.approx((1, 0.5))
    assert score.ore == pytest.approx(ore.tonnes.sum() / truth.tonnes.sum())
    assert score.delivered == pytest.approx(np.average(ore.au, weights=ore.tonnes))
    assert score.promised == pytest.approx(2 * score.delivered)
    assert score.profit == pytest.approx(gain[ore.index].sum() / gain[gain > 0].sum())


def test_a_student_who_finds_no_ore_makes_no_profit(task):
    score = task.score(task.blocks.assign(estimate=0)).loc["submitted"]
    assert (score.bias, score.ore, score.profit) == pytest.approx((-1, 0, 0))


@pytest.mark.parametrize(("baseline", "most"), [("nearest neighbour", 1), ("inverse distance", 24)])
def test_the_baselines_can_be_made_by_hand_from_the_students_files(baseline, most, task, lode):
    def estimate(block):
        own = lode[lode.zone == block.weathering]
        squares = (
            ((own[[*"xyz"]] - np.array([block.x, block.y, block.z])) ** 2)
            .sum(axis=1)
            .nsmallest(most)
        )
        return np.average(own.au[squares.index], weights=1 / squares)

    score = task.score(task.blocks.assign(estimate=list(map(estimate, task.blocks.itertuples()))))
    assert score.loc["submitted"].tolist() == pytest.approx(score.loc[baseline].tolist())


def test_kriging_earns_the_marks_and_kriging_in_the_wrong_order_does_not(task, lode):
    scaled = lode.assign(au=lode.au / lode.groupby("zone").au.transform("mean"))
    model = ol.fit_variogram(ol.variogram(scaled, "au", lag=10, lags=10))
    kriged = pd.concat(
        ol.krige(
            lode[lode.zone == zone],
            "au",
            ol.Blocks.at(own, (10, 10, 10), points=(3, 3, 3)),
            model,
            ol.Search(32),
        )
        for zone, own in task.blocks.groupby("weathering")
    ).estimate.sort_index()
    assert task.score(task.blocks.assign(estimate=kriged)).relative["submitted"] < 1.25
    assert (
        task.score(task.blocks.assign(estimate=kriged.to_numpy()[::-1])).relative["submitted"]
        > 1.25
    )


def test_the_handouts_code_writes_a_file_that_can_be_scored(task, tmp_path):
    handout = (ROOT / "docs" / "assignment.md").read_text(encoding="utf-8")
    task.write(tmp_path)
    with chdir(tmp_path):
        exec(re.search(r"```python\n(.*?)```", handout, re.DOTALL)[1], {})
    assert task.score(tmp_path / "estimate.csv").equals(
        task.score(task.blocks.assign(estimate=1.0))
    )
    assert f"The {len(task.blocks)} blocks" in handout


def test_a_spreadsheets_semicolons_and_decimal_commas_are_read(task, saved):
    table = task.blocks.assign(estimate=task.blocks.x / 16)[["block", "estimate"]]
    path = saved(table.rename(columns=str.title).to_csv(sep=";", decimal=",", index=False))
    assert task.score(path).equals(task.score(table))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda t: t.rename(columns={"estimate": "au"}), "needs one column"),
        (lambda t: t[:-2], "2 blocks left out: '455', '456'"),
        (lambda t: pd.concat([t, t[:1]]), "1 block listed more than once: '1'"),
        (lambda t: t.assign(block=t.block - 1), "1 block not in synthetic_blocks.csv: '0'"),
        *(
            (
                lambda t, bad=bad: t.assign(estimate=[*t.estimate[:6], bad, *t.estimate[7:]]),
                "estimate: '7'",
            )
            for bad in (None, -99, -0.2)
        ),
    ],
)
def test_a_wrong_file_is_refused_with_the_reason(spoil, message, task, saved):
    table = spoil(task.blocks.assign(estimate=2.5))
    for submitted in (table, saved(table.to_csv(index=False))):
        with pytest.raises(ol.InputError, match=message):
            task.score(submitted)


@pytest.mark.parametrize("content", [b"", b"block,estimate\n", b"%PDF-1.7\n\x00\x01", None])
def test_a_file_that_holds_no_table_is_named(content, task, saved, tmp_path):
    with pytest.raises(ol.InputError, match=r"table\.csv"):
        task.score(tmp_path / "table.csv" if content is None else saved(content))


@pytest.mark.parametrize("bad", [np.inf, "high"])
def test_an_estimate_that_is_no_number_is_located(bad, task, saved):
    table = task.blocks.assign(estimate=[2.5] * 6 + [bad] + [2.5] * (len(task.blocks) - 7))
    with pytest.raises(ol.InputError, match="estimate: '7'"):
        task.score(table)
    with pytest.raises(ol.InputError, match=f"row 8, column 'estimate': '{bad}' is not a number"):
        task.score(saved(table.to_csv(index=False)))
