"""Give each point to the curve that explains it best, if any reaches it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from cecx.finding.curve import FoundCurve
from cecx.finding.workers import Workers
from cecx.support.arrays import Floats, Ints


class Assignment(NamedTuple):
    """Each point's curve or -1, and its phase and distance or NaN. All have shape (n,)."""

    labels: Ints
    phases: Floats
    distances: Floats


def assign(curves: Sequence[FoundCurve], points: Floats, n_workers: int = 1) -> Assignment:
    """Where curves cross, a point goes to the one whose points are densest at its distance."""
    n, n_across = len(points), points.shape[1] - 1
    found = Assignment(np.full(n, -1), np.full(n, np.nan), np.full(n, np.nan))
    best, tree = np.full(n, -np.inf), KDTree(points, balanced_tree=False)

    def near(curve: FoundCurve) -> tuple[Ints, Floats, Floats, Floats]:
        # No harmonic moves a point farther than its longer axis.
        waves = curve.coefficients[1:].reshape(-1, 2, points.shape[1])
        bound = np.linalg.norm(waves, 2, axis=(1, 2)).sum() + curve.reach
        rows = np.array(tree.query_ball_point(curve.coefficients[0], bound), np.int64)
        phases, distances = curve.locate(points[rows])
        peak = np.log(curve.n_points / curve.length) - n_across * np.log(curve.sigma)
        scores, is_near = peak - 0.5 * (distances / curve.sigma) ** 2, distances <= curve.reach
        return rows[is_near], phases[is_near], distances[is_near], scores[is_near]

    with Workers(n_workers) as workers:
        reached = workers.map(near, curves)
    for label, (rows, phases, distances, scores) in enumerate(reached):
        wins = scores > best[rows]
        rows = rows[wins]
        best[rows], found.labels[rows] = scores[wins], label
        found.phases[rows], found.distances[rows] = phases[wins], distances[wins]
    return found
