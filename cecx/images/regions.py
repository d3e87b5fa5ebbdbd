"""What is measured on an object's own pixels, as scikit-image's ``regionprops`` defines it."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import ndimage

from cecx.data.reading.pixel_size import PixelSize
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inner_kernel, kernel

SHAPE_COLUMNS = ("feret_max", "feret_min", "feret_angle", "solidity")
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    "mean": np.mean,
    "std": np.std,
    "min": np.min,
    "max": np.max,
    "median": np.median,
    "integrated": np.sum,
}
INTENSITY_COLUMNS = tuple(f"{name}_intensity" for name in _STATISTICS)
_EMPTY = -(2**30)  # The end of a row with no pixel: further in than any column, on either side.


def shape_measures(objects: np.ndarray, size: PixelSize) -> Iterator[dict[str, float]]:
    """Yield the Feret diameters and the solidity of the objects numbered 1, 2 and so on."""
    boxes = [(y.start, y.stop, x.start, x.stop) for y, x in ndimage.find_objects(objects)]
    shapes, numbers = np.empty((len(boxes), 4)), np.ascontiguousarray(objects, np.int32)
    if boxes:
        _measure_shapes(numbers, np.array(boxes), float(size.width), float(size.height), shapes)
    return (dict(zip(SHAPE_COLUMNS, row, strict=True)) for row in shapes.tolist())


def intensities(objects: np.ndarray, image: np.ndarray) -> Iterator[dict[str, float | None]]:
    """Yield each object's statistics, without its missing pixels. Colours are averaged."""
    for number, box in enumerate(ndimage.find_objects(objects), 1):
        values = image[box][objects[box] == number].astype(np.float64)
        values = values.mean(axis=1) if values.ndim == 2 else values
        values = values[np.isfinite(values)]
        found = (float(of(values)) if len(values) else None for of in _STATISTICS.values())
        yield dict(zip(INTENSITY_COLUMNS, found, strict=True))


@kernel
def _measure_shapes(
    objects: np.ndarray, boxes: Ints, width: float, height: float, shapes: Floats
) -> None:
    """Fill a row of ``shapes`` for each object. A box is its top, bottom, left and right.

    The hull is that of the middles of the pixels' sides. It is found as a left and a right chain,
    in half pixels, so that all of its arithmetic is exact.
    """
    most = 2 * objects.shape[0] + 1
    ends, reach = np.empty((2, most), np.int64), np.empty(most, np.int64)
    chain, hull = np.empty(most, np.int64), np.empty((2 * most, 2))
    for index in range(len(boxes)):
        top, left = boxes[index, 0], boxes[index, 2]
        n_rows, area = boxes[index, 1] - top, 0
        for row in range(n_rows):
            ends[0, row] = ends[1, row] = _EMPTY
            for column in range(left, boxes[index, 3]):
                if objects[top + row, column] == index + 1:
                    ends[0, row], ends[1, row] = max(ends[0, row], -column), column
                    area += 1
        # regionprops takes the greatest width from the pixels within the hull, in a second round.
        for is_convex in (False, True):
            count = 0
            for side in range(2):
                length = _convex_chain(ends[side], n_rows, reach, chain)
                for place in range(length):
                    step = chain[place if side else length - 1 - place]
                    hull[count, 0] = (side - 0.5) * width * reach[step]
                    hull[count, 1] = 0.5 * height * step
                    count += 1
            if is_convex:
                shapes[index, 0], shapes[index, 2] = _longest_chord(hull, count)
            else:
                shapes[index, 1], convex_area = _least_width(hull, count), n_rows
                for row in range(n_rows):
                    convex_area += ends[0, row] + ends[1, row]
                shapes[index, 3] = area / convex_area


@inner_kernel
def _convex_chain(ends: Ints, n_rows: int, reach: Ints, chain: Ints) -> int:
    """Find one side of the hull by Andrew's monotone chain, and return its count of vertices.

    ``ends`` has each row's outermost column, and is moved out to the last pixel within the hull.
    ``reach`` gets how far the object extends at each half row, and ``chain`` the hull's half rows.
    """
    reach[0], length = 2 * ends[0], 0
    for row in range(n_rows):
        reach[2 * row + 1] = 2 * ends[row] + 1
        reach[2 * row + 2] = 2 * max(ends[row], ends[min(row + 1, n_rows - 1)])
    for step in range(2 * n_rows + 1):
        while length >= 2:
            a, b = chain[length - 2], chain[length - 1]
            if (reach[b] - reach[a]) * (step - a) > (reach[step] - reach[a]) * (b - a):
                break
            length -= 1
        chain[length] = step
        length += 1
    for place in range(length - 1):
        a, b = chain[place], chain[place + 1]
        for row in range(a // 2, b // 2):
            rise = (reach[b] - reach[a]) * (2 * row + 1 - a)
            ends[row] = (reach[a] * (b - a) + rise) // (2 * (b - a))
    return length


@inner_kernel
def _longest_chord(hull: Floats, count: int) -> tuple[float, float]:
    """Return its length, and its direction in degrees from x toward y."""
    most, across, down = 0.0, 0.0, 0.0
    for i in range(count):
        for j in range(i):
            x, y = hull[i, 0] - hull[j, 0], hull[i, 1] - hull[j, 1]
            if x * x + y * y > most:
                most, across, down = x * x + y * y, x, y
    return math.sqrt(most), math.degrees(math.atan2(down, across)) % 180


@inner_kernel
def _least_width(hull: Floats, count: int) -> float:
    """A convex polygon is narrowest across one of its sides."""
    least = math.inf
    for i in range(count):
        after = (i + 1) % count
        x, y, farthest = hull[after, 0] - hull[i, 0], hull[after, 1] - hull[i, 1], 0.0
        for j in range(count):
            moment = x * (hull[j, 1] - hull[i, 1]) - y * (hull[j, 0] - hull[i, 0])
            farthest = max(farthest, abs(moment))
        if x or y:
            least = min(least, farthest / math.sqrt(x * x + y * y))
    return least
