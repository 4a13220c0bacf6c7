"""Time orelab against its peers and alone, and print Markdown tables. Use an idle machine.

The peers are installed into .peers/. The exit code is 1 if a peer's answer differs from orelab's,
or if something fails to run. A missed aim is only shown.
"""

import argparse
import platform
import sys
from importlib.metadata import version
from pathlib import Path

import alone
import estimators
import psutil
import shells
import splitting
from comparison import compare_all
from job import PATIENCE
from libraries import ORELAB, PEERS, Installed, Unavailable, install
from processes import GB, Caps
from tables import say, show
from widgets import notebooks, widgets
from workloads import workloads

from orelab.core.chunks import thread_count
from orelab.simulation.warm_up import warm_up

ALONE = [
    "scale",
    "limits",
    "estimators",
    "memory",
    "shells",
    "split",
    "start",
    "compile",
    "widgets",
]
PARTS = [*"1234567", *ALONE]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "parts",
        nargs="*",
        metavar="PART",
        help="1 variogram, 2 blocks, 3 points, 4 simulation, 5 indicators, 6 points with a drift, "
        f"7 blocks with a drift; and for orelab alone, {', '.join(ALONE)} (default: all)",
    )
    add("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="default: all; may be empty")
    add("--notebooks", nargs="+", default=[], metavar="NAME", help="for widgets: 07, poura/2, ...")
    add("--quick", action="store_true", help="a tenth of the size or less, to try the script")
    add("--repeats", type=int, help="take the best of this many runs (default: 5, or 1 if quick)")
    add("--seconds", type=float, default=150, help="a peer's time cap on a workload (default: 150)")
    add("--gigabytes", type=float, default=8, help="a peer's memory cap (default: 8)")
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    if options.repeats is None:
        options.repeats = 1 if options.quick else 5
    if min(options.repeats, options.seconds, options.gigabytes) <= 0:
        parser.error("--repeats, --seconds and --gigabytes must be above zero.")
    if unknown := [name for name in options.notebooks if not notebooks([name])]:
        parser.error(f"no notebook with a widget has {', '.join(unknown)} in its path.")
    options.parts = options.parts or PARTS
    return options


def processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def set_up(peers: list[str], options: argparse.Namespace) -> list[Installed]:
    """Install what is needed, and print the hardware and the versions."""
    busy, memory = psutil.cpu_percent(1), psutil.virtual_memory().total / GB
    stack = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "pandas"))
    rows = [
        ["Processor", f"{processor()}, {thread_count()} threads, {busy:.0f}% busy beforehand"],
        ["System", f"{platform.system()} {platform.machine()}, {memory:.0f} GB"],
        ["Python", f"{platform.python_version()}, {stack}"],
    ]
    libraries = []
    for library in [ORELAB, *(PEERS[name] for name in peers)]:
        try:
            libraries.append(install(library))
            rows.append([library.name, libraries[-1].version])
        except Unavailable as reason:
            rows.append([library.name, f"left out: {reason}"])
    note = (
        f"Times run from a table of samples to the result, search included: the best of "
        f"{options.repeats}, or of fewer once they have taken {PATIENCE} s. The 3D samples are "
        f"synthetic, and the 2D ones are Walker Lake's."
    )
    small = " **These are the quick sizes: the aims are for the full ones.**" * options.quick
    show("Machine and versions", ["Item", "Details"], rows, note + small)
    return libraries


def main() -> None:
    options = arguments()
    chosen = {n: each for n, each in workloads(options.quick).items() if str(n) in options.parts}
    libraries = set_up(options.peers if chosen else [], options)
    say("Compiling orelab, if that is still to do")
    warm_up()
    caps = Caps(options.seconds, options.gigabytes)
    sound = not chosen or compare_all(chosen, libraries, options.repeats, caps)
    if "scale" in options.parts:
        alone.scale(options.quick, options.repeats)
    if "limits" in options.parts:
        alone.limits(options.quick, options.repeats)
    if "estimators" in options.parts:
        estimators.speed(options.quick, options.repeats)
    if "memory" in options.parts:
        estimators.memory(options.quick)
    if "shells" in options.parts:
        shells.speed(options.quick, options.repeats)
    if "split" in options.parts:
        splitting.speed(options.quick)
    if "start" in options.parts:
        alone.start_up(options.repeats)
    if "compile" in options.parts:
        alone.compilation()
    if "widgets" in options.parts:
        sound &= widgets(notebooks(options.notebooks), moves=3 if options.quick else 5)
    if not sound:
        sys.exit("An answer differs, or something failed to run: see the tables.")


if __name__ == "__main__":
    main()
