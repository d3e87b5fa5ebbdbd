"""Find the closed curves in an array of points, or along linked edges."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.finding.cloud import make_cloud
from cecx.finding.curve import FoundCurve
from cecx.finding.known import Known
from cecx.finding.measuring import measured
from cecx.finding.neighbourhoods import LEAST_POINTS
from cecx.finding.scene import Scene
from cecx.finding.search import Search
from cecx.geometry import closed
from cecx.geometry.projection import project
from cecx.support.arrays import Floats, Ints

# A known count says that more curves are there, so a second search lets them off half their price.
_KNOWN_COUNT_DISCOUNT = 0.5


class Links(NamedTuple):
    """What an image knows of its edge points."""

    normals: Floats  #: (n, 2), of unit length
    chains: Sequence[Ints]  #: The rows of each run of linked points, in order.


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
    if len(points) < LEAST_POINTS:
        return []
    if points.shape[1] > 3:
        centre = points.mean(axis=0)
        axes = np.linalg.svd(points - centre, full_matrices=False)[2][:3]
        seen = (points - centre) @ axes.T
        return [
            _lifted(c, seen, points) for c in find_curves(seen, known, rng, None, n_workers, tick)
        ]
    cloud, frame = make_cloud(points, rng, known.noise, links.normals if links else None)
    scene = Scene(
        cloud, known.shape, (known.radius[0] / frame.scale, known.radius[1] / frame.scale)
    )
    chains = None
    if links:
        places = np.full(len(points), -1)
        places[frame.rows] = np.arange(len(frame.rows))
        chains = [rows[rows >= 0] for rows in map(places.take, links.chains)]
    with ThreadPoolExecutor(n_workers) as pool:
        search = Search(scene, rng, chains, pool.map if n_workers > 1 else map, tick)
        search.run()
        if known.n_curves and len(scene.curves) < known.n_curves:
            scene.discount = _KNOWN_COUNT_DISCOUNT
            search.run()
    best = sorted(scene.curves.values(), key=lambda curve: -curve.verdict.evidence)
    return [
        measured(curve, cloud, frame, known.shape == "curve") for curve in best[: known.n_curves]
    ]


def _lifted(curve: FoundCurve, seen: Floats, points: Floats) -> FoundCurve:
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
