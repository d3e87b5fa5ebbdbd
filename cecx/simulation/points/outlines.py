"""Random closed outlines, as complex vertices at equal steps of length, with a radius of 1.

The radius of any outline is its length over 2π.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from cecx.support.arrays import Floats

Path = NDArray[np.complex128]

N_VERTICES = 256
ANGLES = 2 * np.pi * np.arange(N_VERTICES) / N_VERTICES
FREE_SHAPES = ("lobes", "polygon", "circuit", "waist")


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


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
        path = _squeezed(circle, 1 - 0.7 * rng.random() ** 1.5)
    elif shape == "lobes":
        path = circle * np.exp(rng.uniform(0.05, 0.25) * waves(rng, 2, rng.integers(3, 10)))
    elif shape == "polygon":
        n = rng.integers(3, 9)
        angles = 2 * np.pi * (np.arange(n) + rng.uniform(-0.25, 0.25, n) * rng.integers(2)) / n
        corners = np.exp(1j * angles + rng.normal(0, rng.choice([0, 0.15, 0.4]), n))
        path = _rounded(_even(_squeezed(corners, rng.uniform(0.6, 1))), log_uniform(rng, 0.2, 4))
    elif shape == "circuit":
        path = _bent(rng, _squeezed(circle, rng.uniform(0.3, 1)))
    else:  # Two lobes, with a narrow waist between them.
        x, neck = np.cos(ANGLES), rng.uniform(-0.3, 0.3)
        pinch = 1 - rng.uniform(0.7, 0.96) * np.exp(-(((x - neck) / rng.uniform(0.15, 0.4)) ** 2))
        path = _bent(rng, x + 1j * rng.uniform(0.4, 0.9) * np.sin(ANGLES) * pinch, 2)
    path = _even(path)
    return (path - path.mean()) * np.exp(2j * np.pi * rng.random()) / _radius(path)


def _squeezed(path: Path, ratio: float) -> Path:
    return path.real + 1j * ratio * path.imag


def _bent(rng: Generator, path: Path, n_shears: int = 5) -> Path:
    """Shear the plane by waves in several directions. Each is one to one, so nothing crosses."""
    for _ in range(n_shears):
        path = path * np.exp(2j * np.pi * rng.random())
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
