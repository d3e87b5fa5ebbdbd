"""From a guess to the fits that it leads to, with the shape chosen by penalised likelihood."""

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import conics, free
from cecx.finding.fit.band import REACH, share_out
from cecx.finding.fit.candidate import (
    Candidate,
    Outline,
    advantage,
    conic_outline,
    parameter_penalty,
)
from cecx.finding.fit.conics import CIRCLE, ELLIPSE, Conic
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


def fits(outline: Outline, wanted: Wanted, cloud: Cloud, access: Access) -> list[Candidate]:
    """Fit an outline to the open points. Return the best fit, and after it any simpler one."""
    if outline.conic is not None:
        return _conic_fits(outline, wanted, cloud, access)
    if (refined := free.refine(outline, cloud, access)) is None:
        return []
    return with_simpler(Candidate.of(refined, cloud, access), wanted, cloud, access)


def with_simpler(curve: Candidate, wanted: Wanted, cloud: Cloud, access: Access) -> list[Candidate]:
    """Return a free curve, or the conics that it has come out as."""
    outline = curve.outline
    misfit = float(np.sqrt((outline.coefficients[3:] ** 2).sum() / 4))
    if misfit > REACH * outline.sigma:
        return [curve]
    conic = conics.conic_of(outline.coefficients)
    ellipse = conic_outline(conic, outline.sigma + misfit, ELLIPSE, cloud.n_across)
    simpler = _conic_fits(ellipse, wanted, cloud, access)
    return simpler if simpler and advantage([curve], simpler[:1]) < 1 else [curve]


def _conic_fits(outline: Outline, wanted: Wanted, cloud: Cloud, access: Access) -> list[Candidate]:
    assert outline.conic
    conic, sigma, circle = outline.conic, outline.sigma, None
    if conic.a == conic.b:  # A circle is steadier than an ellipse, so it goes first.
        circle, conic, sigma = _grown(conic, sigma, CIRCLE, cloud, access)
        if conic is outline.conic and sigma > _THICK * conic.a:
            return []
    if wanted == "circle" and outline.shape == "circle":
        return [circle] if circle else []
    ellipse = _grown(conic, sigma, ELLIPSE, cloud, access)[0]
    if ellipse and ellipse.outline.conic and outline.conic.a != outline.conic.b:
        start = circle_through(cloud.points[ellipse.members], ellipse.outline.conic)
        circle = _grown(start, ellipse.outline.sigma, CIRCLE, cloud, access)[0]
    if wanted != "auto":
        return list(filter(None, [circle if wanted == "circle" else ellipse]))
    if circle and ellipse and advantage([ellipse], [circle]) < 1:
        return [circle]
    return list(filter(None, [ellipse, circle]))


def _grown(
    conic: Conic, sigma: float, n_free: int, cloud: Cloud, access: Access
) -> tuple[Candidate | None, Conic, float]:
    """Return the fit if it pays for its parameters, and the best place from which to go on."""
    grown, new_sigma, gain = conics.grow(cloud, access, conic, sigma, n_free, _ROUGH_POINTS)
    if not gain > 0:
        return None, conic, sigma
    if gain < n_free * parameter_penalty(gain / _GAIN_PER_POINT) + _LEAST_GAIN:
        return None, grown, new_sigma
    if gain > _ROUGH_POINTS / 2:  # It may have been thinned.
        finer = conics.grow(cloud, access, grown, new_sigma, n_free, _MOST_POINTS)
        grown, new_sigma = finer[:2] if finer[2] > 0 else (grown, new_sigma)
    outline = conic_outline(grown, new_sigma, n_free, cloud.n_across)
    candidate = Candidate.of(outline, cloud, access)
    return (candidate if len(candidate.members) > n_free + 1 else None), grown, new_sigma


def least_squares_fit(start: Conic, n_free: int, cloud: Cloud, rows: Ints) -> Candidate | None:
    """The geometric least-squares conic of some rows, which all become its members."""
    conic, sigma = conics.least_squares(cloud, rows, start, n_free)
    if not (conic.b > 0 and np.isfinite(conic.a + sigma)):
        return None
    outline = conic_outline(conic, sigma, n_free, cloud.n_across)
    band = conics.locate(cloud, rows, conic)[0]
    shares = share_out(band, sigma, outline.length, cloud.n_across)
    return Candidate(outline, band, shares._replace(weights=np.ones(len(rows))))


def circle_through(points: Floats, conic: Conic) -> Conic:
    """The circle through some points in a conic's plane, by Kåsa's linear least squares."""
    plane = np.array([conic.major, conic.minor])
    flat = (points - conic.centre) @ plane.T
    terms = np.column_stack([2 * flat, np.ones(len(flat))])
    *shift, rest = np.linalg.lstsq(terms, (flat**2).sum(axis=1))[0]
    radius = float(np.sqrt(abs(rest + np.dot(shift, shift)))) or conic.b
    return conic._replace(centre=tuple(conic.centre + np.dot(shift, plane)), a=radius, b=radius)
