"""Propose ellipses from single arcs and from pairs, and grow each along the edges that it meets."""

from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from cecx.images.rings.arcs import Arcs
from cecx.images.rings.conics import (
    COSINES,
    N_STEPS,
    NO_ELLIPSE,
    SINES,
    Ellipse,
    add_equation,
    clear,
    distance_to,
    ellipse_in,
    ellipse_through,
    hold_round,
    moves,
    point_on,
    semi_axes,
    solve,
    stepped,
)
from cecx.images.rings.edge_maps import EdgeMap, edge_near
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inner_kernel, kernel

# An arc stands in a fit for this many of its points, which is plenty for five unknowns.
_PER_ARC = 10
# An ellipse passes within this many pixels of its arcs, as a root mean square.
_MISS = 0.5
# Less of a turn, in radians, leaves an ellipse's far side undetermined.
_LEAST_TURN = 1.0
# Two arcs are paired if they are at most this many times their joint length apart.
_FARTHEST = 2.0
# An arc tries at most this many partners, the longest first, which bounds the time in a texture.
_MOST_PARTNERS = 24
# From this many arcs on, a grid with cells of so many pixels finds partners sooner than a scan.
_MANY_ARCS, _CELL = 2000, 192
# Thinner or flatter ellipses cannot be told from a speck or from a stroke.
_LEAST_MINOR, _FLATTEST = 1.2, 0.12
# Any bend is a quarter of some ellipse, so more than that must show.
_LEAST_SEEN = 0.28
# The arcs of an ellipse that is seen this well start no other.
_SETTLED = 0.85
# A small one needs this many pixels over its radius more, up to the second share.
_SMALL, _MOST_NEEDED = 1.5, 0.6
# Texture supports any curve here and there, so each separate run of support raises the need.
_PER_RUN = 0.025
# Growth ends with a step of under this many pixels, or after so many steps.
_AT_REST, _N_GROWTHS = 0.25, 5
# Penalties on flatness: one that only settles what short arcs leave open, and one that forbids it.
_FREE, _ROUND = 1e-4, 1e6


class _Work(NamedTuple):
    """What the search has found, and its scratch arrays."""

    found: Floats  #: (capacity, 6): an ellipse, and the share of it that edges support
    n_found: Ints  #: (1,), the rows of ``found`` that are in use
    owners: Ints  #: (n_arcs,), the best supported row that each arc lies on, or -1
    arc_of: Ints  #: (n_points,), each point's arc, or -1
    hits: Ints  #: (N_STEPS,), the points that the last trace met
    sample: Floats  #: (2 _PER_ARC, 2)
    system: Floats  #: (5, 6)


