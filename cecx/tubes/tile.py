"""Find the pieces of tube in one tile, from coarse scales to fine."""

import numpy as np
from scipy.spatial import KDTree

from cecx.support.arrays import Floats, Ints
from cecx.tubes.candidate import Candidate, first_odds, fit_candidate, reach_of, rows_about
from cecx.tubes.cloud import Cloud
from cecx.tubes.judging import HOPELESS
from cecx.tubes.seeds import BALL, Seed, find_seeds
from cecx.tubes.tracking import follow
from cecx.tubes.wanted import Wanted

#: A point belongs to a tube within this many standard deviations of its surface.
SHELL = 3.0

_HOPELESS_TRACK = -4.5  # Log odds below which a track is not even fitted.
_FIRST_POINTS = 4000  # A track is first judged on these.
_THINNING = 3  # From each scale to the next. A ball on a surface then widens by 1.7.
# Balls are drawn about every n-th point: often enough that each point is in two of them, and in a
# small cloud, where time is no matter, in many.
_STRIDES, _BALLS = (4, 48), 15_000
_LEAST_POINTS, _SMALL_BALL = 24, 36


def find_pieces(points: Floats, wanted: Wanted, n_balls: int = _BALLS) -> list[Candidate]:
    """Search points that are in random order, so that the first n are a fair sample of them."""
    if len(points) < _LEAST_POINTS:
        return []
    cloud, pieces = Cloud(points), []
    stride, counts = int(np.clip(len(points) // n_balls, *_STRIDES)), [len(points)]
    while counts[-1] >= _THINNING * BALL:
        counts.append(counts[-1] // _THINNING)
    # Smaller balls come last, for thin stems that have few points between one branch and the next.
    for count, ball in [*((count, BALL) for count in reversed(counts)), (len(points), _SMALL_BALL)]:
        # Cell by cell, neighbours lie together in memory, and a tree of them is twice as quick.
        rows = cloud.order[cloud.order < count]
        rows = rows[cloud.is_free[rows]]
        if len(rows) < _LEAST_POINTS:
            continue
        free, middles = points.take(rows, axis=0), np.flatnonzero(rows % stride == 0)
        tried = np.zeros(len(points))  # The size of a track through each point.
        for seed in find_seeds(free, quick_tree(free), middles, ball, wanted):
            own, size = rows[seed.rows], seed.cylinder[4]
            is_spent = ~cloud.is_free[own] | (np.abs(tried[own] - size) < 0.3 * size)
            if 2 * np.count_nonzero(is_spent) > len(own):
                continue
            piece, on = grow(seed._replace(rows=own), cloud, wanted)
            tried[own if on is None else on] = size
            pieces += [piece] if piece else []
    return pieces


def grow(seed: Seed, cloud: Cloud, wanted: Wanted) -> tuple[Candidate | None, Ints | None]:
    """Follow a seed, and take the tube's points if it is one. Also return the rows on its track."""
    if not (track := follow(seed, cloud, bool(wanted.terrain))):
        return None, None
    for count in cloud.counts:
        if len(rows := track.surface.rows_near(cloud, reach_of(track), count)) > _FIRST_POINTS / 3:
            break
    first, distances = rows_about(track, cloud.points, rows[:_FIRST_POINTS])
    if first_odds(track, cloud.points[first], wanted, count) < _HOPELESS_TRACK:
        return None, np.r_[seed.rows, first[np.abs(distances) < SHELL * track.sigma]]
    rows = rows_about(track, cloud.points, track.surface.rows_near(cloud, reach_of(track)))[0]
    points = cloud.points.take(rows, axis=0)
    if not (candidate := fit_candidate(track, points, wanted, len(cloud.points))):
        return None, None
    distances = candidate.surface.distances(points)[1]
    on = rows[np.abs(distances) < SHELL * candidate.sigma]
    if candidate.is_sure:
        cloud.is_free[on] = False
    return candidate if candidate.log_odds > HOPELESS else None, on


def quick_tree(points: Floats) -> KDTree:
    return KDTree(points, 32, compact_nodes=False, balanced_tree=False)  # Quickest to build.
