"""Scans of drawn woods and works, by static, handheld and phone scanners, with their faults."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.simulation.draws import log_uniform
from cecx.simulation.scans import BREAST_HEIGHT, DrawnScan, DrawnTube, sample_surface
from cecx.simulation.woods import Part, Stand, draw_bark, draw_stem, draw_wood
from cecx.support.arrays import Bools, Floats

_MOST_POINTS = 40_000  # A larger scene is thinned at random. It would teach no more for its time.


class Scanner(NamedTuple):
    """Places from which a scene is seen. A walk is a few of them."""

    n_stations: int
    noise: float  #: Along the beam. Across it there is ``blur`` times as much.
    blur: float
    drift: float  #: Each station's points are out by about this, which smears or doubles a shell.
    near: float  #: Beyond this range, the points thin out as its square.
    reach: float = np.inf


def _static(rng: Generator) -> Scanner:
    noise, drift = log_uniform(rng, 0.001, 0.008), log_uniform(rng, 0.0005, 0.008)
    return Scanner(rng.choice([1, 1, 2, 3, 4]), noise, 0.4, drift, rng.uniform(3, 10))


def _handheld(rng: Generator) -> Scanner:
    noise, drift = rng.uniform(0.008, 0.035), log_uniform(rng, 0.002, 0.025)
    return Scanner(int(rng.integers(3, 10)), noise, rng.uniform(0.5, 1), drift, rng.uniform(2, 8))


def _phone(rng: Generator) -> Scanner:
    noise, drift = rng.uniform(0.002, 0.012), log_uniform(rng, 0.003, 0.03)
    return Scanner(int(rng.integers(2, 7)), noise, 0.7, drift, 2.0, rng.uniform(3.5, 5.5))


def scan(
    rng: Generator, parts: list[Part], tubes: list[DrawnTube], scanner: Scanner, stations: Floats
) -> Floats:
    """Give each point to one station that sees it, and add that station's errors."""
    points, normals = (np.vstack(column) for column in zip(*parts, strict=True))
    rays = points - stations[:, None]
    ranges = np.linalg.norm(rays, axis=2)
    rays /= ranges[..., None]
    facing = np.where(normals.any(axis=1), -np.einsum("snk,nk->sn", rays, normals), 0.6)
    rates = np.maximum(facing, 0) ** rng.uniform(0.3, 1) * (ranges < scanner.reach)
    rates *= np.minimum(scanner.near / ranges, 1) ** 2
    is_ruled = scanner.reach == np.inf and rng.random() < 0.2
    for rate, own, station in zip(rates, rays, stations, strict=True):
        rate[_is_shaded(rng, points, tubes, station)] = 0
        if is_ruled:  # The scanner's lines are far enough apart to show as stripes or as bands.
            angles = np.arctan2(own[:, 1], own[:, 0]) if rng.random() < 0.5 else own[:, 2]
            rate *= 2.0 * (angles / log_uniform(rng, 0.002, 0.015) % 1 < 0.3)
    owners = (rates * rng.exponential(size=rates.shape)).argmax(axis=0)
    is_seen = rng.random(len(points)) < rates.sum(axis=0) / np.sqrt(len(stations))
    points, rays, owners = (
        points[is_seen],
        rays[owners, np.arange(len(owners))][is_seen],
        owners[is_seen],
    )
    errors = rng.standard_t(rng.uniform(5, 30), (len(points), 1)) * scanner.noise
    # A beam that grazes an edge returns a point between it and what lies behind.
    errors += rng.exponential(0.08, errors.shape) * (
        rng.random(errors.shape) < rng.uniform(0, 0.04)
    )
    shifts = rng.normal(0, scanner.drift, stations.shape)
    wander = np.sin(points @ rng.normal(0, 1.5, (3, 3)) + 2.0 * owners[:, None]) * scanner.drift / 2
    points = points + errors * rays + shifts[owners] - shifts.mean(axis=0) + wander
    return _thinned(rng, rng.normal(points, scanner.blur * scanner.noise))


def _is_shaded(rng: Generator, points: Floats, tubes: list[DrawnTube], station: Floats) -> Bools:
    """Stems cast shadows, and so do leaves near the scanner, in patches."""
    rays, is_shaded = points - station, np.zeros(len(points), bool)
    flat = rays[:, 0] + 1j * rays[:, 1]
    for tube in tubes:
        centre, radius = tube.at(station[2])
        toward = complex(*(centre - station)[:2])
        turned = flat / toward
        is_behind = turned.real > 1 + 4 * radius / abs(toward)
        is_shaded |= is_behind & (np.abs(turned.imag) < turned.real * radius / abs(toward))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    waves = rng.normal(0, log_uniform(rng, 4, 30), (3, 4))
    return is_shaded | (np.sin(rays @ waves + waves[0]).sum(axis=1) > rng.uniform(0.5, 4))


def _thinned(rng: Generator, points: Floats) -> Floats:
    """Many scans come with one point to a voxel, and rounded."""
    points = rng.permutation(points)
    if rng.random() < 0.5:
        voxels = np.floor(points / log_uniform(rng, 0.01, 0.06)).astype(np.int64)
        points = points[np.sort(np.unique(voxels @ [1, 2**20, 2**40], return_index=True)[1])]
    return points[:_MOST_POINTS].round(2 if rng.random() < 0.15 else 4)


