"""CurveFinder on a million points beside DBSCAN, and how honest its standard errors are."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from sklearn.cluster import DBSCAN

from cecx import CurveFinder
from cecx.support.arrays import Floats
from scripts.bench.measure import Row, in_own_process, seconds

# A circle has about 1 for its radius, and lies alone in a square of this side.
_CELL, _SIGMA = 4.0, 0.02
_ON_CIRCLE, _IN_CLUTTER = 184, 20
# It spans the longest gaps on nearly every circle, and is well short of the way to the next one.
_EPS = 0.3


def rows(side: int = 70, n_halves: int = 400) -> Iterator[Row]:
    """The large scene has side² circles: 4,900, with 999,600 points."""
    small_side = round(side / np.sqrt(10))
    (_, small), _ = in_own_process(partial(_find, small_side))
    (count, large), peak = in_own_process(partial(_find, side))
    points, dbscan = _plot(side), DBSCAN(_EPS)
    theirs = seconds(lambda: dbscan.fit(points), 1, warm_up=False)
    scene, growth = f"{len(points):,} points on {side**2:,} circles", (side / small_side) ** 2
    yield Row(f"{scene}: % error of the count", 100 * abs(count / side**2 - 1), 1, None, f"{count}")
    detail = (
        f"{large:.1f} s; eps={_EPS} takes {theirs:.1f} s for {dbscan.labels_.max() + 1} clusters"
    )
    yield Row("The same: CPU time over DBSCAN's", large / theirs, 5, detail=detail)
    yield Row("The same: peak memory in GB", peak / 1e9, 2, detail="The whole process")
    yield Row(
        "Time for each point, over that at a tenth of the size",
        large / small / growth,
        1.3,
        detail=f"{small:.1f} s for {small_side**2:,} circles",
    )
    one, two = (in_own_process(partial(_clock, side, n_jobs))[0] for n_jobs in (1, 2))
    detail = f"{one:.1f} s and {two:.1f} s by the clock"
    yield Row("The million points: speed on two threads, over one", one / two, None, 1.5, detail)
    yield _intervals(n_halves)


def _plot(side: int) -> Floats:
    rng, count = np.random.default_rng(0), side**2
    centres = _CELL * np.argwhere(np.ones((side, side))) + rng.uniform(1.6, 2.4, (count, 2))
    angles = rng.uniform(0, 2 * np.pi, (count, _ON_CIRCLE))
    offsets = rng.uniform(0.6, 1.3, (count, 1, 1)) * np.stack([np.cos(angles), np.sin(angles)], 2)
    rings = rng.normal(centres[:, None] + offsets, _SIGMA).reshape(-1, 2)
    return rng.permutation(
        np.vstack([rings, rng.uniform(0, _CELL * side, (count * _IN_CLUTTER, 2))])
    )


def _find(side: int) -> tuple[int, float]:
    finder, points = CurveFinder("circle", verbose=False), _plot(side)
    finder.fit(_plot(2))
    began = time.process_time()
    return finder.fit(points).n_curves_, time.process_time() - began


def _clock(side: int, n_jobs: int) -> float:
    finder, points = CurveFinder("circle", n_jobs=n_jobs, verbose=False), _plot(side)
    finder.fit(_plot(2))
    began = time.perf_counter()
    finder.fit(points)
    return time.perf_counter() - began


def _intervals(count: int) -> Row:
    """A half circle that is missed, or split, counts as an interval that fails."""
    rng, held, single = np.random.default_rng(0), 0, 0
    for _ in range(count):
        angles = rng.uniform(0, 2 * np.pi) + rng.uniform(0, np.pi, 100)
        points = rng.normal(np.column_stack([np.cos(angles), np.sin(angles)]), 0.03)
        if len(curves := CurveFinder("circle", verbose=False).fit(points).curves_) == 1:
            single += 1
            held += abs(curves[0].describe()["radius"] - 1) <= 1.96 * curves[0].radius_se
    detail = f"{count} of 100 points, with noise of 3% of the radius; {single} gave one curve"
    return Row(
        "Half circles: % of 95% intervals that hold the radius", 100 * held / count, 99, 88, detail
    )
