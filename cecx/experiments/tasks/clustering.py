"""Fit a clusterer to all of a case's points, and keep the best start."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.random import Generator

from cecx.data.dataset import Dataset
from cecx.experiments.tasks.base import Description, Outcome, Recipe, Task, picture_rows
from cecx.fitting.scores import agreement, confusion, model_scores, optional_scores
from cecx.search.restarts import best_of
from cecx.support.arrays import Floats


class ClusteringTask(Task):
    defaults: ClassVar[dict[str, Any]] = {"confusion": False}

    def run(self, recipe: Recipe, dataset: Dataset, seeds: Sequence[int]) -> Outcome:
        model, converged = recipe.estimator(), list[bool]()
        if hasattr(model, "fit_starts"):
            model.fit_starts(dataset.points, seeds)
            criteria, error = model.start_criteria_, model.start_error_
            converged += list(getattr(model, "start_converged_", ()))
        else:
            starts = best_of(partial(_foreign_start, recipe, dataset.points, converged), seeds)
            model, criteria, error = starts.best, starts.criteria, starts.first_error
        unconverged = len(converged) - int(sum(converged))
        return Outcome(criteria, error, lambda: _describe(recipe, dataset, model), unconverged)


def _foreign_start(
    recipe: Recipe, points: Floats, converged: list[bool], rng: Generator
) -> tuple[float, Any]:
    """Rank a start by the clusterer's own objective. With none, the first start stands."""
    model = recipe.estimator(random_state=int(rng.integers(2**31)), n_init=1)
    model.fit(points.copy())
    converged.append(bool(getattr(model, "converged_", True)))
    for attribute in ("cost_", "inertia_"):
        if hasattr(model, attribute):
            return float(getattr(model, attribute)), model
    return float(model.bic(points)) if hasattr(model, "bic") else 0.0, model


def _describe(recipe: Recipe, dataset: Dataset, model: Any) -> Description:
    points, truth = dataset.points, dataset.truth
    labels = np.asarray(model.labels_ if hasattr(model, "labels_") else model.predict(points))
    figures: dict[str, Any] = model_scores(model, points, labels, recipe.parameters_per_cluster)
    figures |= optional_scores(recipe.scores, points, truth, labels)
    if truth is not None:
        figures |= agreement(truth, labels)
        if recipe.task_settings["confusion"]:
            figures["confusion"] = confusion(truth, labels)
    details = {"labels": labels[picture_rows(len(labels))]}
    for key in ("mixture", "snapshots"):
        if type(model).__module__.startswith("cecx.") and hasattr(model, f"{key}_"):
            details[key] = getattr(model, f"{key}_")
    return Description(figures, details)


TASK = ClusteringTask()
