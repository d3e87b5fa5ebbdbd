"""The vertices of a PLY file, in text or binary."""

import codecs
import io
from dataclasses import replace
from itertools import islice
from typing import IO, NamedTuple

import numpy as np

from cecx.data.reading.options import ReadOptions, notify
from cecx.data.reading.source import CHUNK_BYTES, Source
from cecx.data.reading.table import Column, GrowingColumns, RawTable, beside
from cecx.errors import InputError

MAX_HEADER_BYTES = 1_000_000  # Real headers have a few hundred.
_TYPES = {
    name: code
    for code, names in {
        "i1": "char int8",
        "u1": "uchar uint8",
        "i2": "short int16",
        "u2": "ushort uint16",
        "i4": "int int32",
        "u4": "uint uint32",
        "i8": "int64",
        "u8": "uint64",
        "f4": "float float32",
        "f8": "double float64",
    }.items()
    for name in names.split()
}
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}


class _Element(NamedTuple):
    """``types`` gives each property's NumPy code, or None for a list."""

    name: str
    size: int
    types: dict[str, str | None]


def read_ply(source: Source, options: ReadOptions) -> RawTable:
    size = source.size()
    with source.open() as file:
        order, elements = _header(file, source)
        place = next((i for i, e in enumerate(elements) if e.name == "vertex" and e.size), None)
        if place is None or not (vertices := elements[place]).types:
            raise InputError(f"{source.name} holds no vertices.")
        if None in vertices.types.values() or (
            order and any(None in e.types.values() for e in elements[:place] if e.size)
        ):
            raise InputError(
                f"{source.name} has lists in or before its vertices, which cecx does not read. "
                "Save the points alone."
            )
        # A value takes a byte at least, even in binary.
        if sum(e.size * max(1, len(e.types)) for e in elements[: place + 1]) > size:
            raise source.cut_short(f"{vertices.size:,} vertices")
        source.check_cells(vertices.size * len(vertices.types))
        grown = GrowingColumns(len(vertices.types))
        if order:
            _read_binary(file, order, elements[:place], vertices, grown)
        else:
            _read_text(file, elements[:place], vertices, grown, source)
        if grown.n_rows < vertices.size:
            raise source.cut_short(f"{vertices.size:,} vertices")
    if others := [f"{e.size:,} of {e.name!r}" for e in elements if e is not vertices and e.size]:
        notify(f"{source.name}: read the vertices, and left out {', '.join(others)}.")
    names = list(vertices.types)
    axes = [i for i, name in enumerate(names) if name.lower() in ("x", "y", "z")]
    table = RawTable(
        names,
        grown.finish(),
        range(1, vertices.size + 1),
        unit="vertex",
        aside=beside(axes, len(names)) if axes else {},
        is_named_by_format=True,
    )
    is_point = np.logical_and.reduce([np.isfinite(table.columns[i].values) for i in axes])
    if is_point.all() or not is_point.any():
        return table
    # A depth camera keeps a vertex for each pixel.
    notify(f"{source.name}: left out {np.count_nonzero(~is_point):,} vertices that are not finite.")
    return replace(table.at(is_point), within=is_point)


def _header(file: IO[bytes], source: Source) -> tuple[str, list[_Element]]:
    order, elements, n_bytes = None, list[_Element](), 0
    while line := file.readline(MAX_HEADER_BYTES):
        if (n_bytes := n_bytes + len(line)) > MAX_HEADER_BYTES:
            raise InputError(f"{source.name} has a header past the limit of 1 MB.")
        match line.removeprefix(codecs.BOM_UTF8).decode(errors="replace").split():
            case ["end_header"] if order is not None:
                return order, elements
            case ["format", kind, _] if kind in _BYTE_ORDERS:
                order = _BYTE_ORDERS[kind]
            case ["element", name, count] if count.isdecimal():
                elements.append(_Element(name, int(count), {}))
            case ["property", "list", _, _, name] if elements:
                elements[-1].types[name] = None
            case ["property", kind, name] if (
                elements and kind in _TYPES and name not in elements[-1].types
            ):
                elements[-1].types[name] = _TYPES[kind]
            case [] | ["ply"] | ["comment" | "obj_info", *_]:
                pass
            case words:
                raise InputError(
                    f"{source.name} has a damaged PLY header: {' '.join(words)!r:.60}."
                )
    raise InputError(f"{source.name} is cut short: its PLY header has no end.")


def _record(element: _Element, order: str) -> np.dtype:
    return np.dtype([(name, f"{order}{code}") for name, code in element.types.items()])


def _read_binary(
    file: IO[bytes], order: str, before: list[_Element], vertices: _Element, grown: GrowingColumns
) -> None:
    file.seek(sum(e.size * _record(e, order).itemsize for e in before if e.size), io.SEEK_CUR)
    record = _record(vertices, order)
    while wanted := min(vertices.size - grown.n_rows, CHUNK_BYTES // record.itemsize + 1):
        data = file.read(wanted * record.itemsize)
        if len(data) < wanted * record.itemsize:
            return
        block = np.frombuffer(data, record)
        grown.add([Column(block[name].astype(np.float64)) for name in vertices.types])


def _read_text(
    file: IO[bytes],
    before: list[_Element],
    vertices: _Element,
    grown: GrowingColumns,
    source: Source,
) -> None:
    lines = filter(bytes.strip, iter(lambda: file.readline(CHUNK_BYTES), b""))
    n_before, width = sum(e.size for e in before), len(vertices.types)
    next(islice(lines, n_before, n_before), None)
    step = CHUNK_BYTES // (16 * width) + 1
    while block := list(islice(lines, min(step, vertices.size - grown.n_rows))):
        try:
            values = np.loadtxt(block, np.float64, comments=None, ndmin=2).reshape(
                len(block), width
            )
        except ValueError as error:
            number, line = next(
                (
                    pair
                    for pair in enumerate(block, grown.n_rows + 1)
                    if not _is_row(pair[1], width)
                ),
                (grown.n_rows + 1, block[0]),
            )
            raise InputError(
                f"{source.name}, vertex {number}, is damaged or cut short: "
                f"{line.decode(errors='replace').strip()!r:.60} is not {width} numbers."
            ) from error
        grown.add([Column(column) for column in values.T])


def _is_row(line: bytes, width: int) -> bool:
    try:
        return len([float(cell) for cell in line.split()]) == width
    except ValueError:
        return False
