"""Closed polygons in the plane, as kernels, since an image may hold many thousands."""

import numpy as np

from cecx.support.arrays import Floats
from cecx.support.compiled import kernel


@kernel
def resample(polygon: Floats, points: Floats) -> float:
    """Fill ``points`` at equal steps along the polygon from its first vertex. Return its length."""
    n, length = len(polygon), 0.0
    sides = np.empty(n)
    for i in range(n):
        dx, dy = polygon[(i + 1) % n, 0] - polygon[i, 0], polygon[(i + 1) % n, 1] - polygon[i, 1]
        sides[i] = np.sqrt(dx * dx + dy * dy) + 1e-12
        length += sides[i]
    i, passed = 0, 0.0
    for j in range(len(points)):
        while passed + sides[i] < length * j / len(points):
            passed += sides[i]
            i += 1
        part = (length * j / len(points) - passed) / sides[i]
        for axis in range(2):
            points[j, axis] = (1 - part) * polygon[i, axis] + part * polygon[(i + 1) % n, axis]
    return length


@kernel
def centroid(polygon: Floats) -> tuple[float, float]:
    """The centre of the area, or of the vertices if there is no area."""
    x, y = polygon[:, 0].mean(), polygon[:, 1].mean()
    total = sum_x = sum_y = 0.0
    for i in range(len(polygon)):
        x0, y0 = polygon[i - 1, 0] - x, polygon[i - 1, 1] - y
        x1, y1 = polygon[i, 0] - x, polygon[i, 1] - y
        area = x0 * y1 - y0 * x1
        total, sum_x, sum_y = total + area, sum_x + area * (x0 + x1), sum_y + area * (y0 + y1)
    return (x + sum_x / (3 * total), y + sum_y / (3 * total)) if total else (x, y)
