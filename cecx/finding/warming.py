"""Call the finder's kernels on a few points, in two halves that can compile side by side."""

from collections.abc import Callable
from functools import partial

import numpy as np

from cecx.finding.cloud import EVERY_ROW, Cloud, make_cloud
from cecx.finding.fit import batches, free
from cecx.finding.fit.band import Band, Shares
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.conics import CIRCLE, Conic
from cecx.finding.fit.outline import ALL_ROWS, conic_outline
from cecx.finding.fit.support import support_of
from cecx.finding.judge.view import views_of
from cecx.finding.known import Wanted
from cecx.finding.propose.circles import circle_among
from cecx.finding.propose.cycles import cycles_through
from cecx.geometry.projection import project

_N_POINTS, _SIGMA = 40, 0.01
_CIRCLE = Conic((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0)


def warming_tasks(wanted: Wanted) -> list[Callable[[], None]]:
    """The halves take about equally long to compile, and share few kernels."""
    return [_fit, partial(_judge, with_loops=wanted in ("auto", "curve"))]


def _ring() -> Cloud:
    rng, angles = np.random.default_rng(0), np.arange(_N_POINTS) * 2 * np.pi / _N_POINTS
    noise = rng.normal(0, _SIGMA, (_N_POINTS, 2))
    return make_cloud(np.c_[np.cos(angles), np.sin(angles)] + noise, rng)[0]


def _fit() -> None:
    """What the other half needs too comes first."""
    cloud, rows = _ring(), np.arange(_N_POINTS)
    found = Candidate.of(conic_outline(_CIRCLE, _SIGMA, CIRCLE, 1), cloud, EVERY_ROW)
    batches.grow(cloud, EVERY_ROW, [_CIRCLE], [_SIGMA], CIRCLE, ALL_ROWS)
    batches.least_squares(cloud, [rows], [_CIRCLE], [CIRCLE])
    circle_among(cloud, rows, np.zeros((1, 2)), 0.0, np.inf)
    support_of(project(found.outline.coefficients, cloud.points)[0])


def _judge(with_loops: bool) -> None:
    """What needs the other half's kernels comes last, when those are in the cache."""
    cloud, outline = _ring(), conic_outline(_CIRCLE, _SIGMA, CIRCLE, 1)
    if with_loops:
        cycles_through(cloud.points, np.zeros_like(cloud.points))
        curve = free.free_outline(outline.coefficients, _SIGMA, 2, 1)
        curve.locate(cloud, np.arange(_N_POINTS), np.inf)
    ones = np.ones(_N_POINTS)  # A real fit would need more of the other half.
    band, shares = Band(np.arange(_N_POINTS), ones, ones, ones), Shares(ones, ones, 1.0, 1.0)
    views_of([Candidate(outline, band, shares)], cloud, [EVERY_ROW])
    if with_loops:
        free.refine(curve, cloud, EVERY_ROW)
