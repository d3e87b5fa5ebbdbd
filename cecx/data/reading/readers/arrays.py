"""NumPy's npy and npz, and the table in any array, data frame or set of named arrays."""

import math
import zipfile
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import IO, TYPE_CHECKING

import numpy as np

from cecx.data.reading.options import ReadOptions, choose_part, listed, notify
from cecx.data.reading.source import Source
from cecx.data.reading.table import Column, RawTable, beside
from cecx.errors import InputError
from cecx.support.axes import has_coordinates

if TYPE_CHECKING:
    import pandas as pd

Shape = tuple[int, ...]
_SPACE = 3  # An axis up to this long may hold a point's coordinates.
_MANY = 10  # With more columns than this, so few rows are more likely coordinates than points.
_DWARFING = 10  # Vectors this many times as long as a matrix are the data, whatever their names.


def read_npy(source: Source, options: ReadOptions) -> RawTable:
    size = source.size()
    with source.open() as file:
        _checked_shape(file, size, source)
    with source.open() as file:
        return array_table(np.lib.format.read_array(file, allow_pickle=False), source.name)


def read_npz(archive: zipfile.ZipFile, source: Source, options: ReadOptions) -> RawTable:
    members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}
    shapes = {}
    for name, member in members.items():
        with archive.open(member) as file:
            shapes[name] = _checked_shape(file, member.file_size, source)

    def load(name: str) -> np.ndarray:
        if members[name].compress_type != zipfile.ZIP_STORED:
            source.check_unpacked(members[name].file_size)
        with archive.open(members[name]) as file:
            return np.lib.format.read_array(file, allow_pickle=False)

    return named_arrays_table(shapes, load, "array", source, options)


def _checked_shape(file: IO[bytes], size: int, source: Source) -> Shape:
    """Read an array's header. An array of Python objects counts as having no shape."""
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    shape, _, dtype = (
        np.lib.format.read_array_header_1_0(file)
        if is_first_version
        else np.lib.format.read_array_header_2_0(file)
    )
    if dtype.hasobject:
        return ()
    if math.prod(shape) * max(dtype.itemsize, 1) > size - file.tell():
        raise source.cut_short(f"an array of shape {shape}")
    source.check_cells(math.prod(shape) * len(dtype.names or "1"))
    return shape


def named_arrays_table(
    shapes: Mapping[str, Shape],
    load: Callable[[str], np.ndarray],
    kind: str,
    source: Source,
    options: ReadOptions,
) -> RawTable:
    """Take the one matrix, or else vectors of one length as columns.

    Vectors win if they are named as the columns, or are much longer than any matrix. A vector
    as long as the matrix can be named as a column, such as the truth.
    """
    matrices = [name for name, shape in shapes.items() if len(shape) == 2]
    vectors = {name: shape[0] for name, shape in shapes.items() if len(shape) == 1}
    if options.sheet is None and (names := _column_vectors(vectors, shapes, matrices, options)):
        length = vectors[names[0]]
        source.check_cells(length * len(names))
        if others := [repr(name) for name in shapes if name not in names]:
            notify(f"{source.name}: left out the {kind} {listed(others)}. --sheet picks another.")
        columns = [typed_column(load(name)) for name in names]
        return RawTable(names, columns, range(1, length + 1), unit="row")
    likely = [name for name in matrices if name.lower() == "points"] or matrices
    likely = likely or [name for name, shape in shapes.items() if shape] or list(shapes)
    chosen = choose_part(likely, list(shapes), kind, source.name, options)
    table = array_table(load(chosen), source.name)
    asked = {*(options.columns or ()), options.truth, *(name for name, _, _ in options.ranges)}
    added = [n for n in vectors if n in asked and n != chosen and vectors[n] == len(table.lines)]
    if not added:
        return table
    width = len(table.columns)
    return replace(
        table,
        names=[*(table.names or [""] * width), *added],
        columns=[*table.columns, *(typed_column(load(name)) for name in added)],
        aside=beside(range(width), width + len(added)),
        is_named_by_format=not table.names,
    )


