"""Synthetic orebodies whose volume is known, and the holes that a geologist would drill in them."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

import orelab as ol
from orelab.core.errors import collecting
from orelab.geometry.rotation import directions

ORIGIN = np.array([512_000.0, 7_204_000.0, 600.0])
CUTOFF = 1.0
SEEDS = range(10)
_LOGGED_TO = 0.05


@dataclass
class Body:
    """`inside` and `grade` take an array of places. The ore is logged "QV", and the rest "AND"."""

    inside: Callable
    grade: Callable
    volume: float
    holes: ol.Drillholes
    plane: ol.Plane | None = None
    ground: Callable | None = None


def waves(random, length, dimension=2, count=40):
    """A smooth random function with a variance of 1."""
    numbers = random.normal(0, 1 / length, (count, dimension))
    phases = random.uniform(0, 2 * np.pi, count)
    return lambda at: np.cos(at @ numbers.T + phases).sum(axis=-1) * np.sqrt(2 / count)


def drill(collars, ways, depths, inside, grade, sample=1.0):
    """Straight holes, logged to 5 cm. Samples stop at the contacts, as a geologist's do."""
    ways = np.broadcast_to(ways, collars.shape)
    depths = np.broadcast_to(depths, len(collars)).round()
    rows = []
    for number, (collar, way, depth) in enumerate(zip(collars, ways, depths, strict=True)):
        coarse = np.arange(0, depth + 0.25, 0.5)
        state = inside(collar + coarse[:, None] * way)
        fine = coarse[:-1][np.diff(state), None] + np.arange(0.5, 10) * _LOGGED_TO
        same = inside((collar + fine[..., None] * way).reshape(-1, 3)).reshape(fine.shape)
        same = same == state[:-1][np.diff(state), None]
        contacts = coarse[:-1][np.diff(state)] + same.sum(axis=1) * _LOGGED_TO
        cuts = np.unique(np.r_[np.arange(0, depth, sample), depth, contacts].round(2))
        middles = collar + (cuts[1:] + cuts[:-1])[:, None] / 2 * way
        rock = np.where(inside(middles), "QV", "AND")
        columns = {"from": cuts[:-1], "to": cuts[1:], "au": grade(middles), "rock": rock}
        rows.append(pd.DataFrame({"hole": f"H{number}", **columns}))
    collar = pd.DataFrame(collars, columns=[*"xyz"]).assign(
        hole=[f"H{number}" for number in range(len(collars))],
        total_depth=depths,
        azimuth=np.degrees(np.arctan2(*ways.T[:2])) % 360,
        dip=np.degrees(np.arcsin(ways[:, 2])),
    )
    return ol.Drillholes(collar, None, pd.concat(rows, ignore_index=True), dips="negative down")


def pattern(random, half_sides, spacing):
    """A grid at a random offset, with each hole up to 30 % of the spacing off its node."""
    lines = [
        np.arange(-half - random.uniform(0, spacing), half + spacing, spacing)
        for half in half_sides
    ]
    nodes = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    return nodes + random.uniform(-0.3, 0.3, nodes.shape) * spacing


def tabular(random, plane, half_sides, middle, thickness, dip, ground, nugget=0.3):
    """A sheet round `middle(u, v)`, drilled so that about 60 holes cut it and a ring misses it.

    `thickness` is measured across the plane, and is 0 outside the body.
    """

    def inside(places):
        turned = (places - plane.through) @ plane.axes.T
        return np.abs(turned[:, 2] - middle(turned[:, :2])) < thickness(turned[:, :2]) / 2

    def grade(places):
        noise = np.exp(random.normal(0, nugget, len(places)))
        return np.where(inside(places), 5, 0.1) * noise

    lines = [np.linspace(-1.4 * half, 1.4 * half, 200) for half in half_sides]
    thick = thickness(np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2))
    cell = np.prod([line[1] - line[0] for line in lines])
    aims = pattern(random, 1.15 * np.array(half_sides), np.sqrt((thick > 0).sum() * cell / 60))
    aims = np.c_[aims, middle(aims)] @ plane.axes + plane.through
    count = len(aims)
    ways = directions(
        plane.strike - 90 + random.normal(0, 4, count),
        np.minimum(dip + random.normal(0, 3, count), 0).clip(-90),
    )
    reach = (ground(aims[:, :2]) - aims[:, 2]) / -ways[:, 2]
    collars = aims - reach[:, None] * ways
    holes = drill(collars, ways, reach + 45, inside, grade)
    return Body(inside, grade, thick.sum() * cell, holes, plane, ground)


def level(height):
    return lambda at: np.full(len(at), ORIGIN[2] + height)