def propose(edges: EdgeMap, arcs: Arcs, aspect: float = 0.0) -> Floats:
    """Return rows of an ellipse in the level's pixels, and the share of it that edges support.

    With an ``aspect``, which is a pixel's height over its width, only circles are proposed.
    """
    order = np.argsort(arcs.spans[:, 0] - arcs.spans[:, 1], kind="stable")
    spans, turns, n = arcs.spans[order], arcs.turns[order], len(order)
    work = _Work(
        np.empty((4 * n, 6)),
        np.zeros(1, np.int64),
        np.full(n, -1),
        np.full(len(edges.points), -1),
        np.empty(N_STEPS, np.int64),
        np.empty((2 * _PER_ARC, 2)),
        np.empty((5, 6)),
    )
    # Each arc's ends and middle, and the directions toward its inside at those three points.
    marks = edges.points[np.c_[spans[:, 0] + 1, spans.sum(axis=1) // 2, spans[:, 1] - 1], :4]
    along = marks[:, [1, 2, 2], :2] - marks[:, [0, 0, 1], :2]
    inward = along[..., ::-1] * [-1, 1] * turns[:, None, None]
    marks[..., 2:] *= np.sign((inward * marks[..., 2:]).sum(axis=2, keepdims=True))
    partners = _partners(marks[:, 1, :2], spans[:, 1] - spans[:, 0])
    _search(edges, spans, turns, np.ascontiguousarray(marks), *partners, float(aspect), work)
    return work.found[: work.n_found[0]]


def _partners(middles: Floats, lengths: Ints) -> tuple[Ints, Ints]:
    """Return a list of arcs, and for each arc the range of it that holds its possible partners.

    Those are the later arcs. Among many, a short arc gets only those of the nine cells about it.
    """
    n = len(lengths)
    arcs, ranges = np.arange(n), np.full((n, 2), n)
    ranges[:, 0] = arcs + 1
    if n < _MANY_ARCS:
        return arcs, ranges
    columns, rows = (middles // _CELL).astype(np.int64).T + 1
    width = int(columns.max()) + 2
    cells, around = rows * width + columns, np.add.outer([-width, 0, width], [-1, 0, 1]).ravel()
    keys = np.sort((np.add.outer(around, cells) * n + arcs).ravel())
    is_short = 2 * _FARTHEST * lengths <= _CELL
    ranges[is_short] = n + np.searchsorted(
        keys, np.c_[cells * n + arcs + 1, cells * n + n][is_short]
    )
    return np.concatenate([arcs, keys % n]), ranges


@kernel
def _search(
    edges: EdgeMap,
    spans: Ints,
    turns: Floats,
    marks: Floats,
    partners: Ints,
    ranges: Ints,
    aspect: float,
    work: _Work,
) -> None:
    """Try each arc alone and then with shorter partners. The arcs come longest first."""
    n = len(spans)
    xs, ys, lengths = np.empty(n), np.empty(n), np.empty(n)
    for i in range(n):
        xs[i], ys[i], lengths[i] = marks[i, 1, 0], marks[i, 1, 1], spans[i, 1] - spans[i, 0]
        for point in range(spans[i, 0], spans[i, 1] + 1):
            work.arc_of[point] = i
    for i in range(n):
        if abs(turns[i]) > _LEAST_TURN and not _is_settled(work, i):
            _try(edges, spans, i, i, _FREE, aspect, work)
            if abs(turns[i]) < pi and not _is_settled(work, i):
                _try(edges, spans, i, i, _ROUND, aspect, work)
    for i in range(n):
        n_tried = 0
        if abs(turns[i]) == 2 * pi or _is_settled(work, i):
            continue
        for place in range(ranges[i, 0], ranges[i, 1]):
            j = partners[place]
            dx, dy, reach = xs[j] - xs[i], ys[j] - ys[i], _FARTHEST * (lengths[i] + lengths[j])
            if dx * dx + dy * dy > reach * reach or abs(turns[j]) == 2 * pi:
                continue
            if not (_faces(marks, i, j) and _faces(marks, j, i)) or _is_settled(work, j):
                continue
            if work.owners[i] < 0 or work.owners[i] != work.owners[j]:
                _try(edges, spans, i, j, _FREE, aspect, work)
                n_tried += 1
                if n_tried == _MOST_PARTNERS or _is_settled(work, i):
                    break


@inner_kernel
def _is_settled(work: _Work, arc: int) -> bool:
    return work.owners[arc] >= 0 and work.found[work.owners[arc], 5] > _SETTLED


@inner_kernel
def _faces(marks: Floats, i: int, j: int) -> bool:
    """Whether arc j lies beyond arc i's chord and within its tangents, as on one convex curve."""
    x, y = marks[j, 1, 0], marks[j, 1, 1]
    for k in range(3):
        if (x - marks[i, k, 0]) * marks[i, k, 2] + (y - marks[i, k, 1]) * marks[i, k, 3] < -0.5:
            return False
    x0, y0 = marks[i, 0, 0], marks[i, 0, 1]
    dx, dy = marks[i, 2, 0] - x0, marks[i, 2, 1] - y0
    own = (marks[i, 1, 0] - x0) * dy - (marks[i, 1, 1] - y0) * dx
    return own * ((x - x0) * dy - (y - y0) * dx) < 0


@inner_kernel
def _is_plausible(edges: EdgeMap, ellipse: Ellipse) -> bool:
    major, minor = semi_axes(ellipse)
    return minor > max(_LEAST_MINOR, _FLATTEST * major) and major < max(edges.rows.shape)


@inner_kernel
def _try(
    edges: EdgeMap, spans: Ints, i: int, j: int, rounding: float, aspect: float, work: _Work
) -> None:
    """Fit an ellipse to arcs i and j, and keep what it grows into."""
    n = 2 * _PER_ARC
    for k in range(n):
        arc = i if k < _PER_ARC else j
        share = (k + 0.5) / n if i == j else (k % _PER_ARC + 0.5) / _PER_ARC
        point = spans[arc, 0] + int(share * (spans[arc, 1] - spans[arc, 0] + 1))
        work.sample[k, 0], work.sample[k, 1] = edges.points[point, 0], edges.points[point, 1]
    ellipse = ellipse_through(work.sample, n, _ROUND if aspect == 1 else rounding, work.system)
    if not _is_plausible(edges, ellipse):
        return
    major, minor = semi_axes(ellipse)
    squares = 0.0
    for k in range(n):
        squares += distance_to(ellipse, work.sample[k, 0], work.sample[k, 1]) ** 2
    if squares > n * (_MISS + 0.005 * minor) ** 2:
        return
    length = spans[i, 1] - spans[i, 0] + (i != j) * (spans[j, 1] - spans[j, 0])
    own = length / (0.9 * pi * (major + minor))
    # A glance at 16 places rejects most seeds, since they meet no edges but their own.
    n_hits, n_seen, lighter = 0, 0, 0.0
    for step in range(0, N_STEPS, N_STEPS // 16):
        x, y, nx, ny = point_on(ellipse, COSINES[step], SINES[step])
        point, _ = edge_near(edges, x, y, nx, ny, 2.0, 0.0)
        n_hits, n_seen = n_hits + (point >= 0), n_seen + (point > -2)
    if own < _LEAST_SEEN and n_hits < max(0.35 * n_seen, 4):
        return
    middle = (spans[i, 0] + spans[i, 1]) // 2
    x, y, nx, ny, _ = ellipse_in(edges.points, middle)
    lighter = distance_to(ellipse, x + nx, y + ny) - distance_to(ellipse, x, y)
    ellipse, support, n_hits = _grown(edges, ellipse, lighter, aspect, work)
    if support > 0:
        _keep(edges, spans, ellipse, support, n_hits, work)


@inner_kernel
def _grown(
    edges: EdgeMap, ellipse: Ellipse, polarity: float, aspect: float, work: _Work
) -> tuple[Ellipse, float, int]:
    """Refit to the edges along the ellipse until it rests. Return it, its support and its hits."""
    system, support, n_hits, needed = work.system, 0.0, 0, 1.0
    for growth in range(_N_GROWTHS):
        major, minor = semi_axes(ellipse)
        # Few seeds outlive their first two steps, which therefore look at fewer places.
        stride = 8 if major < 16 or growth < 2 else 4
        reach = min(2.2 if growth < 2 else 1.4, 0.5 + 0.3 * minor) + 0.005 * minor
        support, n_hits, n_seen, n_runs, was_hit, n = 0.0, 0, 0, 0, False, N_STEPS // stride
        clear(system)
        for step in range(0, N_STEPS, stride):
            x, y, nx, ny = point_on(ellipse, COSINES[step], SINES[step])
            point, offset = edge_near(edges, x, y, nx, ny, reach, polarity)
            n_seen, n_runs = n_seen + (point > -2), n_runs + (point >= 0 and not was_hit)
            was_hit = point >= 0
            if was_hit:
                weight = (1 - (offset / reach) ** 2) ** 2  # Tukey's
                a, b, c, d, e = moves(COSINES[step], SINES[step], nx, ny)
                add_equation(system, (a, b, c, d, e, offset), weight)
                support += 1 / (n * (1 + (offset / (0.8 + 0.005 * minor)) ** 4))
                work.hits[n_hits], n_hits = point, n_hits + 1
        # A small ellipse fits almost any bend, so most of it must show.
        needed = min(_LEAST_SEEN + _SMALL / (1 + sqrt(major * minor)), _MOST_NEEDED) * n_seen / n
        needed = max(needed, _LEAST_SEEN) + _PER_RUN * n_runs * (1 - n_hits / n)
        if n_hits < (0.6 if growth == 0 else 0.9) * needed * n:
            return NO_ELLIPSE, 0.0, 0
        for k in range(5):
            system[k, k] += 0.01  # This damps the steps that the edges leave open.
        if aspect:
            hold_round(system, ellipse, aspect, _ROUND, 5)
        if not solve(system, 5):
            return NO_ELLIPSE, 0.0, 0
        before, ellipse = ellipse, stepped(ellipse, system, 5)
        if not _is_plausible(edges, ellipse):
            return NO_ELLIPSE, 0.0, 0
        if growth and _gap(before, ellipse) < _AT_REST:
            break
    return ellipse, support if support > needed else 0.0, n_hits


@inner_kernel
def _gap(one: Ellipse, other: Ellipse) -> float:
    """About the greatest distance between two similar ellipses."""
    shift = sqrt((one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2)
    return shift + max(abs(one[2] - other[2]), abs(one[4] - other[4])) + abs(one[3] - other[3])


@inner_kernel
def _keep(
    edges: EdgeMap, spans: Ints, ellipse: Ellipse, support: float, n_hits: int, work: _Work
) -> None:
    """Store an ellipse, or the better of it and its double, and mark the arcs that lie on it."""
    row, close = work.n_found[0], 0.8 + 0.04 * semi_axes(ellipse)[1]
    for other in range(work.n_found[0]):
        is_near = abs(work.found[other, 0] - ellipse[0]) < close
        if is_near and _gap(ellipse_in(work.found, other), ellipse) < min(close, 2.0):
            row = other
            break
    if row == len(work.found):
        return
    if row == work.n_found[0] or support > work.found[row, 5]:
        for k in range(5):
            work.found[row, k] = ellipse[k]
        work.found[row, 5], work.n_found[0] = support, max(work.n_found[0], row + 1)
    last = -1
    for hit in range(n_hits):
        arc = work.arc_of[work.hits[hit]]
        if arc < 0 or arc == last:
            continue
        last, owner, worst = arc, work.owners[arc], 0.0
        if owner < 0 or work.found[owner, 5] < support:
            for point in (spans[arc, 0] + 2, spans[arc, 1] - 2):
                miss = distance_to(ellipse, edges.points[point, 0], edges.points[point, 1])
                worst = max(worst, abs(miss))
            if worst < 1:
                work.owners[arc] = row
