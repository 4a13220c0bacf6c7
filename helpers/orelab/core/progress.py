"""A progress bar that appears after two seconds and leaves nothing behind."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn

from tqdm import tqdm

DELAY_SECONDS = 2.0
_silent = ContextVar("silent", default=False)


class _NotebookLine(io.StringIO):
    """Shows the last line written to it in one notebook output, which ends up empty.

    Text sent to stderr would stay in the saved notebook, and make its outputs depend on timing.
    """

    _handle: Any = None

    def write(self, text: str) -> int:
        from IPython.display import display

        line = text.strip()
        if line and self._handle is None:
            self._handle = display({}, raw=True, display_id=True)
        if self._handle is not None:
            self._handle.update({"text/plain": line} if line else {}, raw=True)
        return len(text)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextmanager
def silent() -> Iterator[None]:
    """Show no progress bars inside this block."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


@contextmanager
def progress(total: int, label: str) -> "Iterator[tqdm[NoReturn]]":
    """A bar to `update`. Work that runs inside it shows no bar of its own."""
    bar = tqdm(
        total=total,
        desc=label,
        delay=DELAY_SECONDS,
        leave=False,
        disable=_silent.get(),
        file=_NotebookLine() if _in_notebook() else sys.stderr,
        bar_format="{desc}: {percentage:3.0f}% |{bar:30}| {remaining} left",
        mininterval=0.25,
    )
    with bar, silent():
        yield bar
