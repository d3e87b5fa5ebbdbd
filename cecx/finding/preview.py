"""Find the large curves of a large cloud in a sample, before its fine structure is looked at."""

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from cecx.finding.cloud import Cloud, thinned
from cecx.finding.fit.outline import Outline
from cecx.finding.judge.verdict import Judge
from cecx.finding.known import Known
from cecx.finding.search import Search
from cecx.finding.select.scene import Scene
from cecx.finding.workers import Workers
from cecx.support.arrays import Floats

#: The size of a sample. The judge sees no more points of any one curve.
PREVIEW_POINTS = 1500
# A curve with fewer points in a sample is left to the whole cloud, where it shows more sharply.
_LARGE_CURVE = 200
# Large curves have seeds to spare. Four samples cost less than one search of a dense curve in vain.
_EFFORT, _MOST_SAMPLES = 0.2, 4
# A point's chance of being drawn goes with its spacing, within these multiples of the usual one. So
# the thinly scanned side of a stem still shows, and stray points do not crowd the rest out.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.5, 3.0
# The distance to this neighbour gives the spacing to about a fifth.
_NEIGHBOUR = 8


def large_curves(
    cloud: Cloud, known: Known, rng: Generator, workers: Workers, judge: Judge
) -> list[Outline]:
    """Search a sample, and another if that shows a large curve without settling its outline."""
    rate = PREVIEW_POINTS / len(cloud.points)
    for _ in range(_MOST_SAMPLES):
        scene = Scene(thinned(cloud, _rates(cloud, rate)), known, judge)
        search = Search(scene, rng, workers, None, _EFFORT)
        search.run(n_rounds=1)
        found, waiting = (
            [each for each in curves if len(each.candidate.members) > _LARGE_CURVE]
            for curves in (scene.curves.values(), search.waiting)
        )
        if found or not any(each.verdict.promise > 0.5 for each in waiting):
            break
        cloud = cloud._replace(ranks=(cloud.ranks + rate) % 1)
    return [each.candidate.outline for each in found]


def _rates(cloud: Cloud, rate: float) -> Floats:
    """Return each row's chance of being drawn, with a mean of about ``rate``."""
    rates, rows = np.zeros(len(cloud.points)), np.flatnonzero(cloud.ranks < _MOST_WEIGHT * rate)
    spacings = KDTree(cloud.points[rows]).query(cloud.points[rows], [_NEIGHBOUR + 1])[0][:, 0]
    weights = np.clip(spacings / np.median(spacings), _LEAST_WEIGHT, _MOST_WEIGHT)
    rates[rows] = np.minimum(rate * weights / weights.mean(), 1)
    return rates
