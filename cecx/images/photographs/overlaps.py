"""Which candidates overlap, and by how much."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import kernel

# An outline is rasterised on this many cells a side of its own box, which gives shares to 3%.
_SIDE = 16


class Overlaps(NamedTuple):
    """Each overlapping pair, once in each order, sorted by the first."""

    first: Ints
    second: Ints
    of_first: Floats  #: The share of the first that the second covers.
    of_second: Floats

    @property
    def over_union(self) -> Floats:
        return 1 / (1 / self.of_first + 1 / self.of_second - 1)


def overlaps_of(outlines: np.ndarray) -> Overlaps:
    """``outlines`` has shape (candidates, vertices, 2)."""
    lows, highs = outlines.min(axis=1).astype(np.float64), outlines.max(axis=1).astype(np.float64)
    sides = np.maximum(highs - lows, 1e-6)
    stamps = _stamps((outlines - lows[:, None]) / sides[:, None] * _SIDE - 0.5)
    areas = np.maximum(stamps.mean(axis=(1, 2)), _SIDE**-2) * sides.prod(axis=1)
    small, large = _near_pairs(lows + sides / 2, sides.max(axis=1) / 2)
    shared = _shares(stamps, lows, sides, small, large) * areas[small]
    small, large, shared = (each[shared > 0] for each in (small, large, shared))
    first, second, shared = np.r_[small, large], np.r_[large, small], np.r_[shared, shared]
    order = np.argsort(first, kind="stable")
    first, second, shared = first[order], second[order], shared[order]
    return Overlaps(first, second, *((shared / areas[k]).clip(max=1) for k in (first, second)))


def _near_pairs(centres: Floats, reaches: Floats) -> tuple[Ints, Ints]:
    """The pairs whose boxes may meet, with the smaller first. Each octave of size has a tree."""
    octaves = np.floor(np.log2(reaches))
    groups = [np.flatnonzero(octaves == octave) for octave in np.unique(octaves)]
    trees, pairs = [KDTree(centres[group]) for group in groups], [np.empty((2, 0), np.intp)]
    for a, b in combinations_with_replacement(range(len(groups)), 2):
        reach = reaches[groups[a]].max() + reaches[groups[b]].max()
        near = trees[a].sparse_distance_matrix(trees[b], reach, np.inf, output_type="ndarray")
        small, large = groups[a][near["i"]], groups[b][near["j"]]
        is_kept = (near["v"] < reaches[small] + reaches[large]) & ((a < b) | (small < large))
        pairs.append(np.array([small[is_kept], large[is_kept]]))
    small, large = np.hstack(pairs)
    return small, large


@kernel
def _stamps(outlines: Floats) -> Bools:
    stamps = np.zeros((len(outlines), _SIDE, _SIDE), np.bool_)
    for k in range(len(outlines)):
        for i in range(outlines.shape[1]):
            x0, y0 = outlines[k, i - 1, 0], outlines[k, i - 1, 1]
            x1, y1 = outlines[k, i, 0], outlines[k, i, 1]
            for row in range(
                max(int(np.ceil(min(y0, y1))), 0), min(int(np.ceil(max(y0, y1))), _SIDE)
            ):
                for column in range(
                    max(int(np.ceil(x0 + (row - y0) * (x1 - x0) / (y1 - y0))), 0), _SIDE
                ):
                    stamps[k, row, column] = not stamps[k, row, column]
    return stamps


@kernel
def _shares(stamps: Bools, lows: Floats, sides: Floats, small: Ints, large: Ints) -> Floats:
    """The share of each small stamp's cells that lie in the large one."""
    shares, columns = np.zeros(len(small)), np.zeros(_SIDE, np.int64)
    for pair in range(len(small)):
        a, b, n_own, n_shared = small[pair], large[pair], 0, 0
        for j in range(_SIDE):
            x = (lows[a, 0] - lows[b, 0]) * _SIDE + (j + 0.5) * sides[a, 0]
            columns[j] = int(np.floor(x / sides[b, 0]))
        for i in range(_SIDE):
            y = (lows[a, 1] - lows[b, 1]) * _SIDE + (i + 0.5) * sides[a, 1]
            row = int(np.floor(y / sides[b, 1]))
            for j in range(_SIDE):
                n_own += stamps[a, i, j]
            if 0 <= row < _SIDE:
                for j in range(_SIDE):
                    if 0 <= columns[j] < _SIDE:
                        n_shared += stamps[a, i, j] & stamps[b, row, columns[j]]
        shares[pair] = n_shared / max(n_own, 1)
    return shares
