"""Random closed outlines, as complex vertices at equal steps of length, with a radius of 1.

The radius of any outline is its length over 2π.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from cecx.simulation.draws import log_uniform
from cecx.support.arrays import Floats

Path = NDArray[np.complex128]

N_VERTICES = 256
ANGLES = 2 * np.pi * np.arange(N_VERTICES) / N_VERTICES
FREE_SHAPES = ("lobes", "polygon", "flutes", "leaf", "circuit", "blocks", "section", "waist")


def waves(rng: Generator, first: int, last: int | np.integer, decay: float = 1.0) -> Floats:
    """A random periodic function of these harmonics, with a root mean square of 1."""
    harmonics = np.arange(first, last + 1)[:, None]
    phases = rng.uniform(0, 2 * np.pi, harmonics.shape)
    values = (rng.normal(size=len(harmonics)) / harmonics[:, 0] ** decay) @ np.cos(
        harmonics * ANGLES + phases
    )
    return values / values.std()


def draw_outline(rng: Generator, shape: str) -> Path:
    circle = np.exp(1j * ANGLES)
    if shape == "circle":
        return circle
    if shape == "ellipse":
        path = _squeezed(circle, 1 - (0.6 if rng.random() < 0.8 else 0.88) * rng.random() ** 1.2)
    elif shape == "lobes":
        path = circle * np.exp(rng.uniform(0.05, 0.25) * waves(rng, 2, rng.integers(3, 10)))
    elif shape == "polygon":
        n = rng.integers(3, 9)
        angles = 2 * np.pi * (np.arange(n) + rng.uniform(-0.25, 0.25, n) * rng.integers(2)) / n
        corners = np.exp(1j * angles + rng.normal(0, rng.choice([0, 0.15, 0.4]), n))
        path = _rounded(_even(_squeezed(corners, rng.uniform(0.6, 1))), log_uniform(rng, 0.2, 4))
    elif shape == "flutes":  # Sharp ribs with hollows between them, as on a buttressed stem.
        n = rng.integers(2, 8)
        ribs = 2 * np.pi * (np.arange(n) + rng.uniform(-0.3, 0.3, n))[:, None] / n
        bumps = np.exp(-np.abs(np.angle(circle / np.exp(1j * ribs))) / rng.uniform(0.12, 0.5))
        path = _rounded(_even(circle * (1 + rng.uniform(0.1, 1.1, n) @ bumps)), rng.uniform(0.5, 3))
    elif shape == "leaf":  # From a stadium to a loop of hysteresis, which is pointed and bent.
        across = np.sign(np.sin(ANGLES)) * np.abs(np.sin(ANGLES)) ** log_uniform(rng, 0.3, 2.5)
        bend = rng.uniform(0, 1) * rng.integers(2) * np.tanh(rng.uniform(1, 4) * np.cos(ANGLES))
        path = np.cos(ANGLES) + 1j * (rng.uniform(0.2, 0.7) * across + bend)
    elif shape == "circuit":
        path = _bent(rng, _squeezed(circle, log_uniform(rng, 0.12, 1)), int(rng.integers(3, 14)))
    elif shape == "blocks":  # The streets around a row of blocks, any two of which may nearly part.
        n = rng.integers(1, 4)
        x, heights = np.cumsum(rng.uniform(0.5, 1.5, n + 1)), rng.uniform(0.5, 2, n)
        lows = np.zeros(n)
        for i in range(1, n):
            lows[i] = lows[i - 1] + rng.choice([heights[i - 1], -heights[i]]) * rng.uniform(0, 0.9)
        x, lows, highs = x.repeat(2)[1:-1], lows.repeat(2), (lows + heights).repeat(2)
        corners = np.r_[x + 1j * lows, (x + 1j * highs)[::-1]]
        path = _rounded(_even(corners), log_uniform(rng, 0.2, 4))
    elif shape == "section":
        path = _rounded(_even(_section(rng)), log_uniform(rng, 0.1, 2))
    else:  # Two lobes, with a narrow waist between them.
        x, neck = np.cos(ANGLES), rng.uniform(-0.3, 0.3)
        pinch = 1 - rng.uniform(0.7, 0.96) * np.exp(-(((x - neck) / rng.uniform(0.15, 0.4)) ** 2))
        path = _bent(rng, x + 1j * rng.uniform(0.4, 0.9) * np.sin(ANGLES) * pinch, 2)
    path = _even(path)
    return (path - path.mean()) * np.exp(2j * np.pi * rng.random()) / _radius(path)


def _section(rng: Generator) -> Path:
    """Arcs with straight walls and trenches between them, as a tunnel or a machined part has."""
    rays = np.exp(2j * np.pi * (np.arange(4 * N_VERTICES) + 0.5) / (4 * N_VERTICES))
    reaches = np.ones(len(rays))
    for side in 1j ** rng.permutation(4)[: rng.choice([1, 1, 2, 3])]:
        along, across = np.maximum((rays / side).real, 1e-9), np.abs((rays / side).imag)
        wall = rng.uniform(0.35, 0.85)
        reaches = np.minimum(reaches, wall / along)
        if rng.random() < 0.5:
            depth, width = wall + rng.uniform(0.08, 0.5), rng.uniform(0.15, 0.7)
            trench = np.minimum(depth / along, width / across) * (along > 1e-9)
            reaches = np.maximum(reaches, trench)
    return _squeezed(np.multiply(rays, reaches), rng.choice([1, rng.uniform(0.6, 1)]))


def _squeezed(path: Path, ratio: float) -> Path:
    return path.real + 1j * ratio * path.imag


def _bent(rng: Generator, path: Path, n_shears: int = 5) -> Path:
    """Shear the plane by waves in several directions. Each is one to one, so nothing crosses."""
    for _ in range(n_shears):
        path = _even(path) * np.exp(2j * np.pi * rng.random())
        frequency = rng.uniform(1.5, 5)
        path = path + 1j * rng.uniform(0.3, 1) / frequency * np.sin(
            frequency * path.real + rng.uniform(0, 2 * np.pi)
        )
    return path


def _rounded(path: Path, steps: float) -> Path:
    return np.asarray(gaussian_filter1d(path, steps, mode="wrap"))


def _radius(path: Path) -> float:
    return float(np.abs(path - np.roll(path, 1)).sum() / (2 * np.pi))


def _even(path: Path) -> Path:
    ring = np.r_[path, path[0]]
    run = np.r_[0, np.cumsum(np.abs(np.diff(ring)))]
    return np.asarray(np.interp(run[-1] * np.arange(N_VERTICES) / N_VERTICES, run, ring))
