"""How far the finder's probabilities can be trusted, in simulated scenes that it never saw."""

import time
import warnings
from collections.abc import Iterator

import numpy as np

from cecx import CurveFinder
from cecx.data.registry import entry
from cecx.fitting.curve_scores import match_curves
from cecx.simulation.points import PointScene, draw_scene
from scripts.bench.measure import Row

# Training draws its scenes from sequences of three numbers, and so never from these.
_SEED = 2024
_MOST_POINTS = 800


def rows(n_scenes: int = 400, n_empty: int = 100) -> Iterator[Row]:
    yield from _calibration(n_scenes)
    yield _false_curves(n_empty)
    yield _dense_outline()


def _fitted(scene: PointScene) -> CurveFinder:
    with warnings.catch_warnings(action="ignore"):  # An empty result may come with a note.
        return CurveFinder(**scene.told, verbose=False).fit(scene.points)


def _calibration(n_scenes: int) -> Iterator[Row]:
    rng, pairs, n_true = np.random.default_rng(_SEED), [], 0
    for _ in range(n_scenes):
        scene = draw_scene(rng, most_points=_MOST_POINTS)
        curves = _fitted(scene).curves_
        matches = match_curves([c.trace() for c in curves], scene.curves, scene.tolerances)
        pairs += [(c.probability, match >= 0) for c, match in zip(curves, matches, strict=True)]
        n_true += len(scene.curves)
    probabilities, is_real = np.array(pairs).T
    for low, high in ((0.5, 0.8), (0.8, 0.95), (0.95, 1.0)):
        is_in = (low < probabilities) & (probabilities <= high)
        said, share = probabilities[is_in].mean(), is_real[is_in].mean()
        yield Row(
            f"Curves of probability {low} to {high}: error of the share that is real",
            abs(share - said),
            0.07,
            detail=f"{is_in.sum()} curves; {said:.3f} was said, and {share:.3f} are real",
        )
    yield Row(
        f"F1 in {n_scenes} simulated scenes",
        2 * is_real.sum() / (len(is_real) + n_true),
        detail=f"{is_real.sum():.0f} of {n_true} found, and {np.sum(is_real == 0)} wrong",
    )


def _false_curves(n_scenes: int) -> Row:
    rng = np.random.default_rng(_SEED + 1)
    kinds = np.resize(["empty"] * 4 + ["surfaces"], n_scenes)
    count = sum(_fitted(draw_scene(rng, kind, _MOST_POINTS)).n_curves_ for kind in kinds)
    detail = f"{count} in {n_scenes} scenes of patches, lines, waves, spirals, tangles and surfaces"
    return Row("False curves for each scene without one", count / n_scenes, 0.1, detail=detail)


def _dense_outline() -> Row:
    points, finder = entry("dense-buttress").load().points, CurveFinder(verbose=False)
    finder.fit(points[::50])
    began = time.process_time()
    count = finder.fit(points).n_curves_
    detail = f"{len(points):,} points gave {count} curve"
    return Row("The buttressed stem: CPU seconds", time.process_time() - began, 5, detail=detail)
