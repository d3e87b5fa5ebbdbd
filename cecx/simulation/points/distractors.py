"""What is no closed curve. Each is drawn about the origin, to suit curves of radius 1."""

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d

from cecx.simulation.draws import log_uniform
from cecx.simulation.points.outlines import Path
from cecx.simulation.points.sampling import noise
from cecx.support.arrays import Bools, Floats

PATCHES = ("blob", "disc", "shrub", "speck")
LINES = ("line", "branch", "corner", "wave", "spiral", "tangle", "walk")
#: Several parts that together can enclose a space.
PATTERNS = ("walls", "boughs", "array")
_STEPS = np.linspace(0, 1, 1000)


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
        if rng.random() < 0.4:  # A sapling's crown, whose branches spread from one stem.
            twigs *= (np.abs(twigs) / size) ** -rng.uniform(0, 0.5)
            directions = twigs * rng.uniform(0.1, 0.5)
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
        phases = 2 * np.pi * (log_uniform(rng, 1.2, 8) * _STEPS + rng.random())
        if rng.random() < 0.7:
            path = phases + 1j * log_uniform(rng, 0.4, 5) * np.sin(phases)
        else:  # A meander, whose bends are nearly arcs of circles.
            path = np.cumsum(np.exp(1j * rng.uniform(0.8, 1.9) * np.sin(phases)))
            path *= phases[1] - phases[0]
        path *= log_uniform(rng, 0.3, 1.2)
    elif kind == "spiral":
        first, n_turns = rng.uniform(0, 2) ** 2, log_uniform(rng, 1.5, 7)
        turns = first + n_turns * _STEPS
        radii = turns if rng.random() < 0.7 else np.exp(rng.uniform(0.35, 1.2) * turns)
        path = radii / radii[-1] * np.exp(2j * np.pi * turns) * log_uniform(rng, 1.2, 4)
    elif kind == "walk":
        steps = gaussian_filter1d(noise(rng, len(_STEPS)), log_uniform(rng, 1, 20))
        path = np.cumsum(steps)
        path *= log_uniform(rng, 0.7, 3) / path.std()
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


def draw_pattern(rng: Generator, kind: str, density: float, sigma: float) -> Path:
    """Straight lines that cross, lines that fork, or patches or single points in rows."""
    if kind == "array":
        n = int(rng.choice([1, density * log_uniform(rng, 1, 6) + 3]))
        side = min(int(rng.integers(8, 24) if n == 1 else rng.integers(2, 6)), int(40 / n**0.5) + 1)
        columns, rows = np.indices((side, side)).reshape(2, -1)
        nodes = columns + rows * (1j if rng.random() < 0.6 else np.exp(1j * np.pi / 3))
        nodes = nodes + noise(rng, len(nodes)) * rng.choice([0, 0.03, 0.1])
        radii = np.sqrt(rng.random(n * len(nodes))) * rng.uniform(0.1, 0.4) * (n > 1)
        points = nodes.repeat(n) + radii * np.exp(2j * np.pi * rng.random(len(radii)))
        return (points - points.mean()) * log_uniform(rng, 3, 10) / side
    paths: list[Path] = []
    n_parts = rng.integers(3, 7)
    for i in range(n_parts):
        if kind == "walls":  # Each runs on past where it meets the next.
            turn = np.exp(2j * np.pi * (i + rng.uniform(-0.3, 0.3)) / n_parts)
            half = (np.tan(np.pi / n_parts) + 0.4) * rng.uniform(1.3, 2.5)
            paths.append((rng.uniform(0.7, 1.2) + 1j * half * (2 * _STEPS - 1)) * turn)
        else:
            path = draw_line(rng, "branch")
            paths.append(path - path[0] + (rng.choice(paths[rng.integers(i)]) if i else 0))
    points = np.concatenate([sample_line(rng, path, density, 250, False) for path in paths])
    return points + min(sigma, 0.1) * noise(rng, len(points))


