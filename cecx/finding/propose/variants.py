"""Other accounts of a promising curve's points, for where EM has settled on a part of the truth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import free
from cecx.finding.fit.band import CORE
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.conics import ELLIPSE, conic_of
from cecx.finding.fit.outline import Outline, bands_of, conic_outline
from cecx.finding.fit.shapes import fits, with_simpler
from cecx.finding.judge.verdict import SURE
from cecx.finding.known import Wanted
from cecx.finding.propose.circles import circle_among
from cecx.finding.propose.neighbourhoods import LEAST_POINTS
from cecx.geometry.conic_fit import conic_through
from cecx.support.arrays import Ints

# A whole conic that is not sure may be a part of a thicker one. Below these log odds, it may lie
# over a thinner one.
_BEYOND_DOUBT = 7.0
# One that was not accepted is searched for that only if it has so many points, which few have.
_MANY_POINTS = 150
# A curve with less coverage may have missed a rougher side, or one of another curvature.
_NEARLY_WHOLE = 0.95
# A free curve is not grown from less coverage. One that is mostly unseen could be anything.
_LEAST_TO_BEND = 0.5
# That side is sought with σ held at these multiples of its own, and at no more than this share of
# the radius. A thicker band would reach whatever stands beside the object.
_BLURS, _MOST_BLUR = (2.0, 5.0, 15.0), 0.25
# An arc that spans more than this share of its conic has fixed the far side already.
_MOST_SPAN = 0.75
# A run of free points may be a far side if it is at most this many times as sparse as the near one.
_SPARSER = 3.0
# So many runs are tried, among so many points. A far side is a large share of those around an arc.
_MOST_RUNS, _MOST_POINTS = 8, 400
# An ellipse through a near side and a run misses each by at most this many σ, in the mean square.
_JOINT_MISS = 1.5
# A band of this σ, as a share of the radius, is searched for a curve of a share of that σ, from so
# many seeds with so many trials.
_LEAST_THICK, _THINNER, _N_SEEDS, _N_TRIALS = 0.01, 0.5, 2, 60


def variants_of(
    candidate: Candidate, wanted: Wanted, cloud: Cloud, access: Access, log_odds: float
) -> list[Candidate]:
    """Return fits with a wider or a thinner band, with a far side, and with more harmonics."""
    outline, found = candidate.outline, list[Candidate]()
    if candidate.support.coverage < _NEARLY_WHOLE or (outline.conic and log_odds < SURE):
        found += widened(outline, wanted, cloud, access)
    is_major = len(access.own) or len(candidate.members) > _MANY_POINTS
    if outline.conic and is_major and log_odds < _BEYOND_DOUBT:
        for thinner in _thinner(candidate, cloud):
            found += fits(thinner, wanted, cloud, access)
    if wanted != "circle" and outline.conic and candidate.support.span < _MOST_SPAN:
        for joined in _with_far_sides(candidate, cloud, access):
            found += fits(joined, wanted, cloud, access)
    may_bend = wanted in ("auto", "curve") and candidate.support.coverage > _LEAST_TO_BEND
    may_bend = may_bend and (outline.conic is None or free.has_pattern(candidate, cloud.n_across))
    for raised in free.raised(outline, cloud, access) if may_bend else []:
        found += with_simpler(raised, wanted, cloud, access)
    return found


def widened(outline: Outline, wanted: Wanted, cloud: Cloud, access: Access) -> Iterator[Candidate]:
    """Fit with σ held high, and then let it go. A free curve bends, and needs only one step."""
    if np.isfinite(cloud.most_sigma):
        return
    for sigma in [blur * outline.sigma for blur in _BLURS[: None if outline.conic else 1]]:
        if sigma > _MOST_BLUR * outline.radius:
            return
        blurred = cloud._replace(least_sigma=sigma)
        if wide := fits(replace(outline, sigma=sigma), wanted, blurred, access):
            outline = wide[0].outline
            yield from fits(outline, wanted, cloud, access)
            yield wide[0]


def _thinner(candidate: Candidate, cloud: Cloud) -> Iterator[Outline]:
    """A thick band may lie over a thin curve and what stands beside it."""
    outline, rows = candidate.outline, _sampled(cloud, candidate.members)
    if outline.sigma < _LEAST_THICK * outline.radius:
        return
    draws = np.random.default_rng(len(rows)).random((_N_TRIALS, 2))
    for seed in rows[:_N_SEEDS]:
        order = ((cloud.points[rows] - cloud.points[seed]) ** 2).sum(axis=1).argsort()
        guess = circle_among(cloud, rows[order], draws, outline.radius / 2, 2 * outline.radius)
        if guess and guess.sigma < _THINNER * outline.sigma:
            yield guess


def _with_far_sides(candidate: Candidate, cloud: Cloud, access: Access) -> Iterator[Outline]:
    """Bend an arc's conic round to a run of other points, if one ellipse fits both.

    An object between two others shows two arcs, and neither says where the other is.
    """
    outline, places = candidate.outline, candidate.band.places[candidate.is_member]
    assert outline.conic
    ((band, _),) = bands_of([outline], cloud, [access], [outline.radius])
    rows = np.setdiff1d(band.rows[np.abs(band.above) < CORE * outline.sigma], candidate.members)
    centre, plane = outline.conic.centre, np.array([outline.conic.major, outline.conic.minor])
    # Past its fullest stretch, an arc holds only what it has picked up in crossing other things.
    stretches = candidate.support.stretches(places)
    fullest = candidate.members[stretches == np.bincount(stretches).argmax()]
    own, others = ((cloud.points[_sampled(cloud, r)] - centre) @ plane.T for r in (fullest, rows))
    if min(len(own), len(others)) < LEAST_POINTS:
        return
    spans, runs = KDTree(others).query(others, LEAST_POINTS)
    usual = np.median(KDTree(own).query(own, LEAST_POINTS)[0][:, -1])
    for run in runs[spans[:, -1] < _SPARSER * usual][:_MOST_RUNS]:
        # The run is repeated until it weighs as much as the near side, or the fit would ignore it.
        if fit := conic_through(np.vstack([others[np.resize(run, len(own))], own])):
            misses = (fit[1] / outline.sigma).reshape(2, -1)
            if (misses**2).mean(axis=1).max() < _JOINT_MISS**2:
                joined = conic_of(np.vstack([centre + fit[0][0] @ plane, fit[0][1:] @ plane]))
                yield conic_outline(joined, outline.sigma, ELLIPSE, cloud.n_across)


def _sampled(cloud: Cloud, rows: Ints) -> Ints:
    return rows[np.argsort(cloud.ranks[rows])[:_MOST_POINTS]]
