"""What the judge sees of a curve: the points around it, unrolled into place and distance.

Every length is in units of the curve's σ or size, and the places start from the mean place of its
points. So a shift, a turn or a change of unit leaves the view as it is.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import EVERY_ROW, Access, Cloud
from cecx.finding.fit.band import Band
from cecx.finding.fit.batches import Bands, band_at, joined_accesses, joined_bands
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.outline import Outline, bands_of
from cecx.finding.judge import surroundings
from cecx.finding.judge.layout import N_CHANNELS, N_PLACES, N_SUMMARIES, OF_FIT, OF_STRIPS, Singles
from cecx.finding.judge.own_points import describe_own
from cecx.support.arrays import Floats
from cecx.support.compiled import kernel

# A band is sampled down to this many points. More would only make the judge surer than it can be
# of a real outline, and would be unlike what it has learned from.
_MOST_POINTS = 1500


class Views(NamedTuple):
    unrolled: Singles  #: (n_curves, N_PLACES, N_CHANNELS)
    summaries: Singles  #: (n_curves, N_SUMMARIES)


class _Samples(NamedTuple):
    """The points around each curve, out to its reach, and the rate at which they were sampled."""

    bands: Bands
    reaches: Floats
    rates: Floats


def views_of(candidates: Sequence[Candidate], cloud: Cloud, accesses: Sequence[Access]) -> Views:
    outlines, n = [each.outline for each in candidates], len(candidates)
    sizes = np.array([(each.sigma, each.radius, each.inner_radius) for each in outlines])
    near, far = _samples(outlines, cloud, sizes[:, 0], sizes[:, 2])
    own = joined_bands([each.band for each in candidates])
    weights = np.concatenate([each.shares.weights for each in candidates])
    vertices = np.array([each.vertices(2 * N_PLACES) for each in outlines])
    views = Views(np.zeros((n, N_PLACES, N_CHANNELS), "f4"), np.zeros((n, N_SUMMARIES), "f4"))
    totals, access = np.empty(n), joined_accesses(accesses)
    _describe(cloud, access, own, weights, near, far, vertices, sizes, *views, totals)
    of_fits = map(partial(_of_fit, cloud), candidates, totals.tolist(), near.rates.tolist())
    views.summaries[:, OF_FIT:OF_STRIPS] = list(of_fits)
    return views


def _samples(
    outlines: Sequence[Outline], cloud: Cloud, sigmas: Floats, inner_radii: Floats
) -> tuple[_Samples, _Samples]:
    """Return the points of the near strips, and those of the far ones, whichever way they run."""
    cloud, accesses = cloud._replace(normals=cloud.normals[:0]), [EVERY_ROW] * len(outlines)
    # A thick ring's near strips would otherwise reach many radii away.
    reaches = np.minimum(surroundings.NEAR_EDGES[-1] * sigmas, 2 * inner_radii)
    far_reaches = np.maximum(reaches, inner_radii)
    far = bands_of(outlines, cloud, accesses, far_reaches.tolist(), _MOST_POINTS)
    near = list(far)  # Only a band that was thinned has more points to show nearby.
    for i in [i for i, (_, rate) in enumerate(far) if rate < 1]:
        (near[i],) = bands_of([outlines[i]], cloud, [EVERY_ROW], [reaches[i]], _MOST_POINTS)
    return _joined(near, reaches), _joined(far, far_reaches)


def _joined(samples: Sequence[tuple[Band, float]], reaches: Floats) -> _Samples:
    bands, rates = zip(*samples, strict=True)
    return _Samples(joined_bands(bands), reaches, np.array(rates))


@kernel
def _describe(
    cloud: Cloud,
    accesses: Access,
    own: Bands,
    weights: Floats,
    near: _Samples,
    far: _Samples,
    vertices: Floats,
    sizes: Floats,
    all_unrolled: Singles,
    all_summaries: Singles,
    totals: Floats,
) -> None:
    """Set all that the points show, and the number of each curve's own points in its sample."""
    for i in range(len(sizes)):
        sigma, radius, inner, rate = sizes[i, 0], sizes[i, 1], sizes[i, 2], near.rates[i]
        unrolled, summaries, path = all_unrolled[i], all_summaries[i], vertices[i]
        band, shares = band_at(own, i), weights[own.ends[i] : own.ends[i + 1]]
        spread = describe_own(cloud, band, shares, sigma, radius, rate, unrolled, summaries)
        beside, around = band_at(near.bands, i), band_at(far.bands, i)
        access, weight = Access(accesses.claims, accesses.own[i]), rate / far.rates[i]
        start, reach, totals[i] = spread.start, near.reaches[i], spread.total
        surroundings.count_strips(
            beside, around, access, start, sigma, inner, reach, weight, unrolled, summaries
        )
        surroundings.count_at_ends(cloud, around, path, spread, sigma, inner, weight, summaries)
        surroundings.describe_path(cloud, path, start, sigma, unrolled)


def _of_fit(cloud: Cloud, candidate: Candidate, total: float, rate: float) -> tuple[float, ...]:
    outline, gain = candidate.outline, max(candidate.shares.gain, 0.0) * rate
    sigma, radius, inner = outline.sigma, outline.radius, outline.inner_radius
    return (
        math.log(max(sigma / radius, 1e-4)) / 3 + 1,
        3 * min(sigma / inner, 1.0),
        inner / radius,
        outline.shape == "circle",
        outline.shape == "ellipse",
        math.log(outline.freedom) / 2,
        cloud.n_across - 1,
        min(cloud.step / sigma, 4.0) / 2,
        max(math.log(total / rate / len(cloud.points)), -5.0) / 2 + 1,
        math.log1p(gain) / 3,
        min(gain / total, 9.0) / 3,
        math.log1p(outline.spare_turning),
    )
