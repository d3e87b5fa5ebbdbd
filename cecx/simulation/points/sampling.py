"""How an instrument puts points on an outline."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from cecx.simulation.points.outlines import ANGLES, N_VERTICES, Path, log_uniform, waves
from cecx.support.arrays import Floats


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


def draw_style(rng: Generator, most_points: int, is_free: bool) -> Style:
    """Free shapes get more points and less noise, without which they could not be told."""
    n = log_uniform(rng, 80, 900) if is_free else log_uniform(rng, 8, 400)
    if rng.random() < 0.1:
        n = log_uniform(rng, min(300, most_points), most_points)
    thickest = 0.045 if is_free else min(1 / 3, 0.05 * np.sqrt(n))
    is_thick = not is_free and rng.random() < 0.4
    sigma = thickest * (rng.uniform(0.4, 1) if is_thick else log_uniform(rng, 0.03, 1))
    if not is_thick and rng.random() < 0.08:
        sigma = log_uniform(rng, 1e-5, 3e-3)
    has_sites = not is_free and n > 40 and rng.random() < (0.5 if is_thick else 0.08)
    return Style(
        n_points=min(n, most_points),
        sigma=sigma,
        roughness=log_uniform(rng, 0.002, 0.035) * (rng.random() < 0.45),
        heavy_tail=rng.uniform(0.03, 0.3) * (rng.random() < 0.3),
        n_sites=int(rng.integers(7, 33)) * has_sites,
        n_passes=int(rng.integers(2, 12)) * (n > 150 and not is_thick and rng.random() < 0.25),
        is_evenly_spaced=rng.random() < 0.2,
        unevenness=rng.uniform(0.2, 1.4) * (rng.random() < 0.45),
        sigma_variation=rng.uniform(0.1, 0.6) * (rng.random() < 0.3),
        partial=rng.choice([0.0, 0.3, 0.9], p=[0.45, 0.3, 0.25]),
    )


def noise(rng: Generator, n: int) -> Path:
    return rng.normal(size=n) + 1j * rng.normal(size=n)


def visible_part(rng: Generator, least: float) -> Floats:
    """Return 1 at the vertices that are seen: one arc of at least this share, or several."""
    steps = np.arange(N_VERTICES) / N_VERTICES
    is_seen = steps < rng.uniform(least, 0.97)
    while rng.random() < 0.3:
        is_left = is_seen & ((steps - rng.random()) % 1 > rng.uniform(0.04, 0.3))
        is_seen = is_left if is_left.mean() >= least else is_seen
    return np.roll(is_seen, rng.integers(N_VERTICES)).astype(float)


def sample_outline(rng: Generator, outline: Path, style: Style, n: int, seen: Floats) -> Path:
    """Draw n points on the seen part of an outline of radius 1."""
    tangents = np.roll(outline, -1) - np.roll(outline, 1)
    normals = -1j * tangents / np.abs(tangents)
    bumps = style.roughness * waves(rng, 2, rng.integers(3, 14))
    path = np.add(outline, normals * bumps)
    density = seen * np.exp(style.unevenness * waves(rng, 1, rng.integers(1, 5)))
    n_places = style.n_sites or n
    shares = rng.random(n_places)
    if style.is_evenly_spaced:
        shares = (np.arange(n_places) + rng.uniform(0, 1) * shares) / n_places
    run = np.r_[0, np.cumsum(density + 1e-9)]
    angles = np.interp(shares * run[-1], run, np.r_[ANGLES, 2 * np.pi])

    def at_places(values: Path | Floats) -> Path:
        return np.asarray(np.interp(angles, ANGLES, values, period=2 * np.pi))

    points = at_places(path)
    spread = np.exp(style.sigma_variation * waves(rng, 1, 4) - style.sigma_variation**2)
    sigmas = style.sigma * at_places(spread).real
    if style.n_sites:
        between = rng.uniform(0.2, 0.8)
        brightness = rng.gamma(rng.uniform(1, 4), size=n_places)
        sites = rng.choice(n_places, n, p=brightness / brightness.sum())
        points = (points + between * sigmas * noise(rng, n_places))[sites]
        sigmas = np.sqrt(1 - between**2) * sigmas[sites]
    elif style.n_passes:
        between, passes = rng.uniform(0.6, 0.99), rng.integers(style.n_passes, size=n)
        errors = np.array([waves(rng, 1, 6) + rng.normal(0, 0.5) for _ in range(style.n_passes)])
        vertices = (angles / ANGLES[1]).astype(int) % N_VERTICES
        points = points + between * sigmas * errors[passes, vertices] * normals[vertices]
        sigmas = np.sqrt(1 - between**2) * sigmas
    widest = min(rng.uniform(2, 6), max(0.4 / style.sigma, 1))
    return points + sigmas * np.where(rng.random(n) < style.heavy_tail, widest, 1) * noise(rng, n)
