"""A fitted curve together with the points that it explains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import conics, series
from cecx.finding.fit.band import REACH, Band, Shares, share_out
from cecx.finding.fit.conics import Conic
from cecx.finding.fit.support import COVERAGE_STEP, Support, support_of
from cecx.geometry import closed
from cecx.support.arrays import Bools, Floats, Ints

Shape = Literal["circle", "ellipse", "curve"]

#: A limit on the rows of a band that no cloud reaches.
ALL_ROWS = 2**62
# A parameter costs half the log of the count, as in BIC, and this many nats more. Alone, BIC calls
# one noisy circle of 30 points in 30 an ellipse.
_PARAMETER_PENALTY = 1.5
# Beside its shape, a curve has this many parameters: σ, and where its points begin and end.
_FOR_BEING_THERE = 3
# In nats a radian. A spike that reaches for stray points turns by 2π more, and so does the dent
# between two overlapping ellipses, which must cost more than the second ellipse's parameters.
_TURNING_PENALTY = 5.0
# The ball around a free curve holds about this many times the points of its band, in clutter.
_BALL_FACTOR = 2


def parameter_penalty(count: float) -> float:
    """The nats that one parameter has to gain, in a fit to this many points."""
    return 0.5 * math.log1p(count) + _PARAMETER_PENALTY


@dataclass(frozen=True, eq=False)
class Outline:
    """A closed curve in a cloud's coordinates, and the σ of its points."""

    shape: Shape
    coefficients: Floats
    sigma: float
    #: The free parameters, which a prior makes fractional.
    freedom: float
    conic: Conic | None = None
    #: For a free curve, the prior precision of each row of coefficients.
    stiffness: Floats | None = None

    @cached_property
    def path(self) -> series.Path:
        return series.path_of(np.ascontiguousarray(self.coefficients))

    @cached_property
    def length(self) -> float:
        return conics.perimeter(self.conic) if self.conic else self.path.length

    @property
    def radius(self) -> float:
        return self.length / (2 * np.pi)

    @property
    def inner_radius(self) -> float:
        """How far inward a strip along the curve reaches before it has used the whole area."""
        if self.conic:
            return self.conic.b
        radius, area = self.radius, math.hypot(*self.path.vector_area)
        return radius - math.sqrt(max(radius**2 - area / np.pi, 0))

    @property
    def spare_turning(self) -> float:
        """How many radians the tangent turns beyond the one turn of a convex curve."""
        return 0.0 if self.conic else max(self.path.turning - 2 * np.pi, 0.0)

    def band(
        self, cloud: Cloud, access: Access, reach: float, most: int = ALL_ROWS
    ) -> tuple[Band, float]:
        """Return about ``most`` of the open points within ``reach``, and their share of all."""
        rows, rate = self.rows_near(cloud, access, reach, most)
        if self.conic:
            return conics.locate(cloud, rows, self.conic)[0], rate
        return self.locate(cloud, rows, reach)[0], rate

    def rows_near(
        self, cloud: Cloud, access: Access, reach: float, most: int = ALL_ROWS
    ) -> tuple[Ints, float]:
        """Sample the open rows within ``reach``. A free curve gives those farther off too."""
        if self.conic:
            return conics.rows_near(cloud, access, self.conic, reach, most)
        return self.rows_around(cloud, access, reach, min(_BALL_FACTOR * most, ALL_ROWS))

    def rows_around(
        self, cloud: Cloud, access: Access, reach: float, most: int = ALL_ROWS
    ) -> tuple[Ints, float]:
        """Sample the open rows of a ball that holds the curve and all within ``reach`` of it."""
        middle = self.coefficients[0]
        span = np.linalg.norm(self.path.vertices - middle, axis=1).max() + reach
        dot = Conic(tuple(middle), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1e-9 * span, 1e-9 * span)
        return conics.rows_near(cloud, access, dot, span, most)

    def at(self, places: Floats) -> Floats:
        """Return the points at these shares of the length."""
        shares = self.path.shares
        angles = np.interp(places, shares, np.arange(len(shares))) * (2 * np.pi / (len(shares) - 1))
        return series.basis_at(angles, closed.order_of(self.coefficients)) @ self.coefficients

    def vertices(self, n: int) -> Floats:
        """Return n points at about equal steps of length, from the place 0."""
        return closed.trace(self.coefficients, n) if self.conic else self.at(np.arange(n) / n)

    def locate(self, cloud: Cloud, rows: Ints, reach: float) -> tuple[Band, Floats, Floats]:
        """As ``series.locate``."""
        return series.locate(cloud, rows, np.ascontiguousarray(self.coefficients), self.path, reach)


def conic_outline(conic: Conic, sigma: float, n_free: int, n_across: int) -> Outline:
    freedom = n_free + conics.PLANE * (n_across - 1)
    shape: Shape = "circle" if n_free == conics.CIRCLE else "ellipse"
    return Outline(shape, conics.coefficients_of(conic), sigma, freedom, conic)


@dataclass(frozen=True, eq=False)
class Candidate:
    """An outline, the points that were open to it, and its share of each."""

    outline: Outline
    band: Band
    shares: Shares

    @classmethod
    def of(cls, outline: Outline, cloud: Cloud, access: Access) -> "Candidate":
        band = outline.band(cloud, access, REACH * outline.sigma)[0]
        return cls(outline, band, share_out(band, outline.sigma, outline.length, cloud.n_across))

    @cached_property
    def is_member(self) -> Bools:
        """Which points of the band are more likely the curve's than not."""
        return self.shares.weights > 0.5

    @cached_property
    def members(self) -> Ints:
        return self.band.rows[self.is_member]

    @cached_property
    def penalty(self) -> float:
        """The nats that the curve has to gain: for its points, its parameters and its turning."""
        count = self.shares.weights.sum()
        parameters = (self.outline.freedom + _FOR_BEING_THERE) * parameter_penalty(count)
        return float(count + parameters + _TURNING_PENALTY * self.outline.spare_turning)

    @cached_property
    def support(self) -> Support:
        return support_of(self.band.places[self.is_member])

    @property
    def is_whole_conic(self) -> bool:
        return self.outline.conic is not None and self.support.coverage > 1 - COVERAGE_STEP


def advantage(challengers: Sequence[Candidate], holders: Sequence[Candidate]) -> float:
    """By how many nats some curves explain the points better than others, after their penalties."""
    everyone = (*challengers, *holders)
    areas = [each.outline.length * each.outline.sigma for each in everyone]
    clutter = sum(each.shares.clutter * area for each, area in zip(everyone, areas, strict=True))
    level = clutter / sum(areas)
    return penalised_gain(challengers, level) - penalised_gain(holders, level)


def penalised_gain(candidates: Sequence[Candidate], clutter: float) -> float:
    """The log-likelihood that some curves add to clutter of this intensity, less their penalty."""
    intensities = np.concatenate([each.shares.intensities for each in candidates])
    if len(candidates) > 1:  # A point that two of them explain is still one point.
        rows = np.concatenate([each.band.rows for each in candidates])
        intensities = np.bincount(np.unique(rows, return_inverse=True)[1], intensities)
    return float(np.log1p(intensities / clutter).sum() - sum(each.penalty for each in candidates))
