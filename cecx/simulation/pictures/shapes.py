"""Random closed curves, as the objects of one picture: alike, but no two the same."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.simulation.draws import log_uniform
from cecx.support.arrays import Floats

N_ANGLES = 96
_ANGLES = np.arange(N_ANGLES) * 2 * np.pi / N_ANGLES
# A picture reuses this many outlines, each time at another size, stretch and angle.
_N_OUTLINES = 24
# In this share of the pictures, objects of one kind differ up to eightfold in size.
_MIXED_SHARE = 0.12

#: The share of each family of outlines, where the kind of picture does not say otherwise.
ANY_FAMILY = {
    "round": 0.22,
    "blob": 0.36,
    "rod": 0.13,
    "regular": 0.08,
    "shard": 0.11,
    "rough": 0.1,
}


class Shapes(NamedTuple):
    """Each object is a radius for each angle, then stretched to two semi-axes, and bent."""

    radii: Floats  #: Of shape (objects, N_ANGLES), and near 1.
    axes: Floats  #: Of shape (objects, 2), with the longer first.
    bends: Floats  #: How far the ends lie to the side, over the longer semi-axis.
    angles: Floats


def draw_shapes(
    rng: Generator, n: int, width: float, spread: float, families: dict[str, float]
) -> Shapes:
    """Draw ``n`` shapes of about this width, with ``spread`` as the deviation of its logarithm."""
    family = str(rng.choice(list(families), p=list(families.values())))
    if family == "rod":
        stretch = log_uniform(rng, 1.8, 7) * np.exp(rng.uniform(0.05, 0.3) * rng.normal(size=n))
    else:
        most = {"round": 0.3, "regular": 0.3}.get(family, 0.95) * rng.random() ** 0.7
        stretch = np.exp(most * rng.uniform(rng.uniform(0, 0.8), 1, n))
    short = width / 2 * np.exp(spread * rng.normal(size=n).clip(-2.5, 2.5))
    if rng.random() < _MIXED_SHARE:  # Small ones are tried more often, as they cover less.
        short = short * 2.2 / (1 + rng.uniform(2, 7) * rng.random(n) ** 0.7)
    short *= 0.7 if family == "rod" else 1
    is_bent = family in ("rod", "blob", "rough") and rng.random() < 0.4
    is_aligned = rng.random() < 0.15
    return Shapes(
        _outlines(rng, family)[rng.integers(_N_OUTLINES, size=n)],
        np.column_stack([short * stretch.clip(1), short]),
        rng.normal(size=n).clip(-2, 2) * rng.uniform(0.05, 0.25) * is_bent,
        rng.uniform(0, 2 * np.pi) + rng.normal(size=n) * (0.25 if is_aligned else 9),
    )


def _outlines(rng: Generator, family: str) -> Floats:
    match family:
        case "round":
            return _waves(rng, rng.choice([0, 0.015]), 2)
        case "blob":
            return _waves(rng, rng.uniform(0.02, 0.11), rng.uniform(1.2, 2.5))
        case "rough":
            return _waves(rng, rng.uniform(0.06, 0.2), rng.uniform(0.4, 1.5))
        case "rod":
            power = log_uniform(rng, 1.7, 6)
            box = np.abs(np.cos(_ANGLES)) ** power + np.abs(np.sin(_ANGLES)) ** power
            return box ** (-1 / power) * _waves(rng, rng.uniform(0, 0.05), 2)
        case "regular":
            return _polygons(rng, int(rng.choice([3, 4, 4, 4, 5, 6, 6])), rng.uniform(0, 0.05))
        case _:
            return _polygons(rng, int(rng.integers(5, 9)), rng.uniform(0.12, 0.3))


def _waves(rng: Generator, size: float, decay: float) -> Floats:
    """A Fourier series, whose terms fall off as a power of their order."""
    orders = np.arange(2.0, 15)
    weights = orders**-decay / np.linalg.norm(orders**-decay)
    terms = rng.normal(size=(2, _N_OUTLINES, len(orders))) * weights * size
    phases = np.outer(orders, _ANGLES)
    return np.exp(terms[0] @ np.cos(phases) + terms[1] @ np.sin(phases))


def _polygons(rng: Generator, n_sides: int, disorder: float) -> Floats:
    """Convex polygons, whose corners are rounded by taking a soft maximum over the sides."""
    jitter = disorder * rng.uniform(-1, 1, (2, _N_OUTLINES, n_sides, 1))
    normals = (np.arange(n_sides)[:, None] + 1.5 * jitter[0]) * 2 * np.pi / n_sides
    nearness = np.cos(_ANGLES - normals).clip(0) / (1 + jitter[1])
    power = log_uniform(rng, 4, 40)
    return ((nearness**power).sum(axis=1) ** (-1 / power)).clip(max=1.9)
