"""From lines of text to rows of cells: comments, the separator, and quoting."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cecx.data.reading.numbers import is_quantity
from cecx.errors import InputError

_SEPARATORS = "\t;,| "  # A tie goes to the earlier, which is less likely to be part of a cell.
_SAMPLE_LINES = 100  # They are spread over the head, so that a long title does not outvote it.
_SAMPLE_CHARACTERS = 2000  # Of each line: a few hundred cells show the separator.
# A spreadsheet's errors, such as #N/A, begin as a comment does. Backticks fence a pasted table.
_COMMENT = re.compile(r'\s*"?(#(?!(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!))|%|!|//|```)')
_PROSE = re.compile(r"(#+|%+|!+|//)(\s*$|\s+\D|\s*[-+]?\d*[.,]\d+$)")
_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


class Row(NamedTuple):
    """A line's number, from 1, and its cells without the empty ones at its end."""

    line: int
    cells: list[str]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def may_be_row(cells: list[str]) -> bool:
    """Whether a line that begins as a comment does could be a row with a name such as #12."""
    is_prose = bool(_PROSE.match(cells[0])) if cells else True
    return not is_prose and any(map(is_quantity, cells[1:]))


def line_cells(line: str, separator: str) -> list[str]:
    """Split one line by itself. One that cannot be split has no cells."""
    try:
        return next(split_rows([line], separator, ""), Row(0, [])).cells
    except InputError:
        return []


def declared_separator(line: str) -> str | None:
    """Read the first line that spreadsheets write to name their separator."""
    return match[1] if (match := _DECLARATION.fullmatch(line)) else None


def split_rows(
    lines: Iterable[str], separator: str, source: str, first_line: int = 1
) -> Iterator[Row]:
    """Yield the rows that are not empty. A quoted cell may span lines."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for raw in reader:
            if cells := trimmed(raw):
                yield Row(line, cells)
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"{source}, line {line}: {error}. Is a quote left open?") from error


def trimmed(raw: Iterable[str]) -> list[str]:
    cells = [cell.strip().strip("\u200b") for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_separator(lines: Sequence[str]) -> str:
    """Choose the separator that leaves the most digits in cells that are numbers."""
    step = len(lines) // _SAMPLE_LINES + 1
    sample = [line[:_SAMPLE_CHARACTERS] for line in lines[::step] if line.strip()]
    text = "".join(sample)

    def digits_explained(separator: str) -> int:
        if separator not in text and (separator != " " or "\t" not in text):
            return 0
        rows = [row.cells for line in sample for row in split_rows([line], separator, "The file")]
        if not rows or Counter(len(row) > 1 for row in rows)[True] * 2 < len(rows):
            return 0
        return sum(sum(map(str.isdigit, cell)) for row in rows for cell in row if is_quantity(cell))

    scores = {separator: digits_explained(separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    if scores[best]:
        return best
    return next((separator for separator in "\t;," if text.count(separator) >= len(sample)), ",")
