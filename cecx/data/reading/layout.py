"""A table's layout, from its first lines: the separator, the header, and the shape of a row."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from cecx.data.reading.delimited import (
    Row,
    declared_separator,
    find_separator,
    is_comment,
    line_cells,
    may_be_row,
    split_rows,
)
from cecx.data.reading.numbers import is_missing, is_number, is_quantity
from cecx.data.reading.options import LeftOut, ReadOptions, notify
from cecx.data.reading.table import RawTable
from cecx.errors import InputError

__all__ = ["SAMPLE_ROWS", "Layout", "RawTable", "grid_layout", "text_layout"]

SAMPLE_ROWS = 500  # Enough to outvote any title, and few enough to split in Python at once.
COMMENT = "a comment"
_UNITS = re.compile(
    r"[(\[].*[)\]]|[µμunmck]?(m|s|g)[²³]?(/s)?|px|pixels|deg|rad|°[CF]?|k?Hz|%|:?[-=_ ]*:?"
)
# Comments that may stand below a commented header: a rule, or the options of a Touchstone file.
_NO_HEADER = re.compile(r"[\W_]*|\s*#\s*[kMG]?Hz\b.*", re.IGNORECASE)
# What some formats put before their names: a sign, or a word such as "Fields:" or "VARIABLES =".
_HEADER_MARK = re.compile(r"[\W_]+|\W*\w+[:=]|VARIABLES|ITEM:|ATOMS|FIELDS|COLUMNS")
_SEMICOLONS = "If commas mark decimals, separate the columns by semicolons."


@dataclass(frozen=True)
class Layout:
    """``start`` is the first line of data, and ``above`` has the rows before it, as written.

    ``numeric`` lists the columns that hold numbers. A workbook has no ``separator``. ``stems``
    are the first cells of the rows, without their digits.
    """

    names: list[str] | None
    width: int
    numeric: list[int]
    start: int
    above: frozenset[tuple[str, ...]] = frozenset()
    separator: str | None = None
    has_row_names: bool = False
    comment: str | None = None
    stems: frozenset[str] = frozenset()

    @property
    def aside(self) -> dict[int, str]:
        return {0: "row names"} if self.has_row_names else {}

    def fits(self, cells: list[str]) -> bool:
        """Whether the cells have the shape of a row of data, even if some are missing."""
        at_numeric = [cells[i] for i in self.numeric if i < len(cells) and not is_missing(cells[i])]
        return len(cells) <= self.width and bool(at_numeric) and all(map(is_quantity, at_numeric))

    def is_comment(self, line: str) -> bool:
        """A line that begins as a comment does is one, unless it is a row named so."""
        if self.comment is not None:
            return _begins_with(line, self.comment)
        if not is_comment(line):
            return False
        cells = line_cells(line, self.separator or ",")
        return not (may_be_row(cells) and self.is_named_so(cells))

    def is_named_so(self, cells: list[str]) -> bool:
        """Among rows named p1 and p2, #3 is a row too, but #p3 has been commented out."""
        return self.fits(cells) and _stem(cells[0].lstrip("#%!/")) not in self.stems

    def too_wide(self, row: Row) -> str:
        return f"has {len(row.cells)} cells where the others have {self.width}. {_SEMICOLONS}"


def text_layout(lines: list[str], source: str, options: ReadOptions, left_out: LeftOut) -> Layout:
    """Lay out delimited text. What stands above the data is added to ``left_out``."""
    lines, separator = lines.copy(), options.separator
    if declared := declared_separator(lines[0]):
        separator, lines[0] = separator or declared, ""
    comments = {
        number: line
        for number, line in enumerate(lines, 1)
        if (is_comment(line) if options.comment is None else _begins_with(line, options.comment))
    }
    for number in comments:
        lines[number - 1] = ""
    plain = [line for line in lines if line.strip()]
    is_scarce = len(plain) <= 2 and options.comment is None
    if is_scarce and separator is None:
        separator = find_separator(plain + list(comments.values()))
        if not any(may_be_row(line_cells(line, separator)) for line in comments.values()):
            separator = None
    separator = separator or find_separator(plain)
    if options.decimal == "," == separator and not options.separator and '"' not in "".join(plain):
        separator = ";"
    rows = list(split_rows((line + "\n" for line in lines), separator, source))
    stems = frozenset(_stem(row.cells[0]) for row in rows if any(map(is_quantity, row.cells))) - {
        ""
    }
    if options.comment is None:
        rows = sorted(rows + _rows_among_comments(comments, rows, separator, stems))
    if separator == "," and not options.separator:
        _refuse_doubtful_commas(rows, source)
    quoted = {n for n, line in enumerate(lines, 1) if re.match(r'\s*"[^"]*"[^"]*$', line)}
    layout = grid_layout(rows, source, options, left_out, separator, quoted)
    above = sorted(comments.keys() - {row.line for row in rows})
    above = [number for number in above if number < layout.start]
    worded = [number for number in above if not _NO_HEADER.fullmatch(comments[number])]
    if layout.names is None and options.header is None and worded:
        names = _commented_header(comments[worded[-1]], separator, layout.width)
        layout = replace(layout, names=names)
        above = [number for number in above if not names or number != worded[-1]]
    for number in above:
        left_out.add(COMMENT, number)
    return replace(layout, comment=options.comment, stems=stems)


