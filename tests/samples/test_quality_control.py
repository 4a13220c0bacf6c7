"""Run rules, blanks and duplicates, against closed forms and laboratories' published results."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, norm

import orelab as ol
from support.chance import within_sampling_error

# The shortest run that breaks each rule, in standard deviations.
PATTERNS = {
    "1 beyond 3": [3.1],
    "9 on one side": [0.5] * 9,
    "6 rising or falling": [-0.5, -0.3, -0.1, 0.1, 0.3, 0.5],
    "14 alternating": [0.5, -0.5] * 7,
    "2 of 3 beyond 2": [2.1, 0, 2.1],
    "4 of 5 beyond 1": [1.1, 1.1, 0, 1.1, 1.1],
    "15 within 1": [0.5, 0.5, -0.5] * 5,
    "8 beyond 1": [1.1, -1.1] * 4,
}


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("rule", PATTERNS)
def test_each_rule_fires_alone_on_the_result_that_completes_it(rule, side):
    alarms = ol.run_rules(10 + 2 * side * np.array(PATTERNS[rule]), 10, 2)
    assert alarms.to_numpy().sum() == 1 and alarms[rule].iloc[-1]


@pytest.mark.parametrize(
    "scores",
    [
        [2.1, -2.1],
        [2.1, 0, 0, 2.1],
        [0.5] * 4 + [0] + [0.5] * 4,
        [-0.5, -0.3, -0.1, -0.1, 0.1, 0.3, 0.5],
        [1.1, 1.1, -1.1, -1.1, 1.1],
    ],
)
def test_near_misses_raise_no_alarm(scores):
    assert not ol.run_rules(scores, 0, 1).to_numpy().any()


def test_a_result_on_a_limit_is_within_it():
    assert (4.36 - 4) / 0.12 > 3
    assert not ol.run_rules([4.36], 4, 0.12)["1 beyond 3"].any()


def test_a_run_carries_on_across_a_missing_result_and_keeps_its_labels():
    results = pd.Series([2.5, np.nan, np.nan, 2.5], list("abcd"))
    with pytest.warns(ol.DataWarning, match="2 missing results"):
        alarms = ol.run_rules(results, 0, 1)
    assert alarms.index[alarms["2 of 3 beyond 2"]].tolist() == ["d"]


@pytest.mark.parametrize("shift", [0, 1])
def test_alarm_rates_equal_their_closed_forms(shift):
    def beyond(limit):
        return norm.sf([limit - shift, limit + shift])

    exact = {
        "1 beyond 3": beyond(3).sum(),
        "9 on one side": (beyond(0) ** 9).sum(),  # Coombes's (2008) coin, for either side.
        "6 rising or falling": 2 / 720,
        "14 alternating": 2 * 199_360_981 / 87_178_291_200,  # Euler's zigzag number over 14!.
        "2 of 3 beyond 2": beyond(2) @ binom.sf(0, 2, beyond(2)),
        "4 of 5 beyond 1": beyond(1) @ binom.sf(2, 4, beyond(1)),
        "15 within 1": (1 - beyond(1).sum()) ** 15,
        "8 beyond 1": beyond(1).sum() ** 8,
    }
    tables = [ol.false_alarms(200, 1000, seed, shift=shift) for seed in range(20)]
    rates = np.transpose([table.per_result[list(exact)] for table in tables])
    within_sampling_error(rates, list(exact.values()))
    charts = [table.per_chart["1 beyond 3"] for table in tables]
    within_sampling_error(charts, 1 - (1 - exact["1 beyond 3"]) ** 200)


def test_a_chart_of_nine_is_one_sided_as_often_as_nine_coins_agree():
    charts = [ol.false_alarms(9, 5000, seed).per_chart["9 on one side"] for seed in range(20)]
    within_sampling_error(charts, 2 / 2**9)
    assert ol.false_alarms(8).per_chart["9 on one side"] == 0


def test_reference_summary():
    results = pd.DataFrame({"name": [*"AAAABB"], "cu": [10, 12, 12.5, 6.5, 1, 3]})
    table = ol.reference_summary(results, "cu", "name", {"A": (10, 1)})
    expected = {"count": 4, "mean": 10.25, "bias": 0.025, "beyond_2": 2, "beyond_3": 1}
    assert table.loc["A", list(expected)].to_dict() == pytest.approx(expected)
    assert table.deviation["B"] == pytest.approx(2**0.5) and np.isnan(table.bias["B"])


def test_blanks_give_back_a_known_carry_over():
    previous = np.array([0, 1, 5, 20, np.nan])
    with pytest.warns(ol.DataWarning, match="1 blank with no previous"):
        summary = ol.blank_summary([*(0.01 + 0.004 * previous[:4]), 0.05], 0.05, previous)
    expected = {"count": 5, "mean": 0.0388, "failed": 1, "carry_over": 0.004}
    assert summary.to_dict() == pytest.approx(expected)


@pytest.mark.slow
def test_duplicates_give_back_a_known_precision_and_bias():
    random = np.random.default_rng(0)
    truth = random.lognormal(0, 0.7, (400, 300))
    first, second = truth * random.normal(1, 0.03, (2, *truth.shape))
    fair = pd.DataFrame(map(ol.duplicate_summary, first, second))
    assert fair.cv.mean() == pytest.approx(0.03, rel=0.01)
    assert fair.hard_90.mean() == pytest.approx(norm.ppf(0.95) * 0.03 / 2**0.5, rel=0.02)
    high = pd.DataFrame(map(ol.duplicate_summary, first, 1.2 * second))
    within_sampling_error(high.bias, 0.2)
    within_sampling_error((high.bias - 0.2) ** 2 - high.bias_error**2, 0)


def test_pairs_that_are_left_out_are_counted():
    with pytest.warns(ol.DataWarning, match="1 pair with a missing assay"):
        pairs = ol.duplicate_pairs(pd.Series([1, np.nan, 0], list("abc")), [3, 2, 0])
    assert pairs.hard.to_dict() == {"a": 0.5, "c": 0}
    with pytest.warns(ol.DataWarning, match="1 pair of zeros"):
        assert ol.duplicate_summary([0, 1, 2], [0, 1, 3]).pairs == 2
    assert ol.duplicate_summary([0.1, 1, 2], [0.3, 1, 3], above=0.5).pairs == 2


RESULTS = pd.DataFrame({"name": ["A", "A"], "cu": [1, 2]})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ol.run_rules([1, 2], 1, 0), "deviation must be above zero"),
        (lambda: ol.run_rules([], 1, 1), "list of numbers"),
        (lambda: ol.run_rules(["<0.01"], 1, 1), "numbers only"),
        (lambda: ol.false_alarms(10**6), "over the limit"),
        (lambda: ol.reference_summary(RESULTS, "cu", "name", {"B": (1, 1)}), "no result for 'B'"),
        (lambda: ol.reference_summary(RESULTS, "cu", "name", {"A": 1}), "standard deviation"),
        (lambda: ol.blank_summary([1, 2], 1, [3, 3]), "two different grades"),
        (lambda: ol.blank_summary([1, 2], 1, [3]), "a grade for each blank"),
        (lambda: ol.duplicate_pairs([1, 2], [1]), "one length"),
        (lambda: ol.duplicate_pairs([1, -0.01], [1, 2]), "cannot be negative"),
        (lambda: ol.duplicate_summary([1], [1], above=5), "No pair"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()


def references(results, by):
    table = ol.reference_summary(results, "cu", by)[["count", "mean", "deviation"]]
    return table.round(3).T.to_dict("list")


def precision(original, duplicate):
    found = ol.duplicate_summary(original, duplicate)
    return [*found[["pairs", "original", "duplicate"]].round(3), round(100 * found.cv, 2)]


@pytest.mark.filterwarnings("ignore::orelab.DataWarning")
def test_geoscience_australia(trial):
    table = ol.read_table(trial / "qaqc_ga" / "Dataset.xlsx")
    expected = {
        "Till-1": [182, 46.016, 4.327],
        "Till-2": [147, 142.878, 4.474],
        "WG-1": [147, 52.566, 2.764],
        "NAFS 01": [35, 9.017, 2.663],
        "CAT 01": [33, 19.233, 3.695],
    }
    assert references(table[table.sampleno.isin(expected)], "sampleno") == expected
    duplicates = table[table.sampleno.str.fullmatch(r"\d+ ?QA", case=False)]
    originals = table.drop_duplicates("sampleno").set_index("sampleno").cu
    first = originals[duplicates.sampleno.str.extract(r"(\d+)")[0]]
    assert precision(first, duplicates.cu) == [85, 21.512, 20.882, 9.50]


@pytest.mark.filterwarnings("ignore::orelab.DataWarning")
def test_the_kola_project(trial):
    standard, pulps, field = (
        ol.read_table(trial / "qaqc_kola" / f"CHor{name}.csv")
        for name in ("STANDARD", "ANADUP", "FieldDUP")
    )
    assert references(standard[["cu"]].assign(name="S"), "name") == {"S": [52, 12.577, 0.838]}
    assert precision(pulps.a1_cu, pulps.a2_cu) == [52, 20.381, 20.498, 5.19]
    assert precision(field.f1_cu, field.f2_cu) == [49, 25.688, 24.051, 22.12]


def test_the_geological_survey_of_canada(trial):
    materials, pairs = (ol.read_table(trial / "qaqc_gsc" / f"{n}.test.csv") for n in ("crm", "ad"))
    found = references(materials, "crm")
    assert len(found) == 8 and sum(count for count, *_ in found.values()) == 97
    assert found["X"] == [25, 36.091, 1.377] and found["Y"][:2] == [25, 85.734]
    judged = ol.reference_summary(materials, "cu", "crm", {"X": (34.5, 2.19)})
    assert judged.bias["X"] == pytest.approx(36.091 / 34.5 - 1, abs=2e-5)
    assert precision(pairs.cu[1::2], pairs.cu[::2]) == [80, 10.077, 9.977, 5.51]
