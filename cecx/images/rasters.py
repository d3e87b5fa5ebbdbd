"""Between pixels and polygons, for the many small objects on which a library's overhead shows."""

import numpy as np

from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import kernel


@kernel
def covered(polygon: Floats, height: int, width: int) -> Bools:
    """Return which pixels have their centres inside a polygon, by the parity of crossings."""
    inside = np.zeros((height, width), np.bool_)
    for i in range(len(polygon)):
        x0, y0, x1, y1 = polygon[i - 1, 0], polygon[i - 1, 1], polygon[i, 0], polygon[i, 1]
        for row in range(max(int(np.ceil(min(y0, y1))), 0), min(int(np.ceil(max(y0, y1))), height)):
            column = max(int(np.ceil(x0 + (row - y0) * (x1 - x0) / (y1 - y0))), 0)
            if column < width:
                inside[row, column] = not inside[row, column]
    for row in range(height):
        for column in range(1, width):
            inside[row, column] ^= inside[row, column - 1]
    return inside


@kernel
def overlap(polygon: Floats, pixels: Bools) -> float:
    """The intersection over the union, in pixels. The polygon may reach past the array."""
    left, top, inside = _stamp(polygon)
    shared = 0
    for y in range(max(top, 0), min(top + inside.shape[0], pixels.shape[0])):
        for x in range(max(left, 0), min(left + inside.shape[1], pixels.shape[1])):
            shared += inside[y - top, x - left] and pixels[y, x]
    return shared / (pixels.sum() + inside.sum() - shared)


@kernel
def paint(labels: np.ndarray, polygon: Floats, number: int) -> None:
    """Give the number to each pixel within the polygon that is still 0."""
    left, top, inside = _stamp(polygon)
    for y in range(max(top, 0), min(top + inside.shape[0], labels.shape[0])):
        for x in range(max(left, 0), min(left + inside.shape[1], labels.shape[1])):
            if inside[y - top, x - left] and not labels[y, x]:
                labels[y, x] = number


@kernel
def _stamp(polygon: Floats) -> tuple[int, int, Bools]:
    """Return the corner of the polygon's box, and the pixels within that it covers."""
    left, top = int(np.floor(polygon[:, 0].min())), int(np.floor(polygon[:, 1].min()))
    moved, width, height = np.empty(polygon.shape), 1, 1
    for i in range(len(polygon)):
        moved[i, 0], moved[i, 1] = polygon[i, 0] - left, polygon[i, 1] - top
        width, height = max(width, int(moved[i, 0]) + 1), max(height, int(moved[i, 1]) + 1)
    return left, top, covered(moved, height, width)


def border_of(array: np.ndarray) -> np.ndarray:
    return np.concatenate([array[0], array[-1], array[:, 0], array[:, -1]])