def draw_growth(rng: Generator, points: Path, n: int, sigma: float) -> Path:
    """Stubs and twigs that stand out from the points of a curve about the origin."""
    roots = rng.choice(points, int(rng.choice([1, 2, 3, n + 1])))
    directions = roots / np.abs(roots) * np.exp(1j * rng.normal(0, 0.5, len(roots)))
    chosen, along = rng.integers(len(roots), size=n), rng.exponential(rng.uniform(0.1, 0.5), n)
    widths = sigma + along * rng.uniform(0, 0.4)
    return np.asarray(roots[chosen] + along * directions[chosen] + widths * noise(rng, n))


def draw_relief(rng: Generator, outline: Path, density: float, sigma: float) -> Path:
    """Short winding lines inside an outline, some of which may follow its rim."""
    parts = []
    for _ in range(round(log_uniform(rng, 1, 16))):
        steps = np.arange(min(int(density * rng.uniform(0.2, 1.5)) + 2, 80)) / density
        bends = rng.normal(0, 2.5, 4)
        headings = np.cumsum(np.interp(steps, np.linspace(0, steps[-1], 4), bends)) / density
        path = np.cumsum(np.exp(1j * (headings + rng.uniform(0, 2 * np.pi)))) / density
        parts.append(path - path.mean() + rng.choice(outline) * np.sqrt(rng.uniform(0, 0.7)))
    points = np.concatenate(parts)
    rims = outline[np.abs(np.angle(points[:, None] / outline)).argmin(axis=1)]
    points = points[np.abs(points) < np.abs(rims) * rng.uniform(0.8, 0.97)]
    return np.asarray(points + sigma * noise(rng, len(points)))


def draw_tails(rng: Generator, outline: Path, n: int, sigma: float) -> Path:
    """Lines that leave a whole curve along its tangent, as a lead-in or a pit lane does."""
    vertex, count = rng.integers(len(outline)), int(n * log_uniform(rng, 0.1, 3))
    tangent = outline[vertex] - outline[vertex - 1]
    along = rng.uniform(-rng.integers(2), 1, count) * rng.uniform(0.3, 1.5)
    offsets = (along + 1j * rng.uniform(-0.3, 0.2) * along**2) * tangent / abs(tangent)
    return np.asarray(outline[vertex] + offsets + sigma * noise(rng, count))


def draw_sweep(rng: Generator, n: int) -> tuple[Path, Bools]:
    """A resonance, swept evenly in frequency, and which of its points are on the unit circle.

    They crowd toward one place of the circle. There a delay carries both ends of the sweep away.
    """
    span = log_uniform(rng, 4, 60)
    detuning = span * (np.linspace(-1, 1, n) + rng.uniform(-0.3, 0.3))
    turns = np.exp(-1j * detuning * log_uniform(rng, 0.002, min(0.03, 0.6 / span)))
    far = rng.uniform(1.5, 6) * np.exp(1j * rng.normal(0, 0.5))
    points = (far - 2 / (1 + 1j * detuning)) * turns - far + 1
    is_loop = np.abs(detuning) < 3
    terms = np.column_stack([2 * points.real, 2 * points.imag, np.ones(n)])[is_loop]
    x, y, rest = np.linalg.lstsq(terms, np.abs(points[is_loop]) ** 2)[0]
    points = (points - x - 1j * y) / np.sqrt(rest + x**2 + y**2) * np.exp(2j * np.pi * rng.random())
    return points, np.abs(detuning) < 6


def draw_surface(rng: Generator, n: int) -> Floats:
    """Points without noise on a cylinder, a cone, a helix or a sphere, of shape (n, 3)."""
    angles = rng.uniform(0, 2 * np.pi * min(rng.uniform(0.4, 2), 1), n)
    heights, radii, kind = rng.uniform(-1, 1, n), np.ones(n), rng.random()
    if kind < 0.15:
        radii = np.sqrt(1 - heights**2)
    elif kind < 0.3:
        angles, heights = heights * np.pi * rng.uniform(2, 5), heights * rng.uniform(1, 4)
    elif kind < 0.37:  # A floor or a wall.
        return rng.uniform(-2, 2, (n, 3)) * [1, 1, 0]
    else:
        if rng.random() < 0.2:  # A scanner's rows.
            heights = (heights * (n_rows := rng.integers(5, 20))).round() / n_rows
        radii += heights * rng.uniform(0, 0.3) * rng.integers(2)
        heights *= log_uniform(rng, 0.45, 6)
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles), heights])
