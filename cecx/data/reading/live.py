"""Read rows as they arrive, by the rules of a whole file, with one result for each."""

import json
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cecx.data.reading.body import REPEAT, columns_of, note_marked_rows
from cecx.data.reading.choosing import Choice, choose_columns, feature_names, naming, shared_unit
from cecx.data.reading.columns import source_rows
from cecx.data.reading.delimited import Row, find_separator, is_comment, line_cells, may_be_row
from cecx.data.reading.formats import is_whole_format
from cecx.data.reading.layout import COMMENT, SAMPLE_ROWS, Layout, text_layout
from cecx.data.reading.numbers import DecimalMark, is_missing, is_quantity, parse, split_unit
from cecx.data.reading.options import LeftOut, ReadOptions, notify
from cecx.data.reading.readers.json_records import Record, cell_text, flattened
from cecx.data.reading.readers.json_tables import is_json
from cecx.data.reading.signatures import refuse_foreign
from cecx.data.reading.source import Source
from cecx.data.reading.summaries import RunningSummaries, is_note, without_summaries
from cecx.data.reading.table import RawTable
from cecx.data.text import arriving_bytes, decode_chunks, whole_lines
from cecx.errors import InputError

_LARGEST = 1e60  # The estimators' own limit. Here it costs one row, and not the stream.
_BATCH_ROWS = 2000  # Of a file that is read whole: about as many as a full pipe holds.
_FIRST_ROWS = 5  # As many as tell a counter in a whole file.


class LiveRow(NamedTuple):
    """A row's numbers, or else what is wrong with it. One outside a range has neither."""

    values: list[float] | None
    problem: str = ""


