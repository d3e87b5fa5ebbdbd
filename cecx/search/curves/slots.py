"""Room for clusters in a model, and the form in which the search sees a family of closed curves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.families.base import Density, Family, Fit
from cecx.families.curve import ClosedCurve, Curve, curve_of
from cecx.families.summarised import SummarisedFamily
from cecx.numerics.sample import Sample
from cecx.search.interrupts import passing_interrupts

# Any fit shows what kind of density a family gives, so a few points will do.
_PROBE_POINTS = 64


class Slots(NamedTuple):
    """Room in a model for ``size`` clusters, each from any of the ``families``."""

    families: tuple[Family, ...]
    size: int

    @classmethod
    def for_each(cls, families: Sequence[Family]) -> list["Slots"]:
        """Gather equal families, which need not be hashable."""
        distinct: list[Family] = []
        for family in families:
            distinct += [] if family in distinct else [family]
        return [cls((family,), families.count(family)) for family in distinct]


@dataclass(frozen=True)
class Chained(Family):
    """A ``family`` of closed curves, whose densities are replaced by their Fourier chains."""

    family: Family
    order: int
    segments: int

    def fit(self, sample: Sample, start: Density | None = None) -> Fit:
        density, cross_entropy = self.family.fit(sample, start)
        return Fit(curve_of(density) or density, cross_entropy)

    def min_points(self, n_features: int) -> int:
        return self.family.min_points(n_features)

    def guess(self, sample: Sample, rng: Generator) -> ClosedCurve:
        own = curve_of(self.family.guess(sample, rng))
        return own or Curve(self.order, self.segments).guess(sample, rng)

    def finer(self) -> "Chained":
        """Return the plain curves of this order, with twice the segments."""
        return Chained(Curve(self.order, 2 * self.segments), self.order, 2 * self.segments)


def chained(family: Family, sample: Sample) -> Family:
    """Return the family as ``Chained`` if its densities are closed curves, and else as it is."""
    if isinstance(family, SummarisedFamily):
        return family
    rng, curve = np.random.default_rng(0), None
    few = sample.thinned(_PROBE_POINTS, rng)
    with (
        suppress(Exception),
        passing_interrupts(),
    ):  # The starts meet the same error, and report it.
        curve = curve_of(family.guess(few, rng) or family.fit(few).density)
    return Chained(family, curve.order, curve.segments) if curve else family


def unchained(family: Family) -> Family:
    return family.family if isinstance(family, Chained) else family


def gives_curves(family: Family, sample: Sample) -> bool:
    """Whether the family meets the protocol of ``cecx.families.curve.CurveDensity``."""
    return isinstance(chained(family, sample), Chained)
