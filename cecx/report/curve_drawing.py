"""Curves that were found, over their points: solid where supported, and dashed where bridged."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from mpl_toolkits.mplot3d.art3d import Line3DCollection

from cecx.finding.curve import FoundCurve, NearMiss
from cecx.report.curve_tables import decimals_for, fixed
from cecx.report.style import cluster_colour
from cecx.support.arrays import Bools, Floats, Ints

# Past this many points a picture shows nothing more, and takes seconds to draw.
_MOST_POINTS = 200_000
# A curve that spans less than this share of the scene is too small to judge there.
_SMALL = 0.1
# Six rows of close-ups are as tall as the scene, and more numbers than this would hide it.
_MOST_CLOSE_UPS, _MOST_NUMBERED = 24, 400
_BRIDGED = (0, (2.5, 2))
_REJECTED = "#b2182b"


def curves_figure(
    points: Floats,
    labels: Ints,
    curves: Sequence[FoundCurve],
    columns: Sequence[str] | None = None,
    rejected: Sequence[NearMiss] = (),
) -> Figure:
    """Draw the scene, with close-ups of the least sure of the curves that are small in it.

    Of more than three columns, the first three are shown. Near misses are numbered from R0.
    """
    n_features, points = points.shape[1], points[:, :3]
    traces, supports = traced(curves)
    traces = [trace[:, :3] for trace in traces]
    spans = np.ptp(np.vstack([points, *traces]), axis=0)
    small = [i for i, t in enumerate(traces) if np.ptp(t, axis=0).max() < _SMALL * spans.max()]
    shown = small[-_MOST_CLOSE_UPS:]
    width = float(np.clip(0.7 * np.sqrt(len(curves)), 7, 14))
    aspect = np.clip(spans[1] / spans[0], 0.4, 1.3) if n_features == 2 and spans[0] else 0.9
    height = max(width * aspect, 1.5 * np.sqrt(len(shown))) + 0.6
    n_rows = min(len(shown), ceil(height / 1.7), ceil(np.sqrt(2 * len(shown))))
    n_columns = ceil(len(shown) / n_rows) if shown else 0
    n_rows = ceil(len(shown) / max(n_columns, 1))
    side = n_columns * min(height / max(n_rows, 1), 2.2)
    figure = Figure(figsize=(width + side, height), layout="constrained")
    scene: Figure | SubFigure = figure
    if shown:
        halves = figure.add_gridspec(1, 2, width_ratios=[width, side])
        scene, beside = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
        for place, i in enumerate(shown, 1):
            ax = beside.add_subplot(n_rows, n_columns, place)
            _close_up(ax, points, labels, i, traces[i], supports[i])
            curve = curves[i]
            radius = curve.length / (2 * np.pi)
            decimals = decimals_for(max(3 * curve.radius_se, 1e-3 * radius))
            ax.set_title(f"{i}: radius {fixed(radius, decimals)}", fontsize=7, pad=2)
        if len(small) > len(shown):
            beside.suptitle(f"The {len(shown)} least sure of the small curves", fontsize=8)

    ax = scene.add_subplot(projection="3d" if n_features > 2 else None)
    draw_scene(ax, points, labels, traces, supports)
    _draw_near_misses(ax, rejected)
    names = columns or [f"x{i + 1}" for i in range(points.shape[1])]
    ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names[: points.shape[1]], strict=False)))
    ax.ticklabel_format(useOffset=False, scilimits=(-6, 12))  # Map coordinates stand in full.
    ax.locator_params(nbins=4 if n_features > 2 else 6)
    if len(curves) <= _MOST_NUMBERED:
        _number(ax, traces)
    count = f"{len(curves) or 'No'} curve{'s' * (len(curves) > 1)} in {len(points):,} points"
    ax.set_title(count + f" (first 3 of {n_features} columns)" * (n_features > 3), loc="left")
    keys: dict[str, tuple[str, Any]] = {}
    keys |= {"supported": ("0.2", "-"), "bridged": ("0.2", _BRIDGED)} if curves else {}
    keys |= {"rejected": (_REJECTED, ":")} if rejected else {}
    if keys:
        lines = [Line2D([], [], color=colour, linestyle=style) for colour, style in keys.values()]
        place_above: dict[str, Any] = {"bbox_to_anchor": (1, 1), "borderaxespad": 0, "ncols": 3}
        ax.legend(lines, list(keys), loc="lower right", **place_above)
    return figure


def traced(curves: Sequence[FoundCurve]) -> tuple[list[Floats], list[Bools]]:
    """Return each curve's vertices, and which of the sides that start at them are supported."""
    counts = [max(128, 12 * len(curve.coefficients)) for curve in curves]
    pairs = list(zip(curves, counts, strict=True))
    return (
        [curve.trace(n) for curve, n in pairs],
        [curve.is_supported((np.arange(n) + 0.5) / n) for curve, n in pairs],
    )


