"""The outer boundaries of hollow groups of points in the plane.

A shortest loop takes the short cut where two stretches of a circuit nearly touch. The outer
boundary goes the whole way round, whatever lies inside it.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, QhullError

from cecx.finding.propose.cycles import LEAST_VERTICES
from cecx.support.arrays import Bools, Floats, Ints

# An edge is a wall if it is shorter than this many median edges. The widest gap of a few hundred
# evenly random points is about four, and the larger factor closes a sparse side too.
_WALLS = (3.0, 8.0)
# A group is hollow if triangles with a longer edge than a wall make up this share of its area.
_HOLLOW = 0.5


def outer_boundaries(points: Floats) -> Iterator[Ints]:
    """Yield the rows of each boundary, in order. ``points`` has shape (n, 2)."""
    try:
        mesh = Delaunay(points)
    except QhullError:  # They lie on a line.
        return
    # Edge j of a triangle is opposite its corner j, and runs counter-clockwise.
    starts, ends = mesh.simplices[:, [1, 2, 0]], mesh.simplices[:, [2, 0, 1]]
    edges = (points[ends] - points[starts]) @ [1, 1j]
    lengths, areas = np.abs(edges), np.abs((edges[:, 0].conj() * edges[:, 1]).imag)
    n = len(starts)
    neighbours = mesh.neighbors % (n + 1)  # Triangle n stands for the outside.
    for factor in _WALLS:
        is_wide = lengths > factor * np.median(lengths)
        faces = _components(neighbours, is_wide)
        is_inside = faces != faces[n]
        groups = _components(neighbours, is_inside[:n, None] & is_inside[neighbours])[:n]
        is_border = is_inside[:n, None] & ~is_inside[neighbours]
        hollow = np.bincount(groups, areas * is_wide.any(axis=1)) / np.bincount(groups, areas)
        sizes = np.bincount(groups, is_border.sum(axis=1))
        for group in np.flatnonzero((hollow > _HOLLOW) & (sizes >= LEAST_VERTICES)):
            is_own = is_border & (groups == group)[:, None]
            following = dict(
                sorted(zip(starts[is_own].tolist(), ends[is_own].tolist(), strict=True))
            )
            path = [min(following)]
            for _ in range(len(following) - 1):
                path.append(following[path[-1]])
            yield np.array(path)


def _components(neighbours: Ints, is_joined: Bools) -> Ints:
    """Number the groups of triangles, and of the outside, that are joined across these edges."""
    n, first = len(neighbours) + 1, np.nonzero(is_joined)[0]
    graph = coo_array((np.ones(len(first), bool), (first, neighbours[is_joined])), (n, n))
    return np.asarray(connected_components(graph, directed=False)[1])
