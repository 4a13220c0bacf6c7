"""Signs that a shell is not the body that its holes show."""

import numpy as np

from orelab.core.errors import warn
from orelab.geology._drilling import Spacing
from orelab.geology._logs import Marks
from orelab.geology._nearest import volume_nearest_ore
from orelab.geology.checking import Orebody
from orelab.geometry.coordinates import coordinate_frame

_MOST_LEFT_OUT = 0.2
_THINNEST = 0.2  # Ore whose middle is nearer to waste than this many spacings breaks into patches.
_MOST_ASTRAY = 2.0  # The factor by which a volume may differ from the count by nearest neighbour.
_ROUGH_CELLS = 3000


def warn_if_doubtful(
    body: Orebody, ore: Marks, main: Marks, spacing: Spacing, depth: float
) -> None:
    """Only the first sign is given, since one cause often brings on several.

    `ore` is all the ore, and `main` the main prospect's core. `depth` is in gaps between holes.
    """
    outside = ~body.contains(coordinate_frame(ore.places)).to_numpy()
    if (share := np.average(outside, weights=ore.length)) > _MOST_LEFT_OUT:
        warn(
            f"The shell leaves out {100 * share:.0f} % of the ore in the holes, which is too thin "
            "or too scattered for it. Give a smaller `resolution`, or use ol.geology.vein for a "
            "thin sheet.",
            "logs not honoured",
            len(np.unique(ore.hole[outside])),
        )
    elif spacing.stranded > 0.5:
        warn(
            "The fences of holes are over 12 times as far apart as the holes along them, so the "
            "shell may not join them, and its volume is a guess. Look at it between the fences, "
            "or draw an outline on each and use ol.Solid.from_sections.",
            "logs not honoured",
        )
    elif ratio := _astray(body, ore, main, spacing):
        warn(
            f"The shell has {ratio:.2g} times the volume of the rock whose nearest core is ore. "
            "Look at it between the holes, and check the `anisotropy` and `extend` in its "
            "`choices`. For a sheet, use ol.geology.vein.",
            "logs not honoured",
        )
    elif depth < _THINNEST:
        warn(
            "The ore is thin for holes so far apart, so the shell may break into patches, or lie "
            "in the wrong place between the holes. For a sheet, use ol.geology.vein.",
            "logs not honoured",
        )


def _astray(body: Orebody, ore: Marks, main: Marks, spacing: Spacing) -> float | None:
    """The volume over a rough count by nearest neighbour, if it is too far from 1.

    A shell that was asked to be tight or loose is allowed for. With no waste there is nothing to
    count, and that has its own warning.
    """
    if main.ore.all() or not (counted := volume_nearest_ore(main, spacing, _ROUGH_CELLS)):
        return None
    asked = 2 * body.choices["looseness"]
    reach = 2 * body.choices["extend"] / spacing.wide
    least, most = min(asked, 1) ** 2 / _MOST_ASTRAY, max(asked, reach, 1) ** 3 * _MOST_ASTRAY
    most *= ore.length.sum() / main.length[main.ore].sum()  # Other prospects are not counted.
    return None if least <= (ratio := body.volume / counted) <= most else ratio
