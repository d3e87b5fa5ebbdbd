"""Propose free curves: chains that close on themselves, or that do so across what hides them."""

from typing import NamedTuple

import numpy as np

from cecx.geometry import closed
from cecx.images.chains import bridged_loops, smooth_pieces
from cecx.images.edges import Edges, runs_of
from cecx.images.rings.arcs import Arcs
from cecx.images.rings.edge_maps import EdgeMap
from cecx.support.arrays import Floats

# The ends of a closed chain are at most this many pixels apart, which bridges a sharp corner.
_LONGEST_LINK = 4.0
# A loop of fewer points has a radius of under 4 pixels, and the blur has rounded it.
_LEAST_POINTS = 24
# Bridges are sought between pieces of at least this many points.
_LEAST_PIECE = 13
# A free curve takes the first of these orders that follows its chain.
_ORDERS = (2, 3, 4, 6, 8, 12, 16, 24, 32)
# A curve may miss by the pixels' own pattern, and by this many times the points' error.
_PATTERN, _ERRORS = 0.15, 1.5
# A sketch takes four samples for each wave of the highest order.
_N_SAMPLES = 4 * _ORDERS[-1]


class Loop(NamedTuple):
    """A closed run of edge points, in the image's pixels."""

    points: Floats  #: (n, 2)
    normals: Floats  #: (n, 2)
    allowance: float  #: By how much the noise lets a curve miss them, as a root mean square.
    is_bridged: bool

    def has_corners(self) -> bool:
        edges = Edges(self.points, self.normals, np.empty(0), [])
        return self.is_bridged or len(smooth_pieces(edges, np.arange(len(self.points)))) > 1

    def fitted(self) -> Floats | None:
        """Return the lowest order of curve that follows the points, unless it crosses itself."""
        points, lengths = self.points, _lengths(self.points)
        places = lengths[:-1] / lengths[-1]
        for order in (order for order in _ORDERS if 2 * order + 1 < len(points) / 2):
            coefficients = closed.through(points, places, order)
            misses = ((closed.points_at(coefficients, places) - points) * self.normals).sum(axis=1)
            if np.mean(misses**2) < (self.allowance / 2) ** 2:
                break
        coefficients[2::2] *= np.sign(closed.signed_area(coefficients))
        return None if closed.crosses_itself(coefficients) else coefficients


def loops_of(level: EdgeMap, arcs: Arcs, noise: float | None = None) -> list[Loop]:
    """``noise`` is the edge points' standard deviation in the image's pixels, if that is known."""
    firsts, lasts = level.starts[:-1], level.starts[1:] - 1
    gaps = np.hypot(*(level.points[firsts, :2] - level.points[lasts, :2]).T)
    is_closed = (gaps < _LONGEST_LINK) & (lasts - firsts >= _LEAST_POINTS)
    runs = [np.arange(firsts[k], lasts[k] + 1) for k in np.flatnonzero(is_closed)]
    cuts = np.flatnonzero(np.diff(arcs.pieces, prepend=-1, append=-1))
    edges = runs_of(level, cuts, _LEAST_PIECE)
    # A piece that is a whole closed chain needs no bridge.
    whole = set(firsts[is_closed & (arcs.pieces[firsts] == arcs.pieces[lasts])].tolist())
    pieces = [piece for piece in edges.chains if min(piece[0], piece[-1]) not in whole]
    bridged = [run for run in bridged_loops(edges, pieces) if len(run) >= _LEAST_POINTS]
    loops, scale = [], level.scale
    for number, run in enumerate(runs + bridged):
        error = noise or scale * float(edges.errors[run].sum()) / len(run)
        points, allowance = level.in_image(edges.points[run]), _PATTERN * scale + _ERRORS * error
        loops.append(Loop(points, edges.normals[run], allowance, number >= len(runs)))
    return loops


def sketches_of(loops: list[Loop]) -> Floats:
    """Return rough Fourier coefficients, of shape (n, 65, 2), which are enough to judge by.

    They come from one transform of all the loops. Only the loops that pass are ``fitted``.
    """
    samples, shares = np.empty((len(loops), _N_SAMPLES), complex), np.arange(_N_SAMPLES)
    for row, loop in enumerate(loops):
        lengths, points = _lengths(loop.points), loop.points @ [1, 1j]
        places = shares * (lengths[-1] / _N_SAMPLES)
        samples[row] = np.interp(places, lengths, np.append(points, points[0]))
    spectra = np.fft.rfft(np.stack([samples.real, samples.imag], axis=2), axis=1)
    waves = spectra[:, 1 : _ORDERS[-1] + 1] * (2 / _N_SAMPLES)
    # By Parseval's theorem, the mean square that is lost with each harmonic and those above it.
    tails = np.cumsum((abs(waves) ** 2).sum(axis=2)[:, ::-1], axis=1)[:, ::-1] / 2
    is_needed = tails > np.array([loop.allowance / 2 for loop in loops])[:, None] ** 2
    is_needed[:, :2] = True
    waves *= is_needed[..., None]
    turns = np.sign((waves[:, 0, 0] * waves[:, 0, 1].conj()).imag)[:, None, None]
    coefficients = np.empty((len(loops), 2 * _ORDERS[-1] + 1, 2))
    coefficients[:, 0] = spectra[:, 0].real / _N_SAMPLES
    coefficients[:, 1::2], coefficients[:, 2::2] = waves.real, -turns * waves.imag
    return coefficients


def _lengths(points: Floats) -> Floats:
    """The length from the first point to each, and round to the first again."""
    path = np.concatenate([points[:1], points, points[:1]])
    steps = path[1:] - path[:-1]
    return np.hypot(steps[:, 0], steps[:, 1]).cumsum()
