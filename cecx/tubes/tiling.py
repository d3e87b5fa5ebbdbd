"""Cut a scan into overlapping tiles, and put points in an order that depends on them alone."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Floats, Ints

#: A tile of this many points takes a worker a few seconds and some 200 MB.
TILE_POINTS = 1_000_000
# A tile reaches past its core by this share of the core's longest side that can be cut. On 20 m it
# is 1 m, which holds the far side of any stem whose centre is in the core.
_MARGIN = 0.05
_SAMPLE = 100_000
# Odd constants with well mixed bits, for a multiplicative hash.
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0xD6E8FEB86659FD93], np.uint64)


class Tile(NamedTuple):
    """A box that is its ``core``, as its low and high corners, and the rows in and around it."""

    core: Floats
    rows: Ints


def scrambled_rows(points: Floats, seed: int) -> Ints:
    """Order the distinct points by a hash of their coordinates, and return a row for each."""
    keys = np.full(len(points), seed, np.uint64)
    for column, mixer in zip(points.T, _MIXERS, strict=True):
        keys ^= column.view(np.uint64)
        keys *= mixer
        keys ^= keys >> np.uint64(29)
    keys *= _MIXERS[0]
    order = np.argsort(keys)
    keys = keys[order]
    return order[np.r_[True, keys[1:] != keys[:-1]]]


def count_tiles(n_points: int, most: int = TILE_POINTS) -> int:
    return max(-(-n_points // most), 1)


def cut_tiles(points: Floats, rows: Ints, n_tiles: int, n_axes: int) -> Iterator[Tile]:
    """Halve the longest of the first ``n_axes`` sides, again and again. Rows keep their order."""
    everywhere = np.array([[-np.inf] * 3, [np.inf] * 3])
    yield from _cut(points, Tile(everywhere, rows), n_tiles, n_axes)


def _cut(points: Floats, tile: Tile, n_tiles: int, n_axes: int) -> Iterator[Tile]:
    if n_tiles == 1:
        yield tile
        return
    sample = points[tile.rows[:_SAMPLE]]
    sample = sample[((sample >= tile.core[0]) & (sample <= tile.core[1])).all(axis=1)]
    sides = np.ptp(np.quantile(sample, [0.01, 0.99], axis=0), axis=0)[:n_axes]
    axis, n_lower = int(sides.argmax()), n_tiles // 2
    cut = np.quantile(sample[:, axis], n_lower / n_tiles)
    area = sides[axis] * np.sort(sides)[-2]
    margin = _MARGIN * max(np.sqrt(area / n_tiles), sides[axis] / n_tiles)
    values, (lower, upper) = points[tile.rows, axis], (tile.core.copy(), tile.core.copy())
    lower[1, axis] = upper[0, axis] = cut
    halves = tile.rows[values <= cut + margin], tile.rows[values >= cut - margin]
    del values
    yield from _cut(points, Tile(lower, halves[0]), n_lower, n_axes)
    yield from _cut(points, Tile(upper, halves[1]), n_tiles - n_lower, n_axes)
