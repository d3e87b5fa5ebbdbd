"""Other accounts of a promising curve's points, for where EM has settled on a part of the truth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import free
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.outline import Outline
from cecx.finding.fit.shapes import fits, with_simpler
from cecx.finding.judge.verdict import SURE
from cecx.finding.known import Wanted

# A curve with less coverage may have missed a rougher side, or one of another curvature.
_NEARLY_WHOLE = 0.95
# That side is sought with σ held at these multiples of its own, and at no more than this share of
# the radius. A thicker band would reach whatever stands beside the object.
_BLURS, _MOST_BLUR = (2.0, 5.0, 15.0), 0.25
# A free curve is not grown from less coverage. One that is mostly unseen could be anything.
_LEAST_TO_BEND = 0.5


def variants_of(
    candidate: Candidate, wanted: Wanted, cloud: Cloud, access: Access, log_odds: float
) -> list[Candidate]:
    """Return fits with a wider band, and with more harmonics."""
    outline, found = candidate.outline, list[Candidate]()
    # A whole conic that is not sure may be a part of a thicker one.
    if candidate.support.coverage < _NEARLY_WHOLE or (outline.conic and log_odds < SURE):
        found += widened(outline, wanted, cloud, access)
    may_bend = wanted in ("auto", "curve") and candidate.support.coverage > _LEAST_TO_BEND
    may_bend = may_bend and (outline.conic is None or free.has_pattern(candidate, cloud.n_across))
    if may_bend and (raised := free.raised(outline, cloud, access)):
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
