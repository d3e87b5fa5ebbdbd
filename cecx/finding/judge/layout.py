"""The places along a curve, and the order of the numbers that the judge is shown."""

import numpy as np
from numpy.typing import NDArray

from cecx.support.arrays import Floats
from cecx.support.compiled import inline_kernel

Singles = NDArray[np.float32]

#: The places along a curve. A quarter of a circle has eight, enough to show how its ends leave it.
N_PLACES = 32
#: The first channel of each group: strips of open points at two scales, half as many of other
#: curves' points, three shells out of the plane at each scale, and the curve's own points and path.
NEAR, FAR, NEAR_CLAIMED, FAR_CLAIMED, OFF_PLANE, OWN = 0, 16, 28, 36, 42, 48
N_CHANNELS = 54
#: The first summary of each group: the curve's own points, its fit, each strip's count over all
#: places, and what lies around the two ends of its longest gap.
OF_POINTS, OF_FIT, OF_STRIPS, OF_ENDS = 0, 11, 23, 71
N_SUMMARIES = 95
#: The two summaries that give the shape.
IS_CIRCLE, IS_ELLIPSE = OF_FIT + 3, OF_FIT + 4


@inline_kernel
def cell_of(place: float, start: float, n: int) -> int:
    """Which of n equal parts of a curve, counted from ``start``, holds a place."""
    return int((place - start + 2) * n) % n


@inline_kernel
def strip_of(distance: float, edges: Floats) -> int:
    """The number of the first edge that is past a distance."""
    strip = 0
    for edge in edges:
        strip += distance >= edge
    return strip
