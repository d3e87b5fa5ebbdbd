"""From a table's columns to points: the ranges, the classes, and what to do about a bad cell."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cecx.data.dataset import Dataset
from cecx.data.reading.choosing import (
    Choice,
    choose_columns,
    feature_names,
    find_column,
    is_row_number_name,
    shared_unit,
    without_unit,
)
from cecx.data.reading.classes import number_names
from cecx.data.reading.formats import read_source
from cecx.data.reading.numbers import is_infinite, is_missing, is_quantity
from cecx.data.reading.options import ReadOptions, notify, numbered
from cecx.data.reading.source import Source
from cecx.data.reading.summaries import without_summaries
from cecx.data.reading.table import Column, RawTable
from cecx.errors import InputError
from cecx.support.arrays import Bools, Ints
from cecx.support.axes import parse_axis

__all__ = ["Rows", "find_column", "is_row_number_name", "read_rows", "source_rows"]


class Rows(NamedTuple):
    """A file's data, and which of its rows that holds."""

    dataset: Dataset
    kept: Bools


def read_rows(
    path: str | Path, options: ReadOptions | None = None, expected: Sequence[str] | None = None
) -> Rows:
    """Read a table of points, in any format that cecx takes.

    Whatever is left out or assumed is named in a `cecx.errors.Notice`.

    Parameters
    ----------
    path : str or Path
        The file, or "-" for standard input.
    options : ReadOptions, optional
        What the reader should not decide for itself.
    expected : sequence of str, optional
        A model's columns, which are picked by name if the file has a header.

    Returns
    -------
    Rows
        ``dataset`` has finite float64 points of shape (n, n_features). ``kept`` has one flag for
        each row of data in the file, and is false outside a range or where a cell is missing.

    Raises
    ------
    InputError
        If the file is damaged, ambiguous, past a limit or in another format.
    """
    return source_rows(Source.at(path), options or ReadOptions(), expected)


def source_rows(source: Source, options: ReadOptions, expected: Sequence[str] | None) -> Rows:
    table = whole_table(source, options, expected)
    choice = choose_columns(table, options, expected, source.name)
    rows = chosen_rows(table, choice, source.name, options)
    axes = {found.axis for found in map(parse_axis, rows.dataset.columns or ()) if found}
    if expected is None and (table.is_in_degrees or axes >= {"longitude", "latitude"}):
        notify(
            f"{source.name}: longitude and latitude are used as they stand, though their degrees "
            "differ in length. `cecx find` projects them to metres."
        )
    return rows


# A value that overflows is refused later, with its place.
@np.errstate(all="ignore")
def whole_table(source: Source, options: ReadOptions, expected: Sequence[str] | None) -> RawTable:
    return without_summaries(read_source(source, options, expected), source.name, options)


@np.errstate(all="ignore")
def chosen_rows(table: RawTable, choice: Choice, name: str, options: ReadOptions) -> Rows:
    table = _with_units_read(table, choice, name)
    within = np.ones(len(table.lines), bool)
    for i, low, high in choice.ranges:
        values = table.columns[i].values
        within &= ~((values < low) | (values > high))  # A cell that is no number is judged below.
    _report_ranges(within, table, choice, options, name)
    kept = _complete_rows(table, choice, within, options, name)
    rows = slice(None) if kept.all() else kept
    points = np.empty((np.count_nonzero(kept), len(choice.features)))
    for place, i in enumerate(choice.features):
        points[:, place] = table.columns[i].values[rows]
    classes = None if choice.truth is None else _classes(table.columns[choice.truth].at(rows))
    if table.within is not None:
        table.within[table.within.copy()] = kept
        kept = table.within
    return Rows(Dataset(points, classes, feature_names(table, choice.features)), kept)


def _with_units_read(table: RawTable, choice: Choice, source: str) -> RawTable:
    columns = list(table.columns)
    for i in choice.numeric:
        if unit := shared_unit(table, i, source):
            columns[i] = without_unit(columns[i], unit, table.decimal)
            notify(f"{source}: column {table.title(i)} is read without its {unit!r}.")
    return replace(table, columns=columns)


