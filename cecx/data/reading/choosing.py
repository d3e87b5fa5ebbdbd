"""Which of a table's columns are the points: not text, row numbers, ids or classes."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from cecx.data.reading.numbers import has_unit, is_missing, parse, split_unit
from cecx.data.reading.options import ReadOptions, notify
from cecx.data.reading.table import Column, RawTable, find_name
from cecx.errors import InputError
from cecx.support.arrays import Floats

_ROW_NUMBER_NAME = re.compile(
    r"|#|id|index|row|no\.?|nr\.?|unnamed: 0(\.\d+)?|level_0|\.\.\.1", re.IGNORECASE
)
_WORD = re.compile(r"[A-Z]+s?(?![a-z])|[A-Z]?[^\W\d_A-Z]+|#")
_THING = "(track|object|obj|image|cell|particle|point|row|sample|subject|tree|user|spot|roi)"
# The last word says what a column is: "size class" is a class, and "class size" is a size.
_NAMING = re.compile(
    r"(.* )?(ids?|idx|[ufo]id|identifier|labels?|class(es)?|classification|cluster|group|"
    rf"category|truth|({_THING}|class|label|cluster|group) ?(id|no|nr|num|number|index|code|#))"
    r"|id .*|target|track"
)
_FEWEST_COUNTED = 5  # Fewer values than this may count up from 0 or 1 by chance.
_SAMPLE_CELLS = 1000  # Enough to tell a column of text from one of numbers with units.


class Choice(NamedTuple):
    """The indices of the points' columns, of the truth's, and of each range's with its bounds."""

    features: list[int]
    truth: int | None
    ranges: list[tuple[int, float, float]]

    @property
    def numeric(self) -> list[int]:
        return sorted({*self.features, *(column for column, _, _ in self.ranges)})


@np.errstate(all="ignore")
def choose_columns(
    table: RawTable, options: ReadOptions, expected: Sequence[str] | None, source: str
) -> Choice:
    """Follow the options, else a model's ``expected`` names, else the columns' content."""
    truth = None if options.truth is None else find_column(table, options.truth, source)
    ranges = [(find_column(table, name, source), low, high) for name, low, high in options.ranges]
    names = {name.casefold() for name in table.names or ()}
    if not names or (
        table.is_named_by_format and not names >= {name.casefold() for name in expected or ()}
    ):
        expected = None
    if wanted := options.columns or expected:
        features = [find_column(table, name, source) for name in wanted]
        others = [i for i in range(len(table.columns)) if i not in (*features, truth)]
        if others and not options.columns:
            _note_left_out([(table.title(i), "not the model's") for i in others], source)
    else:
        features = _measurements(table, truth, source)
    if truth in features or len(set(features)) < len(features):
        raise InputError(
            f"{source}: a column is named twice, or both as a feature and as the truth."
        )
    return Choice(features, truth, ranges)


def find_column(table: RawTable, wanted: str | int, source: str) -> int:
    """Find a column by its name, else by its name in any case, else by its number from 1."""
    return find_name(table.names, len(table.columns), wanted, source)


def feature_names(table: RawTable, features: list[int]) -> tuple[str, ...] | None:
    names = tuple(table.names[i] for i in features) if table.names else ()
    return names if names and all(names) and len(set(names)) == len(names) else None


def is_row_number_name(name: str) -> bool:
    return bool(_ROW_NUMBER_NAME.fullmatch(name))


