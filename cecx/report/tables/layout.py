"""Results as rows and columns, before any format."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cecx.errors import InputError
from cecx.experiments.results.columns import METRICS, Metric
from cecx.experiments.results.currency import listed
from cecx.experiments.results.intervals import Estimate, estimate
from cecx.experiments.results.reading import CellResult, Results
from cecx.experiments.results.records import Json, Published

_SCALES = {"standard": "a mean of 0 and a variance of 1", "range": "the range 0 to 1"}


class Entry(NamedTuple):
    """A figure as text, which is empty if there is none."""

    text: str = ""
    is_best: bool = False
    is_unfinished: bool = False


class Line(NamedTuple):
    stubs: list[str]
    entries: list[Entry]
    is_published: bool = False


class Table(NamedTuple):
    """``header`` covers the stubs and then the entries. Rules part the ``groups`` of lines.

    ``spans`` are headings above the entries' headings, each with the number of its columns.
    """

    label: str
    title: str
    header: list[str]
    groups: list[list[Line]]
    notes: list[str]
    spans: tuple[tuple[str, int], ...] = ()

    @property
    def n_stubs(self) -> int:
        return len(self.groups[0][0].stubs) if self.groups else len(self.header)


def build_tables(
    results: Results, by_starts: bool = False, published: bool = False, by_repeat: bool = False
) -> list[Table]:
    printed = published_rows(results) if published else []
    if by_starts or by_repeat:
        return [_line_by_line(results, printed, by_starts, by_repeat)]
    return [_summary(results, printed), *_confusions(results)]


def caption(results: Results, title: str, key: str = "table") -> str:
    """Add to a title the paper's table that the config names under this key."""
    source = source_of(results, results.config.get(key, ""))
    return f"{title}. {source}" if source else title


def source_of(results: Results, part: str) -> str:
    """Name a table or a figure of the config's paper, or return nothing if none is given."""
    paper = results.config.get("paper")
    return f"After {part}{f' of {paper}' if paper else ''}." if part else ""


def published_source(results: Results) -> Published:
    if not (source := results.plan["published"]):
        raise InputError(f"The config of {results.folder} names no published values.")
    return source


def published_rows(results: Results) -> list[Json]:
    return [row for row in published_source(results)["rows"] if row["case"] in results.cases]


def prefix_starts(cells: Sequence[CellResult]) -> list[int]:
    """Return the numbers of starts at which any of the cells has a best."""
    return sorted({best.starts for cell in cells for best in cell.prefixes})


def estimate_text(metric: Metric, value: Estimate) -> str:
    if value.margin is None:
        return metric.text(value.mean)
    return " ± ".join(map(metric.for_means().text, (value.mean, value.margin)))


def _summary(results: Results, printed: list[Json]) -> Table:
    """Lay out the MCEC paper's Tables 1 to 4: a line for each case and metric."""
    groups, methods = [], results.methods
    final = {
        (row["case"], row["method"]): row for row in sorted(printed, key=lambda r: r["starts"])
    }
    for case in results.cases:
        rivals, lines = [results.repeats(case, method) for method in methods], []
        has_begun = any(cell.prefixes for cells in rivals for cell in cells)
        for key in results.config["metrics"]:
            metric, entries = METRICS[key], entries_of(key, rivals)
            if any(entry.text for entry in entries) or not has_begun:
                lines.append(Line([case, metric.title], entries))
            theirs = [final.get((case, method), {}).get(key) for method in methods]
            if any(value is not None for value in theirs):
                entries = [Entry(as_printed(metric, value)) for value in theirs]
                lines.append(Line([case, f"{metric.title}, published"], entries, True))
        counts = [final.get((case, method), {}).get("starts") for method in methods]
        if any(counts):  # The paper may have needed far more starts than we ran.
            entries = [Entry(f"{count:,}" if count else "") for count in counts]
            lines.append(Line([case, "Starts, published"], entries, True))
        groups += [lines] if lines else []
    notes = [_starts_note(results), *repeats_notes(results), *common_notes(results, bool(printed))]
    title = caption(results, results.title)
    return Table(results.plan["name"], title, ["Case", "Metric", *methods], groups, notes)