def _stem(name: str) -> str:
    return re.sub(r"[\d\s]+", "", name)


def _begins_with(line: str, mark: str) -> bool:
    return bool(mark) and line.lstrip().removeprefix('"').startswith(mark)


def _rows_among_comments(
    comments: dict[int, str], rows: list[Row], separator: str, stems: frozenset[str]
) -> list[Row]:
    """Find the lines that only seem comments, because their row's name begins with # or %."""
    marked = [Row(number, line_cells(line, separator)) for number, line in comments.items()]
    marked = [row for row in marked if may_be_row(row.cells)]
    data = [row for row in rows[:SAMPLE_ROWS] if any(map(is_quantity, row.cells))]
    if rows and rows[0] not in data[:1]:  # Nothing above a header is data.
        marked = [row for row in marked if row.line > rows[0].line]
    if not marked:
        return []
    shape = Layout(None, *_shape([row.cells for row in data or marked]), 0, stems=stems)
    return [row for row in marked if shape.is_named_so(row.cells)]


def _shape(sample: list[list[str]]) -> tuple[int, list[int]]:
    """Return the usual number of cells, and the columns in which at least half are numbers."""
    widths = Counter(map(len, sample))
    width = max(widths, key=lambda size: (widths[size], size))
    counts = Counter(i for cells in sample for i, cell in enumerate(cells) if is_quantity(cell))
    numeric = [i for i in range(width) if 2 * counts[i] >= len(sample)] or sorted(counts)
    return max(width, numeric[-1] + 1), numeric


def grid_layout(
    rows: list[Row],
    source: str,
    options: ReadOptions,
    left_out: LeftOut,
    separator: str | None = None,
    quoted: frozenset[int] | set[int] = frozenset(),
) -> Layout:
    """Find the header and the data among rows. On ``quoted`` lines only the first cell is so."""
    sample = [row.cells for row in rows if any(map(is_quantity, row.cells))][:SAMPLE_ROWS]
    if not sample:
        raise InputError(f"{source} holds no numbers." if rows else f"{source} is empty.")
    width, numeric = _shape(sample)
    n_counts = _lines_of_count(rows, numeric, width, separator)
    header, first = _find_header(rows[n_counts:], numeric, options.header)
    header, first = None if header is None else header + n_counts, first + n_counts
    if header is None and first and width == 2 and {row.line for row in rows} <= quoted:
        header = first - 1  # R's one column, which looks like a title above two.
    if header is not None and _lines_of_count(rows[first:], numeric, width, separator) == 1:
        first += 1  # The count of points may follow the header too.
    if first == len(rows):
        raise InputError(f"{source} has no rows below its header.")
    for i, row in enumerate(rows[:first]):
        if i != header:
            is_count = len(row.cells) == 1 and row.cells[0].isdigit()
            what = "a title" if header is None or i < header else "units"
            left_out.add("a title or a count of points" if is_count else what, row.line)
    names = None if header is None else list(rows[header].cells)
    body = [row for row in rows[first:] if row.cells != names]
    if names and len(names) > (widest := max([width, *(len(row.cells) for row in body)])):
        names = _one_for_each_column(names, widest, separator)
        if len(names) > widest and separator == " ":
            notify(
                f"{source}: its header has {len(names)} words for {widest} columns, so a name may "
                "stand above the wrong one. --columns takes numbers too."
            )
    is_quoted = all(row.line in quoted for row in body)
    has_row_names = is_quoted and names is not None and names[0] == ""
    if names and len(names) == width - 1 and (is_quoted or _are_row_names(body, separator)):
        names, has_row_names = ["", *names], True  # R writes no name above its row names.
    width = max(width, len(names or ()))
    above = len(rows[first - 1].cells if names is None else names) if first > n_counts else width
    if separator == "," and 1 < above < width and (names or 2 * above >= width):
        raise InputError(
            f"{source} has {above} names in its header but {width} cells in its rows. {_SEMICOLONS}"
        )
    if names is not None:
        names += [""] * (width - len(names))
    repeatable = (
        row for i, row in enumerate(rows[:first]) if i == header or not is_number(row.cells[-1])
    )
    return Layout(
        names,
        width,
        numeric,
        rows[first].line,
        frozenset(tuple(row.cells) for row in repeatable),
        separator,
        has_row_names and len(numeric) > 1,
    )


def _one_for_each_column(names: list[str], width: int, separator: str | None) -> list[str]:
    """Drop a header's mark, and join "x [mm]" again, if that leaves a name for each column."""
    joined: list[str] = []
    for name in names:
        is_open = bool(joined) and sum(map(joined[-1].count, "([")) > sum(
            map(joined[-1].count, ")]")
        )
        if separator == " " and joined and (is_open or name.startswith(("(", "["))):
            joined[-1] += f" {name}"
        else:
            joined.append(name)
    while len(joined) > width and _HEADER_MARK.fullmatch(joined[0]):
        del joined[0]
    return joined if len(joined) == width else names


