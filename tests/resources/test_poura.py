"""Figures worked out independently from the block table of Roy (2000)."""

import pytest

import orelab as ol

pytestmark = pytest.mark.filterwarnings("ignore:Raised a negative limit")


@pytest.fixture
def blocks():
    table = ol.datasets.load("poura_blocks").set_index("block")
    return ol.vein_blocks(
        grade=table.grade_gpt,
        grade_variance=table.grade_variance,
        thickness=table.thickness_m,
        thickness_variance=table.thickness_variance,
        area=table.true_area_m2,
        density=2.65,
    )


@pytest.mark.parametrize(
    ("confidence", "tonnes", "grades"),
    [
        (0.5, [350_968, 346_813], [15.737, 15.869]),
        (0.7, [325_373, 305_065], [12.779, 13.440]),
        (0.8413, [302_168, 221_242], [10.176, 12.660]),
        (0.9, [288_417, 178_500], [8.714, 12.324]),
    ],
)
def test_tonnes_and_grade_by_confidence(blocks, confidence, tonnes, grades):
    curve = ol.grade_tonnage_by_confidence(blocks, [0, 5], confidence)
    assert curve.tonnes.round().tolist() == tonnes
    assert curve.grade.round(3).tolist() == grades


def test_single_blocks(blocks):
    assert ol.lower_limit(20, 25, 0.7).round(2) == 17.38
    assert ol.lower_limit(blocks.estimate["2A"], blocks.variance["2A"], 0.9).round(2) == -2.71


def test_the_total(blocks):
    total = ol.total_metal(blocks)
    assert round(total.estimate / 1000) == 5523
    assert round(ol.block_limits(blocks, 0.7).metal.sum() / 1000) == 4158
    assert round(ol.lower_limit(*total, 0.7) / 1000) == 5248
