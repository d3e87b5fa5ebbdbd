"""Find the closed curves in an array of points, or along linked edges."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.random import Generator

from cecx.finding.cloud import Cloud, Frame, make_cloud
from cecx.finding.curve import FoundCurve, NearMiss, as_near_miss, probability_of
from cecx.finding.judge.verdict import Judge, learned_judge
from cecx.finding.known import Known
from cecx.finding.measure.measuring import measured
from cecx.finding.measure.polishing import polished
from cecx.finding.measure.uncertainty import standard_errors
from cecx.finding.preview import PREVIEW_POINTS, large_curves
from cecx.finding.propose.neighbourhoods import LEAST_POINTS
from cecx.finding.search import Search
from cecx.finding.select.count import meet_count
from cecx.finding.select.scene import Judged, Scene
from cecx.finding.select.selection import select
from cecx.finding.workers import Workers
from cecx.geometry import closed
from cecx.geometry.projection import project
from cecx.support.arrays import Floats, Ints

Curve = TypeVar("Curve", bound=FoundCurve)

# So many near misses are as many as a reader will look through.
_MOST_NEAR_MISSES = 20
#: Told the count, one point more than a circle's three parameters is enough.
LEAST_TOLD_POINTS = 4


class Links(NamedTuple):
    """What an image knows of its edge points."""

    normals: Floats  #: (n, 2), of unit length
    chains: Sequence[Ints]  #: The rows of each run of linked points, in order.


class Findings(NamedTuple):
    """Both lists have the surest first."""

    curves: list[FoundCurve]
    rejected: list[NearMiss]


def find_curves(
    points: Floats,
    known: Known,
    rng: Generator,
    links: Links | None = None,
    n_workers: int = 1,
    tick: Callable[[int], object] = lambda steps: None,
) -> list[FoundCurve]:
    """Return the curves in finite points of shape (n, n_features ≥ 2), the surest first.

    With ``links``, proposals follow the chains, and a point counts only for a curve that runs its
    way. ``tick`` is told each step of the work.
    """
    return examine(points, known, rng, links, n_workers, tick, n_near_misses=0).curves


def examine(
    points: Floats,
    known: Known,
    rng: Generator,
    links: Links | None = None,
    n_workers: int = 1,
    tick: Callable[[int], object] = lambda steps: None,
    n_near_misses: int = _MOST_NEAR_MISSES,
) -> Findings:
    """Return the curves and the near misses in finite points of shape (n, n_features ≥ 2)."""
    if len(points) < (LEAST_TOLD_POINTS if known.n_curves else LEAST_POINTS):
        return Findings([], [])
    if points.shape[1] > 3:
        centre = points.mean(axis=0)
        axes = np.linalg.svd(points - centre, full_matrices=False)[2][:3]
        seen = (points - centre) @ axes.T
        curves, rejected = examine(seen, known, rng, None, n_workers, tick, n_near_misses)
        return Findings(
            [_lifted(curve, seen, points) for curve in curves],
            [_lifted(curve, seen, points) for curve in rejected],
        )
    cloud, frame = make_cloud(points, rng, known.noise, links.normals if links else None)
    chains = None
    if links:
        places = np.full(len(points), -1)
        places[frame.rows] = np.arange(len(frame.rows))
        chains = [rows[rows >= 0] for rows in map(places.take, links.chains)]
    with Workers(n_workers, tick) as workers:
        scene, waiting = searched(cloud, frame, known, rng, workers, learned_judge(), chains)
        return _reported(scene, waiting, frame, workers, n_near_misses)


def searched(
    cloud: Cloud,
    frame: Frame,
    known: Known,
    rng: Generator,
    workers: Workers,
    judge: Judge,
    chains: Sequence[Ints] | None = None,
) -> tuple[Scene, list[Judged]]:
    """Return the scene of accepted curves, and the candidates that were left waiting."""
    known = in_cloud_units(known, frame)
    is_large = chains is None and len(cloud.points) > 2 * PREVIEW_POINTS
    guesses = large_curves(cloud, known, rng, workers, judge) if is_large else []
    scene = Scene(cloud, known, judge)
    search = Search(scene, rng, workers, chains)
    search.run(guesses)
    if known.n_curves:
        return scene, meet_count(scene, search.waiting, known.n_curves)
    # The search itself always stops at even odds, so a lower threshold only adds curves.
    if (least := known.min_probability) < 0.5:
        return scene, select(scene, search.waiting, np.log(least / (1 - least) + 1e-300))
    return scene, search.waiting


def in_cloud_units(known: Known, frame: Frame) -> Known:
    return known._replace(radius=(known.radius[0] / frame.scale, known.radius[1] / frame.scale))


def _reported(
    scene: Scene, waiting: list[Judged], frame: Frame, workers: Workers, n_near_misses: int
) -> Findings:
    known, cloud = scene.known, scene.cloud

    def measure(curves: Sequence[Judged]) -> list[FoundCurve]:
        accepted = [curve for curve in curves if curve.own]
        accesses = [scene.access(curve.own) for curve in accepted]
        final = iter(polished([curve.candidate for curve in accepted], cloud, accesses))
        candidates = [next(final) if curve.own else curve.candidate for curve in curves]
        errors = standard_errors(candidates, cloud)
        return [
            measured(candidate, curve.log_odds, error, cloud, frame, known.shape == "curve")
            for candidate, curve, error in zip(candidates, curves, errors, strict=True)
        ]

    def near_miss(curve: Judged, found: FoundCurve) -> NearMiss:
        reason = curve.verdict.doubt
        if curve.log_odds > 0:
            reason = "count" if known.n_curves else "threshold"
            reason = reason if scene.is_allowed(curve.candidate) else "radius"
        return as_near_miss(found, reason)

    ranked = sorted(scene.curves.values(), key=lambda curve: -curve.log_odds)
    n_kept = known.n_curves or sum(
        probability_of(curve.log_odds) >= known.min_probability for curve in ranked
    )
    others = [curve for curve in ranked[n_kept:] + waiting if curve.own or _is_miss(scene, curve)]
    others = sorted(others, key=lambda curve: -curve.log_odds)[:n_near_misses]
    curves, misses = (workers.map_batches(measure, part) for part in (ranked[:n_kept], others))
    return Findings(curves, list(map(near_miss, others, misses)))


def _is_miss(scene: Scene, curve: Judged) -> bool:
    """A likely candidate that waits within the bounds has lost to another fit of its points."""
    return curve.log_odds <= 0 or not scene.is_allowed(curve.candidate)


def _lifted(curve: Curve, seen: Floats, points: Floats) -> Curve:
    """Carry a curve from the three main axes to all columns, by regression on its parameter."""
    s, distances = project(curve.coefficients, seen)
    s, own = s[distances <= curve.reach], points[distances <= curve.reach]
    coefficients = closed.through(own, s, closed.order_of(curve.coefficients))
    misses, n_across = project(coefficients, own)[1], points.shape[1] - 1
    sigma = max(float(np.sqrt(np.mean(misses**2) / n_across)), 1e-3 * curve.sigma)
    return replace(
        curve,
        shape="ellipse" if curve.shape == "circle" else curve.shape,
        coefficients=coefficients,
        sigma=sigma,
        reach=max(curve.reach, 1.001 * float(misses.max())),
        centre_se=np.full(points.shape[1], curve.centre_se.max()),
    )
