"""What a view holds, in the three shapes that both the still picture and the browser can draw.

Places are 32-bit, as WebGL's are, and so are measured from the scene's origin. Sums that run in
both places are written twice: static/drawing.js and static/marks.js follow this package's files.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orelab.core.arrays import Array

Floats = NDArray[np.float32]
NO_ENTRY = -1


class Entry(NamedTuple):
    """A line of the legend, which can hide a layer or a code. A code's heading is its column."""

    label: str
    colour: str
    heading: str = ""


@dataclass(frozen=True)
class Paint:
    """Each row's shade, and each shade's colour and entry. A cut-off tests `grades`, if given."""

    shades: NDArray[np.uint8]
    colours: list[str]
    entries: list[int]
    grades: Floats | None = None

    @classmethod
    def plain(cls, count: int, colour: str) -> "Paint":
        return cls(np.zeros(count, np.uint8), [colour], [NO_ENTRY])

    def take(self, rows: np.ndarray) -> "Paint":
        grades = None if self.grades is None else self.grades[rows]
        return Paint(self.shades[rows], self.colours, self.entries, grades)


@dataclass(frozen=True)
class Sticks:
    """Lines with round ends, and a width in pixels for each shade. One of no length is a ball.

    For the traces of holes, `owners` gives each line's place in the list of `holes`.
    """

    entry: int
    starts: Floats
    ends: Floats
    paint: Paint
    widths: list[float]
    holes: list[str] = field(default_factory=list)
    owners: NDArray[np.uint32] | None = None


@dataclass(frozen=True)
class Boxes:
    """Blocks. One is buried by its neighbours while the cut-off is no more than its `cover`."""

    entry: int
    centres: Floats
    sizes: Floats
    axes: Array
    paint: Paint
    cover: Floats


@dataclass(frozen=True)
class Skin:
    """Triangles of one colour. A solid has no opacity of its own, as the reader sets that."""

    entry: int
    vertices: Floats
    faces: NDArray[np.uint32]
    colour: str
    opacity: float | None


@dataclass(frozen=True)
class Scale:
    """Classes of grade. There is one more colour than there are levels between them."""

    label: str
    levels: list[float]
    colours: list[str]


class Tick(NamedTuple):
    place: float
    label: str


@dataclass
class Scene:
    origin: Array
    title: str = ""
    length_unit: str = "m"
    sticks: list[Sticks] = field(default_factory=list)
    boxes: list[Boxes] = field(default_factory=list)
    skins: list[Skin] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    scale: Scale | None = None
    notes: list[str] = field(default_factory=list)
    frame: Array = field(default_factory=lambda: np.zeros((2, 3)))  # Its low and high corners.
    ticks: list[list[Tick]] = field(default_factory=list)
    cut: str = ""  # What the cut-off applies to, such as "Blocks".
    stops: list[float] = field(default_factory=list)  # The cut-offs that the slider offers.
    floor: float | None = None  # Blocks of a lower grade have been left out.

    def placed(self, places: Array) -> Floats:
        return np.ascontiguousarray(places - self.origin, np.float32)

    def enter(self, label: str, colour: str, heading: str = "") -> int:
        self.entries.append(Entry(label, colour, heading))
        return len(self.entries) - 1
