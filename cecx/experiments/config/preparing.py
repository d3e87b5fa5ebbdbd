"""What a case may do to its data once it is read: add true classes, and scale the columns."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from cecx.data.dataset import Dataset
from cecx.data.reading import ReadOptions, Rows
from cecx.data.reading.classes import number_names
from cecx.data.reading.columns import find_column
from cecx.data.reading.delimited import line_cells
from cecx.data.reading.formats import is_whole_format, read_source
from cecx.data.reading.numbers import is_missing, is_quantity
from cecx.data.reading.source import Source
from cecx.data.reading.table import Column, RawTable
from cecx.data.text import decode_chunks
from cecx.errors import InputError
from cecx.support.arrays import Ints


def with_truth(rows: Rows, path: Path, column: str | None) -> Dataset:
    """Add the classes of a file that has one for each row of the data's file, in the same order."""
    source, count = Source.at(path), len(rows.kept)
    table = _read(source, None)
    if len(table.lines) == count - 1 and table.names:  # Its first class was taken for a name.
        without_header = _read(source, False)
        table = without_header if _first_row_recurs(without_header) else table
    elif len(table.lines) == count + 1 and not table.names:  # Its name was taken for a class.
        has_numbers = any(np.isfinite(own.values[0]) for own in table.columns)
        if not (has_numbers or _first_row_recurs(table)):
            table = _read(source, True)
    if len(table.lines) != count:
        raise InputError(
            f"{path} has {len(table.lines):,} rows, but the data has {count:,}. "
            "It needs one class for each row, and at most a header beside those."
        )
    if column is None and len(table.columns) > 1:
        raise InputError(f"{path} has several columns. Name one, as in settings: {{truth: NAME}}.")
    cells = table.columns[0 if column is None else find_column(table, column, source.name)]
    for row in np.flatnonzero(rows.kept & ~np.isfinite(cells.values)).tolist():
        if is_missing(cells.cell(row)):
            raise InputError(f"{path}, {table.unit} {table.lines[row]}: the class is missing.")
    return replace(rows.dataset, truth=_numbered(cells, np.flatnonzero(rows.kept)))


def _read(source: Source, header: bool | None) -> RawTable:
    """Read a table as data is read. That refuses text with no number in it, such as bare names."""
    try:
        return read_source(source, ReadOptions(header=header), None)
    except InputError:
        if is_whole_format(source.head()):
            raise
        text = "".join(decode_chunks(source.chunks(is_text=True), source.name, None))
        lines = {n: line for n, line in enumerate(text.splitlines(), 1) if line.strip(' \t"')}
        rows = [line_cells(line, ",") for line in lines.values()]
        if len(set(map(len, rows))) != 1 or any(is_quantity(c) for row in rows for c in row):
            raise
    first = int(bool(header))
    columns = [Column.of_text(cells[first:]) for cells in zip(*rows, strict=True)]
    return RawTable(rows[0] if header else None, columns, list(lines)[first:])


def _first_row_recurs(table: RawTable) -> bool:
    """A class has other rows too, and the name of a column does not."""
    rest = range(1, len(table.lines))
    return any(own.cell(0) == own.cell(row) for own in table.columns for row in rest)


def _numbered(cells: Column, rows: Ints) -> Ints:
    """Number the classes from 0, but keep -1 as the mark of noise."""
    values = cells.values[rows]
    classes, has_class = np.full(len(rows), -1), values != -1
    if np.isfinite(values).all():
        classes[has_class] = np.unique(values[has_class], return_inverse=True)[1]
    else:
        classes[has_class] = number_names(map(cells.cell, rows[has_class].tolist()))
    return classes


def scaled(dataset: Dataset, how: str) -> Dataset:
    """Give each column a mean of 0 and a variance of 1, or the range 0 to 1. Constants become 0."""
    if dataset.extras:
        raise InputError(f"This data cannot be scaled apart from its {', '.join(dataset.extras)}.")
    points = dataset.points / np.abs(dataset.points).max(axis=0).clip(np.finfo(float).tiny)
    span = np.ptp(points, axis=0)
    points = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
    if how == "standard":
        points = (points - points.mean(axis=0)) / np.where(span > 0, points.std(axis=0), 1)
    return replace(dataset, points=points)
