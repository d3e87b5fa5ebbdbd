"""Tune CurveFinder's peers for the configs field, measured or collections, and print the best.

Generated scenes are tuned on another seed than their config's. Measured sets are tuned on the very
points that they are scored on, which favours the peers.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import click
import numpy as np
from scipy.spatial import KDTree

from cecx.data.dataset import Dataset
from cecx.experiments.running.plan import make_plan
from cecx.experiments.tasks import find_task
from cecx.experiments.tasks.base import Recipe
from cecx.fitting.curve_scores import match_curves

_BANDS, _LEAST_POINTS = (2, 3), (20, 40, 80, 160, 320)


def _grid(method: str, points: np.ndarray, is_misfit_tuned: bool) -> Iterator[dict[str, float]]:
    if method == "RANSAC told":
        yield from ({"band": float(band)} for band in _BANDS)
    elif method == "DBSCAN and fit":
        spacing = np.median(KDTree(points).query(points, 6)[0][:, -1])
        for times, count in product((0.7, 1, 1.5, 2.5, 4, 7), (4, 8, 16)):
            settings = {"eps": float(f"{times * spacing:.2g}"), "min_samples": count}
            yield settings
            if is_misfit_tuned:  # Thick rings miss by more than the default allows.
                yield settings | {"max_misfit": 0.3}


def _merit(recipe: Recipe, dataset: Dataset, settings: dict[str, float]) -> tuple[float, float]:
    recipe = replace(recipe, settings=recipe.settings | settings)
    figures = find_task("finding").run(recipe, dataset, [0]).describe().figures
    error = figures.get("length_error", figures.get("phase_error", 100))
    return figures.get("f1", -error), -figures["curves"]


def _untold(recipe: Recipe, dataset: Dataset) -> dict[tuple[int, int], float]:
    """F1 for each band and min_points. A higher min_points only ends the same fit sooner."""
    known, scores = dataset.extras, {}
    for band in _BANDS:
        model = recipe.estimator().set_params(band=band, min_points=min(_LEAST_POINTS))
        sizes = np.bincount(model.fit(dataset.points).labels_ + 1)[1:]
        for least in _LEAST_POINTS:
            kept = [curve.trace() for curve in model.curves_[: np.argmax(np.r_[sizes, 0] < least)]]
            found = np.count_nonzero(match_curves(kept, known["curves"], known["tolerances"]) >= 0)
            scores[band, least] = 2 * int(found) / max(len(kept) + len(known["curves"]), 1)
    return scores


@click.command(help=__doc__)
@click.argument("config", type=click.Choice(["field", "measured", "collections"]))
def main(config: str) -> None:
    totals = Counter[tuple[int, int]]()
    for cell in make_plan(config, seed=100).cells:
        recipe, dataset = cell.recipe, cell.dataset
        if cell.method == "RANSAC untold" and cell.case != "many":  # It would take a minute.
            totals.update(_untold(recipe, dataset))
        elif grid := list(_grid(cell.method, dataset.points, "max_misfit" in recipe.settings)):
            merits = [_merit(recipe, dataset, settings) for settings in grid]
            # Of equals, the middle one is the likeliest to hold on another scene.
            equals = [i for i, merit in enumerate(merits) if merit == max(merits)]
            best = equals[len(equals) // 2 if config == "field" else 0]
            click.echo(f"{cell.case}, {cell.method}: {merits[best][0]:.3f}, {grid[best]}")
    click.echo(f"RANSAC untold, the sum of F1 by band and min_points: {totals.most_common(3)}")


if __name__ == "__main__":
    main()
