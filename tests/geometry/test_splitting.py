import pickle

import numpy as np
import pandas as pd
import pytest
import trimesh
from scipy.spatial import ConvexHull, HalfspaceIntersection
from scipy.spatial.transform import Rotation

import orelab as ol
from orelab.core.errors import collecting, expecting

UTM = np.array([512_345.6, 7_012_345.7, 1234.5])
GRID = ol.BlockModel(ol.Blocks((-60, -60, -60), 10, 12))
CUBE = ol.BlockModel(ol.Blocks((0, 0, 0), 10, 4))
ATTITUDES = {
    "flat": Rotation.identity(),
    "upright east": Rotation.from_euler("x", 90, degrees=True),
    "upright north": Rotation.from_euler("y", 90, degrees=True),
    "45°": Rotation.from_euler("x", 45, degrees=True),
    "nearly flat": Rotation.from_euler("y", 0.5, degrees=True),
    **{f"random {seed}": Rotation.random(random_state=seed) for seed in range(4)},
}


def box(low, high):
    mesh = trimesh.creation.box(bounds=[np.broadcast_to(end, 3) for end in (low, high)])
    return ol.Solid(mesh.vertices, mesh.faces)


def sheet(thickness, attitude, at=(3.3, 1.7, 0.9)):
    mesh = trimesh.creation.box([83, 61, thickness])
    return ol.Solid(ATTITUDES[attitude].apply(np.array(mesh.vertices)) + at, mesh.faces)


def plane(height, slope=(0, 0), x=(-200, 200), y=(-200, 200)):
    x, y = np.array(x), np.array(y)
    return ol.Surface.from_grid(x, y, height + slope[0] * x + slope[1] * y[:, None])


def held(blocks, by="domain"):
    return blocks.table.groupby(by).volume.sum().to_dict()


def kinds(caught):
    return {warning.kind: warning.count for warning in caught}


def common_volume(inside, *solids, under=None):
    """By Qhull, for convex solids with a point in common."""
    planes = [ConvexHull(each.vertices).equations for each in solids]
    planes += [] if under is None else [[(0, 0, 1, -under)]]
    corners = HalfspaceIntersection(np.vstack(planes), np.array(inside, float)).intersections
    return ConvexHull(corners).volume


@pytest.mark.parametrize("attitude", ATTITUDES)
@pytest.mark.parametrize("thickness", [0.05, 0.7, 3.7])
def test_a_thin_sheet_keeps_its_volume_and_its_place(attitude, thickness):
    blocks = GRID.split({"lode": sheet(thickness, attitude)}, smallest=2.5)
    assert held(blocks)["lode"] == pytest.approx(83 * 61 * thickness, rel=0.01)
    np.testing.assert_allclose(blocks.table.groupby("parent").volume.sum(), 1000, rtol=1e-9)
    lode = blocks.query("domain == 'lode'")
    own = ATTITUDES[attitude].inv().apply(lode.coordinates - (3.3, 1.7, 0.9))
    assert (np.abs(own) < np.array([83, 61, thickness]) / 2 + 2.5 * 3**0.5).all()
    # The constructor refuses rows that overlap or that leave their parents.
    pd.testing.assert_frame_equal(ol.BlockModel(blocks.grid, blocks.table).table, blocks.table)


def test_thin_veins_that_cross_squarely_in_every_block_keep_their_volumes():
    veins = {
        "flat": box((0, 0, 3.3), (40, 10, 3.35)),
        "upright": box((0, 6.1, 0), (40, 6.4, 10)),
    }
    blocks = CUBE.split(veins, rest=None)
    assert held(blocks) == pytest.approx({"flat": 20, "upright": 40 * 0.3 * 9.95}, rel=0.01)


def test_a_level_seam_needs_three_rows_in_a_block():
    blocks = CUBE.split({"seam": box((-5, -5, 12.2), (45, 45, 12.6))})
    assert len(blocks) == 64 + 2 * 16
    assert set(blocks.query("domain == 'seam'")["dz"]) == {0.4}


