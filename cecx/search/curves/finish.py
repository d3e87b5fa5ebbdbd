"""The last steps of a search for curves, on the cost itself."""

from dataclasses import replace
from math import ceil

import numpy as np
from numpy.random import Generator

from cecx.families.curve import ClosedCurve, Curve, curve_of
from cecx.families.mixture import Mixture
from cecx.numerics.sample import Sample
from cecx.search.clustering import Clustering, Rules, partition_cost
from cecx.search.lloyd import lloyd, lloyd_from

# Slides of the chain along its curve, in segments. The cost repeats after one, so thirds cover it.
_SLIDES = (1 / 3, 2 / 3)
# Random tries for a curve with neighbours, to shake the labels at crossings. Each is a descent.
_NUDGES = 3
# Curves are neighbours if one comes within this many nats of the other at any of its points, which
# is two sigmas: a small change could move that point.
_NEAR = 2.0
# "auto" keeps each segment within this many sigmas of its chord, which adds little to the noise.
_SAG_IN_SIGMAS = 0.25
# Time grows with the segments, and points with no noise would ask for any number.
_MOST_SEGMENTS = 256
# In nats per point. A finer chain of the right curve loses a few hundredths at most, which the
# coarse one had gained by chance. One that loses this much shows that the points follow no curve.
_MOST_LOSS = 0.25


def polish(sample: Sample, clustering: Clustering, rules: Rules, rng: Generator) -> Mixture:
    """Leave the shallow minima that come from a chain's joints, and from labels at crossings."""
    densities, weights = list(clustering.mixture.densities), clustering.mixture.weights.copy()
    labels, entropies = clustering.labels.copy(), np.array(clustering.cross_entropies)
    table = clustering.mixture.log_joint(sample.points)
    for i in (i for i, density in enumerate(densities) if curve_of(density)):
        shared = (table > table[i] - _NEAR)[:, labels == i].sum(axis=1)
        shared[i] = len(sample) + 1
        group = np.argsort(-shared, kind="stable")[: min(np.count_nonzero(shared), 3)]
        rows = np.flatnonzero(np.isin(labels, group))
        part, families = sample.subset(rows), [clustering.families[j] for j in group]
        for slide in (*_SLIDES, *rng.random(_NUDGES if len(group) > 1 else 0)):
            starts = [densities[j] for j in group]
            if curve := curve_of(starts[0]):
                starts[0] = _slid(curve, slide, 0.0 if slide in _SLIDES else 0.5, rng)
            shares = weights[group] / weights[group].sum()
            trial = lloyd_from(part, families, starts, rules, shares)
            if len(trial.families) == len(group) and trial.cost < partition_cost(
                shares, entropies[group]
            ):
                labels[rows], entropies[group] = group[trial.labels], trial.cross_entropies
                weights[group] = trial.mixture.weights * weights[group].sum()
                for j, density in zip(group, trial.mixture.densities, strict=True):
                    densities[j] = density
    return Mixture(weights, tuple(densities))


def _slid(curve: ClosedCurve, slide: float, nudge: float, rng: Generator) -> ClosedCurve:
    coefficients = rng.normal(
        curve.shifted(slide / curve.segments).coefficients, nudge * curve.sigma
    )
    sigma = max(curve.sigma, 0.1 * curve.sag) * np.exp(rng.uniform(-nudge, nudge))
    return ClosedCurve(coefficients, float(sigma), curve.segments)


def with_enough_segments(sample: Sample, clustering: Clustering, rules: Rules) -> Clustering:
    """Lengthen each chain until its error is small beside its curve's sigma, while that fits."""
    while True:
        families, starts = list(clustering.families), list(clustering.mixture.densities)
        for i, curve in enumerate(starts):
            if isinstance(curve, ClosedCurve) and curve.sag > _SAG_IN_SIGMAS * curve.sigma:
                # A coarse chain hides noise in its sag, so sigma may yet grow: go by steps.
                growth = min(np.sqrt(curve.sag / (_SAG_IN_SIGMAS * curve.sigma)), 2.0)
                segments = min(4 * ceil(growth * curve.segments / 4), _MOST_SEGMENTS)
                families[i] = Curve(curve.order, segments)
                starts[i] = replace(curve, sigma=max(curve.sigma, 0.3 * curve.sag))
        if tuple(families) == clustering.families:
            return clustering
        finer = lloyd(sample, families, clustering.labels, rules, starts)
        if finer.cost > clustering.cost + _MOST_LOSS:
            return clustering
        clustering = finer
