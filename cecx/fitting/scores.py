"""Score a fitted model: by its likelihood, and by its agreement with known classes."""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike

from cecx.support.arrays import Floats, Ints

#: These take longer than many a fit, so an experiment computes only those that it names.
OPTIONAL_SCORES = ("nmi", "ami", "silhouette")
# The silhouette compares all pairs. On this many points it takes a second, and is good to 0.01.
_SILHOUETTE_POINTS = 10_000


def contingency(truth: Ints, labels: Ints) -> Ints:
    """Count the points of each class (rows) in each cluster (columns)."""
    (_, rows), (_, columns) = (np.unique(a, return_inverse=True) for a in (truth, labels))
    shape = (rows.max() + 1, columns.max() + 1)
    return np.bincount(rows * shape[1] + columns, minlength=shape[0] * shape[1]).reshape(shape)


def agreement(truth: Ints, labels: Ints) -> dict[str, float]:
    """Return the Rand, Jaccard and adjusted Rand indices, which all count pairs of points."""
    (_, rows), (_, columns) = (np.unique(a, return_inverse=True) for a in (truth, labels))
    cells = rows * (columns.max() + 1) + columns
    both, by_truth, by_labels = (_pairs_together(a) for a in (cells, rows, columns))
    pairs, either = len(truth) * (len(truth) - 1) // 2, by_truth + by_labels - both
    if both == either:
        return {"rand": 1.0, "jaccard": 1.0, "ari": 1.0}
    expected = by_truth * by_labels / pairs
    return {
        "rand": 1 - (either - both) / pairs,
        "jaccard": both / either,
        "ari": (both - expected) / ((by_truth + by_labels) / 2 - expected),
    }


def optional_scores(
    names: Collection[str], points: Floats, truth: Ints | None, labels: Ints
) -> dict[str, float]:
    """Return those of the named scores that are defined here. Noise counts as one cluster."""
    if not names:
        return {}
    from sklearn import metrics  # Slow to import.

    scores = {}
    if truth is not None and "nmi" in names:
        scores["nmi"] = float(metrics.normalized_mutual_info_score(truth, labels))
    if truth is not None and "ami" in names:
        scores["ami"] = float(metrics.adjusted_mutual_info_score(truth, labels))
    if "silhouette" in names:
        rows = np.random.default_rng(0).permutation(len(points))[:_SILHOUETTE_POINTS]
        if 1 < len(np.unique(labels[rows])) < len(rows):
            scores["silhouette"] = float(metrics.silhouette_score(points[rows], labels[rows]))
    return scores


def _pairs_together(groups: Ints) -> int:
    sizes = np.unique(groups, return_counts=True)[1]
    return int(sizes @ (sizes - 1)) // 2


def confusion(truth: Ints, labels: Ints) -> list[list[int]]:
    """Return the contingency table, with the clusters ordered to match the classes."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    table = contingency(truth, labels)
    matched = linear_sum_assignment(-table)[1].tolist()
    return table[:, matched + [c for c in range(table.shape[1]) if c not in matched]].tolist()


def model_scores(
    model: object, points: ArrayLike, labels: Ints, parameters_per_cluster: int | None = None
) -> dict[str, float]:
    """Return whichever of the usual figures the model has."""
    clusters = getattr(model, "n_clusters_", None) or len(np.unique(labels[labels >= 0]))
    scores = {"clusters": int(clusters)}
    sources = {"parameters": "n_parameters_", "cost": "cost_", "iterations": "n_iter_"}
    for key, attribute in sources.items():
        if np.isscalar(value := getattr(model, attribute, None)):
            scores[key] = np.asarray(value).item()
    if hasattr(model, "_n_parameters"):  # As scikit-learn's mixtures have it.
        scores["parameters"] = int(model._n_parameters())
    if parameters_per_cluster:
        scores["parameters"] = parameters_per_cluster * int(clusters) - 1
    if hasattr(model, "score_samples") and "parameters" in scores:
        mle, n, m = float(model.score_samples(points).sum()), len(labels), scores["parameters"]
        criteria = {"bic": -2 * mle + m * float(np.log(n)), "aic": -2 * mle + 2 * m}
        return scores | {"mle": mle, "mean_mle": mle / n} | criteria
    return dict(scores)