def test_walls_on_the_blocks_own_faces_cut_nothing():
    blocks = CUBE.split({"ore": box(10, 30)}, below=plane(30, x=(0, 40), y=(0, 40)))
    assert not blocks.has_sub_blocks and held(blocks) == {"ore": 8000, "waste": 40_000}


@pytest.mark.parametrize(
    "angles", [{}, {"azimuth": 37}, {"azimuth": 200, "dip": -25, "rake": 130}], ids=str
)
def test_overlapping_solids_under_the_ground_against_qhull(angles):
    lode, halo = sheet(1.5, "random 0"), sheet(9, "random 1")
    corner = UTM - ol.Blocks((0, 0, 0), 1, 1, **angles).turned(np.full(3, 60.0))
    moved = {
        n: ol.Solid(s.vertices + UTM, s.faces) for n, s in {"lode": lode, "halo": halo}.items()
    }
    ground = ol.Surface(plane(12.3).vertices + UTM, plane(0).faces)
    blocks = ol.BlockModel(ol.Blocks(corner, 10, 12, **angles)).split(moved, below=ground)
    centre, report = (3.3, 1.7, 0.9), blocks.volumes()
    under = [common_volume(centre, each, under=12.3) for each in (lode, halo)]
    both = common_volume(centre, lode, halo, under=12.3)
    assert report.solid.tolist() == pytest.approx([83 * 61 * 1.5, 83 * 61 * 9])
    assert report.blocks.tolist() == pytest.approx([under[0], under[1] - both], rel=0.01)
    assert report.above_ground.tolist() == pytest.approx(list(report.solid - under), rel=0.01)
    assert report.overlap.tolist() == pytest.approx([0, both], rel=0.01)
    assert not report.outside.any() and blocks["z"].max() < UTM[2] + 12.3 + 2.5
    ol.BlockModel(blocks.grid, blocks.table)


def test_each_blocks_share_of_a_ring_against_its_equation():
    mesh = trimesh.creation.torus(30, 6, 200, 100)
    blocks = GRID.split({"ring": ol.Solid(mesh.vertices, mesh.faces)}, proportions=True)
    assert blocks["domain_share_ring"].sum() * 1000 == pytest.approx(mesh.volume, rel=0.002)
    near = blocks.query("abs(z) < 10 and x > 0 and y > 0")
    fine = ol.Blocks.at(near[[*"xyz"]], 10, points=30)
    shares = ol.share_inside(fine, lambda at: np.hypot(np.hypot(at.x, at.y) - 30, at.z) < 6)
    np.testing.assert_allclose(near["domain_share_ring"], shares, atol=0.01)


def test_a_sub_block_in_the_wrong_domain_is_beside_a_wall():
    balls = {"a": ((0, 0, 0), 21), "b": ((19, 8, 5), 17), "c": ((-9, 20, 14), 12)}
    mesh = trimesh.creation.icosphere(4)
    solids = {n: ol.Solid(mesh.vertices * r + at, mesh.faces) for n, (at, r) in balls.items()}
    blocks = GRID.split(solids, below=plane(9, (0.3, 0.1)))
    depths = [r - np.linalg.norm(blocks.coordinates - at, axis=1) for at, r in balls.values()]
    wrong = np.select(np.greater(depths, 0), list(balls), "waste") != blocks["domain"]
    assert np.abs(depths).min(axis=0)[wrong].max() < 2.5 * 3**0.5
    assert blocks["volume"][wrong].sum() < 0.01 * sum(solid.volume for solid in solids.values())


def test_two_veins_in_one_column_stay_apart():
    veins = [box((0, 0, z), (40, 40, z + 0.5)) for z in (11, 17)]
    lode = CUBE.split({"lode": veins}).query("domain == 'lode'")
    assert set(lode["z"]) == {11.25, 17.25} and lode.volumes().solid.tolist() == [1600]


def test_a_common_wall_leaves_no_waste_between():
    first = sheet(2, "random 2")
    second = ol.Solid(first.vertices + ATTITUDES["random 2"].apply([0, 0, 2]), first.faces)
    report = GRID.split({"a": first, "b": second}).volumes()
    assert report.blocks.tolist() == pytest.approx([83 * 61 * 2] * 2, rel=0.01)
    assert report.overlap.max() < 1e-3


