"""Points near closed curves and tori."""

from itertools import product
from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field
from scipy.linalg import null_space
from scipy.spatial import KDTree

from cecx.data.dataset import Dataset
from cecx.data.generators import Count, NotNegative, Positive, check_size, generator
from cecx.errors import InputError, SettingError
from cecx.geometry.fourier import basis
from cecx.support import checks
from cecx.support.arrays import Floats

# The default lengths, by order. With the default sigma, they give MCEC's published likelihoods.
_LENGTHS = {1: 0.67, 2: 0.67, 3: 1.9}
_LONGEST = 2.4
# A flatter curve's two sides would merge into one stroke.
_ROUNDNESS = (0.16, 1.0)
# Four standard deviations from each curve, so that next to no point is nearer to another.
_GAP_IN_SIGMAS = 8
_TRACE = np.arange(512) / 512
# Failures to place a curve before the scene is begun again.
_MAX_DRAWS = 2000
# Shapes of the wrong roundness before its range is taken to be out of reach: a second's worth.
_MAX_SHAPES = 50_000

_Share = Annotated[float, Field(ge=0, le=1)]


@generator("curves")
def curves(
    rng: Generator,
    curves: Annotated[int, Field(ge=1, le=200)] = 4,
    order: Annotated[int, Field(ge=1, le=32)] = 2,
    crossing: bool = False,
    points_per_curve: Count | None = None,
    sigma: Positive = 0.005,
    clutter: Annotated[float, Field(ge=0, le=100)] = 0.0,
    spread: Positive = 1.0,
    length: Positive | None = None,
    falloff: Annotated[float, Field(ge=0, le=10)] | None = None,
    roundness: tuple[_Share, _Share] = _ROUNDNESS,
    gap: Positive | None = None,
) -> Dataset:
    """Random closed curves in the plane, apart or crossing, with normal noise.

    A curve has 128 points by default, or 256 from order 3. ``clutter`` adds that many uniform
    points for each point on a curve. ``spread`` scales the square that holds the centres, so
    crossing curves overlap more as it falls, and others nest more closely, down to a ``gap`` that
    is 8 sigma by default. With a ``falloff``, harmonic m has exactly the size m^-falloff, so that
    all curves are about equally intricate. ``roundness`` bounds a curve's minor variance over its
    major one. docs/curves.md gives the recipe.
    """
    size = points_per_curve or (128 if order <= 2 else 256)
    check_size(round(curves * size * (1 + clutter)), 2)
    scene = scene_coefficients(
        rng, curves, order, crossing, sigma, spread, length, falloff, roundness, gap
    )
    parts = [
        basis(rng.random(size), order) @ coefficients + rng.normal(0, sigma, (size, 2))
        for coefficients in scene
    ]
    points, truth = np.vstack(parts), np.repeat(np.arange(curves), size)
    noise = rng.uniform(points.min(axis=0), points.max(axis=0), (round(clutter * len(points)), 2))
    return Dataset(np.vstack([points, noise]), np.r_[truth, np.full(len(noise), -1)], ("x", "y"))


def scene_coefficients(
    rng: Generator,
    count: int,
    order: int,
    crossing: bool,
    sigma: float = 0.005,
    spread: float = 1.0,
    length: float | None = None,
    falloff: float | None = None,
    roundness: tuple[float, float] = _ROUNDNESS,
    gap: float | None = None,
) -> list[Floats]:
    """Draw the curves of a scene. They are the first thing that ``curves`` draws."""
    length, terms = length or _LENGTHS.get(order, _LONGEST), basis(_TRACE, order)
    gap = gap or _GAP_IN_SIGMAS * sigma
    side = (
        (0.16 if crossing else 0.45) * np.sqrt(count) * length / 0.67 * (1 if order <= 2 else 0.7)
    )
    placed, others = list[Floats](), None
    for draw in range(_MAX_DRAWS * count):
        coefficients = _shape(rng, terms, length, falloff, roundness)
        coefficients[0] = rng.uniform(0, side * spread, 2)
        if others is not None and placed:
            distances, _ = others.query(terms @ coefficients, distance_upper_bound=gap)
            if np.isfinite(distances).any():
                placed = placed if (draw + 1) % _MAX_DRAWS else []  # They may leave no room.
                continue
        placed.append(coefficients)
        if len(placed) == count:
            return placed
        others = None if crossing else KDTree(np.vstack([terms @ other for other in placed]))
    raise InputError(
        f"{count} curves do not fit apart with sigma {sigma} and a gap of {gap:g}. "
        "Lower those, or raise spread."
    )


