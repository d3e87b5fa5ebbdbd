"""JSON in each of pandas' layouts, and JSON Lines."""

import json
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from cecx.data.reading.numbers import DecimalMark
from cecx.data.reading.options import ReadOptions, choose_part, listed, notify
from cecx.data.reading.readers.geojson import geo_table, is_geojson
from cecx.data.reading.readers.json_records import (
    GrowingRecords,
    Json,
    authors_names,
    columns_of,
    flattened,
    is_flat,
    no_table,
    too_deep,
)
from cecx.data.reading.source import MAX_NESTING, Source
from cecx.data.reading.table import RawTable
from cecx.errors import InputError
from cecx.support.axes import has_coordinates

# Of files that are cut short, one object with this many keys takes the most memory to refuse. A
# dict doubles its room at 11.2 million, which would take that past 2 GB.
MAX_VALUES = 11_000_000
MAX_CHARACTERS = 200_000_000
_START = re.compile(
    r"""(\s*(//|#|/\*|```).*\n)*+\s*(\{\s*("([^"\\]|\\.)*+"\s*(:|$)|'[^']*'\s*:|\w+\s*:|\}|$)"""
    r"|\[\s*([\[{\"]|\]\s*$|$|(-?\d[\d.eE+-]*|null|NaN|true|false)\s*(,|\]\s*$)))"
)
_SPACE = re.compile(r"\s*")


def is_json(start: str) -> bool:
    """Whether text begins as JSON does. A header such as ``[mm],[mm]`` does not."""
    return bool(_START.match(start))


def read_json(texts: Iterable[str], source: Source, options: ReadOptions) -> RawTable:
    documents = _parsed(_joined(texts, source.name), source.name)
    first, tables = list(islice(documents, 2)), _Tables(source, options)
    if len(first) == 1:
        return tables.of(first[0][0])
    rest = chain(first, documents)
    if is_geojson(first[0][0]):
        return tables.geo(document for document, _ in rest)
    return tables.rows(rest, "line")


def _joined(texts: Iterable[str], source: str) -> str:
    parts, n_values, n_characters = [], 0, 0
    for text in texts:
        parts.append(text)
        n_values += sum(map(text.count, ",[{"))
        n_characters += len(text)
        if n_values > MAX_VALUES or n_characters > MAX_CHARACTERS:
            raise InputError(
                f"{source} is past JSON's limit of {MAX_VALUES:,} values and "
                f"{MAX_CHARACTERS:,} characters. Save it as CSV or Parquet."
            )
    return "".join(parts)


def _parsed(text: str, source: str) -> Iterator[tuple[Json, int]]:
    """Parse one document after another, and give the line on which each begins."""
    if sum(map(text.count, "[{")) != sum(map(text.count, "]}")):
        # It is likely cut short. Look for the fault first, with a number in place of each object.
        forgetful = json.JSONDecoder(object_hook=len, parse_float=len, parse_int=len)
        deque(_documents(text, source, forgetful), maxlen=0)
    return _documents(text, source, json.JSONDecoder())


def _documents(text: str, source: str, decoder: json.JSONDecoder) -> Iterator[tuple[Json, int]]:
    line, previous, place, count = 1, 0, len(text) - len(text.lstrip()), 0
    try:
        while place < len(text):
            line, previous = line + text.count("\n", previous, place), place
            document, place = decoder.raw_decode(text, place)
            yield document, line
            place = space.end() if (space := _SPACE.match(text, place)) else place
            if (count := count + 1) > MAX_VALUES:
                raise InputError(f"{source} is past JSON's limit of {MAX_VALUES:,} values.")
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it is cut short" if is_cut else f"{error.msg.lower()}, at character {error.colno}"
        if text.startswith(("//", "#", "/*", "```"), error.pos):
            cause = "JSON allows no comments or fences"
        raise InputError(f"{source}, line {error.lineno}, is damaged JSON: {cause}.") from error
    except RecursionError as error:
        raise too_deep(source) from error
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{source}, line {line}, has a number with too many digits.") from error


