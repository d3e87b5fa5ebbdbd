"""Charts of the figures in the tables: against starts, against a case's value, or as bars."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from cecx.experiments.results.columns import METRICS
from cecx.experiments.results.intervals import Estimate
from cecx.experiments.results.records import Json
from cecx.report.charts.request import Drawn, Request
from cecx.report.drawing import grid, legend_above, log_scale, wrapped
from cecx.report.tables.layout import prefix_starts, published_rows
from cecx.support.arrays import Floats

# As many as a page holds.
_ROWS_PER_FIGURE = 4
# A letter's width and a line's height in a tick's label.
_LETTER_INCHES, _LINE_INCHES = 0.068, 0.12
# A long name gets this much room under its bars, so that three lines show some 50 letters.
_NAME_INCHES = 1.2
# Faint enough for several bands to overlap and the lines to show.
_BAND_OPACITY = 0.15
# A published value this many usual ranges from the rest, such as the MCEC paper's likelihood of
# -1.23e14, would flatten every line.
_STRAY_RANGES = 5


def against_starts(request: Request) -> Drawn:
    """The MCEC paper's Figures 10 to 14: a row for each case, and a column for each metric."""
    results, cases, keys = request.results, request.cases, request.metrics
    printed = published_rows(results) if request.spec.get("published") else []
    for first in range(0, len(cases) if keys else 0, _ROWS_PER_FIGURE):
        shown = cases[first : first + _ROWS_PER_FIGURE]
        figure, axes = grid(len(shown), len(keys), 2.2, 1.7)
        strays = 0
        for case, row in zip(shown, axes, strict=True):
            counts = {m: prefix_starts(results.repeats(case, m)) for m in request.methods(case)}
            theirs = [
                r for r in printed if r["case"] == case and r["method"] in counts and r["starts"]
            ]
            ends = [*(own[-1] for own in counts.values()), *(row["starts"] for row in theirs)]
            top = max(ends).bit_length()
            powers = range(0, top, -(-top // 6))
            for key, ax in zip(keys, row, strict=True):
                for method, own in counts.items():
                    values = [results.estimate(case, method, key, starts) for starts in own]
                    _draw_line(ax, key, np.log2(own).tolist(), values, request.style(method))
                strays += _draw_published(ax, request, key, theirs)
                ax.set_xticks(powers, [f"{2**p}" if top < 12 else f"2{_raised(p)}" for p in powers])
                title = wrapped(f"{METRICS[key].title}, {case}", 26)
                ax.set(title=title, xlabel="Starts" * (case == shown[-1]))
                ax.ticklabel_format(axis="y", useOffset=False)
        legend_above(figure)
        if strays:
            figure.supxlabel(f"Published values left out, as far off the scale: {strays}.")
        name = "" if len(shown) == len(cases) else f"part {first // _ROWS_PER_FIGURE + 1}"
        yield (
            name,
            _caption(request, "The best start so far, against the number of starts."),
            figure,
        )


def _draw_published(ax: Axes, request: Request, key: str, rows: Sequence[Json]) -> int:
    """Draw the paper's curves behind ours, broad and pale, and count the values left out."""
    if not (rows := sorted((row for row in rows if key in row), key=lambda row: row["starts"])):
        return 0
    values = np.array([row[key] for row in rows])
    usual = [*np.quantile(values, [0.1, 0.9]), *ax.get_ylim()]
    is_stray = np.abs(values - np.median(values)) > _STRAY_RANGES * np.ptp(usual)
    look: dict[str, Any] = {"linewidth": 3.5, "alpha": 0.3, "zorder": 1}
    for method in dict.fromkeys(row["method"] for row in rows):
        own = np.array([row["method"] == method for row in rows]) & ~is_stray
        places = np.log2([row["starts"] for row in rows])
        ax.plot(places[own], values[own], color=request.style(method)["color"], **look)
    ax.plot([], [], color="black", label="Published, in the same colours", **look)
    return int(is_stray.sum())


def _means_and_margins(values: Sequence[Estimate | None]) -> tuple[Floats, Floats]:
    pairs = [(value.mean, value.margin) if value else (None, None) for value in values]
    means, margins = np.array(pairs, float).reshape(-1, 2).T
    return means, margins


def _draw_line(
    ax: Axes,
    key: str,
    places: Sequence[float],
    values: Sequence[Estimate | None],
    style: dict[str, Any],
) -> None:
    means, margins = _means_and_margins(values)
    ax.plot(places, means, **style)
    if np.isfinite(margins).any():
        # An interval past what the figure can be would only squeeze the lines.
        low, high = np.clip([means - margins, means + margins], *METRICS[key].limits)
        colour = style["color"]
        if len(places) == 1:
            ax.vlines(places, low, high, colors=[colour], alpha=2 * _BAND_OPACITY, linewidth=4)
        else:
            ax.fill_between(places, low, high, color=colour, alpha=_BAND_OPACITY, linewidth=0)


def _caption(request: Request, text: str) -> str:
    n = request.results.n_repeats
    return text if n == 1 else f"{text} Means of {n} repeats, with 95% intervals."


def _raised(number: int) -> str:
    return "".join("⁰¹²³⁴⁵⁶⁷⁸⁹"[int(digit)] for digit in str(number))


def against_value(request: Request) -> Drawn:
    """A row for each group of cases, in which one of their values varies."""
    results, keys, against = request.results, request.metrics, request.spec["against"]
    groups: dict[str, dict[str, float]] = {}
    for case in request.cases:
        facts = results.cases[case]
        if isinstance(value := facts["values"].get(against), int | float):
            groups.setdefault(facts["group"], {})[case] = value
    if not groups or not keys:
        return
    figure, axes = grid(
        len(groups), len(keys), 2.6 if len(keys) > 2 else 3.4, 2.0 if len(groups) > 2 else 2.5
    )
    for (group, values), row in zip(groups.items(), axes, strict=True):
        cases = sorted(values, key=lambda case: values[case])
        for key, ax in zip(keys, row, strict=True):
            for method in dict.fromkeys(m for case in cases for m in request.methods(case)):
                heights = [results.estimate(case, method, key) for case in cases]
                _draw_line(
                    ax, key, [values[case] for case in cases], heights, request.style(method)
                )
            ax.set(title=wrapped(group), xlabel=against, ylabel=METRICS[key].title)
            if request.spec["log"]:
                log_scale(ax, "x")
                if key == "seconds":
                    log_scale(ax, "y")
            elif len(cases) <= 8:
                ax.set_xticks(list(values.values()))
    legend_above(figure)
    yield (
        f"against {against}",
        _caption(request, f"Each method's results against {against}."),
        figure,
    )


def bars(request: Request) -> Drawn:
    """A panel for each metric, with a cluster of bars for each case."""
    results, cases, keys = request.results, request.cases, request.metrics
    if not keys:
        return
    methods = list(dict.fromkeys(method for case in cases for method in request.methods(case)))
    name_inches = min(_LETTER_INCHES * (max(map(len, cases)) + 2), _NAME_INCHES)
    slot = max(6.0 / len(cases), 0.16 * (len(methods) + 2), name_inches)
    names = [wrapped(case, int(0.9 * slot / _LETTER_INCHES), 4) for case in cases]
    height = 2.1 + _LINE_INCHES * max(name.count("\n") for name in names)
    figure, axes = grid(len(keys), 1, slot * len(cases), height)
    for key, (ax,) in zip(keys, axes, strict=True):
        for i, method in enumerate(methods):
            places = np.arange(len(cases)) + 0.8 * ((i + 0.5) / len(methods) - 0.5)
            heights, margins = _means_and_margins([results.estimate(c, method, key) for c in cases])
            ax.bar(
                places,
                heights,
                0.75 / len(methods),
                color=request.style(method)["color"],
                label=method,
                yerr=margins if np.isfinite(margins).any() else None,
                error_kw={"linewidth": 0.7},
            )
        ax.set_xticks(range(len(cases)), names)
        ax.set_ylabel(METRICS[key].title)
        ax.grid(False, axis="x")
    legend_above(figure)
    yield "", _caption(request, "Each method's results on each case."), figure
