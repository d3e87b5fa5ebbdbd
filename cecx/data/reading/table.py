"""What every format is read into: columns of numbers, with the text of the cells that are none."""

import re
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecx.data.reading.numbers import parse_all
from cecx.errors import InputError, unknown_name
from cecx.support.arrays import Bools, Floats

Texts = NDArray[np.object_]
Lines = NDArray[np.integer] | Sequence[int]
CELLS_PER_TEXT = 8  # A short string takes about as much memory as this many numbers.


class Column(NamedTuple):
    """``values`` is NaN where a cell is no number. ``texts`` may be None for any other cell."""

    values: Floats
    texts: Texts | None = None

    @classmethod
    def of_text(cls, cells: Sequence[str], decimal: str = ".") -> "Column":
        texts = np.empty(len(cells), object)
        texts[:] = cells
        return cls(parse_all(cells, decimal), texts)

    def cell(self, row: int) -> str:
        text = None if self.texts is None else self.texts[row]
        return str(self.values[row]).removesuffix(".0") if text is None else text.strip()

    def words(self) -> set[str]:
        """The distinct texts of the cells that are no finite numbers."""
        if self.texts is None:
            return set()
        is_word = ~np.isfinite(self.values)
        return set((self.texts if is_word.all() else self.texts[is_word]).tolist()) - {None}

    def is_among(self, words: set[str]) -> Bools:
        if self.texts is None or not words:
            return np.zeros(len(self.values), bool)
        return np.fromiter(map(words.__contains__, self.texts.tolist()), bool, len(self.texts))

    def without_spellings(self) -> "Column":
        is_read = np.isfinite(self.values)
        if self.texts is None or is_read.all():
            return Column(self.values)
        return Column(self.values, np.where(is_read, np.array(None), self.texts))

    def at(self, rows: Bools | slice) -> "Column":
        return Column(self.values[rows], None if self.texts is None else self.texts[rows])


@dataclass(frozen=True)
class RawTable:
    """A file's columns. ``lines`` and ``unit`` place rows in messages.

    ``aside`` holds the columns that the format marks as no coordinates, each with what it is.
    ``is_named_by_format`` says that the names are not the author's. ``within`` is set by a reader
    that has applied the ranges on its way, and marks which of the file's rows are here.
    ``is_in_degrees`` says that by the format, x and y are longitude and latitude.
    """

    names: list[str] | None
    columns: Sequence[Column]
    lines: Lines
    decimal: str = "."
    unit: str = "line"
    aside: Mapping[int, str] = field(default_factory=dict)
    is_named_by_format: bool = False
    within: Bools | None = None
    is_in_degrees: bool = False

    def at(self, rows: Bools | slice) -> "RawTable":
        lines = self.lines
        if isinstance(rows, slice):
            lines = lines[rows]
        elif isinstance(lines, range):
            lines = np.flatnonzero(rows) + lines.start
        else:
            lines = np.asarray(lines)[rows]
        return replace(self, columns=[column.at(rows) for column in self.columns], lines=lines)

    def title(self, column: int) -> str:
        return repr(self.names[column]) if self.names and self.names[column] else str(column + 1)


class GrowingColumns:
    """Columns that are read block by block. The numbers grow in place, and are never held twice."""

    def __init__(self, width: int) -> None:
        self._values = [array("d") for _ in range(width)]
        self._texts: list[list[tuple[int, Texts]]] = [[] for _ in range(width)]
        self.n_rows = 0
        #: The memory taken, in numbers.
        self.n_cells = 0

    def widen(self, width: int) -> None:
        """Add columns, whose cells so far are missing."""
        while len(self._values) < width:
            self._values.append(array("d", [np.nan]) * self.n_rows)
            self._texts.append([])

    def add(self, block: Sequence[Column]) -> None:
        if not len(block[0].values):
            return
        for values, texts, column in zip(self._values, self._texts, block, strict=True):
            values.frombytes(np.ascontiguousarray(column.values, np.float64).data.cast("B"))
            self.n_cells += len(column.values)
            if column.texts is not None:
                texts.append((self.n_rows, column.texts))
                self.n_cells += len(column.texts) + CELLS_PER_TEXT * len(set(column.texts))
        self.n_rows += len(block[0].values)

    def finish(self) -> list[Column]:
        columns = []
        for values, parts in zip(self._values, self._texts, strict=True):
            texts = np.empty(self.n_rows, object) if parts else None
            while texts is not None and parts:
                start, part = parts.pop()
                texts[start : start + len(part)] = part
            columns.append(Column(np.frombuffer(values), texts))
        return columns


def find_name(names: Sequence[str] | None, width: int, wanted: str | int, source: str) -> int:
    """Find a column by its name, else by its name in any case, else by its number from 1."""
    names, word = names or [], str(wanted).strip()
    for key in (str, str.casefold):
        if matches := [i for i, name in enumerate(names) if key(name) == key(word)]:
            if len(matches) > 1:
                raise InputError(f"{source} has two columns named {wanted!r}. Give its number.")
            return matches[0]
    if re.fullmatch(r"\d{1,9}", word) and 1 <= int(word) <= width:
        return int(word) - 1
    if not names:
        raise InputError(
            f"{source} has no header, so there is no column {wanted!r}. "
            f"Give a number from 1 to {width}."
        )
    raise InputError(f"{source}: {unknown_name('column', wanted, filter(None, names))}")


def beside(coordinates: Iterable[int], width: int) -> dict[int, str]:
    """Set aside every column but the coordinates."""
    return dict.fromkeys(sorted(set(range(width)) - set(coordinates)), "no coordinate")
