"""The first call of every notebook."""

import warnings
from typing import Any

from orelab.core.errors import DataWarning, ignore_none
from orelab.plots.common.style import use_style


def setup() -> None:
    """Use the course's figure style, and print each DataWarning as a plain note.

    Every notebook starts with this call. Without it, Python would show such a warning only once, in
    red, under the path of a temporary file.
    """
    use_style()
    ignore_none()
    warnings.filterwarnings("always", category=DataWarning)
    if (show_others := warnings.showwarning).__module__ == __name__:
        return

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if issubclass(category, DataWarning):
            print(f"Note: {message}")
        else:
            show_others(message, category, *rest, **named)

    warnings.showwarning = show
