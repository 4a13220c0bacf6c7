"""Directions of continuity that change from place to place, as they do round a fold."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, counted
from orelab.geometry.coordinates import AXES, read_coordinates

ANGLES = ("azimuth", "dip", "rake")


class Orientations:
    """The angles of an ellipsoid, for each of many places or targets.

    Parameters
    ----------
    frame
        A row for each place, with `azimuth` and, in 3D, `dip` and `rake`, in degrees as for an
        Ellipsoid. A dip or a rake that is left out is 0. If the frame has `x`, `y` and `z`, any
        place takes the angles of the nearest row. If not, its rows belong to the targets that have
        the same labels. A dict of lists will do as well, with the labels under "label".

    Attributes
    ----------
    labels
        The labels of the frame's rows.
    absent
        The names of the angles that the frame did not have.

    Examples
    --------
    >>> fold = Orientations({"x": [0, 100], "y": [0, 0], "azimuth": [20, 70]})
    >>> fold.at(pd.DataFrame({"x": [80], "y": [5]}))
       azimuth  dip  rake
    0     70.0  0.0   0.0
    """

    def __init__(self, frame: pd.DataFrame | Mapping[str, Any]) -> None:
        frame, name = _framed(frame), "the orientations"
        angles = [
            number_column(frame, angle, name) if angle in frame or angle == "azimuth" else 0.0
            for angle in ANGLES
        ]
        self._angles = np.column_stack(np.broadcast_arrays(*angles))
        self._places = read_coordinates(frame, name) if "x" in frame.columns else None
        self.labels = frame.index.to_flat_index().copy()
        self.absent = tuple(angle for angle in ANGLES if angle not in frame)
        numbers = self._angles if self._places is None else np.c_[self._angles, self._places]
        if len(bad := frame.index[~np.isfinite(numbers).all(axis=1)]):
            raise InputError(
                f"An angle or a coordinate is missing in {counted(len(bad), 'row')} of {name}, "
                f"first in row {bad[0]}."
            )
        if (steep := np.abs(self._angles[:, 1]).max()) > 90:
            raise InputError(f"A dip must be from -90 to 90, but {name} have one of {steep:g}.")

    def __len__(self) -> int:
        return len(self._angles)

    @property
    def placed(self) -> bool:
        """Whether the rows have coordinates, so that they can serve any place."""
        return self._places is not None

    def at(self, places: pd.DataFrame) -> pd.DataFrame:
        """The angles at some places.

        Parameters
        ----------
        places
            A row for each place, with its coordinates, or under its label if `placed` is False.

        Returns
        -------
        The `azimuth`, `dip` and `rake` of each place, under the places' labels.
        """
        rows = (
            self._by_label(places.index.to_flat_index())
            if self._places is None
            else self._nearest(places)
        )
        return pd.DataFrame(self._angles[rows], places.index, list(ANGLES))

    def to_frame(self) -> pd.DataFrame:
        """A row for each place: its coordinates, if it has any, and its angles."""
        frame = pd.DataFrame(self._angles.copy(), self.labels, list(ANGLES))
        if self._places is None:
            return frame
        places = pd.DataFrame(self._places, columns=list(AXES[: self._places.shape[1]]))
        return pd.concat([places, frame.reset_index(drop=True)], axis=1)

    def _by_label(self, labels: pd.Index) -> Integers:
        if self.labels.equals(labels):
            return np.arange(len(labels))
        rows = self.labels.get_indexer(labels) if self.labels.is_unique else np.full(1, -1)
        if (rows < 0).any():
            raise InputError(
                "The orientations need one row under each target's label. Or give them x, y and "
                "z columns, so that each target, and each sample in a cross-validation, takes the "
                "nearest."
            )
        return rows

    def _nearest(self, frame: pd.DataFrame) -> Integers:
        own, places = np.asarray(self._places), read_coordinates(frame, "the places")
        if own.shape[1] != places.shape[1]:
            raise InputError(
                f"The orientations are {own.shape[1]}D and the targets are {places.shape[1]}D."
            )
        if np.array_equal(own, places):
            return np.arange(len(own))
        return KDTree(own, balanced_tree=False).query(places)[1]

    def _key(self) -> tuple[bytes, bytes]:
        named = pd.util.hash_pandas_object(self.labels) if self._places is None else self._places
        return (self._angles + 0).tobytes(), np.asarray(named + 0).tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Orientations) and (self is other or self._key() == other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"<Orientations: {counted(len(self), 'place' if self.placed else 'target')}>"


def _framed(given: pd.DataFrame | Mapping[str, Any]) -> pd.DataFrame:
    if isinstance(given, Mapping):
        try:
            given = pd.DataFrame(dict(given))
        except ValueError:
            raise InputError("The orientations must be lists of one length.") from None
        given = given.set_index("label") if "label" in given else given
    require_type(given, "orientation", pd.DataFrame, "a frame with azimuth, dip and rake")
    if not len(given):
        raise InputError("The orientations have no rows.")
    return given


def require_level(angles: Array) -> None:
    """Refuse rows of azimuth, dip and rake that would tilt an ellipse out of its plane."""
    if angles[:, 1:].any():
        raise InputError("An orientation in 2D has no dip or rake. Give the azimuth alone.")