def _line_by_line(results: Results, printed: list[Json], by_starts: bool, by_repeat: bool) -> Table:
    """A line for each method, at each repeat, each prefix of the starts, or both."""
    keys, groups = results.config["metrics"], []
    theirs = {
        (row["case"], row["method"], row["starts"] if by_starts else None): row
        for row in sorted(printed, key=lambda row: row["starts"])
    }
    for stubs, rivals, starts in _rounds(results, by_starts, by_repeat):
        lines = []
        columns = [entries_of(key, rivals, starts) for key in keys]
        for (cell, *_), entries in zip(rivals, zip(*columns, strict=True), strict=True):
            lines.append(Line([*stubs, cell.method], list(entries)))
            if row := theirs.get((cell.case, cell.method, starts)):
                figures = [Entry(as_printed(METRICS[key], row.get(key))) for key in keys]
                lines.append(Line([*stubs, f"{cell.method}, published"], figures, True))
        groups.append(lines)
    header = ["Case", *["Repeat"] * by_repeat, *["Starts"] * by_starts, "Method"]
    label = results.plan["name"] + "-by-repeat" * by_repeat + "-by-starts" * by_starts
    title = results.title + ", by repeat" * by_repeat + ", by the number of starts" * by_starts
    title = caption(results, title, "table_by_starts") if by_starts else title
    notes = [*([] if by_repeat else repeats_notes(results)), *common_notes(results, bool(printed))]
    return Table(label, title, [*header, *(METRICS[key].title for key in keys)], groups, notes)


def _rounds(
    results: Results, by_starts: bool, by_repeat: bool
) -> Iterator[tuple[list[str], list[list[CellResult]], int | None]]:
    """Yield each group's leading stubs, the cells of each of its methods, and its starts."""
    for case in results.cases:
        every = [results.repeats(case, method) for method in results.methods]
        for repeat in range(results.n_repeats if by_repeat else 1):
            part = slice(repeat, repeat + 1) if by_repeat else slice(None)
            rivals = [cells[part] for cells in every if cells[part]]
            stubs = [case, *[str(repeat)] * by_repeat]
            if rivals and not by_starts:
                yield stubs, rivals, None
            for starts in prefix_starts([c for own in rivals for c in own]) if by_starts else ():
                present = [cells for cells in rivals if starts in prefix_starts(cells)]
                yield [*stubs, f"{starts:,}"], present, starts


def _confusions(results: Results) -> Iterator[Table]:
    which = ", in the first repeat" * (results.n_repeats > 1)
    for index, cell in enumerate(results.cells.values()):
        if matrix := cell.figures().get("confusion"):
            header = ["Source", *(f"Cluster {j + 1}" for j in range(len(matrix[0])))]
            lines = [
                Line([f"Class {i + 1}"], [Entry(str(n)) for n in row])
                for i, row in enumerate(matrix)
            ]
            title = f"Confusion matrix of {cell.method} on {cell.case}{which}"
            yield Table(f"{results.plan['name']}-confusion-{index + 1}", title, header, [lines], [])


def entries_of(
    key: str, rivals: Sequence[Sequence[CellResult]], starts: int | None = None
) -> list[Entry]:
    """Return each rival's mean over its cells. Means that print alike are equally good."""
    metric, entries = METRICS[key], []
    values = [estimate(cell.figures(starts).get(key) for cell in cells) for cells in rivals]
    present = [value for value in values if value]
    shown = metric.for_means() if any(value.repeats > 1 for value in present) else metric
    best = None
    if metric.direction and len(present) > 1:
        best = shown.text(max((v.mean for v in present), key=lambda mean: metric.direction * mean))
    for value, cells in zip(values, rivals, strict=True):
        is_open = any(not c.is_finished and (starts is None or c.done <= starts) for c in cells)
        text = estimate_text(metric, value) if value else ""
        entries.append(Entry(text, bool(value and shown.text(value.mean) == best), is_open))
    return entries


def as_printed(metric: Metric, value: float | None) -> str:
    """Give a published figure no more digits than it has."""
    if value is None or abs(value) >= 1e9:
        return "" if value is None else f"{value:.2e}"
    text, digits = metric.text(value), len(f"{value:.12g}".partition(".")[2])
    return text if 0 < digits <= metric.digits <= 2 or abs(value) <= 1 else f"{value:.{digits}f}"


