"""The list of rows that were changed, left out or found doubtful."""

from typing import Any

import numpy as np
import pandas as pd

LEFT_OUT = "left out"


class Problems:
    def __init__(self) -> None:
        self.parts: list[pd.DataFrame] = []

    def add(
        self, table: str, rows: pd.DataFrame, where: Any, problem: str, action: Any
    ) -> pd.DataFrame:
        """List the rows at which `where` holds, and return the others."""
        found = np.asarray(where, bool)
        if found.any():
            actions = action if isinstance(action, str) else np.asarray(action, object)[found]
            columns = {
                "table": table,
                "hole": rows.hole.to_numpy(object)[found],
                "row": rows.index[found].to_numpy(object),
            }
            self.parts.append(pd.DataFrame({**columns, "problem": problem, "action": actions}))
        return rows[~found]

    def table(self) -> pd.DataFrame:
        none = pd.DataFrame(columns=["table", "hole", "row", "problem", "action"])
        return pd.concat(self.parts, ignore_index=True) if self.parts else none