def _report_ranges(
    within: Bools, table: RawTable, choice: Choice, options: ReadOptions, source: str
) -> None:
    n_rows = len(within if table.within is None else table.within)
    if (n_within := np.count_nonzero(within)) == n_rows or not options.ranges:
        return
    asked = " and ".join(
        f"{name} from {low:.15g} to {high:.15g}" for name, low, high in options.ranges
    )
    if n_within:
        notify(f"{source}: {n_within:,} of {n_rows:,} rows have {asked}. The rest are left out.")
        return
    spans = "".join(
        f" Column {table.title(i)} runs from {np.nanmin(values):.9g} to {np.nanmax(values):.9g}."
        for i, _, _ in choice.ranges
        if len(values := table.columns[i].values)
    )
    raise InputError(f"{source} has no row with {asked}.{spans}")


def _complete_rows(
    table: RawTable, choice: Choice, within: Bools, options: ReadOptions, source: str
) -> Bools:
    """Mark the rows to keep, or raise for the first cell that is bad, or missing without leave."""
    kept, faults = within.copy(), []
    for i in {*choice.numeric, *([] if choice.truth is None else [choice.truth])}:
        column = table.columns[i]
        if not (unusable := ~np.isfinite(column.values) & within).any():
            continue
        marks = {word for word in column.words() if is_missing(word.strip())}
        if i not in choice.numeric:  # A class may be any word, "none" included.
            marks = {word for word in marks if word.strip().lower() != "none"}
        is_untold = True if column.texts is None else np.equal(column.texts, np.array(None))
        missing = unusable & (column.is_among(marks) | (np.isnan(column.values) & is_untold))
        if i in choice.numeric:
            infinities = set(filter(is_infinite, column.words()))
            missing |= unusable & (np.isinf(column.values) | column.is_among(infinities))
        unusable = unusable if i in choice.numeric else missing
        kept &= ~unusable
        if (refused := unusable & ~missing if options.drop_missing else unusable).any():
            faults.append((int(refused.argmax()), i))
    if faults:
        raise _cell_error(table, *min(faults), source)
    if not kept.any():
        raise InputError(f"{source} has no complete row.")
    if len(dropped := np.flatnonzero(within & ~kept)):
        places = numbered(table.unit, (int(table.lines[row]) for row in map(int, dropped)))
        notify(f"{source}: {places} left out for a missing cell: {len(dropped):,} in all.")
    return kept


def _cell_error(table: RawTable, row: int, column: int, source: str) -> InputError:
    cell = table.columns[column].cell(row)
    place = f"{source}, {table.unit} {table.lines[row]}, column {table.title(column)}"
    if is_missing(cell):
        what = "missing" if cell == "nan" else repr(cell) if cell else "empty"
        return InputError(f"{place}: the cell is {what}. --drop-missing leaves such rows out.")
    if is_infinite(cell):
        return InputError(
            f"{place}: {cell!r} is not a finite number. --drop-missing leaves such rows out."
        )
    if is_quantity(cell) and (usual := _usual_cell(table.columns[column])):
        return InputError(f"{place}: {cell!r:.60} has another unit or spelling than {usual!r}.")
    hint = " If that is a header, say so with --header." if not row and not table.names else ""
    return InputError(f"{place}: {cell!r:.60} is not a finite number.{hint}")


def _usual_cell(column: Column) -> str | None:
    is_number = np.isfinite(column.values)
    return column.cell(int(is_number.argmax())) if is_number.any() else None


def _classes(column: Column) -> Ints:
    """Number the classes from 0. A class of -1 stays, as the mark of noise."""
    if not np.isfinite(column.values).all():
        return number_names(map(column.cell, range(len(column.values))))
    names, classes = np.unique(column.values, return_inverse=True)
    return classes - 1 if names[0] == -1 else classes
