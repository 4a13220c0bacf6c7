"""Small sets of drillholes, written as lists of rows."""

import pandas as pd

import orelab as ol

COLLAR = [("A", 0, 0, 100)]
DOWN = [("A", 0, 0, -90)]


def drilled(assay=None, survey=DOWN, collar=COLLAR, *others, **options):
    def frame(rows, names):
        return rows and pd.DataFrame(rows, columns=names[: len(rows[0])])

    return ol.Drillholes(
        frame(collar, ["hole", "x", "y", "z", "eoh"]),
        frame(survey, ["hole", "at", "azimuth", "dip"]),
        frame(assay, ["hole", "from", "to", "cu", "sg"]),
        *(frame(rows, ["hole", "from", "to", "rock"]) for rows in others),
        **{"dips": "negative down", **options},
    )
