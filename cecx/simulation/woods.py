"""Woods of many kinds, as the surfaces that a scanner might see, in metres with z up."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.simulation.draws import log_uniform
from cecx.simulation.scans import DrawnTube, sample_surface
from cecx.support.arrays import Floats

_TURN = np.linspace(0, 2 * np.pi, 180, endpoint=False)
_UP = np.array([0.0, 0.0, 1.0])

Floor = Callable[[Floats], Floats]


class Stand(NamedTuple):
    """What grows on a square plot. ``density`` is in points to the square metre of bark."""

    side: float
    n_trees: int
    radii: tuple[float, float]
    top: float  #: Nothing is drawn higher above the ground.
    density: float
    is_planted: bool = False


class Part(NamedTuple):
    """Points, and the way that each faces. Twigs and leaves face all ways, with normals of 0."""

    points: Floats
    normals: Floats


class Wood(NamedTuple):
    """``stems`` holds the trees and then the saplings, each from its foot."""

    parts: list[Part]
    stems: list[DrawnTube]
    floor: Floor


def draw_wood(rng: Generator, stand: Stand) -> Wood:
    """Draw trees, saplings, shrubs, rocks and logs on a slope."""
    floor, side, density = _floor(rng), stand.side, stand.density

    def anywhere(count: int) -> Floats:
        return floor(rng.uniform(0, side, (count, 2)))

    ground = anywhere(int(side**2 * density * log_uniform(rng, 0.05, 0.3)))
    ground[:, 2] += rng.exponential(log_uniform(rng, 0.005, 0.08), len(ground))  # Litter and grass.
    parts, stems = [_loose(ground)], []
    is_wild = not stand.is_planted
    for foot in floor(_places(rng, stand)):
        stems.append(draw_stem(rng, foot, log_uniform(rng, *stand.radii), stand.top, is_wild))
        if is_wild and rng.random() < 0.08:  # Twins, which lean apart.
            radius = stems[-1].radii[0] * rng.uniform(0.5, 1)
            away = _heading(rng.uniform(0, 2 * np.pi))
            foot = floor(foot[None, :2] + away[:2] * (stems[-1].radii[0] + 1.5 * radius))[0]
            stems.append(draw_stem(rng, foot, radius, stand.top, False))
            stems[-1].centres[:] += 0.12 * (stems[-1].centres[:, 2:] - foot[2]) * away
    for foot in anywhere(rng.poisson(side**2 * rng.uniform(0, 0.12 if is_wild else 0.02))):
        stems.append(draw_stem(rng, foot, log_uniform(rng, 0.008, 0.035), stand.top, True))
    for stem in stems:
        parts += [draw_bark(rng, stem, density), *_boughs(rng, stem, stand)]
    for foot in anywhere(rng.poisson(side**2 * rng.uniform(0, 0.15))):
        parts.append(
            (_shrub, _shrub, _shrub, _canes, _rock, _log)[rng.integers(6)](rng, foot, density)
        )
    parts = [_below(part, floor, stand.top) for part in parts]
    return Wood(parts, stems, floor)


def _below(part: Part, floor: Floor, top: float) -> Part:
    heights = part.points[:, 2] - floor(part.points[:, :2])[:, 2]
    is_kept = (heights > -0.01) & (heights < top)
    return Part(part.points[is_kept], part.normals[is_kept])


def _floor(rng: Generator) -> Floor:
    slope = min(rng.exponential(0.2), 0.8) * _heading(rng.uniform(0, 2 * np.pi))[:2]
    waves, phases = rng.normal(0, 0.7, (2, 4)), rng.uniform(0, 2 * np.pi, 4)
    heights = rng.uniform(0, 0.08, 4)
    return lambda xy: np.column_stack([xy, xy @ slope + np.sin(xy @ waves + phases) @ heights])


def _places(rng: Generator, stand: Stand) -> Floats:
    columns = max(int(np.ceil(np.sqrt(stand.n_trees))), 1)
    cells = np.column_stack(np.divmod(rng.permutation(columns**2)[: stand.n_trees], columns))
    play = 0.05 if stand.is_planted else 0.35
    return (cells + 0.5 + rng.uniform(-play, play, cells.shape)) * stand.side / columns


def _heading(angles: Floats | float) -> Floats:
    return np.stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)], axis=-1)


def _loose(points: Floats) -> Part:
    return Part(points, np.zeros_like(points))


def draw_stem(rng: Generator, foot: Floats, radius: float, top: float, is_wild: bool) -> DrawnTube:
    """Draw a stem that leans, sweeps and tapers, and is oval and a little fluted."""
    height = rng.uniform(40, 90) * radius**0.75
    heights = np.linspace(0, min(height, top), 60)
    lean = np.clip(rng.standard_t(3, 2) * (0.05 if is_wild else 0.02), -0.4, 0.4)
    sweep = rng.standard_t(5, (2, 2)) * (0.06 if is_wild else 0.025) * [[1], [0.2]]
    moves = (
        heights[:, None] * lean + np.sin(heights[:, None] / rng.uniform([1, 0.3], [3, 1])) @ sweep
    )
    swell = 1 + rng.uniform(0.05, 0.45) * np.exp(-heights / (rng.uniform(1, 3) * radius))
    orders = np.arange(2, 10)
    depths = rng.normal(0, log_uniform(rng, 0.01, 0.06), len(orders)) * (2 / orders) ** 1.5
    form = 1 + np.cos(np.outer(_TURN, orders) + rng.uniform(0, 2 * np.pi, len(orders))) @ depths
    return DrawnTube(
        foot + np.column_stack([moves, heights]),
        radius * (1.05 - heights / height) ** 0.7 * swell,
        _heading(_TURN)[:, :2] * form[:, None],
    )


def draw_bark(rng: Generator, stem: DrawnTube, density: float) -> Part:
    """Draw a stem's surface, with plates and furrows."""
    area = 2 * np.pi * stem.radii.mean() * np.ptp(stem.centres[:, 2])
    points, outward = sample_surface(rng, stem, int(area * density))
    waves = rng.normal(0, log_uniform(rng, 8, 50), (3, 6)) * [[1], [1], [0.3]]
    relief = np.sin(points @ waves + rng.uniform(0, 2 * np.pi, 6)).sum(axis=1, keepdims=True)
    return Part(points + outward * relief * rng.uniform(0, 0.02) * stem.radii.mean(), outward)


