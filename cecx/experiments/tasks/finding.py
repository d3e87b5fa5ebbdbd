"""Find the closed curves in a case's points, and score them against its references."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from cecx.data.dataset import Dataset
from cecx.data.generators import generate
from cecx.errors import InputError
from cecx.experiments.tasks.base import Description, Outcome, Recipe, Task
from cecx.families.curve import curve_of
from cecx.fitting.curve_scores import detection_scores, match_curves, on_doubtful, phase_error
from cecx.support.arrays import Floats

# Outlines are scored at as many vertices as the references have.
_VERTICES = 256
# A length or a phase needs more. These many lose under 1e-4 of a race track's length.
_FINE_VERTICES = 4096


class FindingTask(Task):
    """A method is a class whose ``fit`` sets ``labels_``, and ``curves_`` that have ``trace(n)``.

    A mixture of curves, such as MCEC, will do too. A case's ``extras`` say what is scored:
    ``curves`` with their ``tolerances``, the ``length`` of its one curve, or each point's true
    place in ``phases``. A curve on one of the outlines in ``doubtful`` counts neither way. A
    mixture keeps its best start, and any other method its first.
    """

    def run(self, recipe: Recipe, dataset: Dataset, seeds: Sequence[int]) -> Outcome:
        if hasattr(first := recipe.estimator(), "fit_starts"):
            first.fit_starts(dataset.points, seeds)
            return Outcome(
                first.start_criteria_, first.start_error_, partial(_describe, first, dataset)
            )
        models = []
        for seed in seeds:
            state = int(np.random.default_rng(seed).integers(2**31))
            model = recipe.estimator(random_state=state, verbose=False)
            models.append(model.fit(dataset.points.copy()))
        return Outcome(np.zeros(len(seeds)), None, lambda: _describe(models[0], dataset))

    def warm_up_data(self, dataset: Dataset) -> Dataset:
        """Thinned points might hold no curve, and leave the later kernels cold."""
        kind = "space" if dataset.points.shape[1] > 2 else "lobed"
        return Dataset(generate("field", 0, {"kind": kind, "curves": 1}).points)


def _curves_of(model: Any) -> dict[int, Any]:
    """Each curve by its label. In a mixture, other shapes are taken as clutter."""
    if hasattr(model, "curves_"):
        return dict(enumerate(model.curves_))
    if not hasattr(model, "mixture_"):
        raise InputError(f"{type(model).__name__} sets no curves_, so it cannot find curves.")
    pairs = zip(model.mixture_.labels, map(curve_of, model.mixture_.densities), strict=True)
    return {label: curve for label, curve in pairs if curve}


def _describe(model: Any, dataset: Dataset) -> Description:
    by_label, labels, known = _curves_of(model), np.asarray(model.labels_), dataset.extras
    curves = list(by_label.values())
    polygons = [curve.trace(_VERTICES) for curve in curves]
    middles = (np.arange(_VERTICES) + 0.5) / _VERTICES
    figures: dict[str, float] = {"curves": len(curves)}
    details: dict[str, object] = {
        "polygons": polygons,
        "supports": [
            c.is_supported(middles) if hasattr(c, "is_supported") else middles > 0 for c in curves
        ],
    }
    if "curves" in known:
        details["matches"] = matches = match_curves(polygons, known["curves"], known["tolerances"])
        tolerance = float(np.median(known["tolerances"])) if len(known["curves"]) else 0.0
        is_doubtful = on_doubtful(polygons, known.get("doubtful", np.empty(0)), tolerance)
        details["uncounted"] = is_uncounted = is_doubtful & (matches < 0)
        figures |= detection_scores(matches[~is_uncounted], len(known["curves"]))
    if curves and known.keys() & {"length", "phases"}:
        fullest = by_label[max(by_label, key=lambda label: np.count_nonzero(labels == label))]
        figures |= _of_one_curve(fullest.trace(_FINE_VERTICES), dataset)
    return Description(figures, details)


def _of_one_curve(polygon: Floats, dataset: Dataset) -> dict[str, float]:
    """Every point gets the phase of its nearest vertex, so leaving points out gains nothing."""
    known, figures = dataset.extras, {}
    if "length" in known:
        length = np.linalg.norm(polygon - np.roll(polygon, 1, axis=0), axis=1).sum()
        figures["length_error"] = 100 * abs(float(length / known["length"]) - 1)
    if "phases" in known:
        phases = KDTree(polygon).query(dataset.points)[1] / len(polygon)
        figures["phase_error"] = 100 * phase_error(phases, known["phases"])
    return figures


TASK = FindingTask()
