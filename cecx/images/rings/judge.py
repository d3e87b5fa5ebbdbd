"""The judge: a small network that says whether a person would mark a candidate.

Two convolutions run round the candidate's sectors. Their means and maxima, with the summary, go
through two dense layers. ``python -m training.ellipses`` makes the weights from drawn scenes.
"""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import numpy as np

from cecx.images.rings.planes import Singles

# So many candidates at a time keep the layers' values in the processor's cache.
_BATCH = 128


@cache
def shipped_weights() -> dict[str, Singles]:
    with files(__package__).joinpath("judge.npz").open("rb") as file, np.load(file) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def judged(
    sectors: Singles, summaries: Singles, weights: Mapping[str, Singles] | None = None
) -> Singles:
    """Return (n, 2) log odds: that a candidate is a real curve, and that it follows one closely."""
    layers = weights or shipped_weights()

    def dense(values: Singles, name: str) -> Singles:
        result = values @ layers[f"{name}.weight"]
        result += layers[f"{name}.bias"]
        return result

    def convolved(values: Singles, name: str) -> Singles:
        """Take (sectors, n, channels). Each sector sees itself and its two neighbours."""
        n_sectors, n, width = values.shape
        flat = np.concatenate([values[-1:], values, values[:1]]).reshape(-1, width)
        taps = layers[f"{name}.weight"].reshape(3, width, -1)
        result = flat[: n_sectors * n] @ taps[0]
        result += flat[n:-n] @ taps[1]
        result += flat[2 * n :] @ taps[2]
        return result.reshape(n_sectors, n, -1)

    results = []
    for start in range(0, len(sectors), _BATCH):
        summary = summaries[start : start + _BATCH]
        values = convolved(sectors[start : start + _BATCH].swapaxes(0, 1), "first")
        values += dense(summary, "context")
        values = convolved(np.maximum(values, 0, out=values), "second")
        values += layers["second.bias"]
        np.maximum(values, 0, out=values)
        pooled = np.hstack([values.mean(axis=0), values.max(axis=0), summary])
        hidden = np.maximum(dense(np.maximum(dense(pooled, "third"), 0), "fourth"), 0)
        results.append(dense(hidden, "last"))
    return np.concatenate(results)
