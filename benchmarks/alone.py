"""orelab by itself: at ten times the size, with limits on the search, and starting up."""

import json
import sys
import tempfile
import time
from dataclasses import replace
from typing import Any

import side_orelab as side
from processes import GB, peak_bytes, run
from tables import say, seconds, show, verdict
from workloads import FULL, LARGE, SMALL, block_job, drillhole_samples, uniform_samples

import orelab as ol
from orelab.core.progress import silent

LAYOUTS = {"uniform": uniform_samples, "clustered drillholes": drillhole_samples}
LIMITS: dict[str, dict[str, Any]] = {
    "none": {},
    "3 in an octant": {"max_per_octant": 3},
    "4 from a hole": {"max_per_hole": 4},
    "both": {"max_per_octant": 3, "max_per_hole": 4},
}
TIMES_LONGER, GIGABYTES, TIMES_PLAIN, START_SECONDS, COMPILE_SECONDS = 12, 1, 2, 2, 60  # The aims.

FIRST_KRIGING = """
import orelab as ol
samples, grid = ol.datasets.load("walker_lake"), ol.Blocks((0.5, 0.5), 10, (26, 30))
ol.krige(samples, "v", grid, ol.Nugget(22_000) + ol.Spherical(70_000, 40), ol.Search(16))
"""
WARM_UP = "from orelab.simulation.warm_up import warm_up; warm_up()"


def scale(quick: bool, repeats: int) -> None:
    rows = []
    for layout in LAYOUTS:
        times = []
        for count in (SMALL, FULL) if quick else (FULL, LARGE):
            took, peak, cells = _fresh(layout, count, "none", repeats)
            times.append(took)
            ratio = took / times[0]
            aims = [
                verdict(f"{TIMES_LONGER} ×", ratio <= TIMES_LONGER),
                verdict(f"{GIGABYTES} GB", peak <= GIGABYTES),
            ]
            judged = "; ".join(aims) if len(times) > 1 else ""
            rows.append([layout, *cells, f"{ratio:.1f} ×", f"{peak:.2f} GB", judged])
    header = ["Layout", *_COLUMNS, "Over the smaller", "Peak memory", "Aims"]
    note = (
        "Workload 2 on synthetic samples, over ten times the area. Memory is the whole process's."
    )
    show("Ten times the size", header, rows, note)


def limits(quick: bool, repeats: int) -> None:
    rows = []
    for layout, make in LAYOUTS.items():
        times = []
        for name, limit in LIMITS.items():
            if "max_per_hole" in limit and make is uniform_samples:
                continue
            took, _, cells = _fresh(layout, SMALL if quick else FULL, name, repeats)
            times.append(took)
            ratio = took / times[0]
            judged = verdict(f"{TIMES_PLAIN} ×", ratio <= TIMES_PLAIN) if limit else ""
            rows.append([layout, name, *cells, f"{ratio:.1f} ×", judged])
    header = ["Layout", "Limit", *_COLUMNS, "Over no limit", "Aim"]
    show("Limits on the search", header, rows, "Workload 2 on synthetic samples.")


def start_up(repeats: int) -> None:
    _lifetime(FIRST_KRIGING, PYTHONDONTWRITEBYTECODE="")  # An installed package has its bytecode.
    imported = min(_lifetime("import orelab") for _ in range(repeats))
    kriged = min(_lifetime(FIRST_KRIGING) for _ in range(repeats))
    judged = verdict(f"{START_SECONDS} s", kriged <= START_SECONDS)
    rows = [
        ["`import orelab`", seconds(imported), ""],
        ["The same, then kriging 780 blocks", seconds(kriged), judged],
    ]
    show(
        "Start-up", ["A new process, once compiled", "Time", "Aim"], rows, "Python's start counts."
    )


def compilation() -> None:
    say("Compiling everything into an empty cache")
    with tempfile.TemporaryDirectory() as empty:
        took = _lifetime(WARM_UP, NUMBA_CACHE_DIR=empty)
    row = ["`warm_up()`", seconds(took), verdict(f"{COMPILE_SECONDS} s", took <= COMPILE_SECONDS)]
    show("Compilation", ["A new process, with an empty cache", "Time", "Aim"], [row])


def _lifetime(code: str, **settings: str) -> float:
    """From starting Python to the end of the code."""
    start = time.time()
    end = run([sys.executable, "-c", f"{code}\nimport time; print(time.time())"], settings=settings)
    return float(end) - start


_COLUMNS = ["Samples", "Blocks", "Mean neighbours", "Time"]


def _fresh(
    layout: str, count: tuple[int, int, int], limit: str, repeats: int
) -> tuple[float, float, list[str]]:
    """The seconds, the peak gigabytes and the cells under `_COLUMNS`, from a new process."""
    say(f"Blocks {count}, {layout}, limit: {limit}")
    order = json.dumps([layout, count, limit, repeats])
    took, peak, cells = json.loads(run([sys.executable, __file__, order]))
    return took, peak, cells


def _krige(layout: str, count: tuple[int, int, int], limit: str, repeats: int) -> None:
    job = block_job(count)
    samples, search = LAYOUTS[layout](job), replace(side.search(job), **LIMITS[limit])
    method, times = ol.Kriging(side.models(job)[0], search), []
    ol.estimate(samples, "v", ol.Blocks(job.corner, job.size, 1), method)  # Loads the kernels.
    for _ in range(repeats):
        start = time.perf_counter()
        result = ol.estimate(samples, "v", side.targets(job), method)
        times.append(time.perf_counter() - start)
        cells = [f"{len(samples):,}", f"{len(result):,}", f"{result.samples.mean():.1f}"]
        del result  # Or the next run's peak would include it.
    print(json.dumps([min(times), peak_bytes() / GB, [*cells, seconds(min(times))]]))


if __name__ == "__main__":
    with silent():
        _krige(*json.loads(sys.argv[1]))
