"""A curve that was found, in the data's own coordinates."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from cecx.geometry import closed
from cecx.geometry.projection import project
from cecx.support.arrays import Bools, Floats


class Measurements(TypedDict):
    """What ``FoundCurve.describe`` gives. docs/finding.md says what each means."""

    shape: str
    order: int
    centre: list[float]
    radius: float
    length: float
    area: NotRequired[float]
    roundness: NotRequired[float]
    axes: NotRequired[list[float]]
    angle: NotRequired[float]
    normal: NotRequired[list[float]]
    sigma: float
    coverage: float
    n_points: int
    evidence: float
    centre_se: list[float]
    radius_se: float
    probability: float


def probability_of(log_odds: float) -> float:
    """The logistic function, written so that it cannot overflow."""
    return 0.5 + 0.5 * math.tanh(log_odds / 2)


@dataclass(frozen=True, eq=False)
class FoundCurve:
    """A closed curve, the noise about it, and how sure it is.

    A *phase* is a place on the curve, in [0, 1). In the plane it runs counter-clockwise.

    Attributes
    ----------
    shape : {"circle", "ellipse", "curve"}
    coefficients : ndarray of shape (2 order + 1, n_features)
        The Fourier series. Its rows go with 1, cos 2πs, sin 2πs, cos 4πs...
    pace : ndarray of shape (n_steps + 1,)
        The share of the length that has passed at equal steps of the phase, from 0 to 1.
    sigma : float
        The standard deviation of the points across the curve.
    reach : float
        The largest distance at which a point belongs to the curve.
    gaps : ndarray of shape (n_gaps, 2)
        Where each stretch without points starts, and how long it is, as shares of the length.
    n_points : int
    evidence : float
        The log odds that the curve is real, which still ranks the curves whose probability is 1.
    centre_se : ndarray of shape (n_features,)
    radius_se : float
    probability : float
        The chance that the curve is real. By default it follows from ``evidence``.
    """

    shape: str
    coefficients: Floats
    pace: Floats
    sigma: float
    reach: float
    gaps: Floats
    n_points: int
    evidence: float
    centre_se: Floats
    radius_se: float
    probability: float = math.nan

    def __post_init__(self) -> None:
        if math.isnan(self.probability):
            object.__setattr__(self, "probability", probability_of(self.evidence))

    @cached_property
    def length(self) -> float:
        return closed.length(self.coefficients)

    def trace(self, n: int = 256) -> Floats:
        """Return n points, of shape (n, n_features), at equal steps of the phase from 0."""
        return self.at(np.arange(n) / n)

    def at(self, phases: ArrayLike) -> Floats:
        """Return the points, of shape (n, n_features), at phases of shape (n,)."""
        s, shares = closed.length_shares(self.coefficients)
        return closed.points_at(self.coefficients, np.interp(self._shares(phases), shares, s))

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the phase of the curve's nearest point to each row, and the distance to it."""
        s, distances = project(self.coefficients, points)
        shares = np.interp(s, *closed.length_shares(self.coefficients))
        return np.interp(shares, self.pace, np.linspace(0, 1, len(self.pace))) % 1, distances

    def is_supported(self, phases: ArrayLike) -> Bools:
        """Return which phases lie among points, and not on a bridged gap."""
        into = (self._shares(phases)[:, None] - self.gaps[:, 0]) % 1
        return np.count_nonzero(into < self.gaps[:, 1], axis=1) == 0

    def describe(self) -> Measurements:
        """Return the measurements, as JSON values."""
        radius, n_features = self.length / (2 * np.pi), self.coefficients.shape[1]
        shape: dict[str, object] = {}
        if n_features == 2:
            area = closed.area(self.coefficients)
            shape |= {"area": area, "roundness": min(area / (np.pi * radius**2), 1.0)}
        if self.shape == "ellipse":
            shape |= closed.axes(self.coefficients)
        if n_features == 3:
            normal = closed.vector_area(self.coefficients)
            shape["normal"] = (normal / np.linalg.norm(normal)).tolist()
        return {
            "shape": self.shape,
            "order": closed.order_of(self.coefficients),
            "centre": closed.centre(self.coefficients).tolist(),
            "radius": radius,
            "length": self.length,
            **shape,  # type: ignore[typeddict-item]
            "sigma": self.sigma,
            "coverage": float(1 - self.gaps[:, 1].sum()),
            "n_points": self.n_points,
            "evidence": self.evidence,
            "centre_se": self.centre_se.tolist(),
            "radius_se": self.radius_se,
            "probability": self.probability,
        }

    def _shares(self, phases: ArrayLike) -> Floats:
        steps = np.linspace(0, 1, len(self.pace))
        return np.interp(np.atleast_1d(np.asarray(phases, float)) % 1, steps, self.pace)
