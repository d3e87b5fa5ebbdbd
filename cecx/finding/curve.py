"""A curve that was found, in the data's own coordinates."""

import math
from dataclasses import dataclass, fields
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

    def __setstate__(self, state: dict[str, object]) -> None:
        """A curve that was pickled by release 0.2.0 has no probability."""
        vars(self).update(state)
        self.__post_init__()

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
        return self.phases_at(s), distances

    def phases_at(self, s: Floats) -> Floats:
        """Return the phases at these parameters of the series."""
        if self.shape == "circle":
            return s
        shares = np.interp(s, *closed.length_shares(self.coefficients))
        return np.interp(shares, self.pace, np.linspace(0, 1, len(self.pace))) % 1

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


#: Each reason for a near miss: what it means, and what would help.
REASONS = {
    "chance": (
        "its points are too few, or stand out too little, to rule out chance",
        "More points would help, and so would telling the shape, the radius or the count.",
    ),
    "filled": (
        "its points look like a filled patch, and not like a ring",
        "If rings this thick are expected, tell their radius or their count.",
    ),
    "open line": (
        "its points look like a part of a line that does not close",
        "If it is an arc of a closed curve, tell the count.",
    ),
    "surface": (
        "its points lie on a surface that goes on above and below it",
        "For stems or pipes, use `cecx tubes`, or give the two columns across their axis.",
    ),
    "poor fit": (
        "it may lie along a real curve, but its points do not fix that curve's outline",
        "Telling the shape would help, or another shape if one was told.",
    ),
    "radius": ("its radius is outside the bounds that were given", "Widen the bounds."),
    "count": ("as many surer curves were found as were asked for", "Raise the count."),
    "threshold": (
        "its probability is below the least that was asked for",
        "Lower the least probability.",
    ),
}


@dataclass(frozen=True, eq=False)
class NearMiss(FoundCurve):
    """A curve that was fitted but not reported. It has all that a ``FoundCurve`` has.

    Attributes
    ----------
    reason : str
        "chance", "filled", "open line", "surface", "poor fit", "radius", "count" or "threshold".
    """

    reason: str = "chance"

    @property
    def explanation(self) -> str:
        """The reason, as a clause."""
        return REASONS[self.reason][0]

    @property
    def advice(self) -> str:
        """What would help, as a sentence."""
        return REASONS[self.reason][1]


def as_near_miss(curve: FoundCurve, reason: str) -> NearMiss:
    return NearMiss(**{f.name: getattr(curve, f.name) for f in fields(FoundCurve)}, reason=reason)
