"""The last fit of a chosen circle or ellipse, which gives its measurements."""

import math
from dataclasses import replace

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import conics
from cecx.finding.fit.band import CORE
from cecx.finding.fit.candidate import ALL_ROWS, Candidate, Outline, conic_outline
from cecx.finding.fit.shapes import least_squares_fit
from cecx.finding.measure.rice import rice_excess

# Normal noise puts 0.3% of a curve's points past its core, or 1.1% in space. A band is clean if no
# more than this share lie there, and one point.
_STRAYS = (0.01, 0.025)


def polished(candidate: Candidate, cloud: Cloud, access: Access) -> Candidate:
    """Fit a conic to all of its points: by least squares if they are clean, and else by EM."""
    outline, band = candidate.outline, candidate.band
    if outline.conic is None or len(cloud.normals):
        return candidate
    n_free = conics.CIRCLE if outline.shape == "circle" else conics.ELLIPSE
    n_strays = np.count_nonzero(band.across**2 + band.above**2 > (CORE * outline.sigma) ** 2)
    if n_strays <= 1 + _STRAYS[cloud.n_across - 1] * len(band.rows):
        rows = band.rows[candidate.is_member | ~candidate.support.in_gaps(band.places)]
        fit = least_squares_fit(outline.conic, n_free, cloud, rows)
    else:
        conic, sigma, gain = conics.grow(
            cloud, access, outline.conic, outline.sigma, n_free, ALL_ROWS
        )
        grown = conic_outline(conic, sigma, n_free, cloud.n_across)
        fit = Candidate.of(grown, cloud, access) if gain > 0 else None
    # An ellipse on a short arc can run away without its prior, and would not be what was judged.
    if fit and len(fit.members) and abs(math.log(fit.outline.radius / outline.radius)) < 0.1:
        return fit
    return candidate


def without_rice_bias(outline: Outline) -> Outline:
    if (conic := outline.conic) is None:
        return outline
    excess = min(rice_excess(outline.radius, outline.sigma), conic.b / 2)
    conic = conic._replace(a=conic.a - excess, b=conic.b - excess)
    return replace(outline, conic=conic, coefficients=conics.coefficients_of(conic))
