"""Dividing the rows of a block model among solids and the sides of surfaces."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_columns, require_per_axis, require_positive, require_type
from orelab.core.errors import InputError, counted, prefixed, warn
from orelab.geometry._cutting import DROPPED, Boxes, Cutter
from orelab.geometry._ledger import Ledger
from orelab.geometry._mixtures import check_mixtures, divided_rows
from orelab.geometry._reblocking import inherited, share_name
from orelab.geometry._walls import Frame, Sky, Wall
from orelab.geometry.block_model import GEOMETRY, BlockModel
from orelab.geometry.coordinates import AXES, SIZES
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Side, Surface

_MOST_ALONG_A_SIDE = 200


class Claim(NamedTuple):
    """A region, the number of the domain that it gives, and its name in messages."""

    region: Solid | Side
    label: int
    name: str
    must_cover: bool = True

    @property
    def mesh(self) -> Solid | Surface:
        return self.region.surface if isinstance(self.region, Side) else self.region

    @property
    def crosses_itself(self) -> bool:
        return isinstance(self.region, Solid) and len(self.region._crossings) > 0


def split(
    blocks: BlockModel,
    domains: Mapping[Any, Any],
    below: Surface | None,
    smallest: Any,
    by: str,
    rest: Hashable,
    proportions: bool,
    totals: Any,
) -> BlockModel:
    require_type(domains, "domains", Mapping, "a dict of names and solids, as {'lode': lode}")
    require_type(by, "by", str, "the name of a column")
    if by in GEOMETRY:
        raise InputError(f"The grid fixes '{by}', so by cannot name it. Choose another name.")
    rest = rest if domains else "rock"
    names = list(dict.fromkeys([*domains, *([] if rest is None else [rest])]))
    if not all(isinstance(name, str | int | float | np.number) and name == name for name in names):
        raise InputError(f"A domain's name must be a text or a number. They are {names}.")
    if list(domains) == [rest]:
        raise InputError(
            f"The only domain is called {rest!r}, and so is the rock outside it. Give the domain "
            "another name, or name that rock with rest=."
        )
    claims, totals = _claims(domains, below), _totals(blocks, totals)
    division = Division(blocks, claims, DROPPED if rest is None else names.index(rest), smallest)
    if not len(division.pieces.boxes):
        raise InputError(
            "No rock would be left: all the blocks are above the ground or, with rest=None, in no "
            "domain. Check their coordinates and elevations."
        )
    stale = [name for name in blocks.table.columns if str(name).startswith(f"{by}_share_")]
    division.check_rows(replaced=stale if domains else [])
    if proportions:
        result, shares = division.shared(len(names), totals)
        labels = shares.argmax(axis=1)
        columns = {share_name(by, name): each for name, each in zip(names, shares.T, strict=True)}
    else:
        result, labels, columns = division.sub_blocked(totals), division.pieces.labels, {}
    if not domains:
        return result
    result = result.drop(stale).assign(**{by: pd.Index(names).take(labels)}, **columns)
    ledger = division.ledger(names, rest).closed(result.table, by)
    ledger.warn_of_differences([names[c.label] for c in claims if c.crosses_itself])
    return result._with_ledger(ledger)


def deplete(blocks: BlockModel, mined: Any, smallest: Any, keep: str, totals: Any) -> BlockModel:
    regions = [each.above if isinstance(each, Surface) else each for each in _listed(mined)]
    claims = [Claim(_checked(each, "mined"), 1, "The mined surface", False) for each in regions]
    totals, division = _totals(blocks, totals), Division(blocks, claims, 0, smallest)
    division.check_rows()
    if not (gone := division.pieces.labels == 1).any():
        warn("No block is in the mined volume. Check its coordinates.", "volumes differ")
    elif blocks.has_sub_blocks:
        division.warn_of_narrow_openings()
    result = division.sub_blocked(totals)
    if "mined" in result and result["mined"].dtype == bool:  # From an earlier depletion.
        gone |= result["mined"].to_numpy()
        result = result.drop("mined")
    return result.assign(mined=gone) if keep == "both" else result[gone == (keep == "mined")]


def _totals(blocks: BlockModel, totals: Any) -> list[str]:
    names = list(totals) if isinstance(totals, list | tuple) else [totals]
    require_columns(blocks.table, names, "the blocks")
    return names


def _claims(domains: Mapping[Any, Any], below: Surface | None) -> list[Claim]:
    claims = []
    if below is not None:
        require_type(below, "below", Surface, "an ol.Surface")
        claims.append(Claim(below.above, DROPPED, "The ground"))
    elif not domains:
        raise InputError("There is nothing to split by. Give a domain, or the ground as below=.")
    for label, (name, regions) in enumerate(domains.items()):
        for region in _listed(regions):
            region = _checked(region, f"Domain '{name}'")
            claims.append(Claim(region, label, f"The surface of '{name}'"))
    return claims


def _listed(regions: Any) -> Sequence[Any]:
    return regions if isinstance(regions, list | tuple) and regions else [regions]


def _checked(region: Any, name: str) -> Solid | Side:
    if isinstance(region, Surface):
        raise InputError(f"{name} is a surface, which has two sides. Give its .above or .below.")
    require_type(region, name, (Solid, Side), "an ol.Solid, or a surface's .above or .below")
    if isinstance(region, Solid):
        with prefixed(f"{name}: "):
            region._require_inside()
    return region


class Division:
    """The pieces into which some claims cut a block model's rows."""

    def __init__(self, blocks: BlockModel, claims: list[Claim], rest: int, smallest: Any) -> None:
        if blocks.dimension == 2:
            raise InputError("Solids and surfaces need 3D blocks. In 2D, use ol.share_inside.")
        if not len(blocks):
            raise InputError("The block model has no rows to divide.")
        self._blocks, self._claims, self._cell = blocks, claims, _cell(blocks, smallest)
        self._frame, self._sizes = Frame.of(blocks.grid), blocks[list(SIZES)].to_numpy()
        centres, filled = self._frame.local(blocks.coordinates), blocks["volume"].to_numpy()
        filled = filled / self._sizes.prod(axis=1)
        self._boxes = Boxes(centres - self._sizes / 2, centres + self._sizes / 2, filled)
        self._meshes = list(dict.fromkeys(claim.mesh for claim in claims))
        tops = {mesh: self._cover(mesh) for mesh in self._meshes if isinstance(mesh, Surface)}
        self._cutter = Cutter(self._boxes, [self._wall(each) for each in self._meshes], self._cell)
        table = [(self._number(c), getattr(c.region, "upper", True), c.label) for c in claims]
        self.pieces, self._tally = self._cutter.cut(np.array([*table, (0, 0, rest)], np.int64))
        for claim in {claim.mesh: claim for claim in claims[::-1] if claim.must_cover}.values():
            if isinstance(claim.mesh, Surface):
                self._warn_beyond(claim.mesh, claim, tops[claim.mesh])

    def _number(self, claim: Claim) -> int:
        return self._meshes.index(claim.mesh)

    def _cover(self, surface: Surface) -> Mask:
        covered = ~np.isnan(surface._rays.tops(self._blocks.coordinates))
        if not covered.any() and not len(Sky.sheets(surface, *self._extent)):
            name = next(claim.name for claim in self._claims if claim.mesh is surface)
            (west, south, _), (east, north, _) = self._extent
            raise InputError(
                f"{name} covers none of the blocks. It spans {surface._span}, and they span x "
                f"{west:.0f} to {east:.0f} and y {south:.0f} to {north:.0f}. Check that both are "
                "in one system of coordinates."
            )
        return covered

    @property
    def _extent(self) -> tuple[Array, Array]:
        centres = self._blocks.coordinates
        reach = self._sizes.max(axis=0) @ np.abs(self._frame.axes) / 2
        return centres.min(axis=0) - reach, centres.max(axis=0) + reach

    def _wall(self, mesh: Solid | Surface) -> Wall:
        if isinstance(mesh, Solid):
            return Wall(mesh, self._frame)
        return Sky(mesh, self._frame, *self._extent)

    def _warn_beyond(self, surface: Surface, claim: Claim, covered: Mask) -> None:
        """The edge can pass through a block whose centre is covered, so try its corners too."""
        rows = np.flatnonzero(self._cutter.crossed[:, self._number(claim)])
        low, high, _ = self._boxes.some(rows)
        for shares in product([0.001, 0.999], repeat=3):
            covered[rows] &= ~np.isnan(
                surface._rays.tops(self._frame.world(low + (high - low) * shares))
            )
        surface._warn_beyond(~covered, "block", claim.name)

    def check_rows(self, replaced: Sequence[str] = ()) -> None:
        """Object to cutting rows that are not all one rock. `replaced` shares do not count."""
        divided = divided_rows(self.pieces, self._sizes.prod(axis=1))
        check_mixtures(self._blocks.table, divided, replaced)
        if count := int((self._cutter.crossed.any(axis=1) & (self._boxes.filled < 0.999)).sum()):
            warn(
                f"Divided {counted(count, 'partly filled block')} as if the rock were spread "
                "evenly through each, so the volumes there are rough. Make every split with "
                "sub-blocks, and reblock() at the end.",
                "volumes differ",
                count,
            )

    def warn_of_narrow_openings(self) -> None:
        solids = [mesh for mesh in self._meshes if isinstance(mesh, Solid)]
        thinnest = self._sizes.min(axis=1)[self.pieces.boxes]
        stepped = (thinnest < np.min(self._blocks.grid.size))[self.pieces.labels == 1].any()
        if stepped and (count := sum(each._thickness < 2 * self._cell.min() for each in solids)):
            warn(
                f"Sub-blocks follow a wall in steps, and {counted(count, 'mined solid')} may be "
                "too narrow to take all of them, so ore that was mined can remain. For exact "
                "volumes, give it to split as the first domain: {'mined': stope, 'lode': lode}.",
                "volumes differ",
                count,
            )

    def ledger(self, names: list[Any], rest: Hashable) -> Ledger:
        """What became of each solid, unless its domain has other rock too."""
        rows = []
        for number, (solid, label, _, _) in enumerate(self._claims):
            if isinstance(solid, Solid):
                lost = self._tally[number, :number]
                air = lost[[claim.label == DROPPED for claim in self._claims[:number]]].sum()
                within = self._cutter.exact_volume(self._meshes.index(solid))
                outside = solid._volume - within if within < (1 - 1e-9) * solid._volume else 0
                rows.append((names[label], solid._volume, outside, air, lost.sum() - air))
        sided = {
            names[c.label] for c in self._claims if isinstance(c.region, Side) and c.label >= 0
        }
        return Ledger.of([row for row in rows if row[0] not in {*sided, rest}])

    def sub_blocked(self, totals: list[str]) -> BlockModel:
        """A row for each piece. A row that is not cut keeps its numbers to the last bit."""
        blocks, (rows, _, centres, sizes) = self._blocks, self.pieces
        same = np.abs(sizes - (before := self._sizes[rows])) < 1e-8
        sizes, centres = np.where(same, before, sizes.round(10)), self._frame.world(centres)
        centres[same.all(axis=1)] = blocks.coordinates[rows[same.all(axis=1)]]
        table = inherited(blocks.table, rows, sizes.prod(axis=1), before.prod(axis=1), totals)
        table[[*AXES, *SIZES]] = np.hstack([centres, sizes])
        return blocks._with_rows(table.reset_index(drop=True), rows)

    def shared(self, count: int, totals: list[str]) -> tuple[BlockModel, Array]:
        """The rows that hold any rock, and the share of it that has each of the labels."""
        boxes, labels, _, sizes = self.pieces
        rows, row = np.unique(boxes, return_inverse=True)
        parts = (sizes / self._sizes[boxes]).prod(axis=1)
        shares = np.bincount(row * count + labels, parts, len(rows) * count).reshape(-1, count)
        rock = shares.sum(axis=1)
        whole = np.where(rock > 1 - 1e-9, rock, 1)
        table = inherited(self._blocks.table, rows, rock, whole, totals)
        return self._blocks._with_rows(table, rows), (shares / rock[:, None]).round(12)


def _cell(blocks: BlockModel, smallest: Any) -> Array:
    """The least whole fraction of a parent, along each axis, that is not under `smallest`."""
    size = np.array(blocks.grid.size)
    if smallest is None:
        return size / 4
    counts = np.floor(1.001 * size / require_per_axis(smallest, 3, "smallest", require_positive))
    if counts.max() > _MOST_ALONG_A_SIDE:
        raise InputError(
            f"smallest divides a block's side into {counts.max():,.0f}, and the limit is "
            f"{_MOST_ALONG_A_SIDE}. Give a larger one: thin solids keep their volume all the same."
        )
    return size / counts.clip(min=1)
