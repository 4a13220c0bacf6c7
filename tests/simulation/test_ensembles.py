import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import orelab as ol
from orelab.core.errors import collecting, warn
from support.studies import study


def run(count, **options):
    with pytest.warns(ol.DataWarning) as caught:
        table = ol.ensemble(study, count, seed=7, cases={"spread": [1, 10]}, **options)
    (warning,) = caught
    warned = (table.drop_duplicates(["spread", "seed"]).seed % 3 > 0).sum()
    assert str(warning.message).startswith(
        f"In {warned} of {2 * count} runs, for example: Left out"
    )
    return table


@pytest.mark.slow
def test_the_table_is_the_same_however_it_is_run():
    expected = run(8)
    assert list(expected) == ["spread", "realisation", "seed", "block", "grade"]
    assert expected.seed.nunique() == 8
    for pool in (
        ThreadPoolExecutor(3),
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
    ):
        with pool:
            pd.testing.assert_frame_equal(run(8, executor=pool), expected, check_exact=True)
    pd.testing.assert_frame_equal(run(20).query("realisation < 8").reset_index(drop=True), expected)
    last = expected.iloc[-1]
    assert np.random.default_rng(last.seed).normal(0, 10, 3)[2] == last.grade


@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor(1)])
def test_a_failure_names_its_seed(pool):
    with pytest.raises(ZeroDivisionError, match=r"realisation 0, with seed \d+"):
        ol.ensemble(lambda seed: 1 / 0, 3, executor=pool)


def test_one_row_a_realisation_gives_students_interval():
    errors = np.random.default_rng(0).normal(size=12)
    table = pd.DataFrame({"realisation": range(12), "estimate": errors, "truth": 0})
    row = ol.summarise(table, "bias", level=0.9).iloc[0]
    assert (row.low, row.high) == pytest.approx(
        stats.ttest_1samp(errors, 0).confidence_interval(0.9)
    )


@pytest.mark.parametrize(
    ("measure", "true"),
    [
        ("bias", 1),
        ("relative bias", 0.1),
        ("error", np.sqrt(1 + 2)),
        ("relative error", np.sqrt(3) / 10),
        ("coverage", stats.norm.sf(1, scale=np.sqrt(2))),
        ("mean", 11),
    ],
)
@pytest.mark.slow
def test_intervals_hold_their_level_when_rows_of_a_realisation_are_related(measure, true):
    random, shape = np.random.default_rng(0), (600, 60, 8)
    truth = 10 + random.normal(0, 2, (*shape[:2], 1)) + random.normal(size=shape)
    estimate = truth + 1 + random.normal(size=(*shape[:2], 1)) + random.normal(size=shape)
    trial, realisation, _ = np.indices(shape).reshape(3, -1)
    columns = {
        "trial": trial,
        "realisation": realisation,
        "estimate": estimate.ravel(),
        "truth": truth.ravel(),
    }
    summary = ol.summarise(pd.DataFrame(columns), measure, "trial")
    held = ((summary.low < true) & (true < summary.high)).sum()
    assert stats.binomtest(held, 600, 0.95).pvalue > 1e-3


def test_groups_keep_their_order_and_certainty_is_not_claimed():
    table = pd.DataFrame(
        {
            "realisation": np.arange(40) // 2,
            "a": ["z", "b"] * 20,
            "b": 1,
            "estimate": [0, 9] * 20,
            "truth": 5,
        }
    )
    summary = ol.summarise(table, "coverage", ["a", "b"])
    assert summary.value.to_dict() == {("z", 1): 1, ("b", 1): 0}
    assert 0.8 < summary.low.iloc[0] < 0.9 and 0.1 < summary.high.iloc[1] < 0.2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ol.ensemble(3, 3), "function of a seed"),
        (lambda: ol.ensemble(lambda seed: 1.5, 3), "DataFrame or a dict"),
        (lambda: ol.ensemble(lambda seed: {"seed": seed}, 3), "adds 'seed'"),
        (lambda: ol.ensemble(study, 3, executor=2), "executor"),
        (lambda: ol.ensemble(study, 3, cases={"spread": []}), "no value"),
        (lambda: ol.summarise(pd.DataFrame({"estimate": [1]}), "bias"), "no column 'realisation'"),
        (lambda: ol.summarise(pd.DataFrame(), "rmse"), "'relative error'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()


def noisy(seed):
    warn(f"Worded {'one' if seed % 2 else 'another'} way.", "samples merged", 2)
    warn("Said twice.", "samples merged", 3)
    warn("Said twice.", "blocks left out", 7)
    return {"odd": seed % 2}


def test_warnings_are_grouped_by_kind_and_their_counts_add_up():
    with collecting() as said:
        assert ol.ensemble(noisy, 6).odd.nunique() == 2
    assert [(w.kind, w.count) for w in said] == [("samples merged", 30), ("blocks left out", 42)]
    assert all(str(each).startswith("In 6 of 6 runs") for each in said)


def test_a_warning_keeps_its_kind_on_the_way_back_from_another_process():
    back = pickle.loads(pickle.dumps(ol.DataWarning("Text.", kind="samples merged", count=3)))
    assert (str(back), back.kind, back.count) == ("Text.", "samples merged", 3)
