"""Whether a fitted surface is a tube, or else foliage, a bush, a solid rod or a wall.

A tube has to pass each of a few logistic gates, so its probability is the product of theirs. A gate
weighs every trait, and always in the same direction: a surface that is clearer than any in the
simulated scans, from which ``python -m training.tubes`` learns the weights, is no less sure.
"""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import log_expit

from cecx.support.arrays import Floats
from cecx.tubes.traits import Traits

SHIPPED = Path(__file__).with_name("judge.json")
#: In log odds. A tube that is sure takes its points out of the search, and a piece that is
#: hopeless is not kept.
SURE, HOPELESS = 3.0, -2.5


class Judge(NamedTuple):
    """Traits are held within the ``bounds`` that were met in training."""

    bounds: Floats  #: (2, n_traits)
    weights: Floats  #: (n_traits, n_gates)
    biases: Floats
    #: A slope and an intercept for the log odds of the tubes that are reported.
    calibration: tuple[float, float] = (1.0, 0.0)

    def log_odds(self, traits: Traits) -> float:
        gates = np.clip(traits, *self.bounds) @ self.weights + self.biases
        log_probability = min(log_expit(gates).sum(), -1e-12)
        return float(log_probability - np.log(-np.expm1(log_probability)))

    def probability(self, log_odds: float) -> float:
        return float(np.exp(log_expit(self.calibration[0] * log_odds + self.calibration[1])))


@cache
def shipped_judge() -> Judge:
    stored = json.loads(SHIPPED.read_text("utf-8"))
    rows = [stored["traits"][name] for name in Traits._fields]
    bounds, weights = (np.array([row[key] for row in rows]) for key in ("bounds", "weights"))
    return Judge(bounds.T, weights, np.array(stored["biases"]), tuple(stored["calibration"]))
