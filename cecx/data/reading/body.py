"""The rows of delimited text, block by block: by a C parser where a block is regular."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cecx.data.reading.delimited import Row, is_comment, line_cells, split_rows
from cecx.data.reading.layout import COMMENT, SAMPLE_ROWS, Layout, grid_layout, text_layout
from cecx.data.reading.numbers import DecimalMark, is_missing, is_number, parse_all
from cecx.data.reading.options import LeftOut, ReadOptions, notify, numbered
from cecx.data.reading.source import Source
from cecx.data.reading.summaries import labels_among
from cecx.data.reading.table import (
    CELLS_PER_TEXT,
    Column,
    GrowingColumns,
    Lines,
    RawTable,
    Texts,
    beside,
    find_name,
)
from cecx.data.text import count_lines, whole_lines
from cecx.errors import InputError
from cecx.support.arrays import Ints

if TYPE_CHECKING:
    import pandas as pd

REPEAT = "a repeated header"
_LONGEST_HEAD = 2**22  # Characters. It bounds the search for a table below endless comments.
_LONGEST_CELL = 2**17  # The csv module's own limit, and so as far as an open quote can reach.
_FOOT_CHARACTERS = 2**13  # A block this short is split in Python as fast as pandas can start.
_DATA_LINE = re.compile(r"^(?![ \t]*(?:[#%!] |//))[^\d\n]*\d.*\n", re.MULTILINE)
_MISSING_SPELLINGS = ["", "NA", "NaN", "nan", "NULL", "null", "?"]  # The rarer go by Python.
_CLOUD_SUFFIXES = {".xyz", ".xyzn", ".xyzrgb", ".pts"}


def text_table(texts: Iterable[str], source: Source, options: ReadOptions) -> RawTable:
    """Read delimited text that comes in pieces."""
    head, blocks = _head_and_rest(_closed_blocks(whole_lines(texts, source.name)))
    lines, left_out = head.split("\n"), LeftOut(source.name)
    layout = text_layout(lines, source.name, options, left_out)
    body = Body(layout, source.name, options, left_out)
    body.add_lines(lines[layout.start - 1 :], layout.start)
    line = len(lines)
    for block in _with_foot_apart(blocks):
        line += body.add_block(block, line)
        source.check_cells(body.n_cells + line // CELLS_PER_TEXT)
    return _with_cloud_names(body.finish(), layout, source.name)


def grid_table(rows: list[Row], source: str, options: ReadOptions) -> RawTable:
    """Read the rows of a sheet."""
    left_out, mark = LeftOut(source, "row"), "# " if options.comment is None else options.comment
    is_note = [
        bool(mark) and row.cells[0].startswith(mark) and not is_number(row.cells[0][1:].strip())
        for row in rows
    ]
    for row in (row for row, flag in zip(rows, is_note, strict=True) if flag):
        left_out.add(COMMENT, row.line)
    rows = [row for row, flag in zip(rows, is_note, strict=True) if not flag]
    layout = grid_layout(rows[:SAMPLE_ROWS], source, options, left_out)
    body = Body(layout, source, options, left_out)
    body.add_rows(row for row in rows if row.line >= layout.start)
    return body.finish()


def columns_of(rows: list[Row], layout: Layout, decimal: DecimalMark) -> list[Column]:
    """Turn rows that are no wider than the layout into columns."""
    cells = list(zip(*(c + [""] * (layout.width - len(c)) for _, c in rows), strict=True))
    mark = decimal.learn(row[i] for _, row in rows for i in layout.numeric if i < len(row))
    return [Column.of_text(column, mark) for column in cells]


class Body:
    """Gathers the rows below the header. Both ways of adding them give the same table."""

    def __init__(self, layout: Layout, source: str, options: ReadOptions, left_out: LeftOut):
        self._layout, self._source, self._left_out = layout, source, left_out
        self._decimal = DecimalMark(options.decimal, layout.separator, source)
        self._columns, self._lines = GrowingColumns(layout.width), _LineNumbers()
        self._marked: list[int] = []
        # The columns of text that will be left out, and those among them with few distinct words.
        self._truth, self._unused, self._repetitive = options.truth, set[int](), set[int]()
        self._unit = "line" if layout.separator else "row"

    @property
    def n_cells(self) -> int:
        return self._columns.n_cells + CELLS_PER_TEXT * self._left_out.count

    def add_block(self, block: str, first_line: int) -> int:
        """Add whole lines, and return how many they are."""
        n_lines = count_lines(block)
        if not (filled := block.rstrip("\n")) or filled.isspace():
            return n_lines
        n_rows = n_lines + 1 - (len(block) - len(filled))
        is_long = len(filled) > 2 * _FOOT_CHARACTERS
        if not is_long or (columns := self._by_c_parser(filled, n_rows)) is None:
            self.add_lines(filled.split("\n"), first_line)
        else:
            self._columns.add(columns)
            self._lines.add(np.arange(first_line, first_line + n_rows))
        return n_lines

    def add_lines(self, lines: list[str], first_line: int) -> None:
        def uncommented() -> Iterator[str]:
            for number, line in enumerate(lines, first_line):
                if self._layout.is_comment(line):
                    self._left_out.add(COMMENT, number)
                    line = ""
                elif self._layout.comment is None and is_comment(line):
                    self._marked.append(number)
                yield line + "\n"

        separator = self._layout.separator or ","
        rows = list(split_rows(uncommented(), separator, self._source, first_line))
        if any(line.count('"') % 2 for line in lines):
            self._refuse_swallowed_rows(rows, separator)
        self.add_rows(rows)

    def add_rows(self, rows: Iterable[Row]) -> None:
        layout, kept = self._layout, []
        for row in rows:
            if tuple(row.cells) in layout.above:
                self._left_out.add(REPEAT, row.line)
            elif len(row.cells) > layout.width:
                raise InputError(f"{self._source}, {self._unit} {row.line}, {layout.too_wide(row)}")
            else:
                kept.append(row)
        if not kept:
            return
        columns = columns_of(kept, layout, self._decimal)
        if not self._columns.n_rows:
            self._unused = {i for i, column in enumerate(columns) if _is_wordy(column)}
            if self._truth is not None:
                with suppress(InputError):  # It is reported when the columns are chosen.
                    self._unused -= {find_name(layout.names, layout.width, self._truth, "")}
            self._unused -= set(layout.numeric)
            self._repetitive = {i for i in self._unused if 2 * len(columns[i].words()) < len(kept)}
        if layout.separator:  # Text may be long, and a number's spelling is not worth its memory.
            for i in layout.numeric:
                columns[i] = columns[i].without_spellings()
        self._columns.add(columns)
        self._lines.add(np.array([row.line for row in kept]))

    def finish(self) -> RawTable:
        if not self._columns.n_rows:
            raise InputError(f"{self._source} has no rows below its header.")
        self._left_out.report()
        if self._marked:
            note_marked_rows(self._marked, self._source)
        layout, lines = self._layout, self._lines.finish()
        columns = self._columns.finish()
        return RawTable(layout.names, columns, lines, self._decimal.mark, self._unit, layout.aside)

    def _refuse_swallowed_rows(self, rows: list[Row], separator: str) -> None:
        for row in rows:
            inside = (line for cell in row.cells for line in cell.split("\n")[1:])
            parts = (line_cells(line, separator) for line in inside)
            if any(len(cells) > 1 and self._layout.fits(cells) for cells in parts):
                raise InputError(
                    f"{self._source}, line {row.line}: a quote is left open, and takes in the "
                    "rows below it."
                )

    def _by_c_parser(self, block: str, n_rows: int) -> list[Column] | None:
        """Parse a block in which each line is one row of numbers and text. Else give None."""
        import pandas as pd  # Slow to import, and a file that fits in the head does without it.

        layout, separator = self._layout, self._layout.separator or ","
        if not self._is_plain(block, separator):
            return None
        worded = [i for i in range(layout.width) if i not in layout.numeric]
        # Before pandas 3.1, the default conversion may miss the nearest float by a bit.
        is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
        try:
            frame = pd.read_csv(
                io.BytesIO(block.encode()),
                sep=r"\s+" if separator == " " else separator,
                header=None,
                engine="c",
                low_memory=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                decimal=self._decimal.mark,
                dtype={i: "category" if i in self._repetitive else object for i in worded},
                keep_default_na=False,
                na_values=dict.fromkeys(layout.numeric, _MISSING_SPELLINGS),
                **({} if is_exact else {"float_precision": "round_trip"}),
            )
        except (ValueError, OverflowError):  # Among them is a line with too many cells.
            return None
        parts = [
            part.array if i in self._repetitive else part.to_numpy() for i, part in frame.items()
        ]
        if (
            len(frame) != n_rows
            or len(parts) < layout.width
            or any(parts[i].dtype.kind not in "if" for i in layout.numeric)
            or any((part != "").any() for part in parts[layout.width :])
            or np.all([np.isnan(parts[i]) for i in layout.numeric], axis=0).any()
        ):
            return None
        if not self._decimal.settled:
            self._decimal.has_assumed_point |= any(part.dtype.kind == "f" for part in parts)
        return [
            Column(part) if i in layout.numeric else self._text_column(part, i)
            for i, part in enumerate(parts[: layout.width])
        ]

    def _is_plain(self, block: str, separator: str) -> bool:
        """Whether the block has none of the odd lines that a C parser would take for data."""
        layout = self._layout
        if not separator.isascii() or separator == self._decimal.mark:
            return False
        for mark in ("#", "%", "//") if layout.comment is None else filter(None, [layout.comment]):
            if mark[0] in block and re.search(rf'\n[ \t]*"?{re.escape(mark)}', "\n" + block):
                return False
        numbered_headers = (
            separator.join(cells) for cells in layout.above if layout.fits([*cells])
        )
        return not any(f"\n{header}\n" in f"\n{block}\n" for header in numbered_headers)

    def _text_column(self, cells: "Texts | pd.Categorical", index: int) -> Column:
        if not isinstance(cells, np.ndarray):
            if not labels_among(set(cells.categories)):
                return Column(np.full(len(cells), np.nan))
            cells = np.asarray(cells, object)
        if index not in self._unused:
            return Column(parse_all(cells.tolist(), self._decimal.mark), cells)
        # Of a column that will be left out, only what may mark a summary is worth its memory.
        column = Column(np.full(len(cells), np.nan), cells)
        if labels := labels_among(set(cells.tolist())):
            return column._replace(texts=np.where(column.is_among(labels), cells, np.array(None)))
        return Column(column.values)


class _LineNumbers:
    """The line of each row. In a clean file they are one run, which takes no memory."""

    def __init__(self) -> None:
        self._parts: list[range | NDArray[np.uint32]] = []

    def add(self, lines: Ints) -> None:
        run = range(lines[0], lines[-1] + 1)
        if len(run) != len(lines):
            self._parts.append(lines.astype(np.uint32))
        elif self._parts and isinstance(last := self._parts[-1], range) and last.stop == run.start:
            self._parts[-1] = range(last.start, run.stop)
        else:
            self._parts.append(run)

    def finish(self) -> Lines:
        if len(self._parts) == 1:
            return self._parts[0]
        return np.concatenate(
            [
                np.arange(part.start, part.stop, dtype=np.uint32)
                if isinstance(part, range)
                else part
                for part in self._parts
            ]
        )


def _is_wordy(column: Column) -> bool:
    return not np.isfinite(column.values).any() and not all(map(is_missing, column.words()))


def note_marked_rows(lines: list[int], source: str) -> None:
    notify(
        f"{source}: {numbered('line', lines)} read as data, with a name that begins as a comment "
        "does. To leave such lines out, give their mark, as in --comment '#'."
    )


def _with_foot_apart(blocks: Iterator[str]) -> Iterator[str]:
    """Make a short block of the last lines, where totals and notes would slow a long one down."""
    last = ""
    for block in filter(None, blocks):
        yield last
        last = block
    cut = last.rfind("\n", 0, max(0, len(last) - _FOOT_CHARACTERS)) + 1
    cut = 0 if last.count('"', 0, cut) % 2 else cut
    yield from (last[:cut], last[cut:])


def _closed_blocks(texts: Iterator[str]) -> Iterator[str]:
    """Cut whole lines anew, so that no block ends inside a quoted cell."""
    held = ""
    for text in texts:
        block, held = held + text, ""
        cut = _end_outside_quotes(block)
        block, held = block[:cut], block[cut:]
        yield block
    yield held


def _end_outside_quotes(text: str) -> int:
    """Find the last end of a line with an even number of quotes before it, if one is near."""
    cut, is_open = len(text), '"' in text and text.count('"') % 2
    while is_open and len(text) - cut < _LONGEST_CELL:
        start = text.rfind("\n", 0, text.rfind('"', 0, cut)) + 1
        is_open, cut = text.count('"', start, cut) % 2 == 0, start
    return cut if len(text) - cut < _LONGEST_CELL else len(text)


def _head_and_rest(blocks: Iterator[str]) -> tuple[str, Iterator[str]]:
    """Part the lines that show the layout from the others."""
    head, n_rows = "", 0
    for block in blocks:
        for match in _DATA_LINE.finditer(block):
            n_rows += 1
            if n_rows >= SAMPLE_ROWS and not block.count('"', 0, match.end()) % 2:
                return head + block[: match.end()], chain([block[match.end() :]], blocks)
        head += block
        if len(head) > _LONGEST_HEAD or n_rows >= SAMPLE_ROWS:
            break
    if len(filled := head.rstrip("\n")) + 1 < len(head):  # Empty lines show nothing.
        return filled + "\n", chain([head[len(filled) + 1 :]], blocks)
    return head, blocks


def _with_cloud_names(table: RawTable, layout: Layout, source: str) -> RawTable:
    """An XYZ file has no signature. Colours or normals may follow its x, y and z."""
    is_cloud = _CLOUD_SUFFIXES & set(PurePath(source.lower()).suffixes)
    if not is_cloud or len(layout.numeric) < 2:
        return table
    if table.names:
        named = [i for i, name in enumerate(table.names) if name.lower() in ("x", "y", "z")]
        return replace(table, aside=beside(named, layout.width)) if len(named) == 3 else table
    axes = dict(zip(layout.numeric, "xyz", strict=False))
    return replace(
        table,
        names=[axes.get(i, "") for i in range(layout.width)],
        aside=beside(axes, layout.width),
        is_named_by_format=True,
    )
