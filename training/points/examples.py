"""Views of candidates in simulated scenes, each with its true verdict."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from cecx.finding.cycles import LEAST_VERTICES, cycles_through, tangents_of
from cecx.finding.known import Known
from cecx.finding.learned.cloud import Frame, make_cloud
from cecx.finding.learned.finder import searched
from cecx.finding.learned.fit import free
from cecx.finding.learned.fit.candidate import Candidate, conic_outline
from cecx.finding.learned.fit.conics import CIRCLE, ELLIPSE, conic_of
from cecx.finding.learned.fit.shapes import fits
from cecx.finding.learned.judge.network import VERDICTS, Weights, scores_of
from cecx.finding.learned.judge.view import Singles
from cecx.finding.learned.propose.boundaries import outer_boundaries
from cecx.finding.learned.propose.circles import circle_among
from cecx.finding.learned.propose.loops import curve_through
from cecx.finding.learned.propose.variants import widened
from cecx.finding.learned.select.scene import Judged, Scene
from cecx.finding.learned.select.selection import is_duplicate
from cecx.finding.learned.workers import Workers
from cecx.geometry import closed
from cecx.simulation.points import SOURCES, PointScene, draw_scene
from cecx.support.arrays import Floats, Ints

# The judge sees at most 2,000 points of a band, so denser curves would only cost time.
_MOST_POINTS = 2500
# A scene gives at most about this many examples of each verdict, so that none outweighs the rest.
_MOST_OF_A_VERDICT = 80
# A light search of many scenes teaches more than a full search of a few.
_EFFORT = 0.3
# Without a search, a scene gives at most so many true curves, and proposals in each of two lots.
_MOST_CURVES, _N_SEEDS = 10, 12
# The size of each kind of neighbourhood, and its stride through the nearest points.
_NEIGHBOURHOODS = ((16, 1), (16, 1), (40, 1), (40, 1), (40, 1), (100, 1), (100, 3), (100, 8))
# A loop costs as much as twenty circles.
_LOOP_CHANCE = 0.4
# Whole searches are spent where the judge errs the most. None stands for the usual mix.
_HARD_KINDS = ("crowded",) * 4 + ("concentric", "empty", "empty") + (None,) * 3
# A search for any shape costs five for circles, so this share of those scenes is passed over.
_SKIPPED_UNTOLD = 0.6
_REAL, _POOR_FIT, _CHANCE = range(3)
_VERDICT_OF = {"clutter": "chance", "patch": "filled", "line": "open line", "surface": "surface"}


class Examples(NamedTuple):
    unrolled: Singles
    summaries: Singles
    verdicts: Ints


def _hausdorff(first: Floats, second: Floats) -> float:
    """A fast stand-in: each vertex is measured from the other's tangent at its nearest vertex."""
    squares, largest = cdist(first, second, "sqeuclidean"), 0.0
    for own, other, nearest in (
        (first, second, squares.argmin(1)),
        (second, first, squares.argmin(0)),
    ):
        misses, tangents = own - other[nearest], other[nearest] - other[nearest - 1]
        along = (misses * tangents).sum(axis=1) / (tangents**2).sum(axis=1)
        misses -= along.clip(-1, 1)[:, None] * tangents
        largest = max(largest, (misses**2).sum(axis=1).max())
    return float(np.sqrt(largest))


def true_verdict(candidate: Candidate, scene: PointScene, frame: Frame) -> int:
    labels = scene.labels[frame.rows[candidate.members]] + len(SOURCES)
    counts = np.bincount(labels, minlength=len(SOURCES) + 1)
    curve = int(counts[len(SOURCES) :].argmax())
    n_own = counts[len(SOURCES) + curve]
    if 4 * n_own > len(labels):
        truth, tolerance = scene.curves[curve], scene.tolerances[curve]
        outline = candidate.outline.vertices(128)[:, : truth.shape[1]]
        outline = outline * frame.scale + frame.origin
        boxes = [np.r_[each.min(axis=0), each.max(axis=0)] for each in (outline, truth)]
        is_near = np.abs(boxes[0] - boxes[1]).max() < tolerance
        if is_near and _hausdorff(outline, truth) < tolerance:
            return _REAL
    if 2 * n_own > len(labels):
        return _POOR_FIT
    if 2 * counts[len(SOURCES) :].sum() > len(labels):  # It is pieced together from several.
        return _CHANCE
    return VERDICTS.index(_VERDICT_OF[SOURCES[-1 - counts[: len(SOURCES)].argmax()]])


class _Recorder:
    """A judge that keeps what it sees. Without weights, it answers with the truth."""

    def __init__(self, scene: PointScene, frame: Frame, weights: Weights | None = None) -> None:
        self.scene, self.frame, self.weights = scene, frame, weights
        self.seen: list[Examples] = []

    def __call__(
        self, found: Sequence[Candidate], unrolled: Singles, summaries: Singles
    ) -> Singles:
        verdicts = np.array([true_verdict(each, self.scene, self.frame) for each in found])
        self.seen.append(Examples(unrolled.astype(np.float16), summaries, verdicts))
        if self.weights:
            return scores_of(unrolled, summaries, self.weights)
        return 8 * np.eye(len(VERDICTS), dtype=np.float32)[verdicts]


