"""From an accepted curve in a cloud to a measured one in the data's coordinates."""

import numpy as np

from cecx.finding.cloud import Cloud, Frame
from cecx.finding.curve import FoundCurve
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.support import Support, support_of
from cecx.finding.measure.polishing import without_rice_bias
from cecx.finding.measure.uncertainty import Errors
from cecx.geometry import closed
from cecx.geometry.projection import project
from cecx.support.arrays import Floats

# A free curve's pace is kept at one step for this many points, which evens out a third of their
# chance spacing, and at no more steps than a picture can show.
_POINTS_PER_STEP, _MOST_STEPS = 20, 128
# A point belongs to a curve out to at least this many σ, even if no fitted point lay so far.
_LEAST_REACH = 2.5


def measured(
    candidate: Candidate,
    log_odds: float,
    errors: Errors,
    cloud: Cloud,
    frame: Frame,
    is_free_form: bool,
) -> FoundCurve:
    """``is_free_form`` says that a conic stands for a free curve of order 1."""
    outline, d = without_rice_bias(candidate.outline), cloud.n_across + 1
    band, member = candidate.band, candidate.is_member
    shape = "curve" if is_free_form else outline.shape
    coefficients = _in_standard_position(outline.coefficients[:, :d])
    support = candidate.support
    if len(support.starts) or shape == "curve":
        s = project(coefficients, cloud.points[candidate.members, :d])[0]
        support = support_of(places := np.interp(s, *closed.length_shares(coefficients)))
    farthest = np.hypot(band.across[member], band.above[member]).max()
    farthest += candidate.outline.radius - outline.radius
    coefficients = coefficients * frame.scale
    coefficients[0] += frame.origin
    return FoundCurve(
        shape=shape,
        coefficients=coefficients,
        pace=_pace(places, support) if shape == "curve" else np.array([0.0, 1.0]),
        sigma=outline.sigma * frame.scale,
        reach=float(max(1.001 * farthest, _LEAST_REACH * outline.sigma)) * frame.scale,
        gaps=np.column_stack(support),
        n_points=len(candidate.members),
        evidence=log_odds,
        centre_se=errors.centre[:d] * frame.scale,
        radius_se=errors.radius * frame.scale,
    )


def _in_standard_position(coefficients: Floats) -> Floats:
    """Run counter-clockwise, from where the first harmonic is farthest along the first axis.

    In space, counter-clockwise is as seen along the coordinate that is nearest to the normal.
    """
    if coefficients.shape[1] == 2:
        turning = closed.signed_area(coefficients)
    else:
        turning = max(closed.vector_area(coefficients), key=abs)
    coefficients = coefficients.copy()
    coefficients[2::2] *= np.sign(turning)
    extents = np.hypot(*coefficients[1:3])
    axis = int(extents[0] < 1e-3 * extents.max())  # A ring may stand square to the first axis.
    return closed.shifted(coefficients, np.arctan2(*coefficients[2:0:-1, axis]) / (2 * np.pi))


def _pace(places: Floats, support: Support) -> Floats:
    """The share of the length at equal shares of the points, with gaps crossed at the mean pace.

    Where a cycle was sampled evenly in time, the phase is then the share of the period.
    """
    ordered = np.sort(places)
    spacings = np.diff(ordered, append=ordered[0] + 1)
    is_gap = np.isin(ordered, support.starts) & (spacings > 0)
    durations = np.where(is_gap, spacings * len(places) / support.coverage, 1.0)
    times = np.r_[0, np.cumsum(durations)] / durations.sum()
    ordered = np.r_[ordered - 1, ordered, ordered[0] + 1]
    times = np.r_[times[:-1] - 1, times]
    steps = np.linspace(0, 1, min(len(places) // _POINTS_PER_STEP + 1, _MOST_STEPS) + 1)
    return np.interp(steps + np.interp(0, ordered, times), times, ordered).clip(0, 1)