def _starts_note(results: Results) -> str:
    counts = {
        method: sorted({cell.starts for cell in results.cells.values() if cell.method == method})
        for method in results.methods
    }
    texts = {
        method: f"{own[0]:,}" if len(own) == 1 else f"{own[0]:,} to {own[-1]:,}"
        for method, own in counts.items()
        if own
    }
    if len(set(texts.values())) == 1:
        return f"Starts for each method: {next(iter(texts.values()))}."
    return (
        "Starts: "
        + ("; ".join(f"{method} {text}" for method, text in texts.items()) or "none")
        + "."
    )


def repeats_notes(results: Results) -> list[str]:
    if results.n_repeats == 1:
        return []
    counts = {method: len(results.repeats(case, method)) for case, method in results.cells}
    fewer = "; ".join(f"{method} {n}" for method, n in counts.items() if n < results.n_repeats)
    notes = [
        f"Means of {results.n_repeats} repeats{f' ({fewer})' * bool(fewer)}, ± half the width of "
        "the 95% t interval. The best mean need not be significantly so."
    ]
    if fixed := [name for name, case in results.cases.items() if not case.get("is_generated")]:
        notes.append(
            "Where the data is the same in every repeat, the interval reflects only the random "
            f"starts: {listed(fixed)}."
        )
    return notes


def common_notes(results: Results, is_published: bool) -> list[str]:
    notes = list(results.config["notes"])
    for how, meaning in _SCALES.items():
        names = [case["name"] for case in results.config["cases"] if case.get("scale") == how]
        notes += [f"Each column is scaled to {meaning} in: {listed(names)}."] if names else []
    if is_published:
        source = published_source(results)
        notes.append(f"Published in: {source['source'] or 'the source'}. {source['note']}".strip())
    return notes + _convergence_notes(results) + status_notes(results)


def _convergence_notes(results: Results) -> list[str]:
    counts = []
    for method in results.methods:
        cells = [cell for cell in results.all_cells() if cell.method == method]
        if stopped := sum(cell.unconverged for cell in cells):
            counts.append(f"{method} {stopped:,} of {sum(cell.done for cell in cells):,}")
    return [f"Starts that max_iter stopped: {'; '.join(counts)}."] if counts else []


def status_notes(results: Results) -> list[str]:
    """Say what is unfinished, what is out of date, what failed and what was left out."""
    notes, every = [], list(results.all_cells())
    if unfinished := [cell for cell in every if not cell.is_finished]:
        done, total = (sum(getattr(cell, key) for cell in unfinished) for key in ("done", "starts"))
        notes.append(
            f"(*) Unfinished: {len(unfinished)} cells have {done:,} of their {total:,} starts."
        )
    for reason in dict.fromkeys(cell.kept for cell in every if cell.kept):
        methods = "; ".join(dict.fromkeys(cell.method for cell in every if cell.kept == reason))
        notes.append(f"Out of date: results of {methods} were kept, although {reason}.")
    for case, method in results.cells:
        cells = results.repeats(case, method)
        if failed := [cell for cell in cells if cell.failures]:
            failures, done = sum(c.failures for c in failed), sum(c.done for c in cells)
            note = f"{method} on {case}: {failures:,} of {done:,} starts failed. {failed[0].error}"
            lost = sum(not cell.prefixes for cell in failed) if len(cells) > 1 else 0
            notes.append(note + f" The means lack {lost} of {len(cells)} repeats." * bool(lost))
    reasons: dict[str, list[str]] = {}
    for case, reason in results.left_out.items():
        reasons.setdefault(reason, []).append(case)
    return notes + [f"Left out: {'; '.join(cases)}. {reason}" for reason, cases in reasons.items()]


def shown_stubs(table: Table) -> Iterator[list[list[str]]]:
    """Yield each group's stubs. The leading ones that the whole group shares stand only once."""
    for group in table.groups:
        first, *rest = (line.stubs for line in group)
        shared = len(first) - 1 if all(stubs[:-1] == first[:-1] for stubs in rest) else 0
        yield [first, *([""] * shared + stubs[shared:] for stubs in rest)]
