"""Pictures of the curves that each method found, marked as right, wrong or missed."""

import numpy as np
from matplotlib.lines import Line2D

from cecx.experiments.results.columns import METRICS
from cecx.report.charts.request import Drawn, Request
from cecx.report.curve_drawing import draw_curves, draw_points, frame
from cecx.report.drawing import aspect_of, panels, wrapped
from cecx.report.style import cluster_colour

_RIGHT, _WRONG, _MISSED = cluster_colour(0), cluster_colour(1), "black"
_UNCOUNTED = (0.5, 0.5, 0.5)


def findings(request: Request) -> Drawn:
    """A picture for each case, with a panel for each method."""
    results = request.results
    for case in request.cases:
        data, methods = results.data(case), request.methods(case)
        points = data["points"][:, :3]
        references = [curve[:, :3] for curve in data.get("curves", ())]
        columns = min(len(methods), 3)
        figure, axes = panels(len(methods) + 1, points.shape[1], columns, aspect_of(points))
        figure.set_size_inches(1.4 * figure.get_size_inches())
        for ax in axes:
            draw_points(ax, points, np.full(len(points), -1))
            frame(ax, np.vstack([points, *references]))
        axes[0].set_title(f"{wrapped(case, 44, 1)}\n{len(points):,} points")
        for method, ax in zip(methods, axes[1:], strict=True):
            details = results.details(case, method)
            polygons = [polygon[:, :3] for polygon in details["polygons"]]
            matches = details.get("matches", np.zeros(len(polygons)))
            missed = [curve for i, curve in enumerate(references) if i not in matches]
            whole = [np.ones(len(curve), bool) for curve in missed]
            draw_curves(ax, missed, whole, [_MISSED] * len(missed), 0.5)
            colours = [_RIGHT if match >= 0 else _WRONG for match in matches]
            for number in np.flatnonzero(details.get("uncounted", ())):
                colours[number] = _UNCOUNTED
            draw_curves(ax, polygons, details["supports"], colours)
            ax.set_title(
                f"{wrapped(method, 44, 1)}\n{_facts(results.cells[case, method].figures())}"
            )
        if "curves" in data:
            keys = [Line2D([], [], color=colour) for colour in (_RIGHT, _WRONG, _MISSED)]
            axes[0].legend(keys, ["found", "wrong", "missed"], frameon=True, loc="lower left")
        yield case, f"{case}: each method's curves. Dashes bridge a gap.", figure


def _facts(figures: dict[str, float]) -> str:
    if "found" in figures:
        return f"{figures['found']} of {figures['references']} found, {figures['wrong']} wrong"
    keys = [key for key in ("curves", "length_error", "phase_error") if key in figures]
    return "; ".join(f"{METRICS[key].title} {METRICS[key].text(figures[key])}" for key in keys)