def test_weathering_after_lithology():
    lode, base, top = box((12.3, 0, 0), (13.4, 40, 40)), plane(10, (0, 0.2)), plane(24, (0, 0.1))
    blocks = CUBE.split({"lode": lode}, below=plane(37))
    zones = {"oxide": top.above, "transition": base.above, "fresh": base.below}
    blocks = blocks.split(zones, by="weathering")
    heights = {"oxide": 37 - 26, "transition": 26 - 14, "fresh": 14}
    expected = {
        (rock, zone): 40 * width * height
        for rock, width in {"lode": 1.1, "waste": 38.9}.items()
        for zone, height in heights.items()
    }
    assert held(blocks, ["domain", "weathering"]) == pytest.approx(expected, rel=0.005)
    assert blocks.volumes().removed_since.tolist() == [0]
    ol.BlockModel(blocks.grid, blocks.table)


@pytest.mark.parametrize("toe", [23, 17], ids=["vertical", "overhanging"])
@pytest.mark.parametrize("azimuth", [90, 60])
def test_a_pit_wall_keeps_all_that_is_under_its_crest(toe, azimuth):
    profile = [(-99, 33), (23, 33), (toe, 8), (99, 8)]
    faces = [(k, k + 1, k + 2) for k in range(6)]
    ground = ol.Surface([(x, y, z) for x, z in profile for y in (-99, 99)], faces)
    grid = ol.Blocks((0, 0, 0), 10, 4, azimuth=azimuth)
    plan = ol.Blocks((0, 0), 40, 1, points=400, azimuth=azimuth)
    high = ol.share_inside(plan, lambda at: at.x < 23).iloc[0]
    blocks = ol.BlockModel(grid).split(below=ground)
    assert blocks["volume"].sum() == pytest.approx(1600 * (8 + 25 * high), rel=0.002)


def test_patches_that_overlap_have_rock_up_to_the_higher():
    first, second = plane(14, x=(-9, 26)), plane(23, x=(20, 50))
    corners = np.vstack([each.vertices[each.faces] for each in (first, second, second)])
    ground = ol.Surface(corners.reshape(-1, 3), np.arange(18).reshape(-1, 3))
    assert CUBE.split(below=ground)["volume"].sum() == pytest.approx(800 * (14 + 23), rel=0.002)


@pytest.mark.parametrize(("east", "count"), [(20, 32), (38, 16)])
def test_blocks_beyond_the_ground_are_kept_and_counted(east, count):
    with collecting() as caught:
        blocks = CUBE.assign(domain="old").split(below=plane(15, x=(0, east)))
    assert kinds(caught) == {"surface too small": count}
    assert held(blocks) == pytest.approx({"old": 40 * (15 * east + 40 * (40 - east))}, rel=0.002)


@pytest.mark.parametrize(
    ("smallest", "widths"),
    [(None, (2.5, 2.5)), (3, (10 / 3,) * 2), ((5, 1, 2), (5, 1)), (25, (10, 10))],
)
def test_smallest_is_raised_to_a_fraction_of_the_parent(smallest, widths):
    blocks = CUBE.split(below=plane(5, (0.7, 0.8)), smallest=smallest)
    steps = blocks[["dx", "dy"]].to_numpy() / widths
    np.testing.assert_allclose(steps, steps.round())
    assert steps.min(axis=0) == pytest.approx([1, 1])


def test_amounts_are_shared_and_the_rest_is_copied():
    given = {"au": 2.0, "rock": 7, "tonnes": 2700, "au_metal": 5400.0, "profit": 9.0}
    whole = CUBE.assign(**given, tonnes_variance=100.0)
    table = whole.split({"ore": box(3, 27)}, totals="profit").table
    for name in ("tonnes", "au_metal", "profit"):
        np.testing.assert_allclose(table[name], given[name] * table.volume / 1000)
    np.testing.assert_allclose(table.tonnes_variance**0.5, table.volume / 100)
    assert (table.au == 2).all() and (table.rock == 7).all() and table.rock.dtype.kind == "i"