def _boughs(rng: Generator, stem: DrawnTube, stand: Stand) -> list[Part]:
    """Whorls of dead branches, and above them live ones. A conifer's may reach the ground."""
    height, radius = np.ptp(stem.centres[:, 2]), stem.radii[0]
    first_dead = 0.2 if stand.is_planted or rng.random() < 0.4 else rng.uniform(1, 8)
    is_skirted = radius < 0.045 or rng.random() < (0.1 if stand.is_planted else 0.3)
    first_live = rng.uniform(0.2, 1.5) if is_skirted else rng.uniform(2.5, 10)
    whorls = np.arange(min(first_dead, first_live), height, rng.uniform(0.25, 0.7))
    heights = np.repeat(whorls, rng.integers(2, 7))
    if not len(heights):
        return []
    heights = heights + rng.normal(0, log_uniform(rng, 0.02, 0.3), len(heights))
    lengths = rng.uniform(0.3, 1, len(heights)) * rng.uniform(3, 5) * radius**0.6
    rises = rng.normal(rng.uniform(-0.4, 0.9), 0.2, (len(heights), 1))
    directions = _heading(rng.uniform(0, 2 * np.pi, len(heights))) + rises * _UP
    levels = stem.centres[:, 2] - stem.centres[0, 2]
    roots = np.column_stack([np.interp(heights, levels, column) for column in stem.centres.T])
    roots += directions * np.interp(heights, levels, stem.radii)[:, None]
    spans, droop = directions * lengths[:, None], rng.normal(0, 0.2)

    def along(chosen: Floats, per_metre: float, first: float) -> Floats:
        rows = np.repeat(np.arange(len(heights)), rng.poisson(chosen * lengths * per_metre))
        shares = rng.uniform(first, 1, (len(rows), 1))
        return roots[rows] + shares * spans[rows] + droop * shares**2 * lengths[rows, None] * _UP

    twigs = along(np.ones(len(heights)), stand.density * log_uniform(rng, 0.02, 0.08), 0)
    twigs = rng.normal(twigs, log_uniform(rng, 0.003, 0.012))
    tufts = along(
        np.where(heights > first_live, 1.0, 0.0), log_uniform(rng, 4, 20), rng.uniform(0, 0.5)
    )
    tufts = rng.normal(tufts, rng.uniform(0.03, 0.15) * np.array([1, 1, rng.uniform(0.3, 1)]))
    area = lengths @ (heights > first_live) * log_uniform(rng, 0.05, 0.4)
    return [_loose(twigs), _leaves(rng, tufts, int(area * stand.density))]


