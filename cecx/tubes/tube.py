"""A tube that was found, in the scan's own coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cecx.support.arrays import Bools, Floats, Ints
from cecx.tubes.cloud import Cloud
from cecx.tubes.section import frame, outline_radii
from cecx.tubes.surface import Surface

_ROWS_AT_ONCE = 2_000_000  # Labelling them takes some 200 MB.


class Placement(NamedTuple):
    """How a scan's coordinates become those of the search: near zero, with ``axis`` last."""

    origin: Floats
    axis: int

    def to_local(self, points: Floats) -> Floats:
        local = np.take(points, (np.arange(3) + self.axis + 1) % 3, axis=-1)
        local -= np.roll(self.origin, 2 - self.axis)
        return local

    def to_scan(self, points: Floats) -> Floats:
        return np.roll(points, self.axis - 2, axis=-1) + self.origin


class Sections(NamedTuple):
    """Sections square to a tube, with an entry of each array for each. docs/stems.md has more."""

    height: Floats  #: Above the ground at the tube's foot, or else the coordinate along the axis.
    centre: Floats  #: (n, 3)
    radius: Floats  #: The outline's length over 2π.
    radius_se: Floats
    centre_se: Floats
    area: Floats
    area_se: Floats
    coverage: Floats  #: The share of the way round that has points.
    n_points: Ints
    seen: Bools  #: False where the section is bridged from its neighbours.

    def records(self) -> list[dict[str, Any]]:
        rows = zip(*(column.tolist() for column in self), strict=True)
        return [dict(zip(self._fields, row, strict=True)) for row in rows]


@dataclass(frozen=True, eq=False)
class FoundTube:
    """A run of closed sections along a smooth line.

    Attributes
    ----------
    shape : {"circle", "ellipse", "curve"}
    main : Sections
        The one section at ``at``, or else at the middle. ``centre`` and ``radius`` are its.
    sections : Sections
        The sections at each multiple of ``step``.
    lean : float
        The angle in degrees between the axis and the line through the tube's ends.
    length, volume, volume_se : float
        From the ground, or from the first end, to the last end that the scan shows.
    sigma : float
        The standard deviation of the points across the surface.
    n_points : int
    probability : float
        How sure it is that this is a tube.
    surface, placement, datum, reach
        The fitted surface, its coordinates, its z at a height of 0, and the largest distance at
        which a point belongs to it.
    """

    shape: str
    main: Sections
    sections: Sections
    lean: float
    length: float
    volume: float
    volume_se: float
    sigma: float
    n_points: int
    probability: float
    surface: Surface
    placement: Placement
    datum: float
    reach: float

    @property
    def centre(self) -> Floats:
        return self.main.centre[0]

    @property
    def radius(self) -> float:
        return float(self.main.radius[0])

    @property
    def radius_se(self) -> float:
        return float(self.main.radius_se[0])

    def outlines(self, sections: Sections | None = None, n: int = 64) -> Floats:
        """Return polygons of shape (n_sections, n, 3), by default those of ``sections``."""
        sections = sections or self.sections
        levels, angles = sections.height + self.datum, 2 * np.pi * np.arange(n) / n
        knots = self.surface.at(levels)
        flat = outline_radii(knots[:, 2], knots[:, 3:], angles) * np.exp(1j * angles)
        lengths = np.abs(flat - np.roll(flat, 1, axis=1)).sum(axis=1) / np.sinc(1 / n)
        flat *= (2 * np.pi * sections.radius / lengths)[:, None]
        axes = np.array([frame(*slopes) for slopes in self.surface.slopes(levels)])
        offsets = np.stack([flat.real, flat.imag], axis=2) @ axes
        return self.placement.to_scan(np.column_stack([knots[:, :2], levels])[:, None] + offsets)

    def describe(self) -> dict[str, Any]:
        """Return the measurements, as JSON values."""
        whole = ("lean", "length", "volume", "volume_se", "sigma", "n_points", "probability")
        return {
            "shape": self.shape,
            **_with_diameter(self.main.records()[0]),
            **{name: getattr(self, name) for name in whole},
            "sections": list(map(_with_diameter, self.sections.records())),
        }


def _with_diameter(record: dict[str, Any]) -> dict[str, Any]:
    return record | {"diameter": 2 * record["radius"], "diameter_se": 2 * record["radius_se"]}


def label_points(tubes: Sequence[FoundTube], points: Floats) -> Ints:
    """Give each point of the scan the tube on whose surface it lies, or -1."""
    labels = np.full(len(points), -1)
    for start in range(0, len(points) if tubes else 0, _ROWS_AT_ONCE):
        local = tubes[0].placement.to_local(points[start : start + _ROWS_AT_ONCE])
        shells = [(tube.surface, tube.reach) for tube in tubes]
        labels[start : start + _ROWS_AT_ONCE] = nearest_shells(shells, local)
    return labels


def nearest_shells(shells: Sequence[tuple[Surface, float]], points: Floats) -> Ints:
    """Label points by the nearest surface that has them within its reach, or by -1."""
    labels, nearest = np.full(len(points), -1), np.ones(len(points))
    if not shells or not len(points):
        return labels
    cloud = Cloud(points)
    for label, (surface, reach) in enumerate(shells):
        if len(rows := surface.rows_near(cloud, reach)):
            levels, distances = surface.distances(points[rows])
            beyond = np.maximum(surface.low - levels, levels - surface.high)
            misses = np.maximum(np.abs(distances), beyond) / reach
            is_nearer = misses < nearest[rows]
            labels[rows[is_nearer]], nearest[rows[is_nearer]] = label, misses[is_nearer]
    return labels
