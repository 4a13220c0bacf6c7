"""orelab by itself: a grade shell from many composites, and from a tenth as many."""

import time

import numpy as np
import pandas as pd
from tables import say, seconds, show, verdict

import orelab as ol

FULL, AIM = 50_000, 30
SPACING, DEPTH, LENGTH = 40, 250, 2


def speed(quick: bool, repeats: int) -> None:
    say("A grade shell")
    most, rows = FULL // 5 if quick else FULL, []
    ol.geology.shell(_composites(2000)[0], "au", 1)  # This loads the kernels.
    for count in (most // 10, most):
        samples, volume = _composites(count)
        times = []
        for _ in range(repeats):
            start = time.perf_counter()
            solid = ol.geology.shell(samples, "au", 1)
            times.append(time.perf_counter() - start)
        judged = verdict(f"{AIM} s", min(times) < AIM) if count == FULL else ""
        sizes = [f"{len(samples):,}", f"{len(solid.faces):,}", f"{solid.volume / volume - 1:+.1%}"]
        rows.append([*sizes, seconds(min(times)), judged])
    note = (
        f"Synthetic composites of {LENGTH} m with noisy grades, in holes {SPACING} m apart through "
        "a rolling body that grows with them. Every setting is worked out from the data."
    )
    show("A grade shell", ["Composites", "Triangles", "Error in volume", "Time", "Aim"], rows, note)


def _composites(count: int) -> tuple[pd.DataFrame, float]:
    """About so many composites, and the true volume above a grade of 1."""
    random, depths = np.random.default_rng(0), np.arange(LENGTH / 2, DEPTH, LENGTH)
    holes = count // len(depths)
    across = int(np.ceil(np.sqrt(holes)))
    width = across * SPACING
    collars = np.column_stack(np.divmod(np.arange(holes), across))
    collars = SPACING * (collars + random.uniform(0.2, 0.8, collars.shape))
    x, y, z = np.c_[collars.repeat(len(depths), axis=0), np.tile(-depths, holes)].T
    radii = np.array([0.4 * width, 0.4 * width, 0.25 * DEPTH])
    # Rolling the body up and down leaves its volume that of the ellipsoid.
    middle = 20 * np.sin(x / 90) * np.cos(y / 120) - DEPTH / 2
    reduced = np.c_[x - width / 2, y - width / 2, z - middle] / radii
    grade = np.exp(1.2 * (1 - (reduced**2).sum(axis=1)) + random.normal(-0.045, 0.3, len(z)))
    columns = {"hole": np.arange(holes).repeat(len(depths)), "x": x, "y": y, "z": z}
    samples = pd.DataFrame({**columns, "length": LENGTH, "au": grade})
    return samples, float(4 / 3 * np.pi * radii.prod())


if __name__ == "__main__":
    speed(quick=False, repeats=1)
