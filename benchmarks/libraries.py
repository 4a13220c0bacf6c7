"""The libraries in the comparison: what each can do, how it is installed, and how it is run."""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from job import DRIFT_BLOCKS, DRIFT_POINTS, KRIGING, PATIENCE, Array, Job
from processes import HERE, ROOT, Caps, Failed, run
from tables import say

import orelab as ol
from orelab.core.chunks import thread_count

HOME = ROOT / ".peers"
FRESH = "fresh paths"  # The simulation again, with a path for each realisation.
SPLIT = "a process for each core"


class Unavailable(Exception):
    """The library cannot be had on this machine."""


@dataclass(frozen=True)
class Library:
    name: str
    packages: tuple[str, ...] = ()  # From PyPI, the library itself first.
    notes: Mapping[str, str] = field(default_factory=dict)  # By task.
    cannot: Mapping[str, str] = field(default_factory=dict)
    sequential: bool = False  # Whether its simulation has a path.
    own_block_variance: bool = False  # Whether it averages within a block over other points.


ORELAB = Library("orelab", notes={"simulation": "sequential, one shared path"}, sequential=True)
PEERS = {
    "boitata": Library(
        "boitata",
        ("boitata==0.6.0",),
        {"simulation": "sequential, one shared path"},
        {DRIFT_BLOCKS: "it takes a drift only at points"},
        sequential=True,
    ),
    "gstat": Library(
        "gstat",
        notes={
            "variogram": "one core",
            "simulation": "sequential, one shared path; one core",
            **dict.fromkeys([*KRIGING, "indicators", FRESH], SPLIT),
        },
        sequential=True,
    ),
    "gstlearn": Library(
        "gstlearn",
        ("gstlearn==1.11.1",),
        {
            "variogram": "one core",
            **dict.fromkeys(["blocks", DRIFT_BLOCKS], f"{SPLIT}; no tree serves an ellipsoid"),
            **dict.fromkeys(["points", DRIFT_POINTS, "indicators"], SPLIT),
        },
        {"simulation": "it has no sequential simulation, and turning bands give other statistics"},
        own_block_variance=True,
    ),
    "gstools": Library(
        "GSTools",
        ("gstools==1.7.0", "gstools-core==1.3.0"),
        cannot={
            **dict.fromkeys([*KRIGING, "indicators"], "it has no moving neighbourhood"),
            "simulation": "it scales a free field by the kriging deviation, which is other work",
        },
    ),
    "pykrige": Library(
        "PyKrige",
        ("pykrige==1.7.3",),
        {
            "points": "its set-up solves a system for every sample",
            "indicators": SPLIT,
        },
        {
            "variogram": "it bins pairs only inside a kriging, to no chosen lag",
            **dict.fromkeys(["blocks", DRIFT_BLOCKS], "it has no block kriging"),
            DRIFT_POINTS: "it has no moving neighbourhood with a drift",
            "simulation": "it has no simulation",
        },
    ),
}


@dataclass(frozen=True)
class Installed:
    library: Library
    version: str
    program: Path

    def time(
        self, samples: pd.DataFrame, job: Job, task: str, repeats: int, caps: Caps
    ) -> tuple[float, Array]:
        """The best time in seconds, and the answer with its columns end to end."""
        with tempfile.TemporaryDirectory() as name:
            folder, fields = Path(name), asdict(job)
            samples.to_csv(folder / "samples.csv", index=False)
            (folder / "job.json").write_text(json.dumps(fields))
            (script,) = HERE.glob(f"side_{self.library.name.lower()}.*")
            command = [str(self.program), str(script), name, task, str(repeats)]
            if script.suffix == ".R":  # Plain R reads no JSON.
                del fields["task"]
                command += [f"patience={PATIENCE}"]
                command += [f"{k}={','.join(map(str, np.ravel(v)))}" for k, v in fields.items()]
            settings = {"CORES": str(thread_count())}
            if SPLIT in self.library.notes.get(task, ""):  # Or their BLAS threads would compete.
                settings |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
            run(command, caps, settings)
            return float((folder / "seconds.txt").read_text()), np.fromfile(folder / "answer.bin")


def install(library: Library) -> Installed:
    if library is ORELAB:
        return Installed(library, ol.__version__, Path(sys.executable))
    try:
        return _from_pypi(library) if library.packages else _gstat(library)
    except Failed as error:
        say(str(error))
        raise Unavailable("its installation failed") from error


def _from_pypi(library: Library) -> Installed:
    python = HOME / "python" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        run([sys.executable, "-m", "venv", HOME / "python"])
    say(f"Checking that {', '.join(library.packages)} is in {HOME.name}")
    run([python, "-m", "pip", "install", "--quiet", "pandas", "scipy", *library.packages])
    return Installed(library, library.packages[0].partition("==")[2], python)


def _gstat(library: Library) -> Installed:
    own = HOME / "r" / "bin" / "Rscript"
    ask = 'cat(format(packageVersion("gstat")), " on R ", format(getRversion()), sep = "")'
    for program in filter(None, map(shutil.which, ["Rscript", str(own)])):
        with suppress(Failed):
            return Installed(library, run([program, "-e", ask]), Path(program))
    conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    if conda is None:
        raise Unavailable("it needs Rscript with gstat, or micromamba or conda, on the PATH")
    say(f"Installing R and gstat into {HOME.name}")
    channel = ["--override-channels", "--channel", "conda-forge"]
    run([conda, "create", "--yes", "--prefix", str(HOME / "r"), *channel, "r-gstat=2.1"])
    return Installed(library, run([own, "-e", ask]), own)
