"""Find the stems in a whole scan, and score them against references or field diameters."""

import warnings
from collections.abc import Sequence
from inspect import signature

import numpy as np

from cecx.baselines.stem_slices import slice_circles
from cecx.data.dataset import Dataset
from cecx.data.generators import generate
from cecx.errors import Notice, SettingError, import_extra, unknown_name
from cecx.experiments.tasks.base import Description, Outcome, Recipe, Task
from cecx.fitting.curve_scores import detection_scores, match_curves
from cecx.support.arrays import Floats

_PEER = "circle-detection"
_TURNS = 2 * np.pi * np.arange(256) / 256
_CIRCLE = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])


class TubesTask(Task):
    """A method is ``cecx.TubeFinder``, or the peer "circle-detection".

    A case's ``extras`` are the ``curves`` and ``tolerances`` of its stems as seen from above, with
    any that are ``doubtful``, or the ``diameters`` of its one stem as rows of height and diameter.
    """

    def check(self, recipe: Recipe) -> None:
        if recipe.method != _PEER:
            return super().check(recipe)
        known = list(signature(slice_circles).parameters)[1:]
        for key in set(recipe.settings) - set(known):
            raise SettingError(unknown_name("setting", key, known), key)
        import_extra("circle_detection", "bench")

    def run(self, recipe: Recipe, dataset: Dataset, seeds: Sequence[int]) -> Outcome:
        figures: dict[str, float] = {}
        if recipe.method == _PEER:
            circles = slice_circles(dataset.points, **recipe.settings)
            polygons = [circle[:2] + circle[2] * _CIRCLE for circle in circles]
        else:
            state = int(np.random.default_rng(seeds[0]).integers(2**31))
            with warnings.catch_warnings(action="ignore", category=Notice):
                tubes = (
                    recipe.estimator(random_state=state, verbose=False).fit(dataset.points).tubes_
                )
            polygons = [t.outlines(t.main, len(_TURNS))[0, :, :2] for t in tubes]
            if tubes and "diameters" in dataset.extras:
                sections = max(tubes, key=lambda tube: tube.n_points).sections
                heights, diameters = dataset.extras["diameters"].T
                errors = np.interp(heights, sections.height, 2 * sections.radius) - diameters
                figures["diameter_error"] = 100 * float(np.sqrt(np.mean(errors**2)))
        if "curves" in dataset.extras:
            figures |= _scores(polygons, dataset.extras)
        return Outcome(np.zeros(len(seeds)), None, lambda: Description(figures, {}))

    def warm_up_data(self, dataset: Dataset) -> Dataset:
        return Dataset(generate("forest", 0, {"stems": 1, "side": 3, "shrubs": 0}).points)


def _scores(polygons: list[Floats], known: dict[str, np.ndarray]) -> dict[str, float]:
    """A stem on a doubtful reference counts neither way."""
    matches = match_curves(polygons, known["curves"], known["tolerances"])
    doubtful = known.get("doubtful", np.empty((0, len(_TURNS), 2)))
    tolerances = np.full(len(doubtful), np.median(known["tolerances"]))
    is_counted = (matches >= 0) | (match_curves(polygons, doubtful, tolerances) < 0)
    scores = detection_scores(matches[is_counted], len(known["curves"]))
    errors = [
        2 * (_radius(polygon) - _radius(known["curves"][match]))
        for polygon, match in zip(polygons, matches, strict=True)
        if match >= 0
    ]
    if errors:
        scores["diameter_error"] = 100 * float(np.sqrt(np.mean(np.square(errors))))
    return scores


def _radius(polygon: Floats) -> float:
    return float(np.hypot(*(polygon - polygon.mean(axis=0)).T).mean())


TASK = TubesTask()
