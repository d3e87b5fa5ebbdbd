"""The layout of the MCEC paper's Tables 5 to 10: a row for each count of starts, methods across."""

from cecx.experiments.results.columns import METRICS
from cecx.experiments.results.reading import Results
from cecx.experiments.results.records import Json
from cecx.report.tables.layout import (
    Entry,
    Line,
    Table,
    as_printed,
    caption,
    common_notes,
    entries_of,
    prefix_starts,
    published_rows,
    repeats_notes,
)
from cecx.report.tables.records import Record, records

#: The metrics to show for each method.
_Columns = dict[str, list[str]]


def wide_tables(results: Results, published: bool = False) -> list[Table]:
    """Return the paper's methods with the paper's metrics, and then any other methods."""
    printed = published_rows(results) if published else []
    theirs, others = _columns(results)
    label, title = f"{results.plan['name']}-wide", f"{results.title}, by the number of starts"
    notes = [*repeats_notes(results), *common_notes(results, published)]
    first = _table(results, theirs or others, printed)._replace(
        label=label, title=caption(results, title, "table_by_starts"), notes=notes
    )
    if not (theirs and others):
        return [first]
    second = _table(results, others, [])
    return [first, second._replace(label=f"{label}-others", title=f"{title}: other methods")]


def wide_records(results: Results, published: bool = False) -> list[Record]:
    """Return a record for each case and count of starts, with a key for each method's metric."""
    long = records(results, by_starts=True, published=published)
    metrics = results.config["metrics"]
    ends = ("", "_low", "_high") if results.n_repeats > 1 else ("",)
    keys = [key + end for key in metrics for end in ends]
    keys += [f"published_{key}" for key in metrics] * published
    blank = {f"{method}: {key}": None for method in results.methods for key in keys}
    rows: dict[tuple[str, int], Record] = {}
    cases = {case: index for index, case in enumerate(results.cases)}
    for record in sorted(long, key=lambda record: (cases[record["case"]], record["starts"])):
        stubs = {"case": record["case"], "starts": record["starts"]}
        row = rows.setdefault((record["case"], record["starts"]), stubs | blank)
        row |= {f"{record['method']}: {key}": record[key] for key in keys}
    return list(rows.values())


def _columns(results: Results) -> tuple[_Columns, _Columns]:
    """Part the methods into those that have published figures and the rest."""
    printed = published_rows(results) if results.plan["published"] else []
    metrics, theirs, others = results.config["metrics"], _Columns(), _Columns()
    for method in results.methods:
        rows = [row for row in printed if row["method"] == method]
        if keys := [key for key in metrics if any(key in row for row in rows)]:
            theirs[method] = keys
        else:
            found = [cell.figures() for cell in results.all_cells() if cell.method == method]
            others[method] = [k for k in metrics if any(k in own for own in found)] or metrics
    return theirs, others


def _table(results: Results, columns: _Columns, printed: list[Json]) -> Table:
    theirs = {(row["case"], row["method"], row["starts"]): row for row in printed}
    pairs = [(method, key) for method, keys in columns.items() for key in keys]
    groups = []
    for case in results.cases:
        ours = prefix_starts([c for method in columns for c in results.repeats(case, method)])
        counts = {row["starts"] for row in printed if row["case"] == case and row["starts"]}
        lines = []
        for starts in sorted({*ours, *counts}):
            if starts in ours:
                lines.append(Line([case, f"{starts:,}"], _entries(results, case, pairs, starts)))
            if starts in counts:
                values = ((key, theirs.get((case, m, starts), {}).get(key)) for m, key in pairs)
                entries = [Entry(as_printed(METRICS[key], value)) for key, value in values]
                lines.append(Line([case, f"{starts:,}, published"], entries, True))
        groups += [lines] if lines else []
    header = ["Case", "Starts", *(METRICS[key].title for _, key in pairs)]
    spans = tuple((method, len(keys)) for method, keys in columns.items())
    return Table("", "", header, groups, [], spans)


def _entries(results: Results, case: str, pairs: list[tuple[str, str]], starts: int) -> list[Entry]:
    found: dict[tuple[str, str], Entry] = {}
    for key in dict.fromkeys(key for _, key in pairs):
        rivals = [pair for pair in pairs if pair[1] == key]
        cells = [results.repeats(case, method) for method, _ in rivals]
        found |= zip(rivals, entries_of(key, cells, starts), strict=True)
    return [found[pair] for pair in pairs]