def test_proportions_equal_the_merged_sub_blocks():
    domains, ground = {"lode": sheet(1, "45°"), 2: sheet(9, "random 3")}, plane(8, (0.2, 0))
    whole = GRID.assign(tonnes=2700.0)
    shared = whole.split(domains, below=ground, proportions=True)
    merged = whole.split(domains, below=ground).reblock()
    pd.testing.assert_frame_equal(shared.table, merged.table, check_like=True, check_dtype=False)
    pd.testing.assert_frame_equal(shared.volumes(), merged.volumes(), atol=1e-5)
    assert shared["volume"].sum() == pytest.approx(120 * 120 * 68, rel=1e-4)


def test_the_rest_can_be_named_or_dropped():
    assert held(CUBE.split({1: box(0, 15)}, rest=0)) == pytest.approx({0: 60_625, 1: 3375})
    assert held(CUBE.split({"ore": box(0, 15)}, rest=None)) == pytest.approx({"ore": 3375})


def test_loose_blocks_keep_their_labels_as_parents():
    centres = pd.DataFrame({"x": [5, 37.2], "y": 5, "z": [5, 8]}, index=["a", "b"])
    blocks = ol.BlockModel(ol.Blocks.at(centres, 10)).split({"ore": box(-1, (50, 50, 6))})
    assert held(blocks.query("domain == 'ore'"), "parent") == pytest.approx({"a": 600, "b": 300})


def test_the_report_follows_the_rows():
    blocks = CUBE.split({"ore": box((-10, 0, 0), (20, 10, 15))}, below=plane(12))
    assert blocks.volumes().loc["ore"].tolist() == pytest.approx([4500, 2400, 1500, 600, 0, 0, 0])
    for less in (blocks.query("x > 10"), blocks.assign(domain=lambda t: t.domain.where(t.x > 10))):
        row = pickle.loads(pickle.dumps(less)).volumes().loc["ore"]
        assert (row.blocks, row.removed_since) == pytest.approx((1200, 1200))
    assert blocks.split({"ore": box(0, 5)}).volumes().solid.tolist() == [125]
    assert not blocks.table.attrs
    for lost in (blocks.drop("domain"), ol.BlockModel(blocks.grid, blocks.table)):
        with pytest.raises(ol.InputError, match="'domain'"):
            lost.volumes()


def test_a_solid_that_the_rays_miss_is_reported_and_a_finer_split_finds_it():
    speck = {"speck": box((5.01, 5.01, 5), (5.33, 5.33, 5.3))}
    with pytest.warns(ol.DataWarning, match="smaller smallest"):
        CUBE.split(speck)
    assert held(CUBE.split(speck, smallest=0.05))["speck"] == pytest.approx(0.03072, rel=0.01)


@pytest.mark.parametrize(
    ("solid", "reason"),
    [(box(90, 99), "outside"), (box(32, 38), "above the ground"), (box(2, 8), "earlier domain")],
)
def test_a_domain_without_blocks_says_why(solid, reason):
    with pytest.warns(ol.DataWarning, match=f"No block is in 'b'.*{reason}"):
        CUBE.split({"a": box(0, 10), "b": solid}, below=plane(30))


def test_many_sizes_make_few_shapes_whose_points_stay_in_their_rows():
    blocks = GRID.split({"lode": sheet(2, "random 0")}, below=plane(9, (0.3, 0.1)))
    assert len(blocks.supports) < len(blocks[["dx", "dy", "dz"]].drop_duplicates()) / 3
    points = blocks.all_points()[0].reshape(len(blocks), -1, 3)
    spans, sides = np.ptp(points, axis=1) / [0.75, 0.75, 0.5], blocks[["dx", "dy", "dz"]].to_numpy()
    assert (spans < sides + 1e-9).all() and (spans > sides - 10 / 32 - 1e-9).all()


