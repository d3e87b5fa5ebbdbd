"""Points with their fitted shapes, in any dimension, and the figures that hold them."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from math import ceil
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from cecx.report.style import DPI, cluster_colour
from cecx.support.arrays import Floats, Ints

if TYPE_CHECKING:
    from cecx.families.mixture import Mixture

#: Larger data is thinned to this many points, past which a panel shows nothing more.
MAX_POINTS = 20_000
#: The most columns in a matrix of pair plots.
MAX_PAIRED = 6
# Four panels fill a page's width, and a title has two lines.
_PANEL_INCHES = 2.3
_TITLE_INCHES, _LINE_INCHES = 0.36, 0.14
# Ranges further apart than this are taken to have different units, and each fills its axis.
_MOST_UNEQUAL = 8
# A view grows by at most this share of the data's range on each side, to hold the outlines.
_MOST_OVERHANG = 0.5


def wrapped(name: str, width: int = 30, lines: int = 3) -> str:
    """Break a name into lines of a panel's width. Past ``lines``, its middle is left out."""
    parts = textwrap.wrap(name, width, break_on_hyphens=False)
    if len(parts) > lines:  # The names of a sweep differ at their ends.
        parts = [*parts[: lines - 1], f"…{name[1 - width :]}"]
    return "\n".join(parts)


