"""The judge's networks, in NumPy. ``python -m training.points`` makes their weights."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import numpy as np

from cecx.finding.judge.layout import Singles

#: What a candidate can be. The network gives a score for each, and the first is a real curve.
VERDICTS = ("real", "poor fit", "chance", "filled", "open line", "surface")
#: How many places apart each block looks. After the first, pairs of places are merged, so together
#: the blocks span half of the curve.
DILATIONS = (1, 1, 2)

#: The first axis of each layer runs over the networks.
Weights = Mapping[str, Singles]


@cache
def shipped_weights() -> Weights:
    with files(__package__).joinpath("weights.npz").open("rb") as file, np.load(file) as arrays:
        return {name: arrays[name].astype(np.float32) for name in arrays}


def scores_of(unrolled: Singles, summaries: Singles, weights: Weights) -> Singles:
    """Return the logits of ``VERDICTS``, of shape (n, 6), for the views of n curves.

    They are the mean over several networks, whose chance errors partly cancel.
    """
    members = range(len(weights["verdicts.bias"]))
    scores: Singles = np.mean([_logits(unrolled, summaries, weights, m) for m in members], axis=0)
    slope, poor_fit, no_curve = weights.get("calibration", (1.0, 0.0, 0.0))
    scores = scores - scores[:, :1]
    scores[:, 1] = slope * scores[:, 1] + poor_fit
    scores[:, 2:] += (slope - 1) * np.logaddexp.reduce(scores[:, 2:], axis=1)[:, None] + no_curve
    return scores


def _logits(unrolled: Singles, summaries: Singles, weights: Weights, member: int) -> Singles:
    """Each block mixes a place with the sum and the absolute difference of its two neighbours.

    So the direction in which a curve runs makes no difference.
    """

    def layer(name: str, values: Singles) -> Singles:
        flat = values.reshape(-1, values.shape[-1]) @ weights[f"{name}.weight"][member].T
        return (flat + weights[f"{name}.bias"][member]).reshape(*values.shape[:-1], -1)

    whole = np.maximum(layer("summaries", summaries), 0)
    state = np.maximum(layer("places", unrolled) + layer("spread", whole)[:, None], 0)
    for block, dilation in enumerate(DILATIONS):
        state = state[:, ::2] + state[:, 1::2] if block == 1 else state
        places = np.arange(state.shape[1])
        before, after = state[:, places - dilation], state[:, (places + dilation) % len(places)]
        mixed = np.concatenate([state, before + after, np.abs(before - after)], axis=2)
        state = np.maximum(state + layer(f"blocks.{block}", mixed), 0)
    pooled = np.concatenate([state.mean(axis=1), state.max(axis=1), whole], axis=1)
    hidden = np.maximum(layer("first", pooled), 0)
    return layer("verdicts", np.maximum(layer("second", hidden), 0))
