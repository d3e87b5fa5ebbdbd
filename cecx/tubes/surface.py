"""A tube's surface: sections at equal steps along the axis, with straight lines between them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import kernel
from cecx.tubes.cloud import Cloud
from cecx.tubes.section import frame, outline_radii, outward

_ANGLES = np.linspace(0, 2 * np.pi, 128, endpoint=False)


class Offsets(NamedTuple):
    """Where points lie on a surface."""

    levels: Floats  #: The z of the section that holds each point.
    angles: Floats
    distances: Floats  #: Outward from the surface.
    #: (n, n_parameters): how far the surface moves out at the point with each number of a section.
    gradients: Floats


@dataclass(frozen=True, eq=False)
class Surface:
    """Each row of ``knots`` is a section: its centre's x and y, its size, and its harmonics.

    The first is at z = ``low``, and the last at z = ``high``.
    """

    low: float
    high: float
    knots: Floats

    @classmethod
    def through(cls, levels: Floats, sections: Floats, spacing: float) -> "Surface":
        """Join sections at rising levels, with knots about ``spacing`` apart."""
        count = max(round((levels[-1] - levels[0]) / spacing), 1) + 1
        even = np.linspace(levels[0], levels[-1], count)
        knots = np.column_stack([np.interp(even, levels, column) for column in sections.T])
        return cls(float(levels[0]), float(levels[-1]), knots)

    @cached_property
    def levels(self) -> Floats:
        return np.linspace(self.low, self.high, len(self.knots))

    @property
    def spacing(self) -> float:
        return (self.high - self.low) / (len(self.knots) - 1)

    @cached_property
    def size(self) -> float:
        return float(np.median(self.knots[:, 2]))

    @cached_property
    def widths(self) -> Floats:
        """The greatest distance of each knot's outline from its centre."""
        if self.knots.shape[1] == 3:
            return self.knots[:, 2]
        return outline_radii(self.knots[:, 2], self.knots[:, 3:], _ANGLES).max(axis=1)

    def intervals(self, levels: ArrayLike) -> tuple[Ints, Floats]:
        """Return the knot before each level, and the share of the way to the next, up to 1."""
        steps = np.clip((np.asarray(levels) - self.low) / self.spacing, 0, len(self.knots) - 1)
        before = np.minimum(steps.astype(np.int64), len(self.knots) - 2)
        return before, steps - before

    def at(self, levels: ArrayLike) -> Floats:
        """Return the sections at some levels. Past an end, the last one runs straight on."""
        levels = np.atleast_1d(levels)
        before, share = self.intervals(levels)
        sections = self.knots[before] + share[:, None] * np.diff(self.knots, axis=0)[before]
        beyond = levels - np.clip(levels, self.low, self.high)
        sections[:, :2] += beyond[:, None] * self.slopes(levels)
        return sections

    def slopes(self, levels: ArrayLike) -> Floats:
        """Return dx/dz and dy/dz. Far past an end they come from as long a piece of the tube."""
        levels = np.atleast_1d(levels)
        inside = np.clip(levels, self.low, self.high)
        half = np.maximum(np.abs(levels - inside), self.spacing / 2)
        ends = np.clip([inside - half, inside + half], self.low, self.high)
        moves = [np.diff(np.interp(ends, self.levels, x), axis=0)[0] for x in self.knots.T[:2]]
        return np.column_stack(moves) / (ends[1] - ends[0])[:, None]

    def offsets(self, points: Floats) -> Offsets:
        return Offsets(*_offsets(points, self.low, self.spacing, self.knots, True))

    def distances(self, points: Floats) -> tuple[Floats, Floats]:
        """Return only the levels and the distances of ``offsets``, in half of the time."""
        levels, _, distances, _ = _offsets(points, self.low, self.spacing, self.knots, False)
        return levels, distances

    def rows_near(self, cloud: Cloud, reach: float, count: int | None = None) -> Ints:
        """Return, in order, free rows that include all those inside or within ``reach``.

        ``count`` keeps to the cloud's first rows.
        """
        rods = self._rods.copy()
        rods[:, 6] += reach
        halves = np.linalg.norm(rods[:, 3:6], axis=1)
        # Rods overlap enough to leave no wedge open at a bend, and run on past the two ends.
        turns = np.linalg.norm(np.diff(rods[:, 3:6] / halves[:, None], axis=0), axis=1)
        extra = rods[:, 6] * np.maximum(np.r_[0, turns], np.r_[turns, 0])
        extra[[0, -1]] += 2 * reach
        rods[:, 3:6] *= (1.001 + extra / halves)[:, None]
        rows = np.sort(cloud.rows_within(rods, count or len(cloud.points)))
        return rows[np.diff(rows, prepend=-1) > 0]

    @cached_property
    def _rods(self) -> Floats:
        centres = np.column_stack([self.knots[:, :2], self.levels])
        halves = np.diff(centres, axis=0) / 2
        radii = np.maximum(self.widths[1:], self.widths[:-1])
        return np.column_stack([centres[:-1] + halves, halves, radii])


@kernel
def _offsets(
    points: Floats, low: float, spacing: float, knots: Floats, is_whole: bool
) -> tuple[Floats, ...]:
    count, width = len(points), knots.shape[1]
    levels, angles, distances = np.empty(count), np.empty(count * is_whole), np.empty(count)
    gradients, harmonics = np.empty((count * is_whole, width)), np.empty(width - 3)
    frames = [
        frame((knots[j + 1, 0] - knots[j, 0]) / spacing, (knots[j + 1, 1] - knots[j, 1]) / spacing)
        for j in range(len(knots) - 1)
    ]
    for n in range(count):
        level = points[n, 2]
        for _ in range(2):  # A leaning section holds points of other z than its own.
            j = int(min(max((level - low) / spacing, 0), len(knots) - 2))
            e, f = frames[j]
            x, y = points[n, 0] - knots[j, 0], points[n, 1] - knots[j, 1]
            z = points[n, 2] - low - j * spacing
            p, q = x * e[0] + y * e[1] + z * e[2], x * f[0] + y * f[1] + z * f[2]
            level = points[n, 2] - p * e[2] - q * f[2]
        share = min(max((level - low) / spacing - j, 0.0), 1.0)
        size = knots[j, 2] + share * (knots[j + 1, 2] - knots[j, 2])
        for k in range(3, width):
            harmonics[k - 3] = knots[j, k] + share * (knots[j + 1, k] - knots[j, k])
        distances[n], normal_p, normal_q, rho = outward(p, q, size, harmonics)
        levels[n] = level
        if not is_whole:
            continue
        angles[n] = math.atan2(q, p)
        length = math.sqrt(p * p + q * q) + 1e-12 * size
        cos, sin = p / length, q / length
        gradients[n, 0] = normal_p * e[0] + normal_q * f[0]
        gradients[n, 1] = normal_p * e[1] + normal_q * f[1]
        gradients[n, 2] = (normal_p * cos + normal_q * sin) * rho / size
        rate, cos_k, sin_k = -0.5 * gradients[n, 2] * rho * rho / size, cos, sin
        for k in range(3, width, 2):
            cos_k, sin_k = cos_k * cos - sin_k * sin, sin_k * cos + cos_k * sin
            gradients[n, k], gradients[n, k + 1] = rate * cos_k, rate * sin_k
    return levels, angles, distances, gradients
