"""Tables in every format. Only the standard library is imported, so that they print at once."""

from collections.abc import Iterable

from cecx.errors import InputError
from cecx.experiments.results import Results
from cecx.experiments.results.effort import efforts
from cecx.report.tables import latex, plain, records
from cecx.report.tables.effort import effort_records, effort_table
from cecx.report.tables.layout import Table, build_tables
from cecx.report.tables.wide import wide_records, wide_tables

FORMATS = ("text", "latex", "markdown", "csv", "json")
_RENDERERS = {"text": plain.as_text, "markdown": plain.as_markdown, "latex": latex.as_latex}


def format_tables(
    results: Results,
    name: str = "text",
    by_starts: bool = False,
    published: bool = False,
    by_repeat: bool = False,
    wide: bool = False,
) -> str:
    """Return an experiment's tables in one of the ``FORMATS``.

    ``wide`` gives a row for each case and count of starts, with the methods across the top.
    """
    if wide and by_repeat:
        raise InputError("The wide table has no layout by repeat.")
    if wide and name in _RENDERERS:
        return render(wide_tables(results, published), name)
    if wide:
        return _written(wide_records(results, published), name)
    if name not in _RENDERERS:
        return _written(records.records(results, by_starts, published, by_repeat), name)
    return render(build_tables(results, by_starts, published, by_repeat), name)


def format_effort(
    results: Results, name: str = "text", cost: float | None = None, tolerance: float | None = None
) -> str:
    """Return the table of what it takes each method to reach the target."""
    found = efforts(results, cost, tolerance)
    if name not in _RENDERERS:
        return _written(effort_records(found), name)
    return render([effort_table(results, found, cost, tolerance)], name)


def render(tables: Iterable[Table], name: str) -> str:
    """Return the tables as text, Markdown or LaTeX."""
    return "\n".join(map(_RENDERERS[name], tables))


def _written(rows: list[records.Record], name: str) -> str:
    return records.as_csv(rows) if name == "csv" else records.as_json(rows)
