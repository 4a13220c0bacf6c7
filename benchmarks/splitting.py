"""orelab by itself: sub-blocks, and large solids and surfaces."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from processes import GB, peak_bytes, run
from tables import say, seconds, show, verdict

import orelab as ol
from orelab.core.progress import silent

SECONDS, GIGABYTES = 15, 2
SIDE, UTM = 1000, np.array([512_000, 7_012_000, 0])
BODY, LODE, BOTH = "A lumpy body", "A thin folded lode", "Both, under a gridded ground"


def speed(quick: bool) -> None:
    """Each case runs once in a new process, from bare vertices and faces."""
    blocks, triangles = (100_000, 10_000) if quick else (1_000_000, 100_000)
    cases = [(BODY, 10), (BODY, 1), (LODE, 1), (BOTH, 1)]
    rows = []
    for case, less in cases:
        say(f"Splitting {blocks // less:,} blocks: {case}")
        found = _in_new_process("split", case, blocks // less, triangles // less)
        parents, faces, count, error, took, peak = found
        aimed = less == 1 and case != BOTH and not quick
        met = took < SECONDS and peak < GIGABYTES
        sizes = [f"{each:,}" for each in (parents, faces, count)]
        judged = verdict(f"{SECONDS} s, {GIGABYTES} GB", met) if aimed else ""
        rows.append([case, *sizes, f"{error:.3%}", seconds(took), f"{peak:.2f} GB", judged])
    header = ["Solid", "Blocks", "Triangles", "Rows", "Volume error", "Time", "Peak memory", "Aim"]
    note = (
        "Synthetic solids, and sub-blocks of a quarter of the parent. The time includes making "
        "and checking each solid. The ground has a node for each block. All of a new process's "
        "memory counts."
    )
    show("Splitting a block model", header, rows, note)
    say("Large solids and surfaces")
    times = _in_new_process("meshes", 5 * triangles, blocks)
    rows = [[name, seconds(took)] for name, took in times.items()]
    show("Large solids and surfaces", ["Call", "Time"], rows, "Synthetic, at UTM coordinates.")


def _in_new_process(*arguments: Any) -> Any:
    return json.loads(run([sys.executable, __file__, json.dumps(arguments)]))


def _split(case: str, blocks: int, triangles: int) -> list[float]:
    along = round(blocks ** (1 / 3))
    model = ol.BlockModel(ol.Blocks(UTM.tolist(), SIDE / along, along))
    meshes = {name: _mesh(name, triangles) for name in (LODE, BODY) if case in (name, BOTH)}
    nodes = _hills(blocks) if case == BOTH else None

    def work() -> ol.BlockModel:
        solids = {name: ol.Solid(*mesh) for name, mesh in meshes.items()}
        return model.split(solids, below=nodes and ol.Surface.from_grid(*nodes))

    took, result = _timed(work)
    report, faces = result.volumes(), sum(len(faces) for _, faces in meshes.values())
    error = (report.unexplained / report.solid).abs().max()
    return [len(model), faces, len(result), error, took, peak_bytes() / GB]


def _meshes(triangles: int, count: int) -> dict[str, float]:
    mesh, nodes, times = _mesh(BODY, triangles), _hills(count), {}
    places = UTM + np.random.default_rng(0).uniform(0, SIDE, (count, 3))
    frame = pd.DataFrame(places, columns=["x", "y", "z"])
    times[f"A solid of {len(mesh[1]):,} triangles"], solid = _timed(lambda: ol.Solid(*mesh))
    times["Its volume, with all its checks"] = _timed(lambda: solid.volume)[0]
    times[f"Whether it contains {count:,} places"] = _timed(lambda: solid.contains(frame))[0]
    name = f"A surface from a grid of {nodes[2].size:,} nodes"
    times[name], ground = _timed(lambda: ol.Surface.from_grid(*nodes))
    times[f"Its elevation at {count:,} places"] = _timed(lambda: ground.elevation(frame))[0]
    return times


def _mesh(case: str, triangles: int) -> tuple[Any, Any]:
    """A globe of meridians and parallels, pulled into shape."""
    steps = 2 * (round((triangles / 16) ** 0.5) + 1)
    down, around = np.meshgrid(
        np.linspace(0, np.pi, steps + 1), np.linspace(0, 2 * np.pi, 2 * steps + 1)
    )
    x, y, z = np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)
    if case == BODY:
        shape = 420 * (1 + 0.15 * np.sin(9 * x) * np.cos(7 * y)) * np.array([x, y, z])
    else:  # At most 3 m thick, and dipping at about 60°.
        shape = np.array([480 * x, 1.5 * z + 60 * np.sin(4 * x) + 270 * y, 480 * y])
    node = np.arange(x.size).reshape(x.shape)
    a, b, c, d = (n.ravel() for n in (node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1]))
    under = z.ravel()[a] + z.ravel()[b] < 0  # Mirror the diagonals, or thin walls would cross.
    faces = np.r_[np.c_[a, b, np.where(under, d, c)], np.c_[np.where(under, b, a), c, d]]
    return UTM + SIDE / 2 + shape.reshape(3, -1).T, faces


def _hills(nodes: int) -> tuple[Any, Any, Any]:
    lines = np.linspace(0, SIDE, round(nodes**0.5))
    heights = 850 + 60 * np.sin(lines / 90) * np.cos(lines[:, None] / 130)
    return UTM[0] + lines, UTM[1] + lines, heights


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    with silent():
        result = work()
    return time.perf_counter() - start, result


if __name__ == "__main__":
    task, *arguments = json.loads(sys.argv[1])
    with silent():  # Load the kernels.
        _split(BOTH, 1000, 1000)
    print(json.dumps(_split(*arguments) if task == "split" else _meshes(*arguments)))
