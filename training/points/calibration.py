"""Make the probabilities of the curves that a search reports come true.

A search keeps the best of many fits, and that one is more often a lucky fit than its scores say.
The doubts that it is a poor fit of a real curve, and that it is no curve, each get an offset.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from cecx.finding.cloud import make_cloud
from cecx.finding.finder import searched
from cecx.finding.judge.network import Weights
from cecx.finding.judge.verdict import learned_judge
from cecx.finding.known import Known
from cecx.finding.workers import Workers
from cecx.simulation.points import draw_scene
from cecx.support.arrays import Floats
from training.points.examples import true_verdict

# Denser curves are seldom in doubt, and cost more.
_MOST_POINTS = 800
# Curves down to this probability take part, so that the line is fixed on both sides of a half.
_LEAST_PROBABILITY = 0.15
# Single precision loses a probability below this, when it is taken from 1.
_TINY = 1e-7


def outcomes(seed: Sequence[int], weights: Weights) -> list[tuple[float, float, bool]]:
    """The log odds and the promise of each curve that is found in a scene, and if it is real."""
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, most_points=_MOST_POINTS)
    cloud, frame = make_cloud(truth.points, rng, truth.told.get("noise"))
    known = Known(**truth.told, min_probability=_LEAST_PROBABILITY)
    scene, _ = searched(cloud, frame, known, rng, Workers(), learned_judge(weights))
    return [
        (each.log_odds, each.verdict.promise, true_verdict(each.candidate, truth, frame) == 0)
        for each in scene.curves.values()
    ]


def calibrated(weights: Weights, found: Sequence[tuple[float, float, bool]]) -> Weights:
    """Add a slope and two offsets to uncalibrated weights, by the likelihood of their outcomes."""
    log_odds, promises, is_real = np.array(found).T
    real = 1 / (1 + np.exp(-log_odds))
    doubts = np.log(np.maximum([promises - real, 1 - promises], _TINY) / real)

    def loss(line: Floats) -> float:
        against = np.logaddexp(*(line[0] * doubts + line[1:, None]))
        return float(np.logaddexp(0, np.where(is_real, against, -against)).sum())

    return {**weights, "calibration": minimize(loss, [1.0, 0.0, 0.0]).x.astype(np.float32)}
