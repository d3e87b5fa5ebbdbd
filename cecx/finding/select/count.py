"""Reach a count that the user has told, with the best curves that the points can fix."""

import math

import numpy as np

from cecx.finding.fit import conics
from cecx.finding.fit.candidate import Candidate, parameter_penalty
from cecx.finding.fit.shapes import least_squares_fits
from cecx.finding.select.scene import Judged, Scene
from cecx.finding.select.selection import select
from cecx.geometry.conic_fit import conic_through
from cecx.support.arrays import Ints

# A conic this many times as wide as its points is a straight line.
_FLATTEST = 1e3


def meet_count(scene: Scene, waiting: list[Judged], n_curves: int) -> list[Judged]:
    """Accept the best waiting candidates until there are enough. Return those that still wait."""
    waiting = sorted(waiting, key=lambda curve: curve.log_odds)
    passed_over: list[Judged] = []
    while waiting and len(scene.curves) < n_curves:
        passed_over += select(scene, [waiting.pop()], -np.inf)
    if len(scene.curves) < n_curves:
        if rest := _through_all(scene, np.flatnonzero(scene.claims == 0)):
            scene.add(scene.judge([rest], [()])[0])
    elif n_curves == 1:
        _prefer_all_points(scene)
    return waiting + passed_over


def _prefer_all_points(scene: Scene) -> None:
    """Take the conic through all points, unless it is likelier that some of them are clutter."""
    if not (whole := _through_all(scene, np.arange(len(scene.claims)))):
        return
    best = max(_log_likelihood(scene, curve.candidate) for curve in scene.curves.values())
    is_hollow = whole.outline.sigma < conics.THICKEST * whole.outline.inner_radius
    if is_hollow and _log_likelihood(scene, whole) > best - 1:
        for key in list(scene.curves):
            scene.remove(key)
        scene.add(scene.judge([whole], [()])[0])


def _log_likelihood(scene: Scene, candidate: Candidate) -> float:
    """That of the distances across a curve, where the other points are spread over the cloud."""
    cloud, outline = scene.cloud, candidate.outline
    n, n_own = len(cloud.points), len(candidate.members)
    # A cloud has a radius of about 1, and each parameter uses up one distance.
    misses = (outline.freedom - cloud.n_across * n_own) * (math.log(outline.sigma) + 0.5)
    choices = math.lgamma(n + 1) - math.lgamma(n_own + 1) - math.lgamma(n - n_own + 1)
    return misses - choices - (n - n_own) * cloud.n_across - outline.freedom * parameter_penalty(0)


def _through_all(scene: Scene, rows: Ints) -> Candidate | None:
    """The least-squares circle or ellipse of some rows, if they fix one that is allowed."""
    cloud, shape = scene.cloud, scene.known.shape
    counts = {"circle": [conics.CIRCLE], "auto": [conics.CIRCLE, conics.ELLIPSE]}
    found: list[Candidate] = []
    for n_free in counts.get(shape, [conics.ELLIPSE]):
        # Some points have to be left over, to show σ. To choose an ellipse takes twice as many.
        if len(rows) <= n_free * (1 + bool(found)):
            continue
        points = cloud.points[rows]
        middle, plane = points.mean(axis=0), np.eye(3)[:2]
        if cloud.n_across == 2:
            plane = np.linalg.svd(points - middle, full_matrices=False)[2][:2]
        if not (start := conic_through((points - middle) @ plane.T, n_free == conics.CIRCLE)):
            continue
        conic = conics.conic_of(np.vstack([middle + start[0][0] @ plane, start[0][1:] @ plane]))
        if n_free == conics.CIRCLE:
            conic = conic._replace(b=conic.a)
        (fit,) = least_squares_fits([conic], [n_free], cloud, [rows])
        if fit and scene.is_allowed(fit) and _is_curved(fit):
            found.append(fit)
    return max(found, key=lambda fit: _log_likelihood(scene, fit), default=None)


def _is_curved(candidate: Candidate) -> bool:
    outline = candidate.outline
    return outline.radius < _FLATTEST and outline.inner_radius > outline.radius / _FLATTEST
