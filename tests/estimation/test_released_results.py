"""The estimators give what they gave when they were released."""

import json

import pandas as pd
import pytest

from support.frozen import CASES, FILE, table_of
from support.gstat import agrees

RELEASED = json.loads(FILE.read_text())


@pytest.mark.parametrize("case", CASES)
def test_every_released_column_keeps_its_place_type_and_values(case):
    then, now = RELEASED[case], table_of(case)
    assert now.index.tolist() == then["index"]
    assert [name for name in now.columns if name in then["columns"]] == then["columns"]
    table = pd.DataFrame(then["data"], then["index"], then["columns"])
    for name, kind in zip(then["columns"], then["kinds"], strict=True):
        # A block that straddles domains used to lack most columns. It may have gained them.
        given = table[name].notna() | (not case.startswith("domains")) | (name == "estimate")
        if kind == "O":
            assert now[name][given].tolist() == table[name][given].tolist(), name
        else:
            assert now[name].dtype.kind == kind, name
            agrees(now[name][given], table[name][given].astype(float))