class LiveReader:
    """The first rows to arrive settle the layout, since later ones cannot be waited for.

    ``names`` and ``width`` are those that a model has been fitted to, if it has.
    """

    def __init__(
        self,
        source: str,
        options: ReadOptions,
        names: list[str] | None = None,
        width: int | None = None,
    ) -> None:
        self.names, self._width = names, width
        self._source, self._options, self._line = source, options, 0
        self._left_out, self._waiting = LeftOut(source), list[str]()
        self._table: _LiveTable | None = None
        self._is_json = False

    def batches(self, path: Path) -> Iterator[list[LiveRow]]:
        """Yield the rows of a file in any format, or of standard input for "-", as they come."""
        chunks = arriving_bytes(path)
        first = next(chunks, b"")
        if not is_whole_format(first):
            refuse_foreign(first, self._source)
            with warnings.catch_warnings(action="ignore"):  # They come again below.
                start = next(decode_chunks([first], self._source, self._options.encoding))
            is_document = is_json(start) and self._options.separator is None
            self._is_json = is_document and _is_record(start)
            if self._is_json or not is_document:
                texts = decode_chunks(chain([first], chunks), self._source, self._options.encoding)
                for text in whole_lines(texts, self._source):
                    yield list(self.read(text.split("\n")[:-1]))
                yield list(self.finish())
                return
        is_file = str(path) != "-" and path.is_file()
        yield from self._whole(
            Source.at(path) if is_file else Source.piped(chain([first], chunks), self._source)
        )

    def read(self, lines: list[str]) -> Iterator[LiveRow]:
        """Yield a result for each line of data. The other lines are named in a note."""
        if self._table is None:
            self._waiting += lines
            if not self._is_json and not _shows_layout(self._waiting, self._options):
                return
            lines = self._settle()
        if self._table is not None:
            yield from self._table.results(self._rows(lines, self._table.layout))
            self._left_out.report()

    def finish(self) -> Iterator[LiveRow]:
        """Yield the results of the lines that were still waiting to show a layout."""
        if self._table is not None:
            self._table.finish()
        elif sum(bool(line.strip()) and not is_comment(line) for line in self._waiting) > 1:
            yield from self.read(self._settle())

    def _whole(self, source: Source) -> Iterator[list[LiveRow]]:
        dataset, kept = source_rows(source, replace(self._options, drop_missing=True), self.names)
        self._adopt(dataset.columns, dataset.points.shape[1])
        points = map(np.ndarray.tolist, dataset.points)
        for start in range(0, len(kept), _BATCH_ROWS):
            rows = (next(points) if flag else None for flag in kept[start : start + _BATCH_ROWS])
            yield [
                LiveRow(None, f"{self._source}, row {number}: a value is past {_LARGEST:g}.")
                if row and max(map(abs, row)) >= _LARGEST
                else LiveRow(row)
                for number, row in enumerate(rows, start + 1)
            ]

    def _adopt(self, names: tuple[str, ...] | None, width: int) -> None:
        if self._width not in (None, width):
            raise InputError(
                f"The model has {self._width} columns, but {self._source} gives {width}. "
                "Pick them with --columns."
            )
        if names and not self._width:
            self.names = list(names)

    def _settle(self) -> list[str]:
        """Choose the layout and the columns, and return the lines from the first row of data on."""
        source, options, lines = self._source, self._options, self._waiting
        if self._is_json:
            records = list(filter(None, map(self._record, lines)))
            keys = list(dict.fromkeys(key for record in records for key in record))
            layout = Layout(keys, len(keys), list(range(len(keys))), 1)
        else:
            layout = text_layout(lines, source, options, self._left_out)
        lines, self._waiting = lines[layout.start - 1 :], []
        numbered = enumerate(lines, layout.start)
        rows = [
            Row(n, self._cells(line, layout)) for n, line in numbered if not layout.is_comment(line)
        ]
        rows = [row for row in rows if 0 < len(row.cells) <= layout.width]
        rows = [row for row in rows if tuple(row.cells) not in layout.above]
        if not rows:
            raise InputError(f"{source} has no rows below its header.")
        if (
            len(rows) == 1
        ):  # One row cannot show that a column is empty, so a gap counts as numeric.
            cells = rows[0].cells + [""] * (layout.width - len(rows[0].cells))
            rows = [Row(rows[0].line, ["0" if is_missing(cell) else cell for cell in cells])]
        decimal = DecimalMark(options.decimal, layout.separator, source)
        columns = columns_of(rows, layout, decimal)
        head = RawTable(layout.names, columns, [row.line for row in rows], aside=layout.aside)
        with warnings.catch_warnings(action="ignore"):  # Each row is named when its turn comes.
            head = without_summaries(head, source, options)
        if not (options.columns or layout.names) and self._width == len(layout.numeric):
            options = replace(options, columns=tuple(str(i + 1) for i in layout.numeric))
        choice = choose_columns(head, options, self.names, source)
        self._adopt(feature_names(head, choice.features), len(choice.features))
        self._table = _LiveTable(layout, head, choice, decimal, source, options, self._left_out)
        self._line = layout.start - 1
        return lines

    def _rows(self, lines: list[str], layout: Layout) -> list[Row]:
        rows, marked = [], []
        for number, line in enumerate(lines, self._line + 1):
            if layout.is_comment(line):
                self._left_out.add(COMMENT, number)
            elif tuple(cells := self._cells(line, layout)) in layout.above:
                self._left_out.add(REPEAT, number)
            elif cells or line.strip(f' \t,;"{layout.separator}' if layout.separator else None):
                rows.append(Row(number, cells))
                marked += [number] * (layout.comment is None and is_comment(line))
        self._line += len(lines)
        if marked:
            note_marked_rows(marked, self._source)
        return rows

    def _cells(self, line: str, layout: Layout) -> list[str]:
        if layout.separator:
            return line_cells(line, layout.separator)
        record = self._record(line)
        return [cell_text(record.get(name)) for name in layout.names or ()] if record else []

    def _record(self, line: str) -> Record | None:
        try:
            value = json.loads(line)
            return flattened(value, self._source) if isinstance(value, dict) else None
        except (ValueError, RecursionError):
            return None


