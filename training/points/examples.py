"""Views of candidates in simulated scenes, each with its true verdict."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from cecx.finding.cloud import Frame, make_cloud
from cecx.finding.finder import in_cloud_units
from cecx.finding.fit import free
from cecx.finding.fit.band import CORE
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.conics import CIRCLE, ELLIPSE, conic_of
from cecx.finding.fit.outline import conic_outline
from cecx.finding.fit.shapes import fits
from cecx.finding.judge.layout import OF_FIT, OF_POINTS, Singles
from cecx.finding.judge.network import VERDICTS, Weights, scores_of
from cecx.finding.judge.verdict import verdicts_of
from cecx.finding.known import Known
from cecx.finding.propose.boundaries import outer_boundaries
from cecx.finding.propose.circles import circle_among
from cecx.finding.propose.cycles import LEAST_VERTICES, cycles_through, tangents_of
from cecx.finding.propose.loops import curve_through
from cecx.finding.propose.variants import widened
from cecx.finding.search import MOST_ROUNDS, Search
from cecx.finding.select.scene import Judged, Scene
from cecx.finding.select.selection import is_duplicate
from cecx.finding.workers import Workers
from cecx.geometry import closed
from cecx.simulation.points import SOURCES, PointScene, draw_scene
from cecx.support.arrays import Floats, Ints

# The judge sees at most 1,500 points of a band, so denser curves would only cost time.
_MOST_POINTS = 2000
# A search gives at most about this many examples, so that no scene outweighs the rest.
_MOST_EXAMPLES = 150
# Candidates that the judge is sure of teach little, and are kept at this rate. It goes by the score
# alone, and not by the truth, so the probabilities that are learned stay right.
_PLAIN_LOG_ODDS, _PLAIN_RATE = -4.0, 0.25
# A real curve runs along over half of its points, or one lap of two would count as the track.
_LEAST_RECALL = 0.55
# A light search of many scenes teaches more than a full search of a few.
_EFFORT = 0.3
# Small scenes teach more for their cost, so those above a size are passed over in proportion. It is
# the first number where free curves are sought, which costs five times as much.
_DEAR_POINTS = (500, 2500)
# A search for loops is made in this share of the scenes that have no free curve.
_WITHOUT_FREE_CURVES = 0.12
# A fit is judged again as the scene changes, and at most so many of those views are kept.
_MOST_VIEWS = 2
# Without a search, a scene gives at most so many true curves, and proposals in each of two lots.
_MOST_CURVES, _N_SEEDS = 10, 12
# The size of each kind of neighbourhood, and its stride through the nearest points.
_NEIGHBOURHOODS = ((16, 1), (16, 1), (40, 1), (40, 1), (40, 1), (100, 1), (100, 3), (100, 8))
# A loop costs as much as twenty circles.
_LOOP_CHANCE = 0.6
# Free curves are few, so of the scenes that have only conics this share is passed over.
_SKIPPED_CONICS = 0.6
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
    band, reach = candidate.band, CORE * candidate.outline.sigma
    beside = scene.labels[frame.rows[band.rows[band.across**2 + band.above**2 < reach**2]]]
    n_true = np.count_nonzero(scene.labels[frame.rows] == curve)
    if 4 * n_own > len(labels) and np.count_nonzero(beside == curve) > _LEAST_RECALL * n_true:
        truth, tolerance = scene.curves[curve], scene.tolerances[curve]
        outline = candidate.outline.vertices(128)[:, : truth.shape[1]]
        outline = outline * frame.scale + frame.origin
        boxes = [np.r_[each.min(axis=0), each.max(axis=0)] for each in (outline, truth)]
        is_near = np.abs(boxes[0] - boxes[1]).max() < tolerance
        # A band that is far too wide has taken in other things, and would measure them too.
        is_near &= candidate.outline.sigma * frame.scale < 3 * scene.sigmas[curve] + 0.4 * tolerance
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
        self.least, self.most = np.divide(scene.told.get("radius", (0, np.inf)), frame.scale)

    def __call__(
        self, found: Sequence[Candidate], unrolled: Singles, summaries: Singles
    ) -> Singles:
        verdicts = np.array([true_verdict(each, self.scene, self.frame) for each in found])
        # One outside the told bounds is never real, but the judge is not shown that it is outside.
        kept = [self.least <= each.outline.radius <= self.most for each in found]
        self.seen.append(Examples(unrolled[kept].astype("f2"), summaries[kept], verdicts[kept]))
        if self.weights:
            return scores_of(unrolled, summaries, self.weights)
        return 8 * np.eye(len(VERDICTS), dtype=np.float32)[verdicts]


def searched_examples(
    seed: Sequence[int], weights: Weights, kind: str | None = None
) -> Examples | None:
    """Keep what a judge sees in a whole search, and so the very mistakes that it would make."""
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, kind, _MOST_POINTS)
    known = Known(**truth.told)
    if rng.random() * len(truth.points) > _DEAR_POINTS[known.shape in ("circle", "ellipse")]:
        return None
    return _met_in_search(truth, weights, rng, _EFFORT * (2 if known.shape == "circle" else 1))


def loop_examples(seed: Sequence[int], weights: Weights) -> Examples | None:
    """Search almost for loops alone, which is cheap enough for the densest scenes too."""
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, most_points=_MOST_POINTS)
    is_passed_over = "curve" not in truth.shapes and rng.random() > _WITHOUT_FREE_CURVES
    if is_passed_over or truth.told.get("shape") in ("circle", "ellipse"):
        return None
    return _met_in_search(truth, weights, rng, effort=0.0)


def _met_in_search(
    truth: PointScene, weights: Weights, rng: Generator, effort: float
) -> Examples | None:
    known = Known(**truth.told)
    cloud, frame = make_cloud(truth.points, rng, known.noise)
    judge = _Recorder(truth, frame, weights)
    # The finder would first search a sample of a large cloud, whose rows the truth does not know.
    search = Search(Scene(cloud, in_cloud_units(known, frame), judge), rng, Workers(), None, effort)
    search.run(n_rounds=MOST_ROUNDS if effort else 1)
    return _thinned(joined(judge.seen), weights, rng) if judge.seen else None


def sampled_examples(seed: Sequence[int]) -> Examples | None:
    """Judge fits from the true curves and from a few proposals, at a fifth of a search's cost.

    The true curves join the scene in two lots, so candidates are seen at each stage of a search.
    """
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, most_points=_MOST_POINTS)
    if truth.shapes and "curve" not in truth.shapes and rng.random() < _SKIPPED_CONICS:
        return None
    cloud, frame = make_cloud(truth.points, rng, truth.told.get("noise"))
    known = in_cloud_units(Known(**truth.told), frame)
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
    sigma = min(max(sigma, cloud.least_sigma), cloud.most_sigma)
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


def without_repeats(examples: Examples, rng: Generator) -> Examples:
    counts: Counter[bytes] = Counter()
    is_kept = np.zeros(len(examples.verdicts), bool)
    for row in rng.permutation(len(is_kept)):
        counts[key := examples.summaries[row, OF_POINTS:OF_FIT].round(2).tobytes()] += 1
        is_kept[row] = counts[key] <= _MOST_VIEWS
    return Examples._make(array[is_kept] for array in examples)


def _thinned(examples: Examples, weights: Weights, rng: Generator) -> Examples | None:
    if not len((examples := without_repeats(examples, rng)).verdicts):
        return None
    scores = scores_of(examples.unrolled.astype("f4"), examples.summaries, weights)
    rates = np.array(
        [1 if v.log_odds > _PLAIN_LOG_ODDS else _PLAIN_RATE for v in verdicts_of(scores)]
    )
    is_kept = rng.random(len(rates)) < rates * min(_MOST_EXAMPLES / rates.sum(), 1)
    return Examples._make(array[is_kept] for array in examples)
