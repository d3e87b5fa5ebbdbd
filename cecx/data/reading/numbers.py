"""Numbers as people spell them: either decimal mark, grouped digits, any minus sign, and units."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from cecx.errors import InputError
from cecx.support.arrays import Floats

MISSING = frozenset({"", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "none", "?", "-", "."})
_GROUPING = " \u00a0\u202f\u2009'’"
_CLEAR_LEAD = 100  # Votes for one decimal mark, after which a stray cell cannot turn the count.
_SIGNS = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e"})


def _pattern(decimal: str, grouping: str) -> str:
    whole = rf"(?:\d++|[1-9]\d{{0,2}}(?:[{grouping}{_GROUPING}]\d{{3}})+)"
    mark = re.escape(decimal)
    return rf"[-+−–]?(?:{whole}(?:{mark}\d*+)?|{mark}\d++)(?:[eEdD][-+−]?\d++)?"


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_NUMBER = {mark: re.compile(pattern) for mark, pattern in _PATTERNS.items()}
_NUMBER_LINE = {mark: re.compile(rf"\n{pattern}[ \t]*\n") for mark, pattern in _PATTERNS.items()}
_PLAIN = {
    mark: _SIGNS | str.maketrans({mark: "."} | dict.fromkeys(other + _GROUPING))
    for mark, other in (".,", ",.")
}
_DECORATED = re.compile(r"[$€£¥(]\s?[-\d.,\s]+\)?|[-+]?[\d.,\s]*\d\s?(%|[$€£¥°-]|[a-zµ]{1,3})")

_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|JPY|CNY|PLN|zł)"
# Capitals and long words must be known units, since "3B" and "12 High" are names.
_MEASURE = (
    r"(?:[pnµμumcdhkMG]?(?:Hz|Pa|eV|Wh|mol|bar|[VAWJNKLTBMΩ])|dBm?|[°º] ?[CFNSEW]?|[Å%‰℃]|AU|"
    r"[a-zµμ]{1,3}|(?:pixel|micron|degree|(?:milli|centi|kilo)?met(?:er|re)|second|minute|hour|"
    r"day|year|unit)s?|inch(?:es)?|feet)(?:\^?-?[23]|[²³])?"
)
_EITHER = f"(?:{_PATTERNS['.']}|{_PATTERNS[',']})"
_UNIT_AFTER = re.compile(rf"({_EITHER})\s?({_CURRENCY}|{_MEASURE}(?:[/·]{_MEASURE})*)")
_UNIT_BEFORE = re.compile(rf"([-+−]?)({_CURRENCY})\s?({_EITHER})")
_NAME = re.compile(r"\d+[A-Z]\d?|\d+[a-z]\d|\d+\.[a-z]+")  # As in 3A, 1b2 and 7.tif.


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_infinite(cell: str) -> bool:
    return cell.strip().lower().lstrip("+-−") in ("inf", "infinity", "∞", "1.#inf")


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def has_unit(cell: str) -> bool:
    """Whether the cell is a number but for a unit, a currency or an accountant's sign."""
    return bool(_DECORATED.fullmatch(cell))


def split_unit(cell: str) -> tuple[str, str] | None:
    """Part a cell such as "2.5 mm" or "-$3" into its number and its unit."""
    if match := _UNIT_BEFORE.fullmatch(cell):
        return match[1] + match[3], match[2]
    if (match := _UNIT_AFTER.fullmatch(cell)) and not is_number(cell) and not _NAME.fullmatch(cell):
        return match[1], match[2]
    return None


def is_quantity(cell: str) -> bool:
    """Whether the cell is a number, with or without a unit."""
    return is_number(cell) or split_unit(cell) is not None


def parse(cell: str, decimal: str) -> float:
    """Return the cell's number, or NaN."""
    return float(cell.translate(_PLAIN[decimal])) if _NUMBER[decimal].fullmatch(cell) else math.nan


def parse_all(cells: Sequence[str], decimal: str) -> Floats:
    """Do as ``parse`` for each cell, and quickly if all are plain numbers or none is a number."""
    joined = "\n".join(cells)
    if "_" not in joined and (decimal == "." or "." not in joined):
        try:
            plain = cells if decimal == "." else [cell.replace(",", ".") for cell in cells]
            return np.array(plain, np.float64)
        except ValueError:
            pass
    if not _NUMBER_LINE[decimal].search(f"\n{joined}\n"):
        return np.full(len(cells), np.nan)
    return np.array([parse(cell.strip(), decimal) for cell in cells])


class DecimalMark:
    """A table's decimal mark, which the first cells that only one mark can explain will settle."""

    def __init__(self, given: str | None, separator: str | None, source: str) -> None:
        self.settled, self._separator, self._source = given, separator, source
        #: Whether a cell such as 1.250 has been read with a decimal point, for want of evidence.
        self.has_assumed_point = False

    @property
    def mark(self) -> str:
        return self.settled or "."

    def learn(self, cells: Iterable[str]) -> str:
        """Weigh more cells, and return the mark to read them with."""
        if self.settled:
            return self.settled
        votes, doubtful, example, has_point = {".": 0, ",": 0}, None, None, False
        for cell in cells:
            if "," in cell or "." in cell:
                number = cell if is_number(cell) else (split_unit(cell) or (cell,))[0]
                fitting = [mark for mark in votes if _NUMBER[mark].fullmatch(number)]
                if len(fitting) == 1:
                    votes[fitting[0]] += 1
                elif fitting and "," in number:
                    doubtful = doubtful or cell
                has_point = has_point or "." in fitting
                example = cell if fitting and "," in number else example
                if abs(votes["."] - votes[","]) >= _CLEAR_LEAD:
                    break
        if any(votes.values()):
            self.settled = max(votes, key=lambda mark: votes[mark])
        elif doubtful and self._separator == ";":  # Semicolons are what decimal commas come with.
            self.settled = ","
        if (doubtful and not self.settled) or (self.settled == "," and self.has_assumed_point):
            raise InputError(
                f"{self._source}: the comma in {doubtful or example!r} may mark decimals or "
                "thousands. Say which mark is the decimal one, with --decimal , or --decimal ."
            )
        self.has_assumed_point |= has_point
        return self.mark


def decimal_mark(cells: Iterable[str], separator: str | None, source: str) -> str:
    """Find the decimal mark from the cells that only one of the two can explain."""
    return DecimalMark(None, separator, source).learn(cells)
