"""How well a curve's points determine it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Cloud
from cecx.finding.fit import batches
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.conics import ELLIPSE, PLANE, Conic
from cecx.finding.fit.equations import normal_equations
from cecx.finding.fit.free import precision_of
from cecx.geometry import closed
from cecx.support.arrays import Floats

_STEPS_PER_HARMONIC = 32  # Enough to average a smooth function along the curve.
# Misses that are more alike than this, from one point to the next, are treated as this alike. It
# keeps the standard errors finite where a curve is plainly of the wrong shape.
_MOST_CORRELATION = 0.95


class Errors(NamedTuple):
    """Standard errors, in the cloud's unit."""

    centre: Floats  #: (3,)
    radius: float


def standard_errors(candidates: Sequence[Candidate], cloud: Cloud) -> list[Errors]:
    """Carry the covariance of each curve's parameters over to its measurements."""
    knowns, factors = _dependence(candidates, cloud)
    some = {i: each.outline.conic for i, each in enumerate(candidates) if each.outline.conic}
    variances = np.empty((len(candidates), 4))
    if numbers := list(some):
        of_conics = _conic_variances([candidates[i] for i in numbers], [*some.values()], cloud)
        variances[numbers] = of_conics / knowns[numbers, None]
    for i in set(range(len(candidates))) - set(some):
        variances[i] = _free_variances(candidates[i], cloud, knowns[i])
    errors = np.sqrt(np.abs(variances) * factors[:, None])
    return list(map(Errors, errors[:, :3], errors[:, 3].tolist()))


def _dependence(candidates: Sequence[Candidate], cloud: Cloud) -> tuple[Floats, Floats]:
    """Return two reasons why each curve's points tell less than their number says.

    The first is the share of their information that is left, since some may be clutter (Louis's
    missing information). The second is the factor on a variance, from the likeness of their misses.
    """
    (_, places, across, above), ends = batches.joined_bands([each.band for each in candidates])
    weights, n = np.concatenate([each.shares.weights for each in candidates]), len(candidates)
    curves = np.arange(n).repeat(np.diff(ends))
    variances = cloud.n_across * np.array([each.outline.sigma for each in candidates]) ** 2
    missing = np.bincount(curves, weights * (1 - weights) * (across**2 + above**2), n) / variances
    knowns = np.maximum(1 - missing / np.bincount(curves, weights, n), 0.1)

    is_member = np.concatenate([each.is_member for each in candidates])
    curves = curves[is_member]
    misses = across[is_member][np.argsort(curves + places[is_member] / 2)]
    products = np.bincount(curves[1:], misses[1:] * misses[:-1] * (np.diff(curves) == 0), n)
    likeness = products / (np.bincount(curves, misses**2, n) + 1e-300)
    # Independent misses show a likeness of about 1/√n by chance.
    likeness = np.clip(likeness - np.bincount(curves, minlength=n) ** -0.5, 0, _MOST_CORRELATION)
    return knowns, (1 + likeness) / (1 - likeness)


def _conic_variances(candidates: Sequence[Candidate], some: list[Conic], cloud: Cloud) -> Floats:
    """The variances of each centre's coordinates and radius, if the misses are independent."""
    rows, n = [each.band.rows for each in candidates], ELLIPSE + PLANE
    slopes = np.concatenate([slopes for _, slopes in batches.locate(cloud, rows, some)])
    weighted = slopes * np.concatenate([each.shares.weights for each in candidates])[:, None]
    starts = batches.ends_of(rows)[:-1]
    information = np.stack([np.add.reduceat(slopes * w[:, None], starts) for w in weighted.T], 1)
    # The misses in the plane and those out of it each fix their own parameters.
    in_plane = np.arange(n) < np.array([[each.outline.n_in_plane] for each in candidates])
    of_plane = (np.arange(n) >= ELLIPSE) & (cloud.n_across == 2)
    is_fitted = in_plane[:, :, None] & in_plane[:, None] | of_plane[:, None] & of_plane
    covariances = np.linalg.inv(information * is_fitted + 1e-12 * np.eye(n)) * is_fitted
    moves = _conic_moves(batches.table_of(some))
    sigmas = np.array([[each.outline.sigma] for each in candidates])
    return np.asarray((moves @ covariances * moves).sum(axis=2) * sigmas**2)


def _conic_moves(table: Floats) -> Floats:
    """How each parameter of ``conics.locate`` moves the centre and the radius: (n, 4, 8)."""
    major, minor, a, b = table[:, 3:6], table[:, 6:9], table[:, 9:10], table[:, 10:11]
    moves = np.zeros((len(table), 4, ELLIPSE + PLANE))
    moves[:, :3, 0], moves[:, :3, 1], moves[:, :3, ELLIPSE] = major, minor, np.cross(major, minor)
    cos_2, sin_2 = closed.even_basis(_STEPS_PER_HARMONIC, 1)[:, 1:].T ** 2
    speeds = np.sqrt(a**2 * sin_2 + b**2 * cos_2)
    by_a, by_b = (a * sin_2 / speeds).mean(axis=1), (b * cos_2 / speeds).mean(axis=1)
    moves[:, 3, 2], moves[:, 3, 3] = by_a + by_b, by_a - by_b
    return moves


def _free_variances(candidate: Candidate, cloud: Cloud, known: float) -> Floats:
    """As ``_conic_variances``, where the share ``known`` of the points' information counts."""
    outline, order = candidate.outline, closed.order_of(candidate.outline.coefficients)
    feet = outline.locate(cloud, candidate.band.rows, np.inf)
    system = normal_equations(*feet, known * candidate.shares.weights, order, cloud.n_across)
    covariance = np.linalg.inv(precision_of(outline, system, cloud.n_across))
    n_steps = _STEPS_PER_HARMONIC * order
    terms, term_slopes = closed.even_basis(n_steps, order), closed.even_slopes(n_steps, order)
    tangents = term_slopes @ outline.coefficients
    speeds = np.sqrt((tangents**2).sum(axis=1))
    tangents, total = tangents / speeds[:, None], speeds.sum()
    # How each coefficient changes the length of each step, and so the centre and the radius.
    stretches = _outer_rows(term_slopes, tangents)
    offsets = terms @ outline.coefficients
    offsets -= speeds @ offsets / total
    shifts = (_outer_rows((speeds @ terms)[None], np.eye(3)) + offsets.T @ stretches) / total
    growth = stretches.mean(axis=0, keepdims=True) / (2 * np.pi)
    used = np.tile(np.arange(3) <= cloud.n_across, len(outline.coefficients))
    slopes = np.concatenate([shifts, growth])[:, used]
    return np.asarray((slopes @ covariance * slopes).sum(axis=1))


def _outer_rows(terms: Floats, directions: Floats) -> Floats:
    """How far each flattened coefficient moves each point in its direction."""
    return (terms[:, :, None] * directions[:, None, :]).reshape(len(directions), -1)