@pytest.mark.parametrize("proportions", [False, True])
def test_the_metal_of_a_thin_lens_beside_waste_with_no_estimator(proportions):
    lode, random = sheet(1.2, "random 1"), np.random.default_rng(0)
    own = random.uniform(-0.5, 0.5, (400, 3)) * [83, 61, 1.2]
    places = ATTITUDES["random 1"].apply(own) + np.array([3.3, 1.7, 0.9])
    samples = pd.DataFrame(places, columns=[*"xyz"]).assign(au=5 + own[:, 0] / 10, domain="lode")
    gold = ol.ByDomain({"lode": ol.Kriging(ol.Spherical(1, 200), ol.Search(max_samples=16))})
    blocks = GRID.split({"lode": lode}, proportions=proportions).assign(density=3.0)
    with expecting("no domain", "partly covered", "blocks left out"):
        blocks = ol.estimate(samples, "au", blocks, gold)
        total = ol.grade_tonnage(blocks, "au", cutoffs=[0]).iloc[0]
    assert (total.tonnes, total.grade) == pytest.approx((83 * 61 * 1.2 * 3, 5), rel=0.01)
    assert set(blocks["au_status"]) == {"ok", "no estimator"} and "au_domain" not in blocks


def test_depletion_by_a_pit_and_a_stope_that_overlap():
    rim = [(5, 5, 40), (35, 5, 40), (35, 35, 40), (5, 35, 40), (20, 20, 22)]
    pit = ol.Surface(rim, [(k, (k + 1) % 4, 4) for k in range(4)])
    stope, blocks = box((17, 17, 3), (23, 23, 33)), CUBE.assign(tonnes=2500.0, au=2.0)
    taken = 30 * 30 * 18 / 3 + 36 * 30 - (36 * 3.6 / 3 + 36 * (33 - 25.6))
    left, gone = (blocks.deplete([pit, stope], keep=keep) for keep in ("remaining", "mined"))
    assert gone["volume"].sum() == pytest.approx(taken, rel=0.005)
    total = ol.grade_tonnage(left, "au", cutoffs=[0]).iloc[0]
    assert total.metal == pytest.approx(2 * (160_000 - gone["tonnes"].sum()))
    in_turn = blocks.deplete(stope, keep="both").deplete(pit, keep="both")
    assert held(in_turn, "mined") == pytest.approx({True: taken, False: 64_000 - taken}, rel=0.01)


def test_a_narrow_stope_is_warned_of_and_exact_as_the_first_domain():
    lode, stope = sheet(1, "random 0"), sheet(1.5, "random 0")
    with pytest.warns(ol.DataWarning, match="first domain"):
        GRID.split({"lode": lode}).deplete(stope)
    with pytest.warns(ol.DataWarning, match="No block is in 'lode'"):
        assert "lode" not in held(GRID.split({"mined": stope, "lode": lode}))


def test_doubtful_depletions_are_warned_of():
    with pytest.warns(ol.DataWarning, match="No block is in the mined"):
        assert CUBE.deplete(box(50, 60)).table.equals(CUBE.table)
    with pytest.warns(ol.DataWarning, match="16 partly filled"):
        CUBE.split(below=plane(36), proportions=True).deplete(plane(33))


def test_the_number_of_threads_changes_nothing(monkeypatch):
    monkeypatch.setattr("orelab.geometry._cutting._RAYS_AT_ONCE", 1000)
    with ol.threads(1):
        one = GRID.split({"lode": sheet(2, "random 0")}).table
    monkeypatch.undo()
    with ol.threads(3):
        assert GRID.split({"lode": sheet(2, "random 0")}).table.equals(one)


