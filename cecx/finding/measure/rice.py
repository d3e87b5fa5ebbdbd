"""The bias of a thick ring's radius, since noise along a curve also carries points outward."""

import math

# The correction sets in between these shares of the radius for σ. Below them the bias is under
# 0.13%, and the fit stays that of least squares.
_ONSET = (0.05, 0.1)
# A thicker band has no hole, and the series below no longer holds.
_THICKEST = 0.42


def rice_excess(mean: float, spread: float) -> float:
    """By how much the mean distance from a circle's centre exceeds its radius.

    That distance follows Rice's law. Its mean square is r² + 2σ², and its variance, ``spread``
    squared, is σ²(1 − σ²/2r²) to second order.
    """
    spread = min(spread, _THICKEST * mean)
    variance = spread**2 * (1 + spread**2 / (2 * mean**2 - 6 * spread**2))
    excess = mean - math.sqrt(mean**2 + spread**2 - 2 * variance)
    return excess * min(max((spread / mean - _ONSET[0]) / (_ONSET[1] - _ONSET[0]), 0.0), 1.0)
