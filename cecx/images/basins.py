"""A watershed that parts a relief only at its narrow necks."""

import numpy as np

from cecx.support.arrays import Floats
from cecx.support.compiled import inner_kernel, kernel


@kernel
def basins_of(height: Floats, order: np.ndarray, width: int, neck: float) -> np.ndarray:
    """Label the stretches between narrow necks: a watershed, taking the highest pixels first.

    ``height`` is flat, in rows of ``width``, and ``order`` lists the pixels to label, from the
    highest. Two basins are one if their pass is above ``neck`` times the lower peak.
    """
    basins, count = np.zeros(len(height), np.int64), 0
    roots, peaks = np.arange(len(order) + 1), np.zeros(len(order) + 1)
    for pixel in order:
        steepest, own, x = -np.inf, 0, pixel % width
        for dy in range(-1, 2):
            for dx in range(max(-1, -x), min(2, width - x)):
                beside = pixel + dy * width + dx
                if beside < 0 or beside >= len(height) or basins[beside] == 0:
                    continue
                first, second = _root(roots, own), _root(roots, int(basins[beside]))
                # Basins are numbered as their peaks fall, so the later has the lower peak.
                if own > 0 and height[pixel] > neck * peaks[max(first, second)]:
                    roots[max(first, second)] = min(first, second)
                slope = (height[beside] - height[pixel]) / np.sqrt(dx * dx + dy * dy)
                if slope > steepest:
                    steepest, own = slope, second
        if own == 0:
            count += 1
            own, peaks[count] = count, height[pixel]
        basins[pixel] = own
    for pixel in order:
        basins[pixel] = _root(roots, int(basins[pixel]))
    return basins


@inner_kernel
def _root(roots: np.ndarray, basin: int) -> int:
    while roots[basin] != basin:
        basin = roots[basin]
    return basin
