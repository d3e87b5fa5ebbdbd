"""How an instrument puts points on an outline."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.ndimage import gaussian_filter1d

from cecx.simulation.draws import log_uniform
from cecx.simulation.points.outlines import ANGLES, N_VERTICES, Path, waves
from cecx.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Style:
    """What the curves of one scene tend to share. Lengths are shares of a curve's radius."""

    n_points: float
    sigma: float
    #: The root mean square of the bumps by which the real object departs from its shape.
    roughness: float
    #: The share of the points that have several times the noise.
    heavy_tail: float
    #: The sites that are each detected many times over, or 0.
    n_sites: int
    #: The passes that each have their own smooth error, as laps and scan positions do, or 0.
    n_passes: int
    is_evenly_spaced: bool
    #: The spread of the logarithms of the density, and of σ, along the curve.
    unevenness: float
    sigma_variation: float
    #: The chance that a curve is seen only in part.
    partial: float
    #: How the noise is spread across the curve: "normal", "flat", or "skewed" to the outside.
    profile: str = "normal"
    #: The points on stubs and twigs beside a curve, for each of its own.
    growth: float = 0.0
    #: The chance that lines are drawn inside a curve, as on the face of a coin.
    relief: float = 0.0


def draw_style(rng: Generator, most_points: int, is_free: bool) -> Style:
    """Free shapes get more points and less noise, without which they could not be told."""
    n = log_uniform(rng, 60, 2000) if is_free else log_uniform(rng, 8, 400)
    if rng.random() < 0.12:
        n = log_uniform(rng, min(300, most_points), most_points)
    thickest = min(0.05, 0.003 * np.sqrt(n)) if is_free else min(1 / 3, 0.05 * np.sqrt(n))
    is_thick = not is_free and rng.random() < 0.4
    sigma = thickest * (rng.uniform(0.35, 1) if is_thick else log_uniform(rng, 0.03, 1))
    if is_free:
        sigma = thickest * log_uniform(rng, 0.1, 1 + 2 * (rng.random() < 0.2))
    if not is_thick and rng.random() < 0.08:
        sigma = log_uniform(rng, 1e-6, 3e-3)
    is_plain = rng.random() < 0.25  # Normal noise and nothing else, as in a textbook.

    def happens(chance: float) -> bool:
        return not is_plain and rng.random() < chance

    n_sites = log_uniform(rng, 6, 32) if is_thick else log_uniform(rng, 8, 100) * (1 + 4 * is_free)
    return Style(
        n_points=min(n, most_points),
        sigma=sigma,
        roughness=log_uniform(rng, 0.004, 0.02 if is_free else 0.065) * happens(0.55),
        heavy_tail=rng.uniform(0.03, 0.3) * happens(0.35),
        n_sites=round(n_sites) * (n > 30 and happens(0.55 if is_thick else 0.15)),
        n_passes=int(rng.integers(2, 12)) * (n > 60 and happens(0.5 if is_free else 0.2)),
        is_evenly_spaced=rng.random() < 0.25,
        unevenness=log_uniform(rng, 0.25, 1.4) * happens(0.6),
        sigma_variation=rng.uniform(0.1, 0.7) * happens(0.6 if is_free else 0.3),
        partial=rng.choice([0.0, 0.3, 0.9], p=[0.4, 0.3, 0.3]),
        profile=str(rng.choice(["flat", "skewed"])) if happens(0.2) else "normal",
        growth=log_uniform(rng, 0.04, 0.5) * happens(0.25),
        relief=0.7 * (sigma < 0.04 and happens(0.05)),
    )


def noise(rng: Generator, n: int) -> Path:
    return rng.normal(size=n) + 1j * rng.normal(size=n)


def visible_part(rng: Generator, least: float) -> Floats:
    """Return 1 at the vertices that are seen: one arc of at least this share, or several.

    The view may fade toward their ends, as a scanner's does where it grazes a stem.
    """
    steps = np.arange(N_VERTICES) / N_VERTICES
    is_seen = steps < least + (0.97 - least) * rng.random() ** 1.3
    while rng.random() < 0.3:
        is_left = is_seen & ((steps - rng.random()) % 1 > rng.uniform(0.04, 0.3))
        is_seen = is_left if is_left.mean() >= least else is_seen
    seen = np.roll(is_seen, rng.integers(N_VERTICES)).astype(float)
    if rng.random() < 0.4:
        seen = gaussian_filter1d(seen, rng.uniform(2, 16), mode="wrap")
    return seen + log_uniform(rng, 0.01, 0.1) * (rng.random() < 0.15)


