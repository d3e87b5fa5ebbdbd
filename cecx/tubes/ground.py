"""The terrain under a scan, from the lowest point of each cell of a grid.

The surface is refined from a plane down to single cells. At each scale it takes only the low points
that lie within a small angle of it, so it passes under shrubs and over stray points below ground.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.compiled import kernel

_POINTS_PER_CELL = 100  # Of all the scan. A few of them are then on the ground.
_MOST_CELLS = 250_000
_CELLS_PER_HEIGHT = 60  # Under trees of 30 m, cells are at least 0.5 m wide, and so span a stem.
# A low point is ground within this share of its block's width from the coarser surface.
_TOLERANCE = 0.4
_LOW_SHARE = 0.15  # A block is represented by this quantile, since its very lowest may be stray.


@dataclass(frozen=True, eq=False)
class Terrain:
    """Levels at the nodes of a square grid, whose first node is at ``corner``.

    ``roughness`` is the scatter of the lowest points about it, and ``cover`` the share of the grid
    in which ground was seen.
    """

    corner: Floats
    cell: float
    levels: Floats
    roughness: float = 0.0
    cover: float = 0.0

    @property
    def clearance(self) -> float:
        """Points within this height are taken for ground, litter or grass."""
        return max(4 * self.roughness, self.cell / 4)

    def at(self, places: Floats) -> Floats:
        """Return the ground's z under points whose first two columns are x and y."""
        return _bilinear(np.ascontiguousarray(places), self.corner, self.cell, self.levels)


def fit_terrain(points: Floats, sample: Floats, is_ground: Bools | None = None) -> Terrain:
    """Find the ground among all points, or lay it through those that are known to be ground.

    ``sample`` is a fair sample of the points, which sets the grid.
    """
    low, high = np.quantile(sample, [0.0005, 0.9995], axis=0)  # Far strays must not widen the grid.
    width, depth, height = np.maximum(high - low, 1e-6 * (high - low).max())
    n_cells = np.clip(len(points) / _POINTS_PER_CELL, 16, _MOST_CELLS)
    cell = max(np.sqrt(width * depth / n_cells), max(width, depth) / 2000)
    cell = float(max(cell, min(height / _CELLS_PER_HEIGHT, max(width, depth) / 4)))
    shape = int(width / cell) + 2, int(depth / cell) + 2
    terrain = Terrain(low[:2].copy(), cell, np.zeros(shape))
    eligible = points if is_ground is None else points[is_ground]
    ranked = points if is_ground is None else _by_oddness(eligible, terrain)
    rows = _lowest(ranked, terrain.corner, cell, *shape)
    lows = eligible[rows[rows >= 0]]
    if not len(lows):
        lows = eligible
    nodes = _nodes(lows, terrain)
    terrain = replace(terrain, levels=_low_plane(lows, terrain))
    for power in range(max(int(np.log2(max(shape))) - 2, 0), -1, -1):
        for tolerance in (2 * _TOLERANCE, _TOLERANCE, _TOLERANCE / 2):
            tolerance = tolerance if is_ground is None else np.inf
            terrain = _refined(terrain, lows, nodes, 2**power, tolerance)
    misses = np.abs(lows[:, 2] - terrain.at(lows))
    near = misses[misses <= max(_TOLERANCE * cell, misses.min())]
    roughness = 1.48 * float(np.median(near))
    return replace(terrain, roughness=roughness, cover=len(near) / terrain.levels.size)


def _nodes(points: Floats, terrain: Terrain) -> Ints:
    steps = np.rint((points[:, :2] - terrain.corner) / terrain.cell)
    return np.clip(steps, 0, np.subtract(terrain.levels.shape, 1)).astype(np.int64)


def _by_oddness(ground: Floats, terrain: Terrain) -> Floats:
    """Replace z by its distance from its cell's mean. Of known ground, the lowest may be stray."""
    nodes = _nodes(ground, terrain)
    cells = nodes[:, 0] * terrain.levels.shape[1] + nodes[:, 1]
    means = np.bincount(cells, ground[:, 2])[cells] / np.bincount(cells)[cells]
    return np.column_stack([ground[:, :2], np.abs(ground[:, 2] - means)])


def _low_plane(lows: Floats, terrain: Terrain) -> Floats:
    """Quantile regression, by reweighted least squares."""
    terms = np.column_stack([np.ones(len(lows)), (lows[:, :2] - terrain.corner) / terrain.cell])
    weights = np.ones(len(lows))
    for _ in range(30):
        weighted = terms.T * weights
        plane = np.linalg.lstsq(weighted @ terms, weighted @ lows[:, 2])[0]
        misses = lows[:, 2] - terms @ plane
        weights = np.where(misses > 0, _LOW_SHARE, 1 - _LOW_SHARE)
        weights /= np.maximum(np.abs(misses), 0.01 * terrain.cell)
    i, j = np.indices(terrain.levels.shape)
    return plane[0] + plane[1] * i + plane[2] * j


def _refined(terrain: Terrain, lows: Floats, nodes: Ints, block: int, tolerance: float) -> Terrain:
    """Add the smoothed residuals of one low point from each square of ``block`` cells."""
    misses = lows[:, 2] - terrain.at(lows)
    shape = tuple((np.array(terrain.levels.shape) - 1) // block + 1)
    blocks = np.ravel_multi_index(tuple((nodes // block).T), shape)
    order = np.lexsort((misses, blocks))
    filled, starts, counts = np.unique(blocks[order], return_index=True, return_counts=True)
    chosen = misses[order[starts + (_LOW_SHARE * counts).astype(np.int64)]]
    weights, sums = np.zeros(shape), np.zeros(shape)
    limit = tolerance * block * terrain.cell * np.where(chosen > 0, 1, 2)
    weights.flat[filled] = np.maximum(1 - (chosen / limit) ** 2, 0) ** 2
    sums.flat[filled] = weights.flat[filled] * chosen
    weights, sums = (
        ndimage.gaussian_filter(grid, 1.0, mode="constant") for grid in (weights, sums)
    )
    change = sums / (weights + 0.02)  # Far from any ground, the coarser surface stands.
    places = (np.indices(terrain.levels.shape) - (block - 1) / 2) / block
    change = ndimage.map_coordinates(change, places, order=1, mode="nearest")
    return replace(terrain, levels=terrain.levels + change)


@kernel
def _lowest(points: Floats, corner: Floats, cell: float, n_x: int, n_y: int) -> Ints:
    """Return the row of the lowest point about each node, or -1."""
    rows = np.full(n_x * n_y, -1)
    for n in range(len(points)):
        u, v = (points[n, 0] - corner[0]) / cell + 0.5, (points[n, 1] - corner[1]) / cell + 0.5
        if 0 <= u < n_x and 0 <= v < n_y:
            node = int(u) * n_y + int(v)
            if rows[node] < 0 or points[n, 2] < points[rows[node], 2]:
                rows[node] = n
    return rows


@kernel
def _bilinear(places: Floats, corner: Floats, cell: float, levels: Floats) -> Floats:
    values = np.empty(len(places))
    for n in range(len(places)):
        u = min(max((places[n, 0] - corner[0]) / cell, 0.0), levels.shape[0] - 1.000001)
        v = min(max((places[n, 1] - corner[1]) / cell, 0.0), levels.shape[1] - 1.000001)
        i, j = int(u), int(v)
        near = levels[i, j] + (v - j) * (levels[i, j + 1] - levels[i, j])
        far = levels[i + 1, j] + (v - j) * (levels[i + 1, j + 1] - levels[i + 1, j])
        values[n] = near + (u - i) * (far - near)
    return values