def grid(
    rows: int, columns: int, width: float = 2.6, height: float = 2.0, **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and its 2-D array of ruled axes, each about ``width`` by ``height``."""
    figure = Figure(figsize=(columns * width + 0.3, rows * height + 0.5), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **options)
    for ax in axes.flat:
        ax.grid(True)
        ax.spines[["top", "right"]].set_visible(False)
        ax.locator_params(nbins=5)
    return figure, axes


def panels(
    count: int,
    n_features: int = 2,
    columns: int | None = None,
    aspect: float = 1.0,
    title_lines: int = 2,
) -> tuple[Figure, list[Axes]]:
    """Return a figure of bare panels, each ``aspect`` times as tall as wide, with room for titles.

    Placing them by arithmetic is several times as fast as a layout engine.
    """
    columns = columns or (count if count <= 4 else ceil(count / ceil(count / 4)))
    rows = ceil(count / columns)
    width = _PANEL_INCHES * (1.6 if count == 1 else 1.25 if n_features == 3 else 1.0)
    height, gap = width * aspect, 0.08
    title = _TITLE_INCHES + _LINE_INCHES * max(title_lines - 2, 0)
    size = np.array([columns * (width + gap) + gap, rows * (height + title + gap) + gap])
    figure = Figure(figsize=(size[0], size[1]))
    axes = []
    for index in range(count):
        row, column = divmod(index, columns)
        corner = (
            gap + column * (width + gap),
            size[1] - (row + 1) * (height + title + gap),
        )
        place = (*(corner / size), *((width, height) / size))
        ax = figure.add_axes(place, projection="3d" if n_features == 3 else None)
        ax.set(xticks=[], yticks=[], **({"zticks": []} if n_features == 3 else {}))
        axes.append(ax)
    return figure, axes


def aspect_of(points: Floats) -> float:
    """Return the ratio of height to width for panels that show these points."""
    spans = np.ptp(points, axis=0)
    if len(spans) != 2 or not _same_units(spans):
        return 0.7 if len(spans) == 1 else 1.0
    return float(np.clip(spans[1] / spans[0], 0.4, 1.3))


def log_scale(ax: Axes, which: Literal["x", "y"]) -> None:
    """Make an axis logarithmic, with plain numbers at its ticks. Call it after plotting."""
    ax.set(**{f"{which}scale": "log"})
    axis = ax.xaxis if which == "x" else ax.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
    axis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def legend_above(figure: Figure) -> None:
    """Give a figure from ``grid`` one legend, with each label of its lines and bars once."""
    handles: dict[str, Any] = {}
    for ax in figure.axes:
        for artist in list[Any]([*ax.lines, *ax.containers]):
            if (label := str(artist.get_label())) and not label.startswith(
                ("_child", "_cont", "_nolegend")
            ):
                handles.setdefault(label, artist)
    labels = [wrapped(label, int(10 * figure.get_figwidth())) for label in handles]
    longest = max((len(line) for label in labels for line in label.split("\n")), default=0)
    entry_inches = 0.7 + 0.065 * longest
    per_row = max(int(figure.get_figwidth() / entry_inches), 1)
    rows = max(ceil(len(handles) / per_row), 1)
    figure.set_figheight(figure.get_figheight() + 0.17 * (rows - 1))
    figure.legend(
        handles.values(),
        # matplotlib may hide a label that begins with an underscore.
        [f" {label}" for label in labels],
        loc="outside upper center",
        ncols=max(ceil(len(handles) / rows), 1),
        handlelength=2.6,
        handletextpad=0.3,
    )


def draw_clusters(
    ax: Axes,
    points: Floats,
    labels: Ints | None = None,
    mixture: Mixture | None = None,
    coordinates: Sequence[int] | None = None,
    colours: Mapping[int, int] | None = None,
    view: Floats | None = None,
) -> None:
    """Draw points, coloured by label, under each density's outline.

    ``coordinates`` picks the one, two or three columns to show, and ``colours`` gives labels
    other colours than their own. The view holds the points, or else the rows of ``view``.
    """
    shown = list(range(points.shape[1]) if coordinates is None else coordinates)
    if labels is None:
        labels = np.full(len(points), -1)
    if colours:
        labels = np.array([*(colours[i] for i in range(len(colours))), -1])[labels.clip(-1)]
    if len(shown) == 1:
        _draw_histogram(ax, points[:, shown[0]], labels, mixture if points.shape[1] == 1 else None)
        return
    _draw_points(ax, points[:, shown], labels, faint=mixture is not None)
    if mixture is not None:
        _draw_outlines(ax, mixture, shown, colours or {})
    _frame(ax, (points if view is None else view)[:, shown])


def view_of(points: Floats, mixtures: Iterable[Mixture | None]) -> Floats:
    """Return rows that span the points and the outlines, for panels that share one view.

    A stray outline far from the data is cut off, since it would shrink the points to nothing.
    """
    lines = [line for m in mixtures if m for density in m.densities for line in density.outline()]
    low, high = points.min(axis=0), points.max(axis=0)
    reach = _MOST_OVERHANG * (high - low)
    return np.vstack([points, *(line.clip(low - reach, high + reach) for line in lines)])


def cluster_figure(
    points: Floats,
    labels: Ints | None,
    mixture: Mixture | None = None,
    columns: Sequence[str] | None = None,
    title: str = "",
) -> Figure:
    """Draw one clustering on labelled axes: in one panel, or as pair plots above 3 dimensions."""
    n_features = points.shape[1]
    names = list(columns or (f"x{i + 1}" for i in range(n_features)))
    if n_features > 3:
        figure = _pair_plots(points, labels, mixture, names[:MAX_PAIRED])
        if n_features > MAX_PAIRED:
            title = f"{title} (first {MAX_PAIRED} of {n_features} columns)".strip()
    else:
        figure = Figure(figsize=(5.5, 0.6 + 4.7 * aspect_of(points)), layout="constrained")
        ax = figure.add_subplot(projection="3d" if n_features == 3 else None)
        draw_clusters(ax, points, labels, mixture)
        names += ["Density"] if n_features == 1 else []
        ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False)))
    figure.suptitle(title)
    return figure


def _pair_plots(
    points: Floats, labels: Ints | None, mixture: Mixture | None, names: list[str]
) -> Figure:
    side = len(names) - 1
    figure = Figure(figsize=(1.7 * side + 0.6, 1.7 * side + 0.7), layout="constrained")
    places = figure.add_gridspec(side, side)
    for row, column in np.transpose(np.tril_indices(side)).tolist():
        ax = figure.add_subplot(places[row, column])
        draw_clusters(ax, points, labels, mixture, (column, row + 1))
        # Panels in a row or a column share their ticks, so they must share their limits too.
        low, high = _limits(points[:, [column, row + 1]])
        ax.set(aspect="auto", xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        ax.set(xlabel=names[column], ylabel=names[row + 1])
        ax.locator_params(nbins=4)
        ax.label_outer()
    return figure


def _draw_points(ax: Axes, points: Floats, labels: Ints, faint: bool) -> None:
    if len(points) > MAX_POINTS:
        kept = np.random.default_rng(0).choice(len(points), MAX_POINTS, replace=False)
        points, labels = points[kept], labels[kept]
    size = float(np.clip(55 / np.sqrt(len(points)), 0.9, 3.5))
    for label in np.unique(labels):
        colour = np.array(cluster_colour(label))
        ax.plot(
            *points[labels == label].T,
            linestyle="none",
            marker="o",
            markersize=size,
            markeredgewidth=0,
            color=tuple(0.3 + 0.7 * colour if faint and label >= 0 else colour),
            rasterized=len(points) > 2000,
            zorder=1,
        )


def _draw_outlines(ax: Any, mixture: Mixture, shown: list[int], colours: Mapping[int, int]) -> None:
    for label, density in zip(mixture.labels, mixture.densities, strict=True):
        if not (lines := [line[:, shown] for line in density.outline()]):
            continue
        colour = tuple(0.6 * np.array(cluster_colour(colours.get(label, label))))
        look: dict[str, Any] = {
            "colors": [colour],
            "linewidths": 0.9 if len(lines) <= 4 else 0.5,
            "zorder": 2,
        }
        if len(shown) == 3:
            ax.add_collection(Line3DCollection(lines, **look), autolim=False)
        else:
            ax.add_collection(LineCollection(lines, **look), autolim=False)


def _draw_histogram(ax: Axes, values: Floats, labels: Ints, mixture: Mixture | None) -> None:
    present = np.unique(labels)
    edges = np.histogram_bin_edges(values, int(np.clip(np.sqrt(len(values)), 10, 80)))
    ax.hist(
        [values[labels == label] for label in present],
        edges.tolist(),
        density=True,
        stacked=True,
        color=[cluster_colour(label) for label in present],
    )
    if mixture is not None:
        ax.set_ylim(0, 1.25 * ax.get_ylim()[1])
        line = np.linspace(edges[0], edges[-1], 500)
        ax.plot(line, np.exp(mixture.log_density(line[:, None])), color="black")


def _same_units(spans: Floats) -> bool:
    return bool(0 < spans.max() <= _MOST_UNEQUAL * spans.min())


def _limits(points: Floats) -> tuple[Floats, Floats]:
    low, high = points.min(axis=0), points.max(axis=0)
    margin = np.where(high > low, 0.07 * (high - low), np.maximum(0.01 * np.abs(high), 0.5))
    return low - margin, high + margin


def _frame(ax: Any, points: Floats) -> None:
    """Fit the view to the points, keeping circles round where the columns share their units."""
    low, high = _limits(points)
    true_to_scale = _same_units(np.ptp(points, axis=0))
    if len(low) == 3:
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
        has_ticks = len(ax.get_xticks()) > 0
        ax.set_box_aspect(high - low if true_to_scale else None, zoom=0.88 if has_ticks else 1.3)
        ax.computed_zorder = False  # Outlines stay in front of the points.
        if has_ticks:
            for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
                axis.set_major_locator(MaxNLocator(4))
        else:
            ax.set_axis_off()
            for artist in (*ax.lines, *ax.collections):  # The zoom takes them past the axes' box.
                artist.set_clip_on(False)
        return
    if true_to_scale:
        # Widen one range to the panel's own proportions, so that all panels keep one size.
        inches = ax.get_position().size * ax.figure.get_size_inches()
        half = inches * ((high - low) / inches).max() / 2
        low, high = (low + high) / 2 - half, (low + high) / 2 + half
        ax.set_aspect("equal")
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def draw_overlay(ax: Axes, image: np.ndarray, polygons: Sequence[Floats]) -> None:
    """Draw closed polygons, in pixels with x the column, over an image."""
    (height, width), step = image.shape[:2], ceil(max(image.shape[:2]) / 2000)
    shown = image[::step, ::step].astype(np.float32)
    shown = (shown - shown.min()) / (np.ptp(shown) or 1.0)
    ax.imshow(shown, cmap="gray", vmin=0, vmax=1, extent=(-0.5, width - 0.5, height - 0.5, -0.5))
    lines = [np.vstack([polygon, polygon[:1]]) for polygon in polygons]
    for colour, width in (("black", 1.7), ("#00e5ff", 0.9)):
        ax.add_collection(LineCollection(lines, colors=colour, linewidths=width), autolim=False)
    ax.set_axis_off()


def overlay_figure(image: np.ndarray, objects: Sequence[dict[str, Any]]) -> Figure:
    """Draw the image with its objects' outlines and numbers, about pixel for pixel."""
    longest = max(image.shape[:2])
    inches = np.array(image.shape[1::-1]) * np.clip(longest, 700, 2000) / longest / DPI
    figure = Figure(figsize=tuple(np.maximum(inches, 0.1)))
    ax = figure.add_axes((0, 0, 1, 1))
    draw_overlay(ax, image, [np.array(found["polygon"]) for found in objects])
    tag = {"facecolor": "black", "alpha": 0.6, "linewidth": 0, "pad": 1}
    for found in objects if len(objects) <= 300 else ():
        x, y = found["centre"]
        ax.text(x, y, found["object"], color="white", ha="center", va="center", bbox=tag)
    return figure
