"""How deep each pixel of a label image lies in its region."""

import numpy as np

from cecx.support.compiled import kernel

# Borgefors' steps for a 3 × 3 chamfer, which keep it within 4.5% of the Euclidean distance.
_STRAIGHT, _DIAGONAL = 0.955, 1.369


def distances_to_edges(labels: np.ndarray) -> np.ndarray:
    """The distance from each pixel to the nearest change of label. The frame is no edge.

    Pixels on either side of a change get 0.5. The background is a region like any other.
    """
    distances = np.full(labels.shape, sum(labels.shape), np.float32)
    _chamfer(np.ascontiguousarray(labels, np.int32), distances)
    return distances


def relative_depths(labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each pixel's depth, from 0 outside to 1 at its object's deepest, and the widths.

    The width of an object is that of the largest disc inside it. Widths begin at label 0.
    """
    distances = distances_to_edges(labels)
    deepest = np.zeros(labels.max() + 1, np.float32)
    np.maximum.at(deepest, labels.ravel(), distances.ravel())
    deepest[0] = np.inf
    distances /= deepest[labels]
    deepest[0] = 0
    return distances, 2 * deepest


@kernel
def _chamfer(labels: np.ndarray, distances: np.ndarray) -> None:
    height, width = labels.shape
    for step in (1, -1):
        for i in range(height):
            y = i if step == 1 else height - 1 - i
            for j in range(width):
                x = j if step == 1 else width - 1 - j
                own, least = labels[y, x], distances[y, x]
                if j:
                    is_same = labels[y, x - step] == own
                    least = min(least, distances[y, x - step] + _STRAIGHT if is_same else 0.5)
                if i:
                    is_same = labels[y - step, x] == own
                    least = min(least, distances[y - step, x] + _STRAIGHT if is_same else 0.5)
                    if x > 0:
                        least = min(least, distances[y - step, x - 1] + _DIAGONAL)
                    if x < width - 1:
                        least = min(least, distances[y - step, x + 1] + _DIAGONAL)
                distances[y, x] = least
