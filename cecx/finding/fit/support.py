"""Which stretches of a curve its points support, and which it only bridges."""

import math
from typing import NamedTuple

import numpy as np

from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import kernel

#: A change of coverage below this is within the chance of where the last points fell.
COVERAGE_STEP = 0.1
# A gap below this share of the length, about 10°, is no gap: scan lines leave such spaces.
_LEAST_GAP = 1 / 36
# Of n evenly random spacings, the longest passes ln n + 3 mean spacings on one curve in 20.
_CHANCE_GAP = 3.0
# The median of 25 random spacings falls this many times short of its ln 2 / n on one curve in 50.
_MEDIAN_SLACK = 2.0


class Support(NamedTuple):
    """The gaps between a curve's points, as shares of its length. One may run on past 1."""

    starts: Floats
    lengths: Floats

    @property
    def coverage(self) -> float:
        """The share of the length that is in no gap."""
        return float(1 - self.lengths.sum())

    def in_gaps(self, places: Floats) -> Bools:
        """Return which places, in [0, 1], lie inside a gap."""
        if not len(self.starts):
            return np.zeros(len(places), bool)
        latest = np.searchsorted(self.starts, places) - 1
        return (places - self.starts[latest]) % 1 < self.lengths[latest]


def support_of(places: Floats) -> Support:
    """Find the gaps that are too long for chance, at the points' spacing outside those gaps."""
    ordered = np.sort(places)
    spacings = np.concatenate([ordered[1:], ordered[:1] + 1]) - ordered
    is_gap = spacings > _longest_spacing(np.sort(spacings))
    return Support(ordered[is_gap], spacings[is_gap])


@kernel
def _longest_spacing(ascending: Floats) -> float:
    """The spacing past which one is a gap."""
    n, coverage = len(ascending), 1.0
    if n:  # A few strays could cut a long gap into harmless ones, so the median has a say.
        median = (ascending[n // 2] + ascending[(n - 1) // 2]) / 2
        coverage = min(1.0, _MEDIAN_SLACK * n * median / math.log(2))
    factor, left, last = (math.log(n + 1e-9) + _CHANCE_GAP) / (n + 1e-9), 1.0, n - 1
    while True:
        longest = max(factor * coverage, _LEAST_GAP)
        while last >= 0 and ascending[last] > longest:
            left, last = left - ascending[last], last - 1
        if left >= coverage:
            return longest
        coverage = left
