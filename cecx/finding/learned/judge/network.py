"""The judge's network, in NumPy. ``python -m training.points`` makes its weights."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import numpy as np

from cecx.finding.learned.judge.view import N_PLACES, Singles

#: What a candidate can be. The network gives a score for each, and the first is a real curve.
VERDICTS = ("real", "poor fit", "chance", "filled", "open line", "surface")
#: How many places apart each block looks. Together they span half of the curve.
DILATIONS = (1, 2, 4)

Weights = Mapping[str, Singles]


@cache
def shipped_weights() -> Weights:
    with files(__package__).joinpath("weights.npz").open("rb") as file, np.load(file) as arrays:
        return {name: arrays[name].astype(np.float32) for name in arrays}


def scores_of(unrolled: Singles, summaries: Singles, weights: Weights) -> Singles:
    """Return the logits of ``VERDICTS``, of shape (n, 6), for the views of n curves.

    Each block mixes a place with the sum and the absolute difference of its two neighbours, so the
    direction in which a curve runs makes no difference.
    """

    def layer(name: str, values: Singles) -> Singles:
        flat = values.reshape(-1, values.shape[-1]) @ weights[f"{name}.weight"].T
        return (flat + weights[f"{name}.bias"]).reshape(*values.shape[:-1], -1)

    places = np.arange(N_PLACES)
    whole = np.maximum(layer("summaries", summaries), 0)
    state = np.maximum(layer("places", unrolled) + layer("spread", whole)[:, None], 0)
    for block, dilation in enumerate(DILATIONS):
        before, after = state[:, places - dilation], state[:, (places + dilation) % N_PLACES]
        mixed = np.concatenate([state, before + after, np.abs(before - after)], axis=2)
        state = np.maximum(state + layer(f"blocks.{block}", mixed), 0)
    pooled = np.concatenate([state.mean(axis=1), state.max(axis=1), whole], axis=1)
    hidden = np.maximum(layer("first", pooled), 0)
    scores = layer("verdicts", np.maximum(layer("second", hidden), 0))
    slope, offset = weights.get("calibration", (1.0, 0.0))
    others = np.logaddexp.reduce(scores[:, 1:], axis=1)
    scores[:, 0] = others + slope * (scores[:, 0] - others) + offset
    return scores
