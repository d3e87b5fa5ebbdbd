"""Cut chains of edge points at corners and inflexions, into arcs that bend one way."""

from math import atan2, sqrt
from typing import NamedTuple

import numpy as np

from cecx.images.rings.edge_maps import EdgeMap
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inner_kernel, kernel

# The polygon stays within this many pixels of its chain: just over the steps of a drawn line.
_TOLERANCE = 0.55
# A smooth curve turns by this many radians at a vertex only if its radius is under 3 pixels.
_SHARPEST = 1.25
# On a smooth curve, a side's length times the turn at its end is at most 8 tolerances. Well beyond
# that, the vertex is a corner.
_CORNER = 16 * _TOLERANCE
# A side this many times as long as the next is a straight line that runs into a bend.
_STRAIGHT = 4.0
_LEAST_ARC = 7


class Arcs(NamedTuple):
    """Runs of an edge map's points."""

    spans: Ints  #: (n_arcs, 2), the first and the last row of each arc
    turns: Floats  #: (n_arcs,), the angle by which each turns, with its sign
    pieces: Ints  #: (n_points,), for each point the number of its run between two corners


def arcs_of(edges: EdgeMap) -> Arcs:
    return Arcs(*_cut(edges.points, edges.starts))


@inner_kernel
def _polygon(points: Floats, first: int, last: int, vertices: Ints, stack: Ints) -> int:
    """Simplify a chain by Douglas and Peucker's method, and return the number of vertices."""
    vertices[0], stack[0], n, depth = first, last, 1, 1
    while depth:
        start, end = vertices[n - 1], stack[depth - 1]
        dx, dy = points[end, 0] - points[start, 0], points[end, 1] - points[start, 1]
        length = sqrt(dx * dx + dy * dy)
        is_loop = 4 * length < end - start  # Its chord has no useful direction.
        farthest, most = -1, _TOLERANCE * length
        for i in range(start + 1, end):
            x, y = points[i, 0] - points[start, 0], points[i, 1] - points[start, 1]
            miss = length + x * x + y * y if is_loop else abs(x * dy - y * dx)
            if miss > most:
                farthest, most = i, miss
        if farthest < 0:
            vertices[n], n, depth = end, n + 1, depth - 1
        else:
            stack[depth], depth = farthest, depth + 1
    return n


@inner_kernel
def _bend(points: Floats, before: int, here: int, after: int) -> tuple[float, float, float]:
    """Return the turn at a vertex, and the lengths of the sides that meet there."""
    ax, ay = points[here, 0] - points[before, 0], points[here, 1] - points[before, 1]
    bx, by = points[after, 0] - points[here, 0], points[after, 1] - points[here, 1]
    turn = atan2(ax * by - ay * bx, ax * bx + ay * by)
    return turn, sqrt(ax * ax + ay * ay), sqrt(bx * bx + by * by)


@kernel
def _cut(points: Floats, starts: Ints) -> tuple[Ints, Floats, Ints]:
    n = len(points)
    spans, turns, n_arcs = np.empty((n, 2), np.int64), np.empty(n), 0
    pieces, n_pieces = np.empty(n, np.int64), 0
    vertices, stack = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)
    for chain in range(len(starts) - 1):
        first, last = starts[chain], starts[chain + 1] - 1
        n_vertices = _polygon(points, first, last, vertices, stack)
        start, total, n_turns = first, 0.0, 0
        for k in range(1, n_vertices):
            before, here = vertices[k - 1], vertices[k]
            for i in range(before, here + 1):
                pieces[i] = n_pieces
            turn, is_corner, is_break = 0.0, True, True
            if k < n_vertices - 1:
                turn, behind, ahead = _bend(points, before, here, vertices[k + 1])
                shorter = min(behind, ahead)
                is_corner = abs(turn) > _SHARPEST or abs(turn) * shorter > _CORNER
                is_break = is_corner or max(behind, ahead) > _STRAIGHT * max(shorter, 4.0)
                # A lone turn against the run of the curve is where two outlines meet.
                is_corner |= turn * total < 0 and abs(turn) > 0.6
            if is_break or turn * total < 0:
                if n_turns and here - start >= _LEAST_ARC:
                    spans[n_arcs, 0], spans[n_arcs, 1] = start, here
                    # The polygon's end sides are chords, so the arc turns by one vertex more.
                    turns[n_arcs], n_arcs = total * (n_turns + 1) / n_turns, n_arcs + 1
                # The side across an inflexion belongs to the arcs at both its ends.
                start, total, n_turns = here if is_break or is_corner else before, 0.0, 0
            if not (is_break or is_corner):
                total, n_turns = total + turn, n_turns + 1
            n_pieces += is_corner
        dx, dy = points[last, 0] - points[first, 0], points[last, 1] - points[first, 1]
        # A small ring is all corners, so a chain that nearly closes is also an arc as a whole.
        if 2.5 * sqrt(dx * dx + dy * dy) < last - first + 2:
            spans[n_arcs, 0], spans[n_arcs, 1] = first, last
            turns[n_arcs], n_arcs = 2 * np.pi, n_arcs + 1
    return spans[:n_arcs], turns[:n_arcs], pieces
