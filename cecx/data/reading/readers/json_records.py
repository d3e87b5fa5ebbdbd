"""JSON's values as the cells of a table, whose columns are built while the rows are read."""

import math
from array import array
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from cecx.data.reading.numbers import DecimalMark
from cecx.data.reading.source import MAX_NESTING
from cecx.data.reading.table import Column, GrowingColumns, RawTable
from cecx.errors import InputError

Json: TypeAlias = "dict[str, Json] | list[Json] | str | float | bool | None"
Scalar: TypeAlias = str | float | None
Record: TypeAlias = dict[str, Scalar]

_SAMPLE_CELLS = 1000  # Of each column: enough to show the decimal mark of numbers saved as text.
_BLOCK_CELLS = 200_000  # As Python's objects they take some 50 MB.


class GrowingRecords:
    """Rows by name, of which only one block is held as objects. ``most_cells`` counts gaps too."""

    def __init__(self, source: str, decimal: str | None, most_cells: int) -> None:
        self._source, self._most_cells = source, most_cells
        self._decimal = DecimalMark(decimal, None, source)
        self._names: dict[str, None] = {}
        self._columns, self._block = GrowingColumns(0), list[Record]()
        self.lines = array("q")

    def add(self, record: Record, line: int) -> None:
        if not record.keys() <= self._names.keys():
            self._names |= dict.fromkeys(record)
        self._block.append(record)
        self.lines.append(line)
        if len(self._names) * len(self.lines) > self._most_cells:
            raise InputError(f"{self._source} is no table: its objects have different keys.")
        if len(self._block) * max(len(self._names), 1) >= _BLOCK_CELLS:
            self._flush()

    def finish(self, unit: str) -> RawTable:
        self._flush()
        if not self._names:
            raise no_table(self._source)
        names = authors_names(list(self._names))
        return RawTable(names, self._columns.finish(), self.lines, self._decimal.mark, unit)

    def _flush(self) -> None:
        if self._block and self._names:
            cells = [[record.get(name) for record in self._block] for name in self._names]
            self._columns.widen(len(cells))
            self._columns.add(columns_of(cells, self._decimal))
            self._block = []


def columns_of(cells: Sequence[Sequence[Json]], decimal: DecimalMark) -> list[Column]:
    texts = (cell for column in cells for cell in column[:_SAMPLE_CELLS] if isinstance(cell, str))
    mark = decimal.learn(texts)
    return [_column(column, mark) for column in cells]


def authors_names(names: list[str] | None) -> list[str] | None:
    """pandas numbers the columns that have no names."""
    return None if not names or names == [str(i) for i in range(len(names))] else names


def flattened(value: Json, source: str, name: str = "", depth: int = 0) -> Record:
    """Name what is nested by its path, as in ``position.x``, and list items by their number."""
    if not isinstance(value, dict | list):
        return {name: value}
    if depth >= MAX_NESTING:
        raise too_deep(source)
    record: Record = {}
    for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
        path = f"{name}.{key}" if name else str(key)
        if isinstance(item, dict | list):
            record |= flattened(item, source, path, depth + 1)
        else:
            record[path] = item
    return record


def is_flat(value: Json) -> bool:
    items: Iterable[Json] = (
        value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    )
    return not any(isinstance(item, dict | list) for item in items)


def too_deep(source: str) -> InputError:
    return InputError(f"{source} is nested past the limit of {MAX_NESTING} levels.")


def no_table(source: str) -> InputError:
    return InputError(f"{source} is JSON, but holds no table.")


def cell_text(cell: Json) -> str:
    """Spell a value as a CSV would. An exponent keeps a number clear of any decimal comma."""
    if isinstance(cell, float) and math.isfinite(cell):
        return f"{cell:.17e}"
    return "" if cell is None else str(cell).strip()


def _column(cells: Sequence[Json], decimal: str) -> Column:
    if set(map(type, cells)) <= {int, float, type(None)}:
        try:
            return Column(np.array(cells, np.float64))
        except OverflowError:
            pass
    column = Column.of_text([cell_text(cell) for cell in cells], decimal)
    for row, cell in enumerate(cells):
        if isinstance(cell, float):
            column.values[row] = cell
    return column
