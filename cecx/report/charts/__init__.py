"""The charts that a config asks for. Each kind yields figures, with a name and a caption."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cecx.experiments.results import Results
from cecx.experiments.results.records import Json
from cecx.experiments.running.forks import side_by_side
from cecx.report.charts import comparisons, densities, figures, findings, pictures, streams
from cecx.report.charts.captions import add_footer
from cecx.report.charts.request import Request
from cecx.report.style import render, styled
from cecx.report.tables.layout import source_of
from cecx.support.outputs import safe_name

_KINDS = {
    "starts": figures.against_starts,
    "lines": figures.against_value,
    "bars": figures.bars,
    "pictures": pictures.methods_side_by_side,
    "iterations": pictures.iterations,
    "outlines": pictures.outlines,
    "findings": findings.findings,
    "windows": streams.windows,
    "traces": streams.traces,
    "densities": densities.level_sets,
    "effort": comparisons.time_to_target,
    "ranks": comparisons.ranks,
}
# These draw each case alone, so several cores can share them.
_BY_CASE = {"pictures", "iterations", "outlines", "findings", "windows", "traces"}


class Chart(NamedTuple):
    file_name: str
    caption: str
    content: bytes


def draw_charts(
    results: Results, file_format: str = "png", jobs: int = 1, specs: list[Json] | None = None
) -> Iterator[Chart]:
    """Draw the config's charts, or else those of ``specs``, on up to ``jobs`` cores."""
    parts = [part for spec in specs or results.config["charts"] for part in _parts(results, spec)]

    def draw(index: int) -> tuple[int, list[Chart]]:
        return index, list(_draw(Request(results, parts[index]), file_format))

    taken = set()
    for _, charts in sorted(side_by_side(draw, range(len(parts)), min(jobs, len(parts) or 1))):
        for stem, caption, content in charts:
            while stem.casefold() in taken:
                stem += "-again"
            taken.add(stem.casefold())
            yield Chart(f"{stem}.{file_format}", caption, content)


def _parts(results: Results, spec: Json) -> list[Json]:
    if spec["kind"] not in _BY_CASE:
        return [spec]
    return [spec | {"cases": [case]} for case in Request(results, spec).cases]


def _draw(request: Request, file_format: str) -> Iterator[Chart]:
    """The charts are named by their stems alone."""
    kind = request.spec["kind"]
    source = source_of(request.results, request.spec.get("figure", ""))
    with styled():
        for name, caption, figure in _KINDS[kind](request):
            stem = safe_name(" ".join(re.split(r"[ ,=-]+", f"{kind} {name}".strip())))
            if source:
                add_footer(figure, source)
            yield Chart(stem, f"{caption} {source}".strip(), render(figure, file_format))
