"""One HTML page for any number of experiments, which needs no other file and no network."""

from base64 import b64encode
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import jinja2
import yaml

from cecx import __version__
from cecx.errors import InputError
from cecx.experiments.results import Results
from cecx.experiments.results.claims import judge
from cecx.experiments.results.comparison import compare
from cecx.experiments.results.effort import efforts
from cecx.report.charts import draw_charts
from cecx.report.tables.comparison import comparison_tables
from cecx.report.tables.effort import effort_table
from cecx.report.tables.latex import as_latex
from cecx.report.tables.layout import build_tables, shown_stubs
from cecx.report.tables.wide import wide_tables


def report_page(experiments: Sequence[Results], jobs: int = 1) -> str:
    loader = jinja2.PackageLoader("cecx.report")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals |= {"as_latex": as_latex, "shown_stubs": shown_stubs, "zip": zip}
    sections = [_section(results, jobs) for results in experiments]
    return environment.get_template("report.html").render(sections=sections, version=__version__)


def _section(results: Results, jobs: int) -> dict[str, Any]:
    further = {}
    if results.plan["published"]:
        further["Beside the published values"] = build_tables(results, published=True)[:1]
    if any(cell.done > 1 for cell in results.cells.values()):
        further["By the number of starts"] = wide_tables(results)
    with suppress(InputError):  # There may be one method only, or no cost for each start.
        if "target" in results.config:
            further["Effort to reach the target"] = [effort_table(results, efforts(results))]
    with suppress(InputError):
        if results.n_repeats > 1:
            tables = comparison_tables(results, compare(results))
            further |= zip(("Paired tests", "Mean ranks"), ([t] for t in tables), strict=False)
    drawn = draw_charts(results, jobs=jobs)
    charts = [(chart.caption, b64encode(chart.content).decode()) for chart in drawn]
    return {
        "name": results.plan["name"],
        "title": results.title,
        "tables": build_tables(results),
        "further": further,
        "claims": judge(results),
        "charts": charts,
        "config": yaml.safe_dump(
            results.config, sort_keys=False, allow_unicode=True, default_flow_style=None
        ),
        "run": results.runs[-1] if results.runs else None,
    }