def steep_lens(seed, **options):
    """It thins to nothing at its rim."""
    random = np.random.default_rng([1, seed])
    plane = ol.Plane(random.uniform(0, 360), random.uniform(65, 88), ORIGIN)
    swell, sides = waves(random, 60), (200, 120)

    def thickness(at):
        return (
            14 * np.clip(1 - ((at / sides) ** 2).sum(axis=1), 0, 1) ** 0.7 * np.exp(0.2 * swell(at))
        )

    return tabular(
        random, plane, sides, lambda at: 0 * at[:, 0], thickness, -55, level(210), **options
    )


def curved_lode(seed, **options):
    """Its strike swings through about 60°, and it pinches and swells."""
    random = np.random.default_rng([2, seed])
    plane = ol.Plane(random.uniform(0, 360), random.uniform(55, 80), ORIGIN)
    swell, roll, phase, sides = (
        waves(random, 50),
        waves(random, 80),
        random.uniform(0, 6.3),
        (260, 110),
    )

    def middle(at):
        return 45 * np.sin(at[:, 0] / 85 + phase) + 4 * roll(at)

    def thickness(at):
        return (
            5 * np.clip(1 - ((at / sides) ** 4).sum(axis=1), 0, 1) ** 0.5 * np.exp(0.35 * swell(at))
        )

    return tabular(random, plane, sides, middle, thickness, -55, level(230), **options)


def layer_under_hills(seed, **options):
    """It is 3 m thick, follows hills 25 m high at a depth of 50 m, and ends bluntly."""
    random = np.random.default_rng([3, seed])
    plane = ol.Plane(random.uniform(0, 360), 0, ORIGIN)
    hills, swell, sides = waves(random, 130), waves(random, 90), (320, 220)

    def thickness(at):
        return 3 * (((at / sides) ** 2).sum(axis=1) < 1) * np.exp(0.25 * swell(at))

    def ground(at):
        return ORIGIN[2] + 50 + 25 * hills((at - ORIGIN[:2]) @ plane.axes[:2, :2].T)

    return tabular(
        random, plane, sides, lambda at: 25 * hills(at), thickness, -90, ground, **options
    )


def soft_blob(seed, nugget=0.3):
    """A lumpy, tilted body, whose grade falls through the cut-off by degrees. Assays are noisy."""
    random = np.random.default_rng([4, seed])
    plane = ol.Plane(random.uniform(0, 360), random.uniform(20, 60), ORIGIN)
    lumps, radii = waves(random, 70, 3, 20), np.array([190, 130, 70])

    def smooth(places):
        turned = (places - ORIGIN) @ plane.axes.T
        return CUTOFF * np.exp(
            1.2 * (1 - ((turned / radii) ** 2).sum(axis=1)) + 0.15 * lumps(turned)
        )

    def inside(places):
        return smooth(places) >= CUTOFF

    def grade(places):
        return (smooth(places) + 1e-3) * np.exp(
            random.normal(-(nugget**2) / 2, nugget, len(places))
        )

    lines = [np.linspace(-1.4 * radius, 1.4 * radius, 50) for radius in radii]
    nodes = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 3) @ plane.axes + ORIGIN
    volume = inside(nodes).sum() * np.prod([line[1] - line[0] for line in lines])
    shadow = np.pi * radii.prod() * np.linalg.norm(plane.axes[:, 2] / radii)
    along = ol.Plane(plane.strike, 0).axes[:2, :2]
    places = pattern(random, (220, 150), np.sqrt(shadow / 60)) @ along + ORIGIN[:2]
    collars = np.c_[places, level(170)(places)]
    holes = drill(collars, directions(0, -90), 340, inside, grade, sample=2)
    return Body(inside, grade, volume, holes, plane, level(170))


TABULAR = (steep_lens, curved_lode, layer_under_hills)


def accuracy(seeds):
    """The manual's table: the median size of the error in volume, and the worst error, in %."""
    rows = {}
    for make in (*TABULAR, soft_blob):
        for body in map(make, seeds):
            with collecting():
                solids = {
                    f"{model.__name__} by {value}": model(body.holes, value, ore)
                    for model in (ol.geology.vein, ol.geology.shell)
                    for value, ore in (("rock", "QV"), ("au", CUTOFF))
                }
            volumes = {name: solid.volume for name, solid in solids.items()}
            volumes["nearest neighbour"] = solids["vein by rock"].report.nearest_neighbour_volume
            rows[make.__name__, len(rows)] = 100 * (pd.Series(volumes) / body.volume - 1)
    errors = pd.DataFrame(rows).T.groupby(level=0, sort=False)
    return errors.agg(lambda each: f"{each.abs().median():.1f} ({max(each, key=abs):+.0f})")


if __name__ == "__main__":
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    print(accuracy(range(first, first + len(SEEDS))).to_string())