def _lines_of_count(rows: list[Row], numeric: list[int], width: int, separator: str | None) -> int:
    """Count the rows that the XYZ and PTS formats begin with: the number of points, and a title."""
    cells = rows[0].cells if rows else [""]
    if len(cells) > 1 or not re.fullmatch(r"[0-9]{1,15}", cells[0]) or width < 2 or len(rows) < 3:
        return 0
    has_title = not Layout(None, width, numeric, 0).fits(rows[1].cells)
    is_header = len(rows[1].cells) == width and not any(map(is_number, rows[1].cells))
    # Only the first rows are in view, so a count beyond them cannot be checked.
    is_beyond = len(rows) >= SAMPLE_ROWS - 2 and int(cells[0]) >= len(rows) - 2 and width > 2
    is_count = cells[0] == str(len(rows) - 1 - has_title) or separator == " " or is_beyond
    return (1 + (has_title and not is_header)) if is_count else 0


def _find_header(
    rows: list[Row], numeric: list[int], wanted: bool | None
) -> tuple[int | None, int]:
    """Return the index of the header, if there is one, and of the first row of data."""

    def at_numeric(row: Row) -> list[str]:
        return [row.cells[i] if i < len(row.cells) else "" for i in numeric]

    # Names such as "1st" and "450 nm" are no data, unless the column's cells have units too.
    tail = [at_numeric(row) for row in rows[-20:]]
    tests = [
        is_number if any(is_number(cells[place]) for cells in tail) else is_quantity
        for place in range(len(numeric))
    ]

    def are_numbers(row: Row) -> list[bool]:
        return [test(cell) for test, cell in zip(tests, at_numeric(row), strict=True)]

    first = next((i for i, row in enumerate(rows) if all(are_numbers(row))), len(rows))
    least = min(2, numeric[-1] + 1)
    wide = [i for i, row in enumerate(rows[:first]) if len(row.cells) >= max(numeric[-1], least)]
    worded = [
        i
        for i in wide
        if not any(are_numbers(rows[i]))
        and not all(map(is_missing, rows[i].cells))
        and not (all(map(is_missing, at_numeric(rows[i]))) and i)
    ]
    if worded and wanted is not False:
        below = rows[worded[-1] + 1 : first]
        if below and set(below[0].cells) - {""} == {"-"}:
            return worded[-1], worded[-1] + 2  # Dashes stand for the units of plain numbers.
        has_units = len(worded) > 1 and all(map(_UNITS.fullmatch, rows[worded[-1]].cells))
        return worded[-2 if has_units else -1], worded[-1] + 1
    top = next(
        (
            i
            for i, row in enumerate(rows)
            if i in wide or i == first or any(map(is_number, row.cells))
        ),
        0,
    )
    if wanted or (wanted is None and _numbers_its_columns(rows[top:], numeric)):
        return top, top + 1
    return None, top


def _numbers_its_columns(rows: list[Row], numeric: list[int]) -> bool:
    """Whether the first row is 0, 1, 2..., as pandas names columns, above rows of fractions."""
    names = [cell for cell in rows[0].cells if cell]
    below = [cell for row in rows[1:20] for cell in row.cells[-len(names) :]]
    is_count = len(names) > 1 and names == [str(i) for i in range(len(names))]
    is_fractional = sum("." in cell or "," in cell for cell in below) > 0.9 * len(below)
    return is_count and len(numeric) > 1 and (is_fractional or not rows[0].cells[0])


def _are_row_names(body: list[Row], separator: str | None) -> bool:
    """R's row names are words, or the distinct numbers that the rows had before a selection."""
    firsts = [row.cells[0] for row in body]
    if firsts == [str(i + 1) for i in range(len(firsts))] or not any(map(is_number, firsts)):
        return True
    # Between commas, "3,19" may as well be one number.
    may_be_decimals = separator == "," and all("".join(row.cells[1:2]).isdigit() for row in body)
    return all(map(str.isdigit, firsts)) and len(set(firsts)) == len(firsts) and not may_be_decimals


def _refuse_doubtful_commas(rows: list[Row], source: str) -> None:
    """Rows such as 1,5 under one word may be one column with decimal commas."""
    is_pairs = all(
        len(cells) == 2 and cells[1].isdigit() and "." not in cells[0] for _, cells in rows[1:]
    )
    if len(rows) > 1 and len(rows[0].cells) == 1 and " " not in rows[0].cells[0] and is_pairs:
        raise InputError(
            f"{source}: line {rows[1].line} may be one number with a decimal comma, or two "
            "numbers. Say which, with --decimal , or --separator ,"
        )


def _commented_header(comment: str, separator: str, width: int) -> list[str] | None:
    """NumPy writes its header as a comment."""
    for text in (comment.lstrip("#%!/ "), comment):
        cells = line_cells(text, separator)
        cells = _one_for_each_column(cells, width, separator) if len(cells) > width else cells
        if len(cells) == width > 1 and not any(map(is_number, cells)):
            return cells
    return None
