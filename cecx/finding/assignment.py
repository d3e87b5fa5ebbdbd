"""Give each point to the curve that explains it best, if any reaches it."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from cecx.finding.curve import FoundCurve
from cecx.finding.workers import Workers
from cecx.geometry.projection import project_each
from cecx.support.arrays import Floats, Ints

# A curve reaches hundreds of points, so smaller leaves would only slow the building of the tree.
_LEAF_SIZE = 64


class Assignment(NamedTuple):
    """Each point's curve or -1, and its phase and distance or NaN. All have shape (n,)."""

    labels: Ints
    phases: Floats
    distances: Floats


class _Reached(NamedTuple):
    """A row for each point and curve that reaches it."""

    rows: Ints
    scores: Floats  #: The logarithm of the curve's density of points there.
    labels: Ints
    phases: Floats
    distances: Floats


def assign(curves: Sequence[FoundCurve], points: Floats, n_workers: int = 1) -> Assignment:
    """Where curves cross, a point goes to the one whose points are densest at its distance."""
    n, tree = len(points), KDTree(points, _LEAF_SIZE, compact_nodes=False, balanced_tree=False)

    def reach(labels: Sequence[int]) -> list[_Reached]:
        by_order: dict[int, list[int]] = {}
        for label in labels:
            by_order.setdefault(len(curves[label].coefficients), []).append(label)
        return [_reached([curves[i] for i in own], own, tree) for own in by_order.values()]

    with Workers(n_workers) as workers:
        parts = workers.map_batches(reach, range(len(curves)))
    found = Assignment(np.full(n, -1), np.full(n, np.nan), np.full(n, np.nan))
    best = np.full(n, -np.inf)
    for part in parts:
        np.maximum.at(best, part.rows, part.scores)
        wins = np.flatnonzero(part.scores == best[part.rows])
        for values, own in zip(found, part[2:], strict=True):
            values[part.rows[wins]] = own[wins]
    return found


def _reached(curves: Sequence[FoundCurve], labels: Sequence[int], tree: KDTree) -> _Reached:
    """The curves have one order."""
    stack = np.array([curve.coefficients for curve in curves])
    reaches, sigmas, densities = np.array(
        [(curve.reach, curve.sigma, curve.n_points / curve.length) for curve in curves]
    ).T
    # No harmonic moves a point farther than its longer axis.
    waves = stack[:, 1:].reshape(len(curves), -1, 2, tree.m)
    bounds = np.linalg.norm(waves, 2, axis=(2, 3)).sum(axis=1) + reaches
    groups = tree.query_ball_point(stack[:, 0], bounds, return_sorted=False)
    counts = list(map(len, groups))
    rows = np.fromiter(chain.from_iterable(groups), np.int64, sum(counts))
    s, distances = project_each(stack, tree.data[rows], ends := np.cumsum([0, *counts]))
    phases = np.concatenate(list(map(FoundCurve.phases_at, curves, np.split(s, ends[1:-1]))))
    own = np.arange(len(curves)).repeat(counts)
    peaks = np.log(densities) - (tree.m - 1) * np.log(sigmas)
    scores = peaks[own] - 0.5 * (distances / sigmas[own]) ** 2
    every = _Reached(rows, scores, np.take(labels, own), phases, distances)
    return _Reached._make(values[distances <= reaches[own]] for values in every)
