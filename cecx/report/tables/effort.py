"""The table of what it takes each method to reach a target cost."""

import math
from collections.abc import Sequence
from itertools import groupby
from statistics import fmean

from cecx.experiments.results.currency import listed
from cecx.experiments.results.effort import Effort
from cecx.experiments.results.reading import TOLERANCE, Results
from cecx.report.tables.layout import Entry, Line, Table, status_notes
from cecx.report.tables.records import Record

_HEADER = (
    "Case", "Method", "Starts", "On target", "Expected starts", "Expected seconds",
    "Solved", "Equal seconds", "Solved in those",
)  # fmt: skip


def effort_records(efforts: Sequence[Effort]) -> list[Record]:
    return [
        {
            "case": effort.case,
            "method": effort.method,
            "repeats": len(effort.attempts),
            "starts": effort.starts,
            "hits": effort.hits,
            "reached": effort.hits / effort.starts,
            "seconds_in_all": effort.seconds,
            "expected_starts": effort.expected_starts,
            "expected_seconds": effort.expected_seconds,
            "solved": effort.solved,
            "equal_seconds": fmean(effort.budgets),
            "solved_at_equal_time": effort.solved_at_equal_time,
        }
        for effort in efforts
    ]


def effort_table(
    results: Results,
    efforts: Sequence[Effort],
    cost: float | None = None,
    tolerance: float | None = None,
) -> Table:
    groups = []
    for _, same_case in groupby(efforts, lambda effort: effort.case):
        rivals = list(same_case)
        fastest = min(effort.expected_seconds or math.inf for effort in rivals)
        groups.append([_line(effort, fastest if len(rivals) > 1 else None) for effort in rivals])
    notes = [
        _target_note(results, cost, tolerance),
        *_criterion_notes(results),
        "Expected starts and seconds are all the work over all the starts on target. Where there "
        "is none, the work that was spent follows a > sign.",
        "Solved counts the repeats with a start on target. Equal seconds is the least CPU time "
        "that any method had on a repeat, and the last column gives every method just that.",
        "Seconds are of one core, and differ from run to run.",
        *status_notes(results),
    ]
    label, title = f"{results.plan['name']}-effort", f"{results.title}: effort to reach the target"
    return Table(label, title, list(_HEADER), groups, notes)


def _line(effort: Effort, fastest: float | None) -> Line:
    repeats, starts, seconds = len(effort.attempts), effort.expected_starts, effort.expected_seconds
    entries = [
        Entry(f"{effort.starts:,}"),
        Entry(f"{_rounded(100 * effort.hits / effort.starts)}%"),
        Entry(f"> {effort.starts:,}" if starts is None else _rounded(starts)),
        Entry(
            f"> {_rounded(effort.seconds)}" if seconds is None else _rounded(seconds),
            is_best=seconds is not None and seconds == fastest,
        ),
        Entry(f"{effort.solved} of {repeats}"),
        Entry(_rounded(fmean(effort.budgets))),
        Entry(f"{effort.solved_at_equal_time} of {repeats}"),
    ]
    return Line([effort.case, effort.method], entries)


def _rounded(value: float) -> str:
    """Two significant digits or a whole number, and never an exponent."""
    digits = 1 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{value:,.{max(digits, 0)}f}"


def _criterion_notes(results: Results) -> list[str]:
    """A method that chooses its own size ranks its starts by the cost plus a price."""
    others = [
        cell.method
        for cell in results.cells.values()
        if cell.method in results.rivals
        and cell.lowest is not None
        and not math.isclose(cell.lowest, cell.figures().get("cost", math.inf), rel_tol=1e-6)
    ]
    lead = "Judged by what ranks their starts, which is not the plain cost"
    return [f"{lead}: {listed(others)}."] if others else []


def _target_note(results: Results, cost: float | None, tolerance: float | None) -> str:
    spec = results.config.get("target", {})
    margin = spec.get("tolerance", TOLERANCE) if tolerance is None else tolerance
    lead = f"A start is on target if its cost is at most {margin:g} above"
    if cost is not None or "cost" in spec:
        return f"{lead} {'the cost that the config gives' if cost is None else f'{cost:g}'}."
    return (
        f"{lead} the lowest that any of these methods found on the same data. "
        "That means something only if they minimise the same cost."
    )