def _column_vectors(
    vectors: Mapping[str, int],
    shapes: Mapping[str, Shape],
    matrices: list[str],
    options: ReadOptions,
) -> list[str]:
    """Name the vectors that are the table, if any are."""
    by_name = {name.casefold(): length for name, length in vectors.items()}
    asked = {by_name.get(name.casefold()) for name in options.columns or ()}
    if len(asked) == 1 and None not in asked:
        return [name for name, length in vectors.items() if length in asked]
    # One long vector, such as a clock or a signal, does not make a table.
    shared = [length for length, count in Counter(vectors.values()).items() if count > 1]
    names = [name for name, length in vectors.items() if length == max(shared, default=None)]
    if not names or any(name.lower() == "points" for name in matrices):
        return []
    longest = max((max(shapes[name]) for name in matrices), default=0)
    if has_coordinates(names):
        return names if max(shared) > longest else []
    return names if max(shared) == max(vectors.values()) > _DWARFING * longest else []


def array_table(array: np.ndarray, source: str, names: list[str] | None = None) -> RawTable:
    """Read an array whose last axis holds the columns."""
    if array.ndim > 2 and array.size and array.shape[-1] <= _SPACE:
        shape, array = " × ".join(map(str, array.shape)), array.reshape(-1, array.shape[-1])
        notify(f"{source}: its array of {shape} is read as {len(array):,} rows, by the last axis.")
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"{source} must hold a table: an array of one or two dimensions.")
    if array.dtype.names:
        names, parts = list(array.dtype.names), [array[name] for name in array.dtype.names]
        if any(part.ndim != 1 for part in parts):
            raise InputError(f"{source} must hold a table, but its fields are arrays themselves.")
    else:
        parts = list(array.reshape(len(array), -1).T)
    if len(array) <= _SPACE and len(parts) > _MANY:
        notify(
            f"{source} is read as {len(array)} points in {len(parts):,} dimensions. "
            "If its columns are the points, save it transposed."
        )
    return RawTable(names, list(map(typed_column, parts)), range(1, len(array) + 1), unit="row")


def typed_column(cells: np.ndarray) -> Column:
    if cells.dtype.kind in "iuf":
        return Column(np.asarray(np.ma.filled(cells.astype(np.float64, copy=False), np.nan)))
    return Column.of_text([_text(cell) for cell in cells.tolist()])


def _text(cell: object) -> str:
    if isinstance(cell, bytes):
        cell = cell.decode(errors="replace")
    return "" if cell is None else str(cell).strip()


def _is_count(index: np.ndarray) -> bool:
    """Whether an index only counts the rows, in numbers or, as R may have it, in text."""
    if str(index[0]) not in ("0", "1"):
        return False
    count = np.arange(len(index)) + int(index[0])
    return np.array_equal(index, count if index.dtype.kind in "iu" else count.astype(str))


def frame_table(frame: "pd.DataFrame", source: str) -> RawTable:
    """Read a pandas data frame. Its index and its categories are columns that are set aside."""
    if not frame.size:
        raise InputError(f"{source} holds an empty table.")
    is_named = all(isinstance(name, str) for name in frame.columns)
    names = [str(name) if is_named else "" for name in frame.columns]
    parts = [column for _, column in frame.items()]
    aside = {i: "text" for i, part in enumerate(parts) if part.dtype.name == "category"}
    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    for level in levels:
        if level.name is not None or not _is_count(np.asarray(level)):
            aside[len(parts)] = "the index" if level.name is not None else "row names"
            names.append("" if level.name is None or level.name in names else str(level.name))
            parts.append(level)
    columns = [
        Column(part.to_numpy(np.float64, na_value=np.nan))
        if part.dtype.kind in "iuf"
        else typed_column(np.where(np.asarray(part.isna()), np.array(None), part.astype(object)))
        for part in parts
    ]
    return RawTable(
        names if any(names) else None,
        columns,
        range(1, len(frame) + 1),
        unit="row",
        aside=aside,
        is_named_by_format=not is_named,
    )
