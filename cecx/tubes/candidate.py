"""From a track to a candidate: gather its points, fit it, and choose the shape of its sections."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Floats, Ints
from cecx.tubes.cylinders import SECTORS, surround
from cecx.tubes.fitting import Fit, fit_surface, members_of, sector_of
from cecx.tubes.judging import SURE
from cecx.tubes.section import waves
from cecx.tubes.surface import Surface
from cecx.tubes.tracking import SLAB_POINTS, Track
from cecx.tubes.traits import Traits, traits_of
from cecx.tubes.wanted import Wanted

# With this many points, a tube's own roughness limits the fit, and more would only cost time.
_MOST_POINTS = 20_000
_MOST_KNOTS = 400
_ORDERS = (2, 3, 4, 6, 8, 12, 16, 24, 32, 48)  # The last are for sharp corners.
# "auto" leaves a circle only if this many sectors are seen, and the outline departs from the circle
# by this share of the radius, and by more than the noise. Most stems are rounder than that.
_CLOSED_SECTORS, _PLAIN_DEPARTURE = 13, 0.04
_EVEN = 0.35  # A surface that is seen from one side is striped by up to this much.


class Candidate(NamedTuple):
    """A fitted tube, as in ``Fit``, with the points that the fit saw."""

    surface: Surface
    sigma: float
    noise: float
    factor: Floats
    points: Floats
    traits: Traits
    log_odds: float

    @property
    def is_sure(self) -> bool:
        """Whether it may take its points out of the search. A false one would hide true ones."""
        return self.log_odds > SURE and self.traits.striping < _EVEN


def reach_of(track: Track) -> float:
    return surround(track.surface.size, track.sigma)


def rows_about(track: Track, points: Floats, rows: Ints) -> tuple[Ints, Floats]:
    """Keep the rows inside a tube or near its surface, and give their distances from it."""
    surface = track.surface
    levels, distances = surface.distances(points.take(rows, axis=0))
    margin = track.sigma
    is_between = (levels > surface.low - margin) & (levels < surface.high + margin)
    is_kept = is_between & (distances < reach_of(track))
    return rows[is_kept], distances[is_kept]


def first_odds(track: Track, points: Floats, wanted: Wanted, n_searched: int) -> float:
    """Judge a track as it stands, which takes a tenth of the time of a fit."""
    members = members_of(track.surface, track.sigma, points)
    if members.weights.sum() <= 10:
        return -np.inf
    return wanted.judge.log_odds(traits_of(members, n_searched, bool(wanted.terrain)))


def fit_candidate(
    track: Track, points: Floats, wanted: Wanted, n_searched: int
) -> Candidate | None:
    """Fit a track to the points about it, which are in random order, and some of ``n_searched``."""
    surface, n_harmonics = track.surface, track.surface.knots.shape[1] - 3
    span = surface.high - surface.low
    levels, distances = surface.distances(points)
    count = np.count_nonzero(np.abs(distances) < 2 * track.sigma)
    needed = span * SLAB_POINTS * (1 + n_harmonics / 3) / max(count, 1)
    # A tunnel changes within a part of its radius, and a stem or a pipe does not.
    spacing = max(surface.size / (4 if n_harmonics else 1), needed, span / _MOST_KNOTS)
    surface = Surface.through(surface.levels, surface.knots, spacing)
    most = _MOST_POINTS // (len(surface.knots) - 1)
    points = points[_ranks_within(surface.intervals(levels)[0]) < most]
    fit = fit_surface(surface, track.sigma, points)
    if fit and (order := _order(fit, wanted.shape)) != n_harmonics // 2 + 1:
        fit = fit_surface(_with_order(fit.members.surface, order), fit.members.sigma, points)
    if fit is None:
        return None
    surface, sigma = fit.members.surface, fit.members.sigma
    traits = traits_of(fit.members, n_searched, bool(wanted.terrain))
    log_odds = wanted.judge.log_odds(traits)
    return Candidate(surface, sigma, fit.noise, fit.factor, points, traits, log_odds)


def _ranks_within(groups: Ints) -> Ints:
    """Number the members of each group from 0, in the order in which they come.

    There are few groups, and NumPy sorts short integers by radix.
    """
    order, counts = np.argsort(groups.astype(np.int16), kind="stable"), np.bincount(groups)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.repeat(np.cumsum(counts) - counts, counts)
    return ranks


def _with_order(surface: Surface, order: int) -> Surface:
    knots = surface.knots[:, : 2 * order + 1]
    return replace(surface, knots=np.pad(knots, [(0, 0), (0, 2 * order + 1 - knots.shape[1])]))


def _order(fit: Fit, shape: str) -> int:
    """Choose the highest harmonic, which is 1 for a circle, by BIC on the residuals."""
    if shape in ("circle", "ellipse"):
        return 1 if shape == "circle" else 2
    surface, sigma, (_, angles, distances, _), _ = fit.members
    own, is_near = surface.knots.shape[1] // 2, np.abs(distances) < 8 * sigma
    angles, distances = angles[is_near], distances[is_near]
    if shape == "auto" and own == 1:
        counts = np.bincount(sector_of(angles), minlength=SECTORS)
        is_seen = counts >= max(5, 0.1 * counts.mean())
        if is_seen.sum() < _CLOSED_SECTORS:
            return 1
        means = np.bincount(sector_of(angles), distances, SECTORS)[is_seen] / counts[is_seen]
        if means.std() < max(_PLAIN_DEPARTURE * surface.size, fit.noise):
            return 1
    angles, distances = angles[:_MOST_POINTS], distances[:_MOST_POINTS]
    terms = np.column_stack([np.ones(len(angles)), waves(angles, 2 * _ORDERS[-1] - 2)])
    gram, sums, total = terms.T @ terms, terms.T @ distances, distances @ distances

    def criterion(order: int) -> float:
        used = slice(2 * order - 1)
        explained = sums[used] @ np.linalg.lstsq(gram[used, used], sums[used], rcond=1e-6)[0]
        misfit = max(total - explained, 1e-9 * total, 1e-300)
        return len(angles) * np.log(misfit) + 2 * order * np.log(len(angles))

    return min((order for order in _ORDERS if order >= own), key=criterion)