def _leaves(rng: Generator, tufts: Floats, count: int) -> Part:
    if not len(tufts):
        return _loose(tufts)
    chosen = tufts[rng.integers(len(tufts), size=count)]
    return _loose(rng.normal(chosen, log_uniform(rng, 0.015, 0.08)))


def _sphere(rng: Generator, count: int) -> Floats:
    directions = rng.normal(size=(count, 3))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _shrub(rng: Generator, foot: Floats, density: float) -> Part:
    """Leaves toward the outside of an ellipsoid, so that a slice of it is a thick ring."""
    width, height = rng.uniform(0.15, 0.9), rng.uniform(0.3, 1.5)
    count = int(log_uniform(rng, 15, 600))
    tufts = _sphere(rng, count) * rng.uniform(rng.uniform(0, 0.8), 1, (count, 1))
    tufts = foot + (tufts + rng.uniform(0.3, 1.1) * _UP) * [width, width, height]
    return _leaves(rng, tufts, int(rng.uniform(3, 10) * density * width * height))


def _canes(rng: Generator, foot: Floats, density: float) -> Part:
    """Thin shoots about one stool, which often stand on a circle."""
    count, height = rng.integers(3, 14), rng.uniform(1, 4)
    away = _heading(rng.uniform(0, 2 * np.pi, count)) * rng.uniform(0.5, 1, (count, 1))
    rows = rng.integers(count, size=int(0.05 * density * height * count))
    rises = rng.uniform(0, height, (len(rows), 1))
    spread = rng.uniform(0.08, 0.4) + rises * rng.uniform(0, 0.2)
    return _loose(rng.normal(foot + rises * _UP + away[rows] * spread, 0.005))


def _rock(rng: Generator, foot: Floats, density: float) -> Part:
    sides = rng.uniform(0.15, 0.7, 3)
    normals = _sphere(rng, int(12 * density * sides.mean() ** 2))
    lumps = 1 + 0.06 * np.sin(normals @ rng.normal(0, 3, (3, 4))).sum(axis=1, keepdims=True)
    return Part(foot + normals * lumps * sides, normals)


def _log(rng: Generator, foot: Floats, density: float) -> Part:
    radius, length, angle = rng.uniform(0.05, 0.25), rng.uniform(1, 4), rng.uniform(0, np.pi)
    turns = rng.uniform(0, 2 * np.pi, (int(2 * np.pi * radius * length * density), 1))
    normals = np.cos(turns) * _heading(angle + np.pi / 2) + np.sin(turns) * _UP
    steps = rng.uniform(-0.5, 0.5, turns.shape) * length * _heading(angle)
    return Part(foot + steps + radius * (normals + _UP), normals)