def draw_scene(
    ax: Any, points: Floats, labels: Ints, traces: Sequence[Floats], supports: Sequence[Bools]
) -> None:
    """Draw points under closed polygons, true to scale. Polygon i has the colour of label i."""
    draw_points(ax, points, labels)
    colours = [tuple(0.65 * np.array(cluster_colour(i))) for i in range(len(traces))]
    draw_curves(ax, traces, supports, colours, 0.9 if len(traces) <= 50 else 0.6)
    frame(ax, np.vstack([points, *traces]))


def draw_points(ax: Any, points: Floats, labels: Ints) -> None:
    rows = np.arange(len(points))
    if len(rows) > _MOST_POINTS:
        rows = np.random.default_rng(0).choice(rows, _MOST_POINTS, replace=False)
    rows = rows[np.argsort(labels[rows] >= 0, kind="stable")]  # Clutter lies underneath.
    palette = np.array([cluster_colour(label) for label in range(-1, labels.max(initial=0) + 1)])
    palette[1:] = 0.3 + 0.7 * palette[1:]
    inches = min(ax.get_position().size * ax.get_figure(root=True).get_size_inches())
    size = float(np.clip(45 * inches / np.sqrt(len(rows) + 1), 0.8, 3))
    flat = {"depthshade": False} if points.shape[1] == 3 else {}
    look = {"s": size**2, "linewidths": 0, "rasterized": True, "zorder": 1, **flat}
    ax.scatter(*points[rows].T, c=palette[labels[rows] + 1], **look)


def draw_curves(
    ax: Any,
    traces: Sequence[Floats],
    supports: Sequence[Bools],
    colours: Sequence[Any],
    width: float = 0.9,
) -> None:
    """Draw closed polygons, with dashes along the sides that are not supported."""
    runs: dict[bool, list[tuple[Floats, Any]]] = {True: [], False: []}
    for trace, support, colour in zip(traces, supports, colours, strict=True):
        closed = np.vstack([trace, trace[:1]])
        cuts = [0, *(np.flatnonzero(np.diff(support)) + 1), len(trace)]
        for start, end in pairwise(cuts):
            runs[bool(support[start])].append((closed[start : end + 1], colour))
    for is_supported, parts in runs.items():
        if parts:
            lines, shades = zip(*parts, strict=True)
            kind = Line3DCollection if lines[0].shape[1] == 3 else LineCollection
            style: Any = "-" if is_supported else [_BRIDGED]
            drawn = kind(lines, colors=shades, linewidths=width, linestyles=style, zorder=2)
            ax.add_collection(drawn, autolim=False)


def frame(ax: Any, points: Floats) -> None:
    """Fit the view to the points. All axes have one scale, as the finder takes them."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.04 * ((high - low).max() or np.abs(high).max() or 1.0)
    low, high = low - margin, high + margin
    if len(low) == 3:
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
        ax.set_box_aspect(high - low, zoom=0.92)
        ax.computed_zorder = False  # Curves stay in front of the points.
    else:
        ax.update_datalim([low, high])
        ax.margins(0)
        ax.set_aspect("equal", adjustable="datalim")


def _draw_near_misses(ax: Any, rejected: Sequence[NearMiss]) -> None:
    """They do not widen the view, since one may be a wide arc through a few points."""
    look = {"color": _REJECTED, "zorder": 3}
    for number, miss in enumerate(rejected):
        (trace,), (support,) = traced([miss])
        ring = np.vstack([trace, trace[:1]])[:, :3]
        ax.plot(*ring.T, linestyle=":", linewidth=0.9, scalex=False, scaley=False, **look)
        corner = trace[np.where(support, trace[:, 1], -np.inf).argmax(), :3]
        ax.text(*corner, f"R{number}", fontsize=7, va="bottom", clip_on=True, **look)


def _close_up(
    ax: Axes, points: Floats, labels: Ints, label: int, trace: Floats, support: Bools
) -> None:
    """In space, a curve is seen square to its own plane."""
    centre = (trace.min(axis=0) + trace.max(axis=0)) / 2
    half = 0.8 * np.ptp(trace, axis=0).max()
    near = np.flatnonzero(np.abs(points[:, 0] - centre[0]) <= half)
    near = near[(np.abs(points[near] - centre) <= half).all(axis=1)]
    axes = np.eye(2) if len(centre) == 2 else np.linalg.svd(trace - trace.mean(axis=0))[2][:2].T
    draw_points(ax, (points[near] - centre) @ axes, labels[near])
    colour = tuple(0.65 * np.array(cluster_colour(label)))
    draw_curves(ax, [(trace - centre) @ axes], [support], [colour])
    ax.set(xlim=(-half, half), ylim=(-half, half), xticks=[], yticks=[], aspect="equal")


def _number(ax: Any, traces: Sequence[Floats]) -> None:
    """Put each label just outside its curve, where nested curves do not share a place."""
    for label, trace in enumerate(traces):
        colour = tuple(0.55 * np.array(cluster_colour(label)))
        look = {"color": colour, "fontsize": 8 if len(traces) <= 50 else 6, "zorder": 3}
        corner = trace[(trace[:, 0] + trace[:, -1]).argmax()]
        ax.text(*corner, str(label), ha="left", va="bottom", clip_on=True, **look)