def _shape(
    rng: Generator,
    terms: Floats,
    length: float,
    falloff: float | None,
    roundness: tuple[float, float],
) -> Floats:
    harmonics = np.arange(2, terms.shape[1] + 1)[:, None] // 2
    for _ in range(_MAX_SHAPES):
        waves = rng.standard_normal((len(harmonics), 2))
        if falloff is None:
            waves /= harmonics
        else:
            sizes = np.linalg.norm(waves.reshape(-1, 4), axis=1).repeat(2)[:, None]
            waves /= sizes * harmonics**falloff
        minor, major = np.linalg.eigvalsh(waves.T @ waves)
        if roundness[0] * major <= minor <= roundness[1] * major:
            trace = terms[:, 1:] @ waves
            drawn_length = np.linalg.norm(trace - np.roll(trace, 1, axis=0), axis=1).sum()
            return np.vstack([np.zeros(2), waves * length / drawn_length])
    low, high = roundness
    raise SettingError(f"Almost no curve has a roundness from {low:g} to {high:g}.", "roundness")


@generator("dodecahedron")
def dodecahedron(
    rng: Generator,
    points_per_curve: Count = 200,
    radius: Positive = 0.5,
    sigma: NotNegative = 0.015,
) -> Dataset:
    """A circle on each face of a dodecahedron. The faces are at distance 1 from its centre."""
    check_size(12 * points_per_curve, 3)
    golden = (1 + np.sqrt(5)) / 2
    corners = [np.roll([0, a, b * golden], i) for a, b, i in product((1, -1), (1, -1), range(3))]
    circles = [
        basis(rng.random(points_per_curve), 1) @ np.r_[[normal], radius * null_space([normal]).T]
        for normal in np.array(corners) / np.hypot(1, golden)
    ]
    points = rng.normal(np.vstack(circles), sigma)
    return Dataset(points, np.repeat(np.arange(12), points_per_curve), ("x", "y", "z"))


@generator("torus")
def torus(
    rng: Generator,
    points: Count = 3000,
    radius: Positive = 1.0,
    tube: Positive = 0.35,
    sigma: NotNegative = 0.03,
) -> Dataset:
    """A ring torus in 3-D, with both angles uniform and normal noise."""
    check_size(points, 3)
    around, through = rng.uniform(0, 2 * np.pi, (2, points))
    reach = radius + tube * np.cos(through)
    surface = np.c_[reach * np.cos(around), reach * np.sin(around), tube * np.sin(through)]
    return Dataset(surface + rng.normal(0, sigma, surface.shape), None, ("x", "y", "z"))


@generator("given-curve")
def given_curve(
    rng: Generator,
    coefficients: list[tuple[float, float]] = [(0, 0), (1, 0), (0, 0.5)],  # noqa: B006
    sigma: Positive = 0.05,
    points: Count = 500,
) -> Dataset:
    """One curve in the plane, with an (x, y) for each of 1, cos 2πs, sin 2πs, cos 4πs..."""
    check_size(points, len(coefficients))
    matrix = checks.number_array("coefficients", coefficients, 2)
    if len(matrix) % 2 == 0 or len(matrix) == 1:
        raise InputError("coefficients needs a centre, and then two rows for each harmonic.")
    drawn = basis(rng.random(points), len(matrix) // 2) @ matrix + rng.normal(0, sigma, (points, 2))
    return Dataset(drawn, None, ("x", "y"), {"coefficients": matrix, "sigma": np.array(sigma)})
