"""Guesses at the conics that share an accepted one's centre and shape.

Close concentric rings cannot be told apart locally, but each shows where the next one is.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit.band import CORE
from cecx.finding.fit.conics import scaled, scales_of
from cecx.finding.fit.outline import Outline, conic_outline, rows_near
from cecx.finding.propose.neighbourhoods import LEAST_POINTS
from cecx.support.arrays import Ints

# Nested curves are sought within this share of the inner radius. Wider apart, they are easy.
_NESTED_REACH = 0.5
# The nearest peak is taken among those with this share of the highest, so that none is skipped.
_PEAK_SHARE = 0.6
# A neighbour's centre and shape differ a little, as on a tilted detector, so it starts blurred.
_NESTED_BLUR = 1.5


def nested_in(outlines: Sequence[Outline], cloud: Cloud, access: Access) -> Iterator[Outline]:
    """Scale each conic about its centre, to the nearest crowd of open points inside and outside."""
    outlines = [each for each in outlines if each.conic]
    reaches = [_NESTED_REACH * each.inner_radius for each in outlines]
    samples = rows_near(outlines, cloud, [access] * len(outlines), reaches)
    for outline, (rows, _) in zip(outlines, samples, strict=True):
        if len(rows) >= 2 * LEAST_POINTS:
            yield from _through_crowds(outline, cloud, rows)


def _through_crowds(outline: Outline, cloud: Cloud, rows: Ints) -> Iterator[Outline]:
    assert outline.conic
    scales = np.sort(scales_of(outline.conic, cloud.points[rows]))
    width = 2 * CORE * outline.sigma / outline.radius
    for sizes in (scales[scales < 1], scales[scales >= 1]):
        counts = np.searchsorted(sizes, sizes + width) - np.arange(len(sizes))
        if counts.max(initial=0) >= 2 * LEAST_POINTS:
            high = sizes[counts > _PEAK_SHARE * counts.max()]
            peak = (counts * (np.abs(sizes - high[np.abs(high - 1).argmin()]) < width)).argmax()
            guess = scaled(outline.conic, sizes[peak + counts[peak] // 2])
            sigma = _NESTED_BLUR * outline.sigma
            yield conic_outline(guess, sigma, outline.n_in_plane, cloud.n_across)
