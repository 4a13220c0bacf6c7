"""Where drillholes enter and leave solids and surfaces."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from orelab.geometry.coordinates import AXES
from orelab.geometry.piercing import piercings
from orelab.geometry.triangulations import Triangulation
from orelab.samples.drilling.depths import Spans, between, ends, keys
from orelab.samples.drilling.drillholes import Drillholes

_CHORD = 2.0  # A hole that turns 10° in 30 m strays 3 mm from chords of this length.
_SNAP = 0.01  # A wall this near to a logged boundary is put on it, so that no sliver is left.


def stretches(
    holes: Drillholes, meshes: Iterable[Triangulation], logged: Spans
) -> tuple[Spans, pd.DataFrame]:
    """The holes, from collar to end, cut at every mesh and logged boundary; and their middles."""
    collar, traces = holes.collar, holes.traces(_CHORD)
    names, every = collar.hole.to_numpy(), np.arange(len(collar))
    node = keys(pd.Index(names).get_indexer(pd.Index(traces.hole)), traces.depth)
    chords, places = np.flatnonzero(np.diff(node.real) == 0), traces[list(AXES)].to_numpy()
    cuts = np.unique(np.r_[ends(logged), every, keys(every, collar.total_depth)])
    for mesh in meshes:
        line, share = piercings(mesh, places[chords], places[chords + 1])
        found = np.unique((node[chords[line]] + share * np.diff(node)[chords[line]]).round(6))
        found = found[np.abs(np.diff(found, prepend=-1)) > _SNAP / 10]
        after = np.searchsorted(cuts, found).clip(1, len(cuts) - 1)
        nearest = np.minimum(np.abs(cuts[after] - found), np.abs(cuts[after - 1] - found))
        cuts = np.sort(np.r_[cuts, found[nearest > _SNAP]])
    pieces = between(cuts)
    return pieces, holes.locate(names[pieces.hole], (pieces.top + pieces.bottom) / 2)