OPEN = ol.Solid(box(0, 9).vertices, box(0, 9).faces[1:])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: CUBE.split({"lode": OPEN}), "Domain 'lode': The solid is not closed"),
        (lambda: CUBE.split({"oxide": plane(5)}), r"\.above or \.below"),
        (lambda: CUBE.split({"lode": "lode.dxf"}), "must be an ol.Solid"),
        (lambda: CUBE.split({"lode": []}), "must be an ol.Solid"),
        (lambda: CUBE.split(box(0, 9)), "a dict"),
        (lambda: CUBE.split({None: box(0, 9)}), "a text or a number"),
        (lambda: CUBE.split(), "nothing to split by"),
        (lambda: CUBE.split(below=box(0, 9)), "an ol.Surface"),
        (lambda: CUBE.split(below=plane(5, x=(900, 990))), "covers none of the blocks"),
        (lambda: CUBE.split(below=plane(-5)), "No rock would be left"),
        (lambda: CUBE.split(below=plane(5), smallest=0), "above zero"),
        (lambda: CUBE.split(below=plane(5), smallest=(1, 2)), "3 values"),
        (lambda: CUBE.split(below=plane(5), smallest=0.001), "limit is 200"),
        (lambda: GRID.split(below=plane(5), smallest=0.05), "limit is 10,000,000"),
        (lambda: CUBE.split({"lode": box(0, 9)}, by="volume"), "fixes 'volume'"),
        (lambda: CUBE.split(below=plane(5), totals="profit"), "no column 'profit'"),
        (lambda: CUBE[:0].split(below=plane(5)), "no rows"),
        (lambda: ol.BlockModel(ol.Blocks((0, 0), 1, 1)).split(below=plane(5)), "3D blocks"),
        (lambda: CUBE.deplete(OPEN), "not closed"),
        (lambda: CUBE.deplete(plane(5), keep="left"), "keep must be"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ol.InputError, match=message):
        make()


LODE = box((12, 0, 0), (14, 40, 40))
MIXED = {
    "proportions": lambda: CUBE.split({"lode": LODE}, proportions=True),
    "reblocked": lambda: CUBE.split({"lode": LODE}).reblock(),
    "covered": lambda: CUBE.assign(au=5.0, au_covered=lambda t: 0.2 * (t.x == 15)),
}


@pytest.mark.parametrize("kind", MIXED)
def test_blocks_of_several_domains_are_not_cut_in_silence(kind):
    blocks = MIXED[kind]()
    round_it, beside_it = box((10, 0, 0), (16, 40, 40)), box((14.5, 0, 0), (20, 40, 40))
    for cut in (
        lambda: blocks.deplete(round_it),
        lambda: blocks.deplete(beside_it),
        lambda: blocks.split({"stope": round_it}, by="mining"),
        lambda: blocks.split({"stope": round_it}, by="mining", rest=None, proportions=True),
    ):
        with pytest.raises(ol.InputError, match=r"16 blocks.* 100 %.*first domain"):
            cut()
    with collecting() as caught:
        blocks.deplete(box((10, 0, 0), (16, 10, 10)))
    assert kinds(caught) == {"volumes differ": 1}
    # Whole blocks, and blocks of waste alone, can be taken exactly.
    left = blocks.deplete(box((5, 0, 0), (25, 20, 40)))
    assert left["volume"] @ left["au_covered" if kind == "covered" else "domain_share_lode"] == (
        pytest.approx(2 * 20 * 40)
    )


def test_the_advice_on_mixed_blocks_gives_the_true_ore():
    stope = box((7, 0, 0), (19, 25, 40))
    first = CUBE.split({"mined": stope, "lode": LODE}, proportions=True)
    later = CUBE.split({"lode": LODE}).deplete(stope).reblock()
    again = MIXED["proportions"]().split({"mined": stope, "lode": LODE}, proportions=True)
    for blocks in (first, later, again):
        assert blocks["volume"] @ blocks["domain_share_lode"] == pytest.approx(2 * 15 * 40)


def test_a_domain_may_join_the_rest_unless_it_is_the_only_one():
    blocks = CUBE.split({"waste": box((0, 0, 0), (40, 5, 40)), "lode": LODE})
    assert held(blocks) == pytest.approx({"lode": 2800, "waste": 61_200})
    assert blocks.volumes().index.tolist() == ["lode"]
    with pytest.raises(ol.InputError, match="only domain is called 'waste'"):
        CUBE.split({"waste": LODE})


def test_a_solid_that_crosses_itself_is_blamed_and_not_the_sub_blocks():
    one, other = box(1, 11), box((6, 4, 3), (16, 14, 13))
    both = ol.Solid(np.vstack([one.vertices, other.vertices]), [*one.faces, *other.faces + 8])
    with collecting() as caught:
        CUBE.split({"lode": both})
    (said,) = [str(each) for each in caught if each.kind == "volumes differ"]
    assert "crosses itself" in said and "smallest" not in said
    assert held(CUBE.split({"lode": [one, other]}))["lode"] == pytest.approx(1720, rel=0.01)
