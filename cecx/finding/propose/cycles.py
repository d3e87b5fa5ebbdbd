"""Closed paths through points, as first guesses at long and winding curves.

Short links are joined first, as for a spanning tree, so paths follow the ridges of the density. A
link between points that are already joined is made only if it saves a long way round. That way
round is then a loop with no short cut, and the link is its widest gap.
"""

import heapq

import numpy as np
from scipy.spatial import KDTree

from cecx.finding.vectors import dot, mix, row_of
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, kernel

# Links are sought among this many neighbours. Wider gaps are crossed on a thinned sample.
_NEIGHBOURS = 14
# A way round is a loop if it is this many times its gap, as on a circle that lacks over a quarter.
_DETOUR = 3.2
#: Clutter is full of loops of fewer points, and they are too few to show a free curve.
LEAST_VERTICES = 16
# Links that are not short cuts to each other part by wide angles, so a point has few.
_MOST_LINKS = 8
# The weight of a link's square across each end's tangent. A step over to a parallel stretch then
# counts as ten times its length, so a gap in a track closes before the track is cut short.
_SIDEWAYS = 50.0


def tangents_of(points: Floats) -> Floats:
    """The direction of each point's neighbours, with a length from 0 in a crowd to 1 on a line."""
    neighbours = points[KDTree(points).query(points, _NEIGHBOURS)[1]]
    neighbours -= neighbours.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(neighbours.transpose(0, 2, 1) @ neighbours)
    # The power leaves little to the chance shapes of a crowd, whose variances are as 2 to 1.
    return axes[:, :, 2] * (1 - variances[:, 1:2] / variances[:, 2:]) ** 4


def cycles_through(points: Floats, tangents: Floats) -> list[Ints]:
    """Return the rows of each loop, in order, from the tightest closure to the loosest."""
    ends = KDTree(points).query(points, range(2, _NEIGHBOURS + 2))[1].ravel()
    starts = np.arange(len(points)).repeat(_NEIGHBOURS)
    pairs = np.unique(np.minimum(starts, ends) * len(points) + np.maximum(starts, ends))
    links = np.column_stack(np.divmod(pairs, len(points)))
    steps = points[links[:, 1]] - points[links[:, 0]]
    sideways = sum((np.cross(steps, tangents[end]) ** 2).sum(axis=1) for end in links.T)
    order = np.argsort((steps**2).sum(axis=1) + _SIDEWAYS * sideways)
    vertices = np.array(_close_loops(points, links[order]), np.int64)
    return [loop[1:] for loop in np.split(vertices, np.flatnonzero(vertices < 0))[2:]]


@kernel
def _close_loops(points: Floats, links: Ints) -> list[int]:
    """Return the vertices of all loops, with -1 before each. This is the greedy spanner."""
    n, loops = len(points), [-1]
    joined, degrees = np.zeros((n, _MOST_LINKS), np.int64), np.zeros(n, np.int64)
    leaders, seen, previous, ways = np.arange(n), np.zeros(n, np.int64), np.arange(n), np.zeros(n)
    for link in range(len(links)):
        start, goal = links[link, 0], links[link, 1]
        if max(degrees[start], degrees[goal]) == _MOST_LINKS:
            continue
        if _leader(leaders, start) == _leader(leaders, goal):
            # The shortest way round, by A*.
            queue, seen[start], ways[start] = [(0.0, start)], link + 1, 0.0
            point = start
            while point != goal:
                point = heapq.heappop(queue)[1]
                for slot in range(degrees[point]):
                    other = joined[point, slot]
                    way = ways[point] + _distance(points, point, other)
                    if seen[other] <= link or way < ways[other]:
                        seen[other], ways[other], previous[other] = link + 1, way, point
                        heapq.heappush(queue, (way + _distance(points, other, goal), other))
            if ways[goal] < _DETOUR * _distance(points, start, goal):
                continue
            size, point = 1, goal
            while point != start:
                size, point = size + 1, previous[point]
            if size >= LEAST_VERTICES:
                loops.append(-1)
                point = goal
                for _ in range(size):
                    loops.append(point)
                    point = previous[point]
        leaders[_leader(leaders, start)] = _leader(leaders, goal)
        joined[start, degrees[start]], joined[goal, degrees[goal]] = goal, start
        degrees[start] += 1
        degrees[goal] += 1
    return loops


@inline_kernel
def _leader(leaders: Ints, point: int) -> int:
    while leaders[point] != point:
        leaders[point] = leaders[leaders[point]]
        point = leaders[point]
    return point


@inline_kernel
def _distance(points: Floats, first: int, second: int) -> float:
    offset = mix(1.0, row_of(points, first), -1.0, row_of(points, second))
    return np.sqrt(dot(offset, offset))
