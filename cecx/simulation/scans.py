"""Drawn laser scans of forest plots, short stems, pipes and tunnels, in metres with z up."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.support.arrays import Floats

BREAST_HEIGHT = 1.3

_TURN = np.linspace(0, 2 * np.pi, 720, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])


class DrawnTube(NamedTuple):
    """An outline, scaled by ``radii``, swept square to the line through ``centres``."""

    centres: Floats  #: (n, 3), rising in z
    radii: Floats
    outline: Floats = _CIRCLE

    def at(self, level: float) -> tuple[Floats, float]:
        """Return the centre at a z, and the radius there."""
        levels = self.centres[:, 2]
        centre = np.array([np.interp(level, levels, column) for column in self.centres.T])
        return centre, float(np.interp(level, levels, self.radii))


class DrawnScan(NamedTuple):
    """Points, their tubes, and the z at which each tube is to be measured."""

    points: Floats
    tubes: list[DrawnTube]
    levels: list[float]


def sample_tube(
    rng: Generator, tube: DrawnTube, count: int, noise: float, seen_from: Floats | None = None
) -> Floats:
    """Draw points on a tube, less those that face away from a scanner at ``seen_from``."""
    points, outward = sample_surface(rng, tube, count)
    if seen_from is not None:
        points = points[np.einsum("ij,ij->i", seen_from - points, outward) > 0]
    return points + rng.normal(0, noise, points.shape)


def sample_surface(rng: Generator, tube: DrawnTube, count: int) -> tuple[Floats, Floats]:
    """Draw exact points on a tube, and the direction of each from the axis."""
    steps = np.arange(len(tube.radii))
    places = rng.uniform(0, steps[-1], count)

    def along(values: Floats) -> Floats:
        return np.column_stack([np.interp(places, steps, column) for column in values.T])

    tangents = along(np.gradient(tube.centres, axis=0))
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    first = np.cross([0, 1, 0], tangents)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    corners = rng.integers(len(tube.outline), size=count)
    sides = np.roll(tube.outline, -1, axis=0) - tube.outline
    flat = tube.outline[corners] + rng.random((count, 1)) * sides[corners]
    outward = flat[:, :1] * first + flat[:, 1:] * np.cross(tangents, first)
    return along(tube.centres) + along(tube.radii[:, None]) * outward, outward


def draw_plot(
    rng: Generator,
    side: float = 12.0,
    n_stems: int = 10,
    *,
    radii: tuple[float, float] = (0.06, 0.3),
    density: float = 400.0,
    noise: float = 0.01,
    slope: float = 0.2,
    n_shrubs: int = 10,
    top: float = 15.0,
    is_one_sided: bool = False,
) -> DrawnScan:
    """Draw stems with branches and crowns, and shrubs, on uneven sloping ground.

    ``density`` is in points to the square metre of bark, and the scan ends ``top`` above the
    ground. A one-sided scan is taken from the middle of the plot.
    """
    phases = rng.uniform(0, 2 * np.pi, 3)

    def floor(xy: Floats) -> Floats:
        x, y = xy[..., 0], xy[..., 1]
        bumps = 0.15 * np.sin(x / 1.5 + phases[0]) * np.sin(y / 2 + phases[1])
        return slope * (x * np.cos(phases[2]) + y * np.sin(phases[2])) + bumps

    def on_floor(xy: Floats) -> Floats:
        return np.column_stack([xy, floor(xy)])

    columns = int(np.ceil(np.sqrt(n_stems)))
    cells = np.column_stack(np.divmod(rng.permutation(columns**2)[:n_stems], max(columns, 1)))
    feet = on_floor((cells + rng.uniform(0.2, 0.8, cells.shape)) * side / max(columns, 1))
    shrubs = on_floor(rng.uniform(0, side, (n_shrubs, 2)))
    ground = on_floor(rng.uniform(0, side, (int(side**2 * density / 8), 2)))
    for shrub in shrubs[:50]:  # A scanner sees no ground under a shrub.
        ground = ground[np.hypot(*(ground - shrub)[:, :2].T) > 0.7]
    ground[:, 2] += rng.normal(0, noise, len(ground)) + rng.exponential(0.02, len(ground))
    ground[::2000, 2] -= rng.uniform(0.3, 3, len(ground[::2000]))  # Mirror images in puddles.
    parts, tubes = [ground], [_stem(rng, foot, rng.uniform(*radii)) for foot in feet]
    scanner = np.array([side / 2, side / 2, 1.5]) if is_one_sided else None
    for tube in tubes:
        parts += _tree(rng, tube, density, noise, scanner)
    parts += [_shrub(rng, foot, density) for foot in shrubs]
    points = np.vstack(parts)
    points = points[points[:, 2] < floor(points) + top]
    return DrawnScan(points, tubes, (feet[:, 2] + BREAST_HEIGHT).tolist())


def _stem(rng: Generator, foot: Floats, radius: float) -> DrawnTube:
    heights = np.linspace(0, 6 + 50 * radius, 120)
    lean, sweep = rng.normal(0, 0.05, 2), rng.normal(0, 0.06, 2)
    moves = heights[:, None] * lean + np.sin(heights / rng.uniform(1, 3))[:, None] * sweep
    taper = (1.05 - heights / heights[-1]) ** 0.7 * (1 + 0.3 * np.exp(-heights / 0.4))
    ovality = 1 + rng.uniform(0, 0.025) * np.cos(2 * _TURN + rng.uniform(0, 2 * np.pi))
    return DrawnTube(
        foot + np.column_stack([moves, heights]),
        radius * taper / np.interp(BREAST_HEIGHT, heights, taper),
        _CIRCLE * ovality[:, None],
    )


def _tree(
    rng: Generator, tube: DrawnTube, density: float, noise: float, scanner: Floats | None
) -> list[Floats]:
    foot, height = tube.centres[0], np.ptp(tube.centres[:, 2])
    count = int(2 * np.pi * tube.radii.mean() * height * density)
    bark = sample_tube(rng, tube, count, noise, scanner)
    heights, hidden = bark[:, 2] - foot[2], rng.uniform(0.3, 6)
    is_seen = rng.random(len(bark)) > 0.9 * heights / height
    parts = [bark[is_seen & (np.abs(heights - hidden) > rng.uniform(0, 0.4))]]
    for index in rng.integers(20, len(tube.radii), 25):
        angle, rise = rng.uniform(0, 2 * np.pi), rng.uniform(-0.3, 0.8)
        direction = np.array([np.cos(angle), np.sin(angle), rise])
        steps = tube.radii[index] + rng.uniform(0, 1.2, (int(density / 25) + 1, 1))
        parts.append(rng.normal(tube.centres[index] + steps * direction, 0.01 + noise))
        if index > 45:
            middle = tube.centres[index] + rng.uniform(0.3, 1.3) * direction
            parts.append(_foliage(rng, rng.normal(middle, 0.25, (6, 3)), int(density / 3)))
    return parts


def _shrub(rng: Generator, foot: Floats, density: float) -> Floats:
    """Leaves on the outside of an upright ellipsoid, so that a slice of it is a thick ring."""
    width, height = rng.uniform(0.25, 0.9), rng.uniform(0.5, 1.8)
    directions = rng.normal(size=(rng.integers(15, 120), 3))
    depths = rng.uniform(0.6, 1, (len(directions), 1))
    tufts = depths * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    tufts = foot + (tufts + np.array([0, 0, 1.1])) * [width, width, height]
    return _foliage(rng, tufts, int(6 * density * width * height))


def _foliage(rng: Generator, tufts: Floats, count: int) -> Floats:
    return rng.normal(tufts[rng.integers(len(tufts), size=count)], rng.uniform(0.03, 0.1))


def draw_stubs(
    rng: Generator, radii: Floats, length: float = 0.4, noise: float = 0.02, count: int = 2000
) -> DrawnScan:
    """Draw short upright pieces of stem in a row, as a slice of a handheld scan has them."""
    ends = np.array([[0, 0, 0], [0, 0, length]])
    tubes = [
        DrawnTube(ends + np.array([2.0 * i, rng.uniform(0, 2), 0]), np.full(2, radius))
        for i, radius in enumerate(radii)
    ]
    points = np.vstack([sample_tube(rng, tube, count, noise) for tube in tubes])
    return DrawnScan(points, tubes, [length / 2] * len(tubes))


def draw_pipes(
    rng: Generator, radii: Floats, leans: Floats, noise: float = 0.002, count: int = 4000
) -> DrawnScan:
    """Draw straight pipes, 2 m long and seen from one side. ``leans`` are in degrees."""
    tubes = []
    for i, (radius, lean) in enumerate(zip(radii, np.radians(leans), strict=True)):
        angle = rng.uniform(0, 2 * np.pi)
        half = np.array([np.sin(lean) * np.cos(angle), np.sin(lean) * np.sin(angle), np.cos(lean)])
        tubes.append(
            DrawnTube(np.array([-half, half]) + np.array([2.5 * i, 0, 0]), np.full(2, radius))
        )
    scanner = np.array([1.25 * len(tubes), -10, 0])
    points = np.vstack([sample_tube(rng, tube, count, noise, scanner) for tube in tubes])
    return DrawnScan(points, tubes, [0.0] * len(tubes))


def draw_tunnel(
    rng: Generator,
    outline: Floats,
    length: float = 40.0,
    bend: float = 3.0,
    noise: float = 0.01,
    count: int = 60_000,
) -> DrawnScan:
    """Draw a tunnel along z, whose end lies ``bend`` to the side of where it set out for."""
    shares = np.linspace(0, 1, 100)
    centres = np.column_stack([bend * shares**2, 0 * shares, length * shares])
    tube = DrawnTube(centres, np.ones(len(shares)), outline)
    return DrawnScan(sample_tube(rng, tube, count, noise), [tube], [length / 2])


def horseshoe(radius: float = 3.0, wall: float = 2.0) -> Floats:
    """A half circle on two walls and a flat floor. Its area is πr²/2 + 2r × wall."""
    vault = radius * _CIRCLE[: len(_CIRCLE) // 2 + 1]
    corners = np.vstack([vault, [[-radius, -wall], [radius, -wall]], vault[:1]])
    run = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    even = np.linspace(0, run[-1], 4000, endpoint=False)
    return np.column_stack([np.interp(even, run, column) for column in corners.T])