class _LiveTable:
    """Turns the rows of a settled layout into results."""

    def __init__(
        self,
        layout: Layout,
        head: RawTable,
        choice: Choice,
        decimal: DecimalMark,
        source: str,
        options: ReadOptions,
        left_out: LeftOut,
    ) -> None:
        self.layout, self._choice, self._decimal = layout, choice, decimal
        self._source, self._left_out, self._title = source, left_out, head.title
        self._units = {i: shared_unit(head, i, source) for i in choice.numeric}
        for i, unit in self._units.items():
            if unit:
                notify(f"{source}: column {head.title(i)} is read without its {unit!r}.")
        self._summaries = None if options.keep_summaries else RunningSummaries(head, source)
        is_unseen = len(head.lines) < _FIRST_ROWS and not options.columns
        self._first: list[list[float]] | None = [] if is_unseen else None
        self._n_rows = self._n_outside = 0

    def results(self, rows: list[Row]) -> Iterator[LiveRow]:
        columns = self._choice.numeric
        self._decimal.learn(cells[i] for _, cells in rows for i in columns if i < len(cells))
        numbers = [{i: self._number(cells, i) for i in columns} for _, cells in rows]
        points = [[row[i] for i in self._choice.features] for row in numbers]
        skipped = self._summaries.among(rows, points) if self._summaries else set()
        for row, values, point in zip(rows, numbers, points, strict=True):
            if row.line in skipped:
                continue
            if len(row.cells) == 1 and is_note(row.cells, len(self.layout.numeric), False):
                self._left_out.add("a note", row.line)
                continue
            self._n_rows += 1
            if any(values[i] < low or values[i] > high for i, low, high in self._choice.ranges):
                self._n_outside += 1
                yield LiveRow(None)
            elif problem := self._problem(row.cells, values):
                yield LiveRow(None, f"{self._source}, line {row.line}: {problem}")
            else:
                self._watch_for_counters(point)
                yield LiveRow(point)

    def finish(self) -> None:
        if self._n_outside:
            notify(
                f"{self._source}: {self._n_outside:,} of {self._n_rows:,} rows are outside "
                "--range, and have an empty label."
            )

    def _number(self, cells: list[str], column: int) -> float:
        cell = cells[column] if column < len(cells) else ""
        if unit := self._units[column]:
            number, found = split_unit(cell) or ("", "")
            cell = number if found == unit else ""
        return parse(cell, self._decimal.mark)

    def _problem(self, cells: list[str], values: dict[int, float]) -> str | None:
        if not cells:
            return "it cannot be split into cells."
        if not max(values) < len(cells) <= self.layout.width:
            return f"it has {len(cells)} cells, not {self.layout.width}."
        bad = next((i for i, value in values.items() if not abs(value) < _LARGEST), None)
        if bad is None:
            return None
        return f"{cells[bad]!r:.40} in column {self._title(bad)} is not a usable number."

    def _watch_for_counters(self, point: list[float]) -> None:
        """Rows that came one by one could not show in time that a column only counts them."""
        if self._first is None:
            return
        self._first.append(point)
        if len(self._first) == _FIRST_ROWS:
            names = self.layout.names
            for i, values in zip(self._choice.features, np.array(self._first).T, strict=True):
                if naming(names[i] if names else None, values, not i):
                    notify(
                        f"{self._source}: column {self._title(i)} seems to count the rows, but a "
                        "stream could not wait to see that, and uses it. See --columns."
                    )
            self._first = None


def _is_record(start: str) -> bool:
    """Whether the first line is a row of JSON Lines, and not a whole table."""
    line, end, _ = start.lstrip().partition("\n")
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return False
    if not end or not isinstance(value, dict) or all(map(str.isdigit, value)):
        return False
    return not any(isinstance(item, dict | list) for item in value.values())


def _shows_layout(lines: list[str], options: ReadOptions) -> bool:
    """Whether a row of data has come. A title may have a number in it too, so one is in doubt."""
    filled = [line for line in lines[-SAMPLE_ROWS:] if line.strip()]
    plain = [line for line in filled if not is_comment(line)]
    if not plain or len(lines) > 10 * SAMPLE_ROWS:
        return len(lines) > 10 * SAMPLE_ROWS or len(filled) > SAMPLE_ROWS // 10
    separator = options.separator or find_separator(plain[-2:] if len(plain) > 1 else filled)
    rows = [
        cells
        for line in filled[filled.index(plain[0]) :]
        if (cells := line_cells(line, separator)) and (not is_comment(line) or may_be_row(cells))
    ]
    counts = [sum(map(is_quantity, cells)) for cells in rows]
    if sum(map(bool, counts)) != 1:
        return any(counts)
    place = counts.index(max(counts))
    if place and len(rows[place - 1]) in (len(rows[place]), len(rows[place]) - 1):
        return True
    is_prose = separator == " " and 2 * counts[place] < len(rows[place])
    return not options.header and not is_prose
