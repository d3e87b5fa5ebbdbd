"""The last fit of a chosen circle or ellipse, which gives its measurements."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import batches, conics
from cecx.finding.fit.band import CORE
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.outline import ALL_ROWS, Outline, conic_outline
from cecx.finding.fit.shapes import least_squares_fits
from cecx.finding.measure.rice import rice_excess
from cecx.support.arrays import Ints

# Normal noise puts 0.3% of a curve's points past its core, or 1.1% in space. A band is clean if no
# more than this share lie there, and one point.
_STRAYS = (0.01, 0.025)


def polished(
    candidates: Sequence[Candidate], cloud: Cloud, accesses: Sequence[Access]
) -> list[Candidate]:
    """Fit each conic to all of its points: by least squares if they are clean, and else by EM."""
    if len(cloud.normals):
        return list(candidates)
    some = {i: each.outline.conic for i, each in enumerate(candidates) if each.outline.conic}
    clean = [i for i in some if _is_clean(candidates[i], cloud)]
    n_frees = [candidates[i].outline.n_in_plane for i in clean]
    rows = [_rows_on(candidates[i]) for i in clean]
    exact = least_squares_fits([some[i] for i in clean], n_frees, cloud, rows)
    found = dict(zip(clean, exact, strict=True))
    for i in some.keys() - found.keys():
        found[i] = _regrown(candidates[i].outline, cloud, accesses[i])
    return [_if_near(found.get(i), each) for i, each in enumerate(candidates)]


def _is_clean(candidate: Candidate, cloud: Cloud) -> bool:
    band, sigma = candidate.band, candidate.outline.sigma
    n_strays = np.count_nonzero(np.hypot(band.across, band.above) > CORE * sigma)
    return bool(n_strays <= 1 + _STRAYS[cloud.n_across - 1] * len(band.rows))


def _rows_on(candidate: Candidate) -> Ints:
    band = candidate.band
    return band.rows[candidate.is_member | ~candidate.support.in_gaps(band.places)]


def _regrown(outline: Outline, cloud: Cloud, access: Access) -> Candidate | None:
    assert outline.conic
    ((conic, sigma, gain),) = batches.grow(
        cloud, access, [outline.conic], [outline.sigma], outline.n_in_plane, ALL_ROWS
    )
    grown = conic_outline(conic, sigma, outline.n_in_plane, cloud.n_across)
    return Candidate.of(grown, cloud, access) if gain > 0 else None


def _if_near(fit: Candidate | None, judged: Candidate) -> Candidate:
    """An ellipse on a short arc can run away without its prior, and not be what was judged."""
    is_near = fit and abs(math.log(fit.outline.radius / judged.outline.radius)) < 0.1
    return fit if fit and is_near and len(fit.members) else judged


def without_rice_bias(outline: Outline) -> Outline:
    if not (conic := outline.conic) or not (excess := rice_excess(outline.radius, outline.sigma)):
        return outline
    excess = min(excess, conic.b / 2)
    conic = conic._replace(a=conic.a - excess, b=conic.b - excess)
    return replace(outline, conic=conic, coefficients=conics.coefficients_of(conic))
