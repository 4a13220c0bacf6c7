"""Running chunks of work on threads."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

import numpy as np

from orelab.core.checks import require_count
from orelab.core.errors import InputError
from orelab.core.progress import progress

Result = TypeVar("Result")
_threads: ContextVar[int | None] = ContextVar("threads", default=None)


@contextmanager
def threads(count: int) -> Iterator[None]:
    """Use this many threads inside a `with` block. Results do not depend on the number.

    Outside such a block, the number is that of the environment variable ORELAB_THREADS, or else one
    for each core.

    Parameters
    ----------
    count
        The number of threads, 1 or more.

    Examples
    --------
    >>> with threads(1):
    ...     thread_count()
    1
    """
    token = _threads.set(require_count(count, "The number of threads"))
    try:
        yield
    finally:
        _threads.reset(token)


def thread_count() -> int:
    if (chosen := _threads.get()) is not None:
        return chosen
    if setting := os.environ.get("ORELAB_THREADS", "").strip():
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"ORELAB_THREADS must be a whole number, 1 or more, not {setting!r}.")
        return int(setting)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_chunks(
    work: Callable[[slice], Result], total: int, size: int, label: str, threaded: bool = True
) -> list[Result]:
    """Call `work` on consecutive slices of `range(total)`, and return its results in order.

    The slices do not depend on the number of threads, so neither does any rounding. Work that
    spends its time in LAPACK, which has threads of its own, passes `threaded=False`.
    """
    return list(stream_chunks(work, total, size, label, threaded))


def stream_chunks(
    work: Callable[[slice], Result], total: int, size: int, label: str, threaded: bool = True
) -> Generator[Result, None, None]:
    """As `run_chunks`, with each result as soon as it is ready. Close it if you leave early."""
    _keep_freed_memory()
    chunks = [slice(start, min(start + size, total)) for start in range(0, total, size)]
    workers = min(thread_count(), len(chunks)) if threaded else 1
    pool = ThreadPoolExecutor(workers) if workers > 1 else None
    try:
        with progress(len(chunks), label) as bar:
            for result in pool.map(work, chunks) if pool else map(work, chunks):
                yield result
                bar.update()
    finally:
        if pool:  # On Ctrl-C or an error, wait only for the chunks that have started.
            pool.shutdown(cancel_futures=True)


@cache
def _keep_freed_memory() -> None:
    """Stop each chunk's working arrays from going back to the system, only to be fetched again.

    glibc keeps freed memory up to twice the largest block that it has seen freed, so show it one.
    The block is never touched, and so costs nothing, on Linux or anywhere else.
    """
    np.empty(16_000_000, np.uint8)
