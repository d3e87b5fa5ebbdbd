"""Score curves that were found: against reference outlines, and against known phases."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from cecx.geometry.projection import hausdorff
from cecx.support.arrays import Bools, Floats, Ints


def match_curves(reported: Sequence[Floats], references: Floats, tolerances: Floats) -> Ints:
    """Give each reported polygon a reference of its own, or -1, so that the most have one.

    A pair may match if the Hausdorff distance between their whole outlines is within the
    reference's tolerance.
    """
    if not len(reported) or not len(references):
        return np.full(len(reported), -1)
    boxes = np.hstack([references.min(axis=1), references.max(axis=1)])
    is_close = np.zeros((len(reported), len(references)), bool)
    for i, polygon in enumerate(reported):
        # Outlines within a distance have bounding boxes within it too.
        apart = np.abs(boxes - np.r_[polygon.min(axis=0), polygon.max(axis=0)]).max(axis=1)
        for j in np.flatnonzero(apart <= tolerances):
            is_close[i, j] = hausdorff(polygon, references[j]) <= tolerances[j]
    return maximum_bipartite_matching(csr_array(is_close), perm_type="column").astype(np.int64)


def on_doubtful(reported: Sequence[Floats], doubtful: Floats, tolerance: float) -> Bools:
    """Return which polygons lie on an outline that may or may not be real."""
    tolerances = np.full(len(doubtful), tolerance)
    return np.array([match_curves([one], doubtful, tolerances)[0] >= 0 for one in reported], bool)


def detection_scores(matches: Ints, n_references: int) -> dict[str, float]:
    """Count what ``match_curves`` gave. Without references there is no F1."""
    found = int(np.count_nonzero(matches >= 0))
    scores = {"references": n_references, "found": found, "wrong": len(matches) - found}
    return {**scores, **({"f1": 2 * found / (len(matches) + n_references)} if n_references else {})}


def phase_error(phases: Floats, truth: Floats) -> float:
    """The mean circular difference, in cycles, after the best shift and direction.

    >>> round(phase_error(np.array([0.9, 0.6, 0.4]), np.array([0.0, 0.3, 0.8])), 6)
    0.1
    """
    errors = []
    for direction in (1, -1):
        # The best shift is a circular median, and so one of the differences. From each, the sum
        # runs over the half turn that follows it and the half turn before it.
        ordered = np.sort((direction * phases - truth) % 1)
        twice, starts = np.r_[ordered, ordered + 1], np.arange(n := len(ordered))
        sums, middles = np.r_[0, np.cumsum(twice)], np.searchsorted(twice, ordered + 0.5)
        after = sums[middles] - sums[starts] - (middles - starts) * ordered
        before = (starts + n - middles) * (ordered + 1) - (sums[starts + n] - sums[middles])
        errors.append((after + before).min() / n)
    return float(min(errors))
