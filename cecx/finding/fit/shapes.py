"""From a guess to the fits that it leads to, with the shape chosen by penalised likelihood."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import batches, conics, free
from cecx.finding.fit.band import REACH
from cecx.finding.fit.candidate import (
    Candidate,
    advantage,
    candidates_of,
    parameter_penalty,
    shares_of,
)
from cecx.finding.fit.conics import CIRCLE, ELLIPSE, Conic
from cecx.finding.fit.outline import Outline, conic_outline
from cecx.finding.known import Wanted
from cecx.support.arrays import Floats, Ints

# A conic is first grown on at most this many points, which is cheap, and shows whether it comes to
# anything. The second number places it to a twentieth of σ.
_ROUGH_POINTS, _MOST_POINTS = 320, 2000
# Where a circle of this σ, as a share of its radius, comes to nothing, no ellipse does better.
_THICK = 0.1
# A point of a plain curve gains about this many nats, which gives the count from the gain.
_GAIN_PER_POINT = 3.0
# A fit has to gain this many nats over its penalty to be judged. Even clutter gives many below it.
_LEAST_GAIN = 2.0


class Guess(NamedTuple):
    """Where the growth of a conic starts, or goes on from."""

    conic: Conic
    sigma: float


def fits(outline: Outline, wanted: Wanted, cloud: Cloud, access: Access) -> list[Candidate]:
    """Fit an outline to the open points. Return the best fit, and after it any simpler one."""
    if outline.conic is None:
        refined = free.refine(outline, cloud, access)
        curve = Candidate.of(refined, cloud, access) if refined else None
        return with_simpler(curve, wanted, cloud, access) if curve else []
    guess = Guess(outline.conic, outline.sigma)
    if guess.conic.a == guess.conic.b:
        return fits_from_circles([guess], wanted, cloud, access)[0]
    ((ellipse, _),) = _grown([guess], ELLIPSE, cloud, access)
    if not (ellipse and ellipse.outline.conic):
        return []
    start = circle_through(cloud.points[ellipse.members], ellipse.outline.conic)
    ((circle, _),) = _grown([Guess(start, ellipse.outline.sigma)], CIRCLE, cloud, access)
    return _chosen(circle, ellipse, wanted)


def fits_from_circles(
    guesses: Sequence[Guess], wanted: Wanted, cloud: Cloud, access: Access
) -> list[list[Candidate]]:
    """As ``fits``, for each of many circles. Each grows as a circle first, which is steadier."""
    circles = _grown(guesses, CIRCLE, cloud, access)
    starts = {
        i: start
        for i, (_, start) in enumerate(circles)
        if wanted != "circle" and (start is not guesses[i] or start.sigma <= _THICK * start.conic.a)
    }
    grown = _grown(list(starts.values()), ELLIPSE, cloud, access)
    ellipses = {i: ellipse for i, (ellipse, _) in zip(starts, grown, strict=True)}
    return [_chosen(circle, ellipses.get(i), wanted) for i, (circle, _) in enumerate(circles)]


def with_simpler(curve: Candidate, wanted: Wanted, cloud: Cloud, access: Access) -> list[Candidate]:
    """Return a free curve, or the conics that it has come out as."""
    outline = curve.outline
    misfit = float(np.sqrt((outline.coefficients[3:] ** 2).sum() / 4))
    if misfit > REACH * outline.sigma:
        return [curve]
    conic = conics.conic_of(outline.coefficients)
    ellipse = conic_outline(conic, outline.sigma + misfit, ELLIPSE, cloud.n_across)
    simpler = fits(ellipse, wanted, cloud, access)
    return simpler if simpler and advantage([curve], simpler[:1]) < 1 else [curve]


def _chosen(circle: Candidate | None, ellipse: Candidate | None, wanted: Wanted) -> list[Candidate]:
    if wanted != "auto":
        return list(filter(None, [circle if wanted == "circle" else ellipse]))
    if circle and ellipse and advantage([ellipse], [circle]) < 1:
        return [circle]
    return list(filter(None, [ellipse, circle]))


def _grown(
    guesses: Sequence[Guess], n_free: int, cloud: Cloud, access: Access
) -> list[tuple[Candidate | None, Guess]]:
    """Return each fit if it pays for its parameters, and the best place from which to go on."""
    places = list(guesses)

    def grow(numbers: Sequence[int], most_points: int) -> dict[int, float]:
        """Move these places to their fits, and return the gains of those that came to anything."""
        starts, sigmas = [places[i].conic for i in numbers], [places[i].sigma for i in numbers]
        results, gains = batches.grow(cloud, access, starts, sigmas, n_free, most_points), {}
        for i, (conic, sigma, gain) in zip(numbers, results, strict=True):
            if gain > 0:
                places[i], gains[i] = Guess(conic, sigma), gain
        return gains

    gains = grow(range(len(places)), _ROUGH_POINTS)
    paying = [
        i
        for i, gain in gains.items()
        if gain >= n_free * parameter_penalty(gain / _GAIN_PER_POINT) + _LEAST_GAIN
    ]
    grow([i for i in paying if gains[i] > _ROUGH_POINTS / 2], _MOST_POINTS)  # If it was thinned.
    outlines = [conic_outline(*places[i], n_free, cloud.n_across) for i in paying]
    candidates = zip(paying, candidates_of(outlines, cloud, [access] * len(paying)), strict=True)
    found = {i: each for i, each in candidates if len(each.members) > n_free + 1}
    return [(found.get(i), place) for i, place in enumerate(places)]


def least_squares_fits(
    starts: Sequence[Conic], n_frees: Sequence[int], cloud: Cloud, rows: Sequence[Ints]
) -> list[Candidate | None]:
    """The geometric least-squares conic of each set of rows, which all become its members."""
    results = batches.least_squares(cloud, rows, starts, n_frees)
    fitted = {i: c for i, (c, sigma) in enumerate(results) if c.b > 0 and c.a + sigma < np.inf}
    outlines = [conic_outline(*results[i], n_frees[i], cloud.n_across) for i in fitted]
    located = batches.locate(cloud, [rows[i] for i in fitted], list(fitted.values()))
    bands = [band for band, _ in located]
    shares = shares_of(outlines, bands, cloud)
    for each in shares:
        each.weights[:] = 1.0
    found = dict(zip(fitted, map(Candidate, outlines, bands, shares), strict=True))
    return [found.get(i) for i in range(len(starts))]


def circle_through(points: Floats, conic: Conic) -> Conic:
    """The circle through some points in a conic's plane, by Kåsa's linear least squares."""
    plane = np.array([conic.major, conic.minor])
    flat = (points - conic.centre) @ plane.T
    terms = np.column_stack([2 * flat, np.ones(len(flat))])
    *shift, rest = np.linalg.lstsq(terms, (flat**2).sum(axis=1))[0]
    radius = float(np.sqrt(abs(rest + np.dot(shift, shift)))) or conic.b
    return conic._replace(centre=tuple(conic.centre + np.dot(shift, plane)), a=radius, b=radius)
