"""The soft model that the search works on: clusters that share the points, over a background.

With hard labels, a curve that is slightly off loses its points at a crossing and never gets
them back. Shared points give it a smooth way home.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from cecx.families.background import Clutter
from cecx.families.base import Density, Family
from cecx.families.chains.manifold import fit_chain
from cecx.families.curve import ClosedCurve
from cecx.geometry.fourier import joined_cells
from cecx.numerics.sample import Sample
from cecx.support.arrays import Floats

# Points with less responsibility than this are left out of a fit, which they would hardly move.
_NEGLIGIBLE = 0.01
# The background keeps this share, so that no stray point can bend a curve toward itself.
_LEAST_CLUTTER = 1e-3
# A proposal is fitted only well enough to be judged: to about a tenth of a nat on 256 points.
ROUGH_TOLERANCE, _ROUGH_STEPS = 4e-4, 60


def effort_share(n_features: int) -> float:
    """The share of the search's usual moves and steps that data of this dimension gets.

    Each step costs the square of the dimension, while the wrong turns that the search has to mend
    arise where curves cross, and above three dimensions they seldom do.
    """
    return min((3 / n_features) ** 2, 1.0)


class Member(NamedTuple):
    """A cluster of a model, with the share of the points that it describes."""

    family: Family
    density: Density
    share: float


@dataclass(frozen=True)
class SoftModel:
    """Members over a uniform background, which has the share that they leave.

    ``ratios`` holds each member's density over the background's, of shape (n_members, n).
    """

    sample: Sample
    members: tuple[Member, ...]
    ratios: Floats
    log_volume: float

    @classmethod
    def empty(cls, sample: Sample) -> "SoftModel":
        return cls(sample, (), np.empty((0, len(sample))), Clutter.over(sample.domain).log_volume)

    @cached_property
    def shares(self) -> Floats:
        shares = np.array([member.share for member in self.members])
        return shares * min(1.0, (1 - _LEAST_CLUTTER) / (shares.sum() or 1.0))

    @cached_property
    def total(self) -> Floats:
        """The model's density over the background's, at each point."""
        return self.shares @ self.ratios + (1 - self.shares.sum())

    @cached_property
    def responsibilities(self) -> Floats:
        return self.shares[:, None] * self.ratios / self.total

    def score(self, price: float) -> float:
        """The cross-entropy, less the background's, plus the price of the parameters."""
        fit = -(self.sample.weights @ np.log(self.total)) / self.sample.total_weight
        return float(fit) + price * sum(member.density.n_parameters + 1 for member in self.members)

    def keeping(self, kept: Sequence[int]) -> "SoftModel":
        members = tuple(self.members[i] for i in kept)
        return SoftModel(self.sample, members, self.ratios[list(kept)], self.log_volume)

    def plus(self, members: Sequence[Member]) -> "SoftModel":
        ratios = np.empty((len(self.members) + len(members), len(self.sample)))
        ratios[: len(self.members)] = self.ratios
        for row, member in zip(ratios[len(self.members) :], members, strict=True):
            log_ratio = member.density.log_density(self.sample.points) + self.log_volume
            np.exp(np.minimum(np.maximum(log_ratio, -60.0), 600.0), out=row)
        return SoftModel(self.sample, (*self.members, *members), ratios, self.log_volume)

    def reweighted(self, steps: int = 3) -> "SoftModel":
        """Take steps of EM on the shares alone."""
        weights = self.sample.weights / self.sample.total_weight
        shares = self.shares * min(1.0, 0.97 / (self.shares.sum() or 1.0))
        for _ in range(steps):
            shares = shares * (self.ratios @ (weights / (shares @ self.ratios + 1 - shares.sum())))
        members = tuple(
            Member(member.family, member.density, max(share, 1e-9))
            for member, share in zip(self.members, shares.tolist(), strict=True)
        )
        return SoftModel(self.sample, members, self.ratios, self.log_volume)

    def refitted(self) -> "SoftModel":
        """Take one step of EM, in which each member is fitted to its share of the points."""
        members = []
        for member, claims in zip(self.members, self.responsibilities, strict=True):
            rows = np.flatnonzero(claims > _NEGLIGIBLE)
            if len(rows) >= member.family.min_points(self.sample.n_features):
                weights = self.sample.weights[rows] * claims[rows]
                part = Sample(self.sample.points[rows], weights, self.sample.domain)
                density = member.family.fit(part, member.density).density
                members.append(member._replace(density=density))
        return self.keeping([]).plus(members).reweighted()

    def pruned(self, price: float, min_share: float) -> "SoftModel":
        """Drop members while that lowers the score, and any that is too small."""
        model = self
        while model.members:
            others = np.maximum(model.total - model.shares[:, None] * model.ratios, 1e-3)
            losses = np.log(model.total / others) @ self.sample.weights
            weakest = int((model.shares if model.shares.min() < min_share else losses).argmin())
            rest = model.keeping([i for i in range(len(losses)) if i != weakest]).reweighted()
            if model.shares[weakest] >= min_share and rest.score(price) > model.score(price):
                break
            model = rest
        return model

    def plus_fitted(self, members: Sequence[Member], region: Floats) -> "SoftModel":
        """Add members. The curves among them are fitted together, with one sigma, by BFGS.

        All else stays fixed, and only points with some weight in ``region`` take part.
        """
        curves = [member for member in members if isinstance(member.density, ClosedCurve)]
        others = [member for member in members if not isinstance(member.density, ClosedCurve)]
        fixed, rows = self.plus(others) if others else self, np.flatnonzero(region > _NEGLIGIBLE)
        if not curves or not len(rows):
            return fixed
        starts, shares = [cast(ClosedCurve, c.density) for c in curves], [c.share for c in curves]
        clutter = max(1 - fixed.shares.sum() - sum(shares), 0.0) + 5 * _LEAST_CLUTTER
        coefficients, sigma, _ = fit_chain(
            self.sample.subset(rows),
            joined_cells(tuple((curve.order, curve.segments) for curve in starts), shares),
            np.concatenate([curve.coefficients for curve in starts]),
            sum(curve.sigma for curve in starts) / len(starts),
            np.log((fixed.shares @ fixed.ratios)[rows] + clutter) - self.log_volume,
            ROUGH_TOLERANCE,
            _ROUGH_STEPS,
        )
        fitted, first = [], 0
        for (family, _, share), curve in zip(curves, starts, strict=True):
            own = coefficients[first : (first := first + len(curve.coefficients))]
            fitted.append(Member(family, ClosedCurve(own, sigma, curve.segments), share))
        return fixed.plus(fitted)
