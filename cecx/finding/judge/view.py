"""What the judge sees of a curve: the points around it, unrolled into place and distance.

Every length is in units of the curve's σ or size, and the places start from the mean place of its
points. So a shift, a turn or a change of unit leaves the view as it is.
"""

import math
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import EVERY_ROW, Access, Cloud
from cecx.finding.fit.candidate import Candidate
from cecx.finding.judge import surroundings
from cecx.finding.judge.layout import N_CHANNELS, N_PLACES, N_SUMMARIES, OF_FIT, OF_STRIPS, Singles
from cecx.finding.judge.own_points import describe_own

# A band is sampled down to this many points. More would only make the judge surer than it can be
# of a real outline, and would be unlike what it has learned from.
_MOST_POINTS = 1500


class View(NamedTuple):
    unrolled: Singles  #: (N_PLACES, N_CHANNELS)
    summaries: Singles  #: (N_SUMMARIES,)


def view_of(candidate: Candidate, cloud: Cloud, access: Access) -> View:
    outline, shares = candidate.outline, candidate.shares
    sigma, radius, inner = outline.sigma, outline.radius, outline.inner_radius
    seen = cloud._replace(normals=cloud.normals[:0]) if len(cloud.normals) else cloud
    # A thick ring's near strips would otherwise reach many radii away.
    reach = min(float(surroundings.NEAR_EDGES[-1]) * sigma, 2 * inner)
    far, far_rate = outline.band(seen, EVERY_ROW, max(reach, inner), _MOST_POINTS)
    near, rate = (far, 1.0) if far_rate == 1 else outline.band(seen, EVERY_ROW, reach, _MOST_POINTS)
    view = View(np.zeros((N_PLACES, N_CHANNELS), np.float32), np.zeros(N_SUMMARIES, np.float32))
    spread = describe_own(cloud, candidate.band, shares.weights, sigma, radius, rate, *view)
    weight, vertices = rate / far_rate, outline.vertices(2 * N_PLACES)
    surroundings.count_strips(near, far, access, spread.start, sigma, inner, reach, weight, *view)
    surroundings.count_at_ends(cloud, far, vertices, spread, sigma, inner, weight, view.summaries)
    surroundings.describe_path(cloud, vertices, spread.start, sigma, view.unrolled)
    gain = max(shares.gain, 0.0) * rate
    view.summaries[OF_FIT:OF_STRIPS] = (
        math.log(max(sigma / radius, 1e-4)) / 3 + 1,
        3 * min(sigma / inner, 1.0),
        inner / radius,
        outline.shape == "circle",
        outline.shape == "ellipse",
        math.log(outline.freedom) / 2,
        cloud.n_across - 1,
        min(cloud.step / sigma, 4.0) / 2,
        max(math.log(spread.total / rate / len(cloud.points)), -5.0) / 2 + 1,
        math.log1p(gain) / 3,
        min(gain / spread.total, 9.0) / 3,
        math.log1p(outline.spare_turning),
    )
    return view
