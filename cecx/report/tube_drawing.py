"""A map of the tubes in a scan, and a chart of their taper."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cecx.estimators.tube_finder import TubeFinder
from cecx.report.style import cluster_colour
from cecx.support.arrays import Floats
from cecx.support.axes import AXES

_MOST_POINTS = 60_000
_MOST_NUMBERED = 150  # More numbers would hide each other.
_MOST_BANDS = 10  # And so would more bands.


def map_figure(finder: TubeFinder, points: Floats) -> Figure:
    """Look along the axis at the main sections, over the points at about their height."""
    figure, tubes, axis = (
        Figure(figsize=(8, 8), layout="constrained"),
        finder.tubes_,
        AXES.index(finder.axis),
    )
    axes, across = figure.subplots(), [(axis + 1) % 3, (axis + 2) % 3]
    points = points[:: len(points) // (20 * _MOST_POINTS) + 1]
    heights = finder.heights(points)
    level = np.median([tube.main.height[0] for tube in tubes] or heights)
    half = 2 * np.median([tube.radius for tube in tubes]) if tubes else np.ptp(heights) / 50
    shown = points[np.abs(heights - level) <= half]
    shown = shown[:: len(shown) // _MOST_POINTS + 1, across]
    axes.scatter(shown[:, 0], shown[:, 1], s=1.5, color=cluster_colour(-1), linewidths=0)
    for label, tube in enumerate(tubes):
        outline, colour = tube.outlines(tube.main)[0][:, across], cluster_colour(label)
        style = "-" if tube.main.seen[0] else ":"
        axes.fill(*outline.T, fill=False, color=colour, linestyle=style, linewidth=1.2)
        if len(tubes) <= _MOST_NUMBERED:
            axes.annotate(str(label), outline.max(axis=0), color=colour, fontsize=8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(axis="x", nbins=6)
    title = f"{_height_name(finder)} {level - half:.2f} to {level + half:.2f}"
    axes.set(
        xlabel=AXES[across[0]], ylabel=AXES[across[1]], title=f"Tubes, and the points at {title}"
    )
    return figure


def taper_figure(finder: TubeFinder) -> Figure:
    """Each tube's diameter along it, with two standard errors to each side if they are few."""
    figure = Figure(figsize=(7, 7), layout="constrained")
    axes, has_bands = figure.subplots(), finder.n_tubes_ <= _MOST_BANDS
    for label, tube in enumerate(finder.tubes_):
        sections, colour = tube.sections, cluster_colour(label)
        heights, diameters, doubt = sections.height, 2 * sections.radius, 4 * sections.radius_se
        axes.plot(diameters, heights, ":", color=colour, linewidth=1)
        axes.plot(np.where(sections.seen, diameters, np.nan), heights, color=colour, linewidth=1.2)
        if has_bands:
            axes.fill_betweenx(
                heights, diameters - doubt, diameters + doubt, color=colour, alpha=0.12, linewidth=0
            )
        if finder.n_tubes_ <= _MOST_NUMBERED:
            axes.annotate(str(label), (diameters[-1], heights[-1]), color=colour, fontsize=8)
    keys = [Line2D([], [], color="black"), Line2D([], [], color="black", linestyle=":")]
    axes.legend(keys, ["seen", "bridged"], loc="upper right")
    name = "diameter" + ", with two standard errors" * has_bands
    axes.set(xlabel=name, ylabel=_height_name(finder), title="Taper")
    axes.set_xlim(left=0)
    return figure


def _height_name(finder: TubeFinder) -> str:
    return "height" if finder.ground else finder.axis