def normals_of(outline: Path) -> Path:
    tangents = np.roll(outline, -1) - np.roll(outline, 1)
    return -1j * tangents / np.abs(tangents)


def sample_outline(
    rng: Generator, outline: Path, n_harmonics: int, style: Style, n: int, seen: Floats
) -> Path:
    """Draw n points on the seen part of an outline of radius 1.

    The bumps hold nothing of the first ``n_harmonics``, where they are seen. A fit of the shape
    would take that up, so the outline stays the one that a careful person would draw.
    """
    normals = normals_of(outline)
    density = seen * np.exp(style.unevenness * waves(rng, 1, rng.integers(1, 5)))
    bumps = style.roughness * waves(rng, 2, rng.integers(3, 14))
    phases = np.arange(n_harmonics + 1) * ANGLES[:, None]
    terms = np.hstack([np.cos(phases), np.sin(phases[:, 1:])])
    weighted = terms.T * (density + 1e-4 * density.mean())
    bumps -= terms @ np.linalg.solve(weighted @ terms, weighted @ bumps)
    path = np.add(outline, normals * bumps.clip(-3 * style.roughness, 3 * style.roughness))
    n_places = style.n_sites or n
    shares = rng.random(n_places)
    if style.is_evenly_spaced or (style.n_sites and rng.random() < 0.5):
        shares = (np.arange(n_places) + rng.uniform(0, 1) ** 2 * shares) / n_places
    run = np.r_[0, np.cumsum(density + 1e-9)]
    angles = np.interp(shares * run[-1], run, np.r_[ANGLES, 2 * np.pi])
    vertices = (angles / ANGLES[1]).astype(int) % N_VERTICES
    points = _between(path, angles)
    spread = np.exp(style.sigma_variation * waves(rng, 1, 4) - style.sigma_variation**2)
    sigmas = style.sigma * spread[vertices]
    if style.n_sites:
        between = rng.uniform(0.15, 0.8 if style.n_sites < 20 else 0.95)
        brightness = rng.gamma(rng.uniform(1, 6), size=n_places)
        sites = rng.choice(n_places, n, p=brightness / brightness.sum())
        points = (points + between * sigmas * noise(rng, n_places))[sites]
        sigmas, vertices = np.sqrt(1 - between**2) * sigmas[sites], vertices[sites]
    elif style.n_passes:
        between = rng.uniform(0.6, 0.995)
        points = points + between * sigmas * _errors(rng, style, vertices) * normals[vertices]
        sigmas = np.sqrt(1 - between**2) * sigmas
    offsets = noise(rng, n)
    if style.profile != "normal":
        across = rng.uniform(-1, 1, n) * 3**0.5
        across = across if style.profile == "flat" else rng.gamma(4, 0.5, n) - 2
        offsets = (across + 0.3j * offsets.imag) * normals[vertices]
    widest = min(rng.uniform(2, 6), max(0.4 / style.sigma, 1))
    return points + sigmas * np.where(rng.random(n) < style.heavy_tail, widest, 1) * offsets


def _between(path: Path, angles: Floats) -> Path:
    """Interpolate by cubics. The sides of a polygon would show in points that are nearly exact."""
    index, t = np.divmod(angles / ANGLES[1], 1)
    a, b, c, d = (path[(index.astype(int) + step) % N_VERTICES] for step in (-1, 0, 1, 2))
    bends = ((2 - t) * (a - 2 * b + c) + (1 + t) * (b - 2 * c + d)) / 6
    return np.asarray(b + t * (c - b) - t * (1 - t) * bends)


def _errors(rng: Generator, style: Style, vertices: Ints) -> Floats:
    """The error of each point's pass: a whole lap, or a scan that sees one side the best."""
    errors = np.array([waves(rng, 1, 6) + rng.normal(0, 0.5) for _ in range(style.n_passes)])
    sides = np.cos(ANGLES[vertices, None] - rng.uniform(0, 2 * np.pi, style.n_passes))
    passes = (rng.gumbel(size=sides.shape) + rng.choice([0, 0, 4]) * sides).argmax(axis=1)
    return np.asarray(errors[passes, vertices])
