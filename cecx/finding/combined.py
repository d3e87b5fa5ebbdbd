"""Which search runs: the one that the learned judge decides, the contrast test's, or both.

The judge is the more sensitive to thick and sparse circles. The test is still the surer on other
shapes, and on thin arcs.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from cecx.finding.assignment import assign
from cecx.finding.curve import FoundCurve, as_near_miss
from cecx.finding.finder import find_curves
from cecx.finding.known import Known
from cecx.finding.learned.finder import Findings, examine
from cecx.support.arrays import Floats

# A search for any shape takes the judge about a second for each thousand points. Where the test
# has found too little, it looks again at no more than this many.
_MOST_FOR_SECOND_LOOK = 2000


def find_and_explain(
    points: Floats, known: Known, rng: Generator, n_workers: int, tick: Callable[[int], object]
) -> Findings:
    """Return the curves and the near misses, each with the surest first."""

    def by_test(rows: Floats) -> list[FoundCurve]:
        return find_curves(rows, known, rng, None, n_workers, tick)

    if known.shape == "circle":
        # A curve below the threshold is held back at the end, or the test would find it again.
        lax = known._replace(min_probability=min(known.min_probability, 0.5))
        found = examine(points, lax, rng, None, n_workers, tick)
        if known.n_curves:
            return found
        rest = points[assign(found.curves, points).labels < 0]
        others = [curve for curve in by_test(rest) if _is_new(curve, found.curves)]
        misses = [miss for miss in found.rejected if _is_new(miss, others)]
        return _by_probability(Findings(found.curves + others, misses), known)
    curves = by_test(points)
    if len(curves) < (known.n_curves or 1) and len(points) <= _MOST_FOR_SECOND_LOOK:
        found = examine(points, known, rng, None, n_workers, tick)
        # The judge takes the inside of lines that cross for a free curve, which the test does not.
        kept = [curve for curve in found.curves if known.n_curves or curve.shape != "curve"]
        if len(kept) > len(curves) or not curves:
            return Findings(kept, found.rejected)
    return _by_probability(Findings(curves, []), known)


def _is_new(curve: FoundCurve, others: list[FoundCurve]) -> bool:
    """Whether a circle is more than the fringe of another. Close concentric rings are new."""
    centre, radius = curve.coefficients[0], curve.length / (2 * np.pi)
    return not any(
        np.linalg.norm(other.coefficients[0] - centre) + abs(other.length / (2 * np.pi) - radius)
        < 2 * max(curve.reach, other.reach)
        for other in others
    )


def _by_probability(found: Findings, known: Known) -> Findings:
    least = 0.0 if known.n_curves else known.min_probability
    ranked = sorted(found.curves, key=lambda curve: -curve.evidence)
    misses = [as_near_miss(curve, "threshold") for curve in ranked if curve.probability < least]
    return Findings(
        [curve for curve in ranked if curve.probability >= least],
        sorted(misses + found.rejected, key=lambda miss: -miss.evidence),
    )
