"""How well a curve's points determine it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Cloud
from cecx.finding.fit.candidate import Candidate, Outline
from cecx.finding.fit.conics import CIRCLE, ELLIPSE, PLANE, locate
from cecx.finding.fit.equations import normal_equations
from cecx.finding.fit.free import precision_of
from cecx.finding.vectors import cross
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


def standard_errors(candidate: Candidate, cloud: Cloud) -> Errors:
    """Carry the covariance of the coefficients over to the measurements."""
    outline = candidate.outline
    covariance = _covariance(candidate, cloud) * _correlation_factor(candidate)
    order = closed.order_of(outline.coefficients)
    terms, term_slopes = _terms(order)
    tangents = term_slopes @ outline.coefficients
    speeds = np.sqrt((tangents**2).sum(axis=1))
    tangents, total = tangents / speeds[:, None], speeds.sum()
    # How each coefficient changes the length of each step, and so the centre and the radius.
    stretches = _outer_rows(term_slopes, tangents)
    offsets = terms @ outline.coefficients
    offsets -= speeds @ offsets / total
    shifts = (_outer_rows((speeds @ terms)[None], np.eye(3)) + offsets.T @ stretches) / total
    growth = stretches.mean(axis=0, keepdims=True) / (2 * np.pi)
    slopes = np.concatenate([shifts, growth])
    errors = np.sqrt(np.abs(((slopes @ covariance) * slopes).sum(axis=1)))
    return Errors(errors[:3], float(errors[3]))


def _correlation_factor(candidate: Candidate) -> float:
    """The factor on the variance of a mean, from the likeness of misses along the curve."""
    member = candidate.is_member
    misses = candidate.band.across[member][np.argsort(candidate.band.places[member])]
    likeness = float(misses[1:] @ misses[:-1] / (misses @ misses + 1e-300))
    # Independent misses show a likeness of about 1/√n by chance.
    likeness = min(max(likeness - len(misses) ** -0.5, 0), _MOST_CORRELATION)
    return float((1 + likeness) / (1 - likeness))


@cache
def _terms(order: int) -> tuple[Floats, Floats]:
    """The basis and its derivative, at equal steps."""
    terms = closed.even_basis(_STEPS_PER_HARMONIC * order, order)
    return terms, terms @ closed.derivative(np.eye(2 * order + 1))


def _outer_rows(terms: Floats, directions: Floats) -> Floats:
    """How far each flattened coefficient moves each point in its direction."""
    return (terms[:, :, None] * directions[:, None, :]).reshape(len(directions), -1)


def _covariance(candidate: Candidate, cloud: Cloud) -> Floats:
    """The covariance of the flattened coefficients, if the misses are independent."""
    outline, band, weights = candidate.outline, candidate.band, candidate.shares.weights
    # A point that may be clutter tells less than its weight says (Louis's missing information).
    squares = (band.across**2 + band.above**2) / (cloud.n_across * outline.sigma**2)
    known = max(1 - (weights * (1 - weights)) @ squares / weights.sum(), 0.1)
    if outline.conic is None:
        used = np.tile(np.arange(3) <= cloud.n_across, len(outline.coefficients))
        feet, order = (
            outline.locate(cloud, band.rows, np.inf),
            closed.order_of(outline.coefficients),
        )
        covariance = np.zeros((len(used), len(used)))
        system = normal_equations(*feet, known * weights, order, cloud.n_across)
        covariance[np.ix_(used, used)] = np.linalg.inv(
            precision_of(outline, system, cloud.n_across)
        )
        return covariance
    slopes, moves = locate(cloud, band.rows, outline.conic)[1], _conic_moves(outline)
    blocks = [slice(CIRCLE if outline.shape == "circle" else ELLIPSE), slice(ELLIPSE, None)]
    covariance = np.zeros((9, 9))
    for block in blocks[: cloud.n_across]:
        information = (slopes[:, block].T * weights) @ slopes[:, block]
        information += 1e-12 * np.eye(len(information))
        covariance += moves[block].T @ np.linalg.solve(information, moves[block])
    return covariance * outline.sigma**2 / known


def _conic_moves(outline: Outline) -> Floats:
    """How each of a conic's parameters changes its flattened coefficients."""
    assert outline.conic
    u, v = np.array(outline.conic.major), np.array(outline.conic.minor)
    moves = np.zeros((ELLIPSE + PLANE, 3, 3))
    moves[0, 0], moves[1, 0] = u, v
    moves[2, 1:], moves[3, 1:], moves[4, 1:] = (u, v), (u, -v), (v, u)
    moves[range(ELLIPSE, ELLIPSE + PLANE), range(3)] = cross(
        outline.conic.major, outline.conic.minor
    )
    return moves.reshape(-1, 9)
