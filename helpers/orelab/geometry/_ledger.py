"""The account of where each solid's volume went in a split."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import InputError, warn
from orelab.geometry._reblocking import share_name

_REASONS = ["outside", "above_ground", "overlap"]
_TOLERANCE = 0.01
_SMALL = (
    "Its solid, or the part within the grid, is too small for these sub-blocks: give a smaller "
    "smallest."
)
_CROSSED = (
    "Its solid crosses itself, so neither can be trusted. Mend it, or give bodies that overlap as "
    "a list of separate solids."
)


class Ledger(NamedTuple):
    """It holds only what was true at the split. What the blocks hold now is read from them."""

    account: pd.DataFrame
    by: str = "domain"

    @classmethod
    def of(cls, solids: Sequence[tuple[Any, ...]]) -> "Ledger":
        """From each solid's domain, its volume, and what it lost for each reason."""
        rows = pd.DataFrame(solids, columns=["domain", "solid", *_REASONS])
        return cls(rows.groupby("domain", sort=False).sum().astype(float))

    def closed(self, table: pd.DataFrame, by: str) -> "Ledger":
        """With what the blocks hold just after the split."""
        return Ledger(self.account.assign(given=Ledger(self.account, by)._held(table)), by)

    def report(self, table: pd.DataFrame) -> pd.DataFrame:
        account, held = self.account, self._held(table)
        since = account.given - held
        report = account.drop(columns="given").rename_axis(self.by)
        report.insert(1, "blocks", held)
        return report.assign(
            removed_since=since.where(since.abs() > 1e-9 * account.solid, 0.0),
            unexplained=self._unexplained,
        )

    def warn_of_differences(self, tangled: Sequence[Any]) -> None:
        """The `tangled` domains have a solid that crosses itself."""
        places = ["outside the blocks", "above the ground", "in an earlier domain"]
        for name, row in self.account.assign(error=self._unexplained).iterrows():
            if not row.given and row[_REASONS].sum() > row.solid / 2:
                where = places[int(np.argmax(row[_REASONS]))]
                fault = f"No block is in '{name}': its solid lies {where}."
            elif abs(row.error) > _TOLERANCE * (row.solid - row.outside) + 1e-6 * row.solid:
                fault = (
                    f"The blocks of '{name}' hold a volume of {row.given:,.6g}, and its triangles "
                    f"give {row.given + row.error:,.6g}. {_CROSSED if name in tangled else _SMALL}"
                )
            else:
                continue
            warn(f"{fault} blocks.volumes() has the figures.", "volumes differ")

    @property
    def _unexplained(self) -> "pd.Series[float]":
        return self.account.solid - self.account[["given", *_REASONS]].sum(axis=1)

    def _held(self, table: pd.DataFrame) -> Array:
        volumes, names = table["volume"].to_numpy(), self.account.index
        if any(share_name(self.by, name) in table for name in names):
            shares = (table.get(share_name(self.by, name), 0) for name in names)
        elif self.by in table:
            shares = (table[self.by].isin([name]) for name in names)
        else:
            raise InputError(
                f"The blocks no longer have the column '{self.by}' that split gave them."
            )
        return np.array([np.nansum(volumes * np.asarray(share)) for share in shares])
