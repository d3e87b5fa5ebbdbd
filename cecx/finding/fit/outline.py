"""A closed curve in a cloud's coordinates, and the points that lie near it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import batches, conics, series
from cecx.finding.fit.band import Band
from cecx.finding.fit.conics import Conic
from cecx.geometry import closed
from cecx.support.arrays import Floats, Ints
from cecx.support.cached import cached

Shape = Literal["circle", "ellipse", "curve"]

#: A limit on the rows of a band that no cloud reaches.
ALL_ROWS = 2**62
# The ball around a free curve holds about this many times the points of its band, in clutter.
_BALL_FACTOR = 2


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

    @cached
    def path(self) -> series.Path:
        return series.path_of(np.ascontiguousarray(self.coefficients))

    @cached
    def length(self) -> float:
        return conics.perimeter(self.conic) if self.conic else self.path.length

    @property
    def n_in_plane(self) -> int:
        """The parameters of a conic within its plane."""
        return conics.CIRCLE if self.shape == "circle" else conics.ELLIPSE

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

    def rows_around(
        self, cloud: Cloud, access: Access, reach: float, most: int = ALL_ROWS
    ) -> tuple[Ints, float]:
        """Sample the open rows of a ball that holds the curve and all within ``reach`` of it."""
        middle = self.coefficients[0]
        span = np.linalg.norm(self.path.vertices - middle, axis=1).max() + reach
        dot = Conic(tuple(middle), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1e-9 * span, 1e-9 * span)
        return batches.rows_near(cloud, [access], [dot], [span], most)[0]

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


def rows_near(
    outlines: Sequence[Outline],
    cloud: Cloud,
    accesses: Sequence[Access],
    reaches: Sequence[float],
    most: int = ALL_ROWS,
) -> list[tuple[Ints, float]]:
    """Return about ``most`` of the open rows within reach of each outline, and their share of all.

    A free curve gives those farther off too.
    """
    some = {i: each.conic for i, each in enumerate(outlines) if each.conic}
    own_accesses, own_reaches = [accesses[i] for i in some], [reaches[i] for i in some]
    found = iter(batches.rows_near(cloud, own_accesses, list(some.values()), own_reaches, most))
    in_ball = min(_BALL_FACTOR * most, ALL_ROWS)
    return [
        next(found) if outline.conic else outline.rows_around(cloud, access, reach, in_ball)
        for outline, access, reach in zip(outlines, accesses, reaches, strict=True)
    ]


def bands_of(
    outlines: Sequence[Outline],
    cloud: Cloud,
    accesses: Sequence[Access],
    reaches: Sequence[float],
    most: int = ALL_ROWS,
) -> list[tuple[Band, float]]:
    """As ``rows_near``, with each point in its curve's coordinates, and none out of reach."""
    samples = rows_near(outlines, cloud, accesses, reaches, most)
    some = {i: each.conic for i, each in enumerate(outlines) if each.conic}
    found = iter(batches.locate(cloud, [samples[i][0] for i in some], list(some.values())))
    return [
        ((next(found) if outline.conic else outline.locate(cloud, rows, reach))[0], rate)
        for outline, reach, (rows, rate) in zip(outlines, reaches, samples, strict=True)
    ]
