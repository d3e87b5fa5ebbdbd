"""A fitted curve together with the points that it explains."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import batches
from cecx.finding.fit.band import REACH, Band, Shares
from cecx.finding.fit.outline import Outline, bands_of
from cecx.finding.fit.support import COVERAGE_STEP, Support, support_of
from cecx.support.arrays import Bools, Ints
from cecx.support.cached import cached

# A parameter costs half the log of the count, as in BIC, and this many nats more. Alone, BIC calls
# one noisy circle of 30 points in 30 an ellipse.
_PARAMETER_PENALTY = 1.5
# Beside its shape, a curve has this many parameters: σ, and where its points begin and end.
_FOR_BEING_THERE = 3
# In nats a radian. A spike that reaches for stray points turns by 2π more, and so does the dent
# between two overlapping ellipses, which must cost more than the second ellipse's parameters.
_TURNING_PENALTY = 5.0


def parameter_penalty(count: float) -> float:
    """The nats that one parameter has to gain, in a fit to this many points."""
    return 0.5 * math.log1p(count) + _PARAMETER_PENALTY


@dataclass(frozen=True, eq=False)
class Candidate:
    """An outline, the points that were open to it, and its share of each."""

    outline: Outline
    band: Band
    shares: Shares

    @classmethod
    def of(cls, outline: Outline, cloud: Cloud, access: Access) -> "Candidate":
        return candidates_of([outline], cloud, [access])[0]

    @cached
    def is_member(self) -> Bools:
        """Which points of the band are more likely the curve's than not."""
        return self.shares.weights > 0.5

    @cached
    def members(self) -> Ints:
        return self.band.rows[self.is_member]

    @cached
    def penalty(self) -> float:
        """The nats that the curve has to gain: for its points, its parameters and its turning."""
        count = self.shares.weights.sum()
        parameters = (self.outline.freedom + _FOR_BEING_THERE) * parameter_penalty(count)
        return float(count + parameters + _TURNING_PENALTY * self.outline.spare_turning)

    @cached
    def support(self) -> Support:
        return support_of(self.band.places[self.is_member])

    @property
    def is_whole_conic(self) -> bool:
        return self.outline.conic is not None and self.support.coverage > 1 - COVERAGE_STEP


def candidates_of(
    outlines: Sequence[Outline], cloud: Cloud, accesses: Sequence[Access]
) -> list[Candidate]:
    reaches = [REACH * outline.sigma for outline in outlines]
    bands = [band for band, _ in bands_of(outlines, cloud, accesses, reaches)]
    return list(map(Candidate, outlines, bands, shares_of(outlines, bands, cloud)))


def shares_of(outlines: Sequence[Outline], bands: Sequence[Band], cloud: Cloud) -> list[Shares]:
    sigmas, lengths = [each.sigma for each in outlines], [each.length for each in outlines]
    return batches.shares_of(bands, sigmas, lengths, cloud.n_across)


def advantage(challengers: Sequence[Candidate], holders: Sequence[Candidate]) -> float:
    """By how many nats some curves explain the points better than others, after their penalties."""
    everyone = (*challengers, *holders)
    areas = [each.outline.length * each.outline.sigma for each in everyone]
    clutter = sum(each.shares.clutter * area for each, area in zip(everyone, areas, strict=True))
    level = clutter / sum(areas)
    return penalised_gain(challengers, level) - penalised_gain(holders, level)


def penalised_gain(candidates: Sequence[Candidate], clutter: float) -> float:
    """The log-likelihood that some curves add to clutter of this intensity, less their penalty."""
    intensities = np.concatenate([each.shares.intensities for each in candidates])
    if len(candidates) > 1:  # A point that two of them explain is still one point.
        rows = np.concatenate([each.band.rows for each in candidates])
        intensities = np.bincount(np.unique(rows, return_inverse=True)[1], intensities)
    return float(np.log1p(intensities / clutter).sum() - sum(each.penalty for each in candidates))