def searched_examples(seed: Sequence[int], weights: Weights) -> Examples | None:
    """Keep what a judge sees in a whole search, and so the very mistakes that it would make."""
    rng = np.random.default_rng(seed)
    kind = rng.choice(np.array(_HARD_KINDS))
    truth = draw_scene(rng, kind, _MOST_POINTS // 2)
    if "shape" not in truth.told and rng.random() < _SKIPPED_UNTOLD:
        return None
    cloud, frame = make_cloud(truth.points, rng)
    judge = _Recorder(truth, frame, weights)
    searched(cloud, frame, Known(**truth.told), rng, Workers(), judge, None, _EFFORT)
    return _thinned(joined(judge.seen), rng) if judge.seen else None


def sampled_examples(seed: Sequence[int]) -> Examples | None:
    """Judge fits from the true curves and from a few proposals, at a fifth of a search's cost.

    The true curves join the scene in two lots, so candidates are seen at each stage of a search.
    """
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, most_points=_MOST_POINTS)
    cloud, frame = make_cloud(truth.points, rng)
    known = Known(**truth.told)
    known = known._replace(radius=(known.radius[0] / frame.scale, known.radius[1] / frame.scale))
    scene = Scene(cloud, known, judge := _Recorder(truth, frame))
    numbers = rng.permutation(len(truth.curves))[:_MOST_CURVES]
    for lot in np.split(numbers, [rng.integers(len(numbers) + 1) * rng.integers(2)]):
        for number in lot:
            for curve in _judged(scene, _from_truth(scene, truth, frame, number, rng)):
                if curve.log_odds > 0 and not is_duplicate(scene, curve.candidate):
                    scene.add(curve)
        scene.update_peers()
        _judged(scene, _proposed(scene, rng))
    if len(scene.curves) > 1:
        keys = list(scene.curves)[::2]
        outlines = [scene.curves[key].candidate.outline for key in keys]
        again = [
            Candidate.of(o, cloud, scene.access([k])) for o, k in zip(outlines, keys, strict=True)
        ]
        scene.judge(again, [[key] for key in keys])
    return joined(judge.seen) if judge.seen else None


def _judged(scene: Scene, found: Sequence[Candidate]) -> list[Judged]:
    distinct = {(c.outline.shape, int(c.members.sum())): c for c in found if len(c.members)}
    return scene.judge(list(distinct.values()), [()] * len(distinct))


def _from_truth(
    scene: Scene, truth: PointScene, frame: Frame, number: int, rng: Generator
) -> list[Candidate]:
    cloud, vertices = scene.cloud, np.zeros((truth.curves.shape[1], 3))
    vertices[:, : cloud.n_across + 1] = (truth.curves[number] - frame.origin) / frame.scale
    sigma = truth.sigmas[number] / frame.scale * rng.uniform(0.7, 1.4)
    if truth.shapes[number] == "curve":
        order = int(rng.choice(free.ORDERS[2:8]))
        coefficients = closed.through(vertices, np.arange(len(vertices)) / len(vertices), order)
        misses = closed.trace(coefficients, len(vertices)) - vertices
        outline = free.free_outline(coefficients, sigma + misses.std(), order, cloud.n_across)
    else:
        # A quarter of the way round, a conic's vertex is on its other axis.
        centre = vertices.mean(axis=0)
        conic = conic_of(np.vstack([centre, vertices[[0, len(vertices) // 4]] - centre]))
        if truth.shapes[number] == "circle":
            outline = conic_outline(conic._replace(b=conic.a), sigma, CIRCLE, cloud.n_across)
        else:
            outline = conic_outline(conic, sigma, ELLIPSE, cloud.n_across)
    return fits(outline, scene.known.shape, cloud, scene.access())


def _proposed(scene: Scene, rng: Generator) -> list[Candidate]:
    cloud, shape, access = scene.cloud, scene.known.shape, scene.access()
    rows = np.flatnonzero(scene.claims == 0)
    if len(rows) < 8:
        return []
    guesses = []
    for seed in rng.choice(rows, min(len(rows) // 6, _N_SEEDS)):
        size, stride = _NEIGHBOURHOODS[rng.integers(len(_NEIGHBOURHOODS))]
        order = ((cloud.points[rows] - cloud.points[seed]) ** 2).sum(axis=1).argsort()
        around, draws = rows[order[: size * stride : stride]], rng.random((100, 2))
        guesses.append(circle_among(cloud, around, draws, *scene.known.radius))
    if shape in ("auto", "curve") and rng.random() < _LOOP_CHANCE:
        sample = rng.permutation(rows)[: int(rng.choice([60, 150, 400]))]
        if len(sample) >= LEAST_VERTICES:
            points = cloud.points[sample]
            loops = cycles_through(points, tangents_of(points))
            loops += outer_boundaries(points[:, :2]) if cloud.n_across == 1 else []
            chosen = rng.permutation(len(loops))[:2]
            guesses += [curve_through(cloud, sample[loops[i]], access) for i in chosen]
    found = [fit for guess in guesses if guess for fit in fits(guess, shape, cloud, access)]
    if found and found[0].outline.conic and rng.random() < 0.5:
        found += widened(found[0].outline, shape, cloud, access)
    return found


def joined(parts: Sequence[Examples]) -> Examples:
    return Examples(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _thinned(examples: Examples, rng: Generator) -> Examples:
    counts = np.bincount(examples.verdicts)[examples.verdicts]
    is_kept = rng.random(len(counts)) < _MOST_OF_A_VERDICT / counts
    return Examples._make(array[is_kept] for array in examples)