class _Tables:
    """Finds the table in a parsed document."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._options, self._name = source, options, source.name

    def of(self, value: Json, depth: int = 0) -> RawTable:
        if depth > MAX_NESTING:
            raise too_deep(self._name)
        if not isinstance(value, dict | list) or not value:
            raise no_table(self._name)
        if is_geojson(value if isinstance(value, dict) else value[0]):
            return self.geo(value if isinstance(value, list) else [value])
        if isinstance(value, list):
            return self._rows(value)
        data, names, schema = value.get("data"), value.get("columns"), value.get("schema")
        if isinstance(data, list) and data and isinstance(schema, dict):
            keys, table = schema.get("primaryKey"), self._rows(data)
            is_key = [isinstance(keys, list) and name in keys for name in table.names or ()]
            return replace(table, aside={i: "the index" for i, flag in enumerate(is_key) if flag})
        if isinstance(data, list) and data and value.keys() <= {"columns", "index", "data", "name"}:
            self._note_index(value.get("index"))
            return self._named(self._rows(data), names)
        return self._mapping(value, depth)

    def geo(self, documents: Iterable[Json]) -> RawTable:
        return geo_table(documents, self._growing, self._source, self._options)

    def rows(self, rows: Iterable[tuple[Json, int]], unit: str) -> RawTable:
        """Read objects, lists of one length, or plain values, each with its number in ``unit``."""
        rest = iter(rows)
        first = list(islice(rest, 2))
        top, grown = first[0][0], self._growing()
        has_header = isinstance(top, list) and self._options.header
        if isinstance(top, list) and self._options.header is None and len(first) > 1:
            has_header = _are_words(top) and not _are_words(first[1][0])
        form = _form(top)
        for row, number in chain(first[1:] if has_header else first, rest):
            if _form(row) != form or (isinstance(row, list) and not is_flat(row)):
                raise InputError(
                    f"{self._name}, {unit} {number}: a table's rows must all be objects, or all "
                    "be flat lists of one length."
                )
            grown.add(flattened(row, self._name), number)
        table = grown.finish(unit)
        if isinstance(top, dict):
            return table
        return self._named(replace(table, names=None), top if has_header else None)

    def _growing(self) -> GrowingRecords:
        return GrowingRecords(self._name, self._options.decimal, 2 * MAX_VALUES)

    def _mapping(self, value: dict[str, Json], depth: int) -> RawTable:
        items = list(value.values())
        nested = [key for key, item in value.items() if isinstance(item, dict | list)]
        if not nested and _are_counts(value):  # A series.
            return self._rows(items)
        if not nested:  # JSON Lines with one line.
            return self._rows([value])
        mappings = [item for item in items if isinstance(item, dict) and is_flat(item)]
        if len(mappings) == len(items) and self._options.sheet is None:
            return self._mappings(list(value), mappings)
        vectors = {
            key: item for key, item in value.items() if isinstance(item, list) and is_flat(item)
        }
        if len(vectors) == len(nested) and self._options.sheet is None:
            return self._vectors(vectors, [key for key in value if key not in vectors])
        deep = [key for key in nested if not is_flat(value[key])] or nested
        # Long lists of coordinates are the data, and a small matrix beside them only a setting.
        sizes = {key: len(item) for key, item in value.items() if isinstance(item, dict | list)}
        longest = {k: v for k, v in vectors.items() if len(v) == max(sizes.values())}
        is_longer = all(sizes[key] < max(sizes.values()) for key in deep) and "points" not in value
        if has_coordinates(longest) and is_longer and self._options.sheet is None:
            return self._vectors(longest, [key for key in value if key not in longest])
        likely = [key for key in deep if isinstance(value[key], list)] or deep
        likely = [key for key in likely if key.lower() == "points"] or likely
        is_here = self._options.sheet in value or not depth
        options = self._options if is_here else ReadOptions()
        chosen = choose_part(likely, list(value), "key", self._name, options)
        rest = replace(self._options, sheet=None) if is_here else self._options
        return _Tables(self._source, rest).of(value[chosen], depth + 1)

    def _mappings(self, outer: list[str], mappings: list[dict[str, Json]]) -> RawTable:
        """Tell pandas' layouts "columns" and "index" apart."""
        inner = list(dict.fromkeys(key for mapping in mappings for key in mapping))
        self._source.check_cells(len(outer) * len(inner))
        is_by_row = _are_counts(outer)
        if is_by_row == _are_counts(inner):
            is_by_row = len(outer) > len(inner)
            notify(
                f"{self._name}: its {max(len(outer), len(inner)):,} "
                f"{'outer' if is_by_row else 'inner'} keys outnumber the others, and are the rows."
            )
        self._note_index([*(outer if is_by_row else inner)])
        if is_by_row:
            return self._rows([*mappings])
        return self._table(outer, [[mapping.get(key) for key in inner] for mapping in mappings])

    def _vectors(self, vectors: dict[str, list[Json]], others: list[str]) -> RawTable:
        if len(lengths := Counter(map(len, vectors.values()))) > 1:
            sizes = listed(f"{key!r} has {len(cells)}" for key, cells in vectors.items())
            raise InputError(f"{self._name} has lists of different lengths: {sizes}.")
        if 0 in lengths:
            raise no_table(self._name)
        if others:
            notify(
                f"{self._name}: left out the key {listed(map(repr, others))}, as it is no column."
            )
        if len(vectors) > max(lengths) and _are_counts(vectors):
            return self._rows([*vectors.values()])
        return self._table(list(vectors), list(vectors.values()))

    def _rows(self, rows: list[Json]) -> RawTable:
        return self.rows(((row, number) for number, row in enumerate(rows, 1)), "row")

    def _table(self, names: list[str], cells: Sequence[Sequence[Json]]) -> RawTable:
        if not cells or not cells[0]:
            raise no_table(self._name)
        decimal = DecimalMark(self._options.decimal, None, self._name)
        columns, lines = columns_of(cells, decimal), range(1, len(cells[0]) + 1)
        return RawTable(authors_names(names), columns, lines, decimal.mark, "row")

    def _named(self, table: RawTable, names: Json) -> RawTable:
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            return table
        if len(names) != len(table.columns):
            raise InputError(
                f"{self._name} has {len(names)} names for {len(table.columns)} columns."
            )
        return replace(table, names=list(map(str, names)))

    def _note_index(self, index: Json) -> None:
        if isinstance(index, list) and list(map(str, index)) != list(map(str, range(len(index)))):
            notify(f"{self._name}: left out the index, which names the rows.")


def _form(row: Json) -> int | None:
    """What the rows of one table share: a list's length, or else whether it is an object."""
    return len(row) if isinstance(row, list) else -1 if isinstance(row, dict) else None


def _are_words(row: Json) -> bool:
    return isinstance(row, list) and all(isinstance(cell, str) for cell in row)


def _are_counts(keys: Iterable[str]) -> bool:
    return all(key.removeprefix("-").isdigit() for key in keys)
