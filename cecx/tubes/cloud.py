"""Points sorted into the cells of a grid, to find those within a piece of tube quickly."""

import math

import numpy as np

from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

_POINTS_PER_CELL = 6  # Most cells are empty, and one on a stem has about a slab's points.
_MOST_CELLS_ALONG = 1000  # So that a flat or thin cloud has no more cells than a solid one.
_SAMPLE = 5000
_LEAST_SAMPLE, _SAMPLE_RATIO = 20_000, 5


class Cloud:
    """Points, and which of them no tube has taken.

    If the points are in random order, the first n are a fair sample of them. ``counts`` holds the
    sizes of such samples, from small to whole. ``order`` lists the rows cell by cell.
    """

    def __init__(self, points: Floats) -> None:
        self.points, self.is_free = points, np.ones(len(points), bool)
        self.counts = [len(points)]
        while self.counts[0] > _SAMPLE_RATIO * _LEAST_SAMPLE:
            self.counts.insert(0, self.counts[0] // _SAMPLE_RATIO)
        # Far strays must not widen the grid. They fall in its outer cells.
        low, high = np.quantile(points[:: len(points) // _SAMPLE + 1], [0.001, 0.999], axis=0)
        sides = np.maximum(high - low, (high - low).max() / _MOST_CELLS_ALONG or 1.0)
        cell = float(np.cbrt(sides.prod() * _POINTS_PER_CELL / len(points)))
        grid = low, cell, (sides / cell).astype(np.int64) + 1
        starts, self.order, in_order = _sort(np.ascontiguousarray(points), *grid)
        self._index = (*grid, starts, self.order, in_order)

    def rows_within(self, rods: Floats, count: int) -> Ints:
        """Return the free rows below ``count`` that lie in each rod, in turn.

        A rod is a solid cylinder: its middle, the step from there to one end, and its radius.
        """
        return _rows_within(rods, count, self.is_free, *self._index)


@inline_kernel
def _cell(value: float, axis: int, corner: Floats, cell: float, shape: Ints) -> int:
    steps = (value - corner[axis]) / cell
    return int(min(steps, shape[axis] - 1.0)) if steps > 0 else 0  # NaN too stays in the grid.


@kernel
def _sort(points: Floats, corner: Floats, cell: float, shape: Ints) -> tuple[Ints, Ints, Floats]:
    """Sort by counting, which leaves the rows of each cell rising."""
    cells, starts = np.zeros(len(points), np.int64), np.zeros(shape.prod() + 2, np.int64)
    for n in range(len(points)):
        for axis in range(3):
            cells[n] = cells[n] * shape[axis] + _cell(points[n, axis], axis, corner, cell, shape)
        starts[cells[n] + 2] += 1
    for i in range(1, len(starts)):
        starts[i] += starts[i - 1]
    order, in_order = np.empty(len(points), np.int64), np.empty((len(points), 3))
    for n in range(len(points)):
        place = starts[cells[n] + 1]
        starts[cells[n] + 1], order[place] = place + 1, n
        for axis in range(3):
            in_order[place, axis] = points[n, axis]
    return starts, order, in_order


@kernel
def _rows_within(
    rods: Floats,
    count: int,
    is_free: Bools,
    corner: Floats,
    cell: float,
    shape: Ints,
    starts: Ints,
    order: Ints,
    points: Floats,
) -> Ints:
    found, box = [0 for _ in range(0)], np.empty((3, 2), np.int64)
    for rod in rods:
        half_squared = rod[3] ** 2 + rod[4] ** 2 + rod[5] ** 2
        for axis in range(3):
            step = rod[3 + axis]
            extent = abs(step) + rod[6] * math.sqrt(max(1 - step * step / half_squared, 0.0))
            box[axis, 0] = _cell(rod[axis] - extent, axis, corner, cell, shape)
            box[axis, 1] = _cell(rod[axis] + extent, axis, corner, cell, shape) + 1
        for i in range(box[0, 0], box[0, 1]):
            for j in range(box[1, 0], box[1, 1]):
                column = (i * shape[1] + j) * shape[2]
                for k in range(column + box[2, 0], column + box[2, 1]):
                    for n in range(starts[k], starts[k + 1]):
                        if order[n] >= count:
                            break
                        x, y = points[n, 0] - rod[0], points[n, 1] - rod[1]
                        z = points[n, 2] - rod[2]
                        along = (x * rod[3] + y * rod[4] + z * rod[5]) ** 2 / half_squared
                        is_near = x * x + y * y + z * z - along <= rod[6] ** 2
                        if is_near and along <= half_squared and is_free[order[n]]:
                            found.append(order[n])
    rows = np.empty(len(found), np.int64)
    for n in range(len(found)):
        rows[n] = found[n]
    return rows
