"""Where to look: neighbourhoods of the free points, from a few points to the whole scene.

They come in batches, with one in each row of an array, and its seed first. A batch skips the seeds
that an earlier one has explained.
"""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from cecx.finding.cloud import Cloud
from cecx.support.arrays import Ints

#: Three points make a circle, and it takes three more to show that it is no chance.
LEAST_POINTS = 6
#: Each coarser level keeps one point in this many, so a curve is seen at two or three of them.
THINNING = 3
# The least shows a small curve among others, and the largest one in a crowd four times its number.
# The first is the one that finds the most for its cost.
_SIZES = (40, 16, 100, 250)
# Each point lies in about this many neighbourhoods of each size, in each round.
_OVERLAP = 3
# A small scene gets this many seeds for each size all the same, since they cost little.
_LEAST_SEEDS = 24
# A batch is this share of a level's seeds, so that a curve is seldom proposed many times over, and
# at least so many, which the judge takes at once.
_BATCH_SHARE, _LEAST_BATCH = 1 / 100, 24
# A curve that the seeds so far have missed has few of them, so a batch may be this share of those.
_BATCH_GROWTH = 0.25
# A query for fewer neighbours in all is over before new threads have started.
_THREADED_QUERY = 10_000


def around_points(
    cloud: Cloud, covers: Ints, rng: Generator, effort: float = 1.0, n_workers: int = 1
) -> Iterator[Ints]:
    """Yield nearest neighbours of several numbers, and then those on ever thinner samples.

    ``effort`` scales the number of seeds.
    """
    for level in count():
        rate = float(THINNING) ** -max(level + 1 - len(_SIZES), 0)
        rows = np.flatnonzero((covers == 0) & (cloud.ranks < rate))
        if len(rows) < LEAST_POINTS:
            return
        size = min(_SIZES[min(level, len(_SIZES) - 1)], len(rows))
        points = cloud.points[rows, : cloud.n_across + 1]
        tree = KDTree(points, balanced_tree=False, compact_nodes=False)
        seeds = rng.permutation(np.argsort(cloud.ranks[rows]))
        seeds = seeds[: int(effort * max(_OVERLAP * len(rows) / size, _LEAST_SEEDS)) + 1]
        least, start = max(int(_BATCH_SHARE * len(seeds)), _LEAST_BATCH), 0
        while len(batch := seeds[start : start + max(least, int(_BATCH_GROWTH * start))]):
            start += len(batch)
            batch = batch[covers[rows[batch]] == 0]
            n_threads = n_workers if len(batch) * size > _THREADED_QUERY else 1
            yield rows[tree.query(points[batch], size, workers=n_threads)[1]]
        if size == len(rows) and level:
            return


def along_chains(chains: Sequence[Ints], covers: Ints, rng: Generator) -> Iterator[Ints]:
    """Yield what is free of each chain of linked points: whole, and then in ever shorter pieces."""
    for size in (np.inf, *sorted(_SIZES, reverse=True)):
        pieces = []
        for chain in chains:
            rows = chain[covers[chain] == 0]
            if len(rows) >= (LEAST_POINTS if size == np.inf else size):
                pieces += np.array_split(rows, int(len(rows) // size) + 1)
        for start in range(0, len(pieces), _LEAST_BATCH):
            batch = pieces[start : start + _LEAST_BATCH]
            padded = [np.r_[rng.permutation(rows), np.full(_SIZES[0], -1)] for rows in batch]
            yield np.array([rows[: _SIZES[0]] for rows in padded])
