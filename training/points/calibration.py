"""Make the probabilities of the curves that a search reports come true.

A search keeps the best of many fits, which is surer than one fit of the same score deserves.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from sklearn.linear_model import LogisticRegression

from cecx.finding.known import Known
from cecx.finding.learned.cloud import make_cloud
from cecx.finding.learned.finder import searched
from cecx.finding.learned.judge.network import Weights
from cecx.finding.learned.judge.verdict import learned_judge
from cecx.finding.learned.workers import Workers
from cecx.simulation.points import draw_scene
from training.points.examples import true_verdict

# Denser curves are seldom in doubt, and cost more.
_MOST_POINTS = 600
# Measured scenes are often more crowded than the simulator's usual ones, so this share is too.
_CROWDED = 0.3
# Curves down to this probability take part, so that the line is fixed on both sides of a half.
_LEAST_PROBABILITY = 0.15


def outcomes(seed: Sequence[int], weights: Weights) -> list[tuple[float, bool]]:
    """The log odds of each curve that is found in one scene, and whether it is real."""
    rng = np.random.default_rng(seed)
    truth = draw_scene(rng, "crowded" if rng.random() < _CROWDED else None, _MOST_POINTS)
    cloud, frame = make_cloud(truth.points, rng)
    known = Known(**truth.told, min_probability=_LEAST_PROBABILITY)
    scene, _ = searched(cloud, frame, known, rng, Workers(), learned_judge(weights))
    return [
        (
            curve.log_odds,
            true_verdict(curve.candidate, truth, frame) == 0,
        )
        for curve in scene.curves.values()
    ]


def calibrated(weights: Weights, seeds: Iterable[Sequence[int]]) -> Weights:
    """Add Platt's scaling to uncalibrated weights."""
    rows = np.array([row for seed in seeds for row in outcomes(seed, weights)])
    line = LogisticRegression(C=100).fit(rows[:, :1], rows[:, 1])
    return {**weights, "calibration": np.r_[line.coef_[0], line.intercept_].astype(np.float32)}
