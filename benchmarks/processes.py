"""Running a command in a process of its own, within a time and a memory cap."""

import os
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
GB = 1e9


class OverCap(Exception):
    """The process was stopped."""


class Failed(Exception):
    """The process ended with an error."""


@dataclass(frozen=True)
class Caps:
    seconds: float = float("inf")
    gigabytes: float = float("inf")


UNCAPPED = Caps()


def run(
    command: Sequence[str | Path], caps: Caps = UNCAPPED, settings: Mapping[str, str] | None = None
) -> str:
    """What the command printed. `settings` are added to its environment."""
    environment = {**os.environ, **(settings or {})}
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        process = psutil.Popen(list(map(str, command)), stdout=out, stderr=errors, env=environment)
        try:
            code = _watch(process, caps)
        except BaseException:
            for member in _family(process):
                with suppress(psutil.NoSuchProcess):
                    member.kill()
            process.wait()
            raise
        out.seek(0)
        errors.seek(0)
        if code:
            raise Failed(f"exit code {code}\n{(errors.read() or out.read())[-2000:].strip()}")
        return out.read()


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # There, getrusage would count the parent's peak too.
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _watch(process: psutil.Popen, caps: Caps) -> int:
    start = time.monotonic()
    while (code := process.poll()) is None:
        time.sleep(0.25)
        if time.monotonic() - start > caps.seconds:
            raise OverCap(f"stopped after {caps.seconds:g} s")
        with suppress(psutil.NoSuchProcess):
            if sum(each.memory_info().rss for each in _family(process)) > caps.gigabytes * GB:
                raise OverCap(f"stopped at {caps.gigabytes:g} GB")
    return int(code)


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [*process.children(recursive=True), process]
    except psutil.NoSuchProcess:
        return []