def shared_unit(table: RawTable, column: int, source: str) -> str | None:
    """Return the one unit that the column's cells have, if most of them have any."""
    values, texts = table.columns[column]
    if texts is None or 2 * np.count_nonzero(np.isfinite(values)) > len(values):
        return None
    step = max(1, len(values) // _SAMPLE_CELLS)
    cells = map(table.columns[column].cell, range(0, len(values), step))
    words = [cell for cell in cells if not is_missing(cell)]
    examples = {parts[1]: word for word in words if (parts := split_unit(word))}
    n_units = sum(split_unit(word) is not None for word in words)
    if len(examples) == 1 and 2 * n_units > len(words):
        return next(iter(examples))
    is_measured = n_units == len(words) and any("." in word or "," in word for word in words)
    if is_measured or 2 * sum(map(has_unit, words)) > len(words):
        shown = " and ".join(map(repr, list(examples.values())[:2] or words[:1]))
        raise InputError(
            f"{source}, column {table.title(column)}, has numbers with a unit or sign that is "
            f"not the same in all, such as {shown}. Save plain numbers, or pick other columns "
            "with --columns."
        )
    return None


def without_unit(column: Column, unit: str, decimal: str) -> Column:
    """Read the cells that have this unit. Any other, a bare number too, is then no number."""

    def number(cell: str) -> float:
        parts = split_unit(cell)
        return parse(parts[0], decimal) if parts and parts[1] == unit else np.nan

    cells = [column.cell(row) for row in range(len(column.values))]
    sign = -1 if re.fullmatch("[°º] ?[SW]", unit) else 1  # South and west.
    return Column(sign * np.array(list(map(number, cells))), np.array(cells, object))


def _measurements(table: RawTable, truth: int | None, source: str) -> list[int]:
    numeric, left_out = [], []
    for i in range(len(table.columns)):
        if i == truth:
            continue
        if (what := table.aside.get(i) or _other_content(table, i, source)) is None:
            numeric.append(i)
        elif what != "empty" or (table.names and table.names[i]):
            left_out.append((table.title(i), what))
    for i in numeric.copy():
        name = table.names[i] if table.names else None
        if len(numeric) > 1 and (what := naming(name, table.columns[i].values, is_first=not i)):
            numeric.remove(i)
            left_out.append((table.title(i), what))
    if not numeric:
        raise InputError(f"{source} has no column of numbers to cluster.")
    if left_out:
        _note_left_out(left_out, source)
    return numeric


def _note_left_out(reasons: list[tuple[str, str]], source: str) -> None:
    columns = (
        f"{', '.join(title for title, _ in alike)} ({what})"
        for what, alike in groupby(reasons, key=lambda reason: reason[1])
    )
    notify(f"{source}: left out column {', '.join(columns)}. --columns picks the columns.")


def _other_content(table: RawTable, index: int, source: str) -> str | None:
    """Say what a column holds, unless at least half of its cells that are there are numbers."""
    column = table.columns[index]
    n_numbers, n_rows = np.count_nonzero(np.isfinite(column.values)), len(column.values)
    if 2 * n_numbers > n_rows or shared_unit(table, index, source):
        return None
    if not n_numbers:
        is_empty = column.texts is None or all(_is_absent(text) for text in column.texts)
        return "empty" if is_empty else "text"
    words = {word for word in column.words() if not _is_absent(word)}
    return None if n_numbers >= np.count_nonzero(column.is_among(words)) else "text"


def _is_absent(text: str | None) -> bool:
    """Whether a cell is missing. Among words, "none" is one of them."""
    return text is None or (is_missing(text.strip()) and text.strip().lower() != "none")


def naming(name: str | None, values: Floats, is_first: bool) -> str | None:
    """Say how a column of whole numbers names its rows, if it does so and measures nothing."""
    is_counter = name is not None and is_row_number_name(name)
    is_name = bool(name and _NAMING.fullmatch(" ".join(_WORD.findall(name)).lower()))
    if is_counter or is_name:
        present = values[np.isfinite(values)]
        if not len(present) or (present != np.rint(present)).any():
            return None
        if is_counter and (
            (is_first and name != "row" and not is_name) or len(np.unique(present)) == len(values)
        ):
            return "row numbers"
        return "ids or classes" if is_name else None
    if len(values) < _FEWEST_COUNTED or values[0] not in (0, 1) or name in ("x", "y", "z"):
        return None
    is_count = values[-1] == values[0] + len(values) - 1 and (np.diff(values) == 1).all()
    return "row numbers" if is_count else None