def _plot(rng: Generator, stand: Stand, scanner: Scanner) -> DrawnScan:
    wood = draw_wood(rng, stand)
    margin = 0.0 if scanner.reach < np.inf else 0.3 * stand.side
    stations = wood.floor(rng.uniform(-margin, stand.side + margin, (scanner.n_stations, 2)))
    points = scan(rng, wood.parts, wood.stems, scanner, stations + np.array([0, 0, 1.5]))
    return DrawnScan(
        points, wood.stems, [stem.centres[0, 2] + BREAST_HEIGHT for stem in wood.stems]
    )


def _forest(rng: Generator, density: float, scanner: Scanner) -> DrawnScan:
    top = float(np.clip(rng.uniform(120, 300) / density**0.5, 3, 14))
    return _plot(
        rng, Stand(rng.uniform(5, 8), int(rng.integers(2, 7)), (0.05, 0.45), top, density), scanner
    )


def static_plot(rng: Generator) -> DrawnScan:
    """A wild wood, from up to four tripods."""
    return _forest(rng, log_uniform(rng, 300, 4000), _static(rng))


def handheld_plot(rng: Generator) -> DrawnScan:
    """A wild wood, sparse and noisy."""
    return _forest(rng, log_uniform(rng, 150, 1500), _handheld(rng))


def phone_plot(rng: Generator) -> DrawnScan:
    """The lowest few metres, dense, with shells that drift has smeared or doubled."""
    top, density = rng.uniform(1.8, 3.5), log_uniform(rng, 2000, 10_000)
    stand = Stand(rng.uniform(3, 5), int(rng.integers(2, 5)), (0.04, 0.4), top, density)
    return _plot(rng, stand, _phone(rng))


def plantation(rng: Generator) -> DrawnScan:
    """Rows of like stems with dead branches down to the ground."""
    radius, density = log_uniform(rng, 0.04, 0.15), log_uniform(rng, 500, 4000)
    radii = 0.7 * radius, 1.3 * radius
    stand = Stand(3 * rng.uniform(1.5, 3), 9, radii, rng.uniform(3, 7), density, is_planted=True)
    return _plot(rng, stand, (_static, _handheld)[rng.integers(2)](rng))


def single_stems(rng: Generator) -> DrawnScan:
    """Pieces of stem that have been cut out of a scan, with no ground."""
    length, density = 0.25 * 10 ** rng.random() ** 2, log_uniform(rng, 600, 20_000)
    stems = []
    for i in range(rng.integers(1, 9)):
        stem = draw_stem(
            rng, np.array([1.5 * i, 0, 0]), log_uniform(rng, 0.05, 0.4), 1 + length, True
        )
        is_kept = stem.centres[:, 2] >= 1
        stems.append(DrawnTube(stem.centres[is_kept], stem.radii[is_kept], stem.outline))
    parts = [draw_bark(rng, stem, density / max(length, 1)) for stem in stems]
    return _from_around(
        rng, parts, stems, (_static, _handheld, _handheld, _phone)[rng.integers(4)](rng)
    )


def works(rng: Generator) -> DrawnScan:
    """Pipes among walls, posts and boxes, whose corners are no tubes."""
    density, parts, pipes = log_uniform(rng, 500, 5000), [], []
    for i in range(rng.integers(0, 5)):
        half = np.r_[rng.normal(0, 0.3, 2), 1] * rng.uniform(0.3, 1.5)
        middle, radius = np.array([1.5 * i, 0, 1.5]), log_uniform(rng, 0.025, 0.35)
        steps = np.linspace(-1, 1, 20)[:, None]
        sag = np.sin(steps * rng.uniform(1, 4)) * np.r_[rng.normal(0, 0.05 * half[2], 2), 0]
        centres = middle + steps * half + sag * (rng.random() < 0.3)
        pipes.append(DrawnTube(centres, np.full(len(steps), radius)))
        parts.append(Part(*sample_surface(rng, pipes[-1], int(13 * radius * half[2] * density))))
    for _ in range(rng.integers(2, 5)):
        # An open run of faces: a wall, a corner, an angle iron or a channel.
        start, angle = rng.uniform([0, 0.6, 0], [5, 2, 0]), rng.uniform(0, 2 * np.pi)
        width, height = log_uniform(rng, 0.1, 1.5), rng.uniform(0.5, 3)
        for _ in range(rng.integers(1, 3) + (rng.random() < 0.2)):
            edge = width * rng.uniform(0.6, 1.4) * np.array([np.cos(angle), np.sin(angle), 0])
            points = start + rng.random((int(width * height * density), 2)) @ [edge, [0, 0, height]]
            parts.append(Part(points, np.zeros_like(points)))
            start, angle = start + edge, angle + np.pi / 2
    return _from_around(rng, parts, pipes, (_static, _handheld)[rng.random() < 0.3](rng))


def _from_around(
    rng: Generator, parts: list[Part], tubes: list[DrawnTube], scanner: Scanner
) -> DrawnScan:
    angles = rng.uniform(0, 2 * np.pi, scanner.n_stations)
    stations = np.column_stack([2 + 5 * np.cos(angles), 4 * np.sin(angles), 1.5 + 0 * angles])
    points = scan(rng, parts, tubes, scanner._replace(near=8.0, reach=np.inf), stations)
    return DrawnScan(points, tubes, [tube.centres[:, 2].mean() for tube in tubes])


#: The kinds of scan that have ground, and those that have none.
PLOTS: tuple[Callable[[Generator], DrawnScan], ...] = (
    static_plot,
    handheld_plot,
    phone_plot,
    plantation,
)
OTHERS: tuple[Callable[[Generator], DrawnScan], ...] = (single_stems, works)
