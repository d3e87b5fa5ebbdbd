"""What is no closed curve. Each is drawn about the origin, to suit curves of radius 1."""

import numpy as np
from numpy.random import Generator

from cecx.simulation.points.outlines import Path, log_uniform
from cecx.simulation.points.sampling import noise
from cecx.support.arrays import Floats

PATCHES = ("blob", "disc", "shrub", "speck")
LINES = ("line", "branch", "corner", "wave", "spiral", "tangle")
_STEPS = np.linspace(0, 1, 400)


def draw_patch(rng: Generator, kind: str, n: int, sigma: float) -> Path:
    """A filled patch. A speck is one site that was detected many times, with this noise."""
    if kind == "speck":
        return sigma * rng.uniform(0.5, 1.3) * noise(rng, n // int(rng.integers(4, 20)) + 1)
    if kind == "blob":
        points = noise(rng, n) * log_uniform(rng, 0.15, 1.2)
    elif kind == "disc":
        points = np.sqrt(rng.random(n)) * np.exp(2j * np.pi * rng.random(n))
        if rng.random() < 0.3:
            points = rng.uniform(-1, 1, n) + 1j * rng.uniform(-1, 1, n)
        points = points * log_uniform(rng, 0.5, 3) + sigma * noise(rng, n)
    else:  # Clumps within a clump, as the twigs of a shrub are.
        size = log_uniform(rng, 0.5, 4)
        n = min(int(n * max(size, 1) ** 2), max(n, 500))
        twigs = size * noise(rng, int(rng.integers(3, 60))) * 0.7
        directions = noise(rng, len(twigs)) * rng.uniform(0, 0.25) * size
        chosen = rng.integers(len(twigs), size=n)
        points = twigs[chosen] + directions[chosen] * rng.uniform(-1, 1, n)
        points = points + max(sigma, size * log_uniform(rng, 0.03, 0.25)) * noise(rng, n)
    squeeze = min(rng.uniform(0.3, 1.6), 1)
    return (points.real + 1j * squeeze * points.imag) * np.exp(2j * np.pi * rng.random())


def draw_line(rng: Generator, kind: str) -> Path:
    """The vertices of an open path."""
    if kind == "line":
        path = _STEPS * log_uniform(rng, 1, 12) + 0j
    elif kind == "corner":
        turns = rng.choice([-1, 1], 2) * rng.uniform(0.6, 2, 2) * [1, rng.integers(2)]
        headings = (rng.uniform(0.2, 0.8, 2) < _STEPS[:, None]) @ turns
        path = np.cumsum(np.exp(1j * headings)) * log_uniform(rng, 2, 9) / len(_STEPS)
    elif kind == "wave":
        phases = 2 * np.pi * (rng.uniform(1.2, 6) * _STEPS + rng.random())
        if rng.random() < 0.7:
            path = phases + 1j * log_uniform(rng, 0.4, 5) * np.sin(phases)
        else:  # A meander, whose bends are nearly arcs of circles.
            path = np.cumsum(np.exp(1j * rng.uniform(0.8, 1.9) * np.sin(phases)))
            path *= phases[1] - phases[0]
        path *= log_uniform(rng, 0.3, 1.2)
    elif kind == "spiral":
        first, n_turns = rng.uniform(0, 1), rng.uniform(1.5, 5)
        turns = first + n_turns * _STEPS
        radii = turns if rng.random() < 0.7 else np.exp(rng.uniform(0.4, 0.9) * turns)
        path = radii / radii[-1] * np.exp(2j * np.pi * turns) * log_uniform(rng, 1.2, 4)
    else:
        length = log_uniform(rng, 1, 8) if kind == "branch" else log_uniform(rng, 8, 30)
        n_bends = int(rng.integers(3, 10) if kind == "branch" else length * rng.uniform(1, 3))
        bending = rng.uniform(0.1, 0.7) if kind == "branch" else rng.uniform(0.8, 2.5)
        knots = rng.normal(0, bending, n_bends)
        curvatures = np.interp(_STEPS, np.linspace(0, 1, n_bends), knots)
        step = length / len(_STEPS)
        path = np.cumsum(np.exp(1j * np.cumsum(curvatures) * step)) * step
    return (path - path.mean()) * np.exp(2j * np.pi * rng.random())


def sample_line(rng: Generator, path: Path, density: float, most: int, is_even: bool) -> Path:
    """Put points on a path without noise, ``density`` to the unit of length."""
    run = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
    n = int(np.clip(density * run[-1], 4, most))
    shares = np.linspace(0, 1, n) if is_even else rng.random(n)
    # A path that was sampled in time is denser where it is slow.
    return np.asarray(np.interp(shares, run / run[-1] if rng.random() < 0.7 else _STEPS, path))


def draw_surface(rng: Generator, n: int) -> Floats:
    """Points without noise on a cylinder, a cone, a helix or a sphere, of shape (n, 3)."""
    angles = rng.uniform(0, 2 * np.pi * min(rng.uniform(0.4, 2), 1), n)
    heights, radii, kind = rng.uniform(-1, 1, n), np.ones(n), rng.random()
    if kind < 0.15:
        radii = np.sqrt(1 - heights**2)
    elif kind < 0.3:
        angles, heights = heights * np.pi * rng.uniform(2, 5), heights * rng.uniform(1, 4)
    else:
        radii += heights * rng.uniform(0, 0.3) * rng.integers(2)
        heights *= log_uniform(rng, 0.5, 6)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])
