"""Find the pieces of tube in one tile, from coarse scales to fine."""

import numpy as np
from scipy.spatial import KDTree

from cecx.support.arrays import Floats, Ints
from cecx.tubes.candidate import Candidate, first_odds, fit_candidate, reach_of, rows_about
from cecx.tubes.judging import is_sure, log_odds
from cecx.tubes.seeds import BALL, Seed, find_seeds
from cecx.tubes.tracking import Cloud, follow
from cecx.tubes.wanted import Wanted

#: A point belongs to a tube within this many standard deviations of its surface.
SHELL = 3.0

# Log odds below which a piece is not kept, and below which a track is not even fitted.
HOPELESS, _HOPELESS_TRACK = -2.0, -4.0
_FIRST_POINTS = 4000  # A track is first judged on these.
_THINNING = 3  # From each scale to the next. A ball on a surface then widens by 1.7.
# Balls are drawn about every n-th point: often enough that each point is in two of them, and in a
# small cloud, where time is no matter, in many.
_STRIDES, _BALLS = (4, 48), 15_000
# A slab of a dense cloud has points enough in a fifth of it, or a twenty-fifth.
_TREE_SHARES, _DENSE = (25, 5), 20_000
_LEAST_POINTS, _SMALL_BALL = 24, 36


def make_cloud(points: Floats) -> Cloud:
    counts = [len(points) // share for share in _TREE_SHARES if len(points) > _DENSE * share]
    trees = [quick_tree(points[:count]) for count in (*counts, len(points))]
    return Cloud(points, trees, np.ones(len(points), bool))


def find_pieces(points: Floats, wanted: Wanted) -> list[Candidate]:
    """Search points that are in random order, so that the first n are a fair sample of them."""
    if len(points) < _LEAST_POINTS:
        return []
    cloud, pieces = make_cloud(points), []
    stride, counts = int(np.clip(len(points) // _BALLS, *_STRIDES)), [len(points)]
    while counts[-1] >= _THINNING * BALL:
        counts.append(counts[-1] // _THINNING)
    # Smaller balls come last, for thin stems that have few points between one branch and the next.
    for count, ball in [*((count, BALL) for count in reversed(counts)), (len(points), _SMALL_BALL)]:
        rows = np.flatnonzero(cloud.is_free[:count])
        if len(rows) < _LEAST_POINTS:
            continue
        free, tried = points[rows], np.zeros(len(points))  # The size of a track through each point.
        for seed in find_seeds(
            free, quick_tree(free), np.arange(0, len(rows), stride), ball, wanted
        ):
            own, size = rows[seed.rows], seed.cylinder[4]
            is_spent = ~cloud.is_free[own] | (np.abs(tried[own] - size) < 0.3 * size)
            if is_spent.mean() > 0.5:
                continue
            piece, on = grow(seed._replace(rows=own), cloud, wanted)
            tried[own if on is None else on] = size
            pieces += [piece] if piece else []
    return pieces


def grow(seed: Seed, cloud: Cloud, wanted: Wanted) -> tuple[Candidate | None, Ints | None]:
    """Follow a seed, and take the tube's points if it is one. Also return the rows on its track."""
    if not (track := follow(seed, cloud, bool(wanted.terrain))):
        return None, None
    for tree in cloud.trees:
        rows = track.surface.rows_near(tree, reach_of(track))
        if len(rows := rows[cloud.is_free[rows]]) > _FIRST_POINTS / 2:
            break
    first, distances = rows_about(track, cloud.points, rows[:_FIRST_POINTS])
    if first_odds(track, cloud.points[first], tree.n) < _HOPELESS_TRACK:
        return None, np.union1d(seed.rows, first[np.abs(distances) < SHELL * track.sigma])
    rows = track.surface.rows_near(cloud.trees[-1], reach_of(track))
    rows = rows_about(track, cloud.points, rows[cloud.is_free[rows]])[0]
    if not (candidate := fit_candidate(track, cloud.points[rows], wanted.shape, len(cloud.points))):
        return None, None
    distances = candidate.surface.offsets(cloud.points[rows]).distances
    on, odds = rows[np.abs(distances) < SHELL * candidate.sigma], log_odds(candidate.traits)
    if is_sure(candidate.traits):
        cloud.is_free[on] = False
    return candidate if odds > HOPELESS else None, on


def quick_tree(points: Floats) -> KDTree:
    return KDTree(points, 32, compact_nodes=False, balanced_tree=False)  # Quickest to build.
