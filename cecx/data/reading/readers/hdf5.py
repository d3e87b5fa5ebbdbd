"""Tables in HDF5: a compound array as Picasso writes it, plain arrays, or MATLAB 7.3."""

import math
from typing import Any

import numpy as np

from cecx.data.reading.options import ReadOptions, listed, notify
from cecx.data.reading.readers.arrays import Shape, named_arrays_table
from cecx.data.reading.source import MAX_UNPACKED_BYTES, Source
from cecx.data.reading.table import RawTable
from cecx.errors import InputError, import_extra

MAX_OBJECTS = 100_000  # Groups and arrays. Opening each takes about 0.1 ms.
_MATLAB_NUMBERS = ("double", "single", "int", "uint", "logical")


def read_hdf5(source: Source, options: ReadOptions) -> RawTable:
    h5py, is_matlab = import_extra("h5py", "formats"), source.head().startswith(b"MATLAB")
    with source.seekable() as stream, h5py.File(stream, "r") as file:
        if any("pandas_type" in file[key].attrs for key in file if _is_here(file, key)):
            raise InputError(f"{source.name} is a store of pandas. Save the frame as Parquet.")
        arrays = stored_arrays(file, source)
        if is_matlab:
            others = [name for name, array in arrays.items() if not _is_matlab_matrix(array)]
            advice = "Save a table as a matrix (table2array), or as CSV (writetable)."
            arrays = {name.replace("/", "."): a for name, a in arrays.items() if name not in others}
            if others and not arrays:
                raise InputError(f"{source.name} holds no matrix of numbers. {advice}")
            if others:
                notify(f"{source.name}: left out {listed(others)}, as only matrices are read.")
        shapes = {name: _shape(array) for name, array in arrays.items()}

        def load(name: str) -> np.ndarray:
            array = arrays[name]
            source.check_cells(math.prod(shapes[name]))
            # A large file may hold more than the limit, as long as it is not packed tightly.
            source.check_unpacked(array.nbytes - source.stored)
            check_chunks(array, source.name)
            values = np.asarray(array[()])
            return values.T.squeeze() if is_transposed(array) else values

        return named_arrays_table(
            shapes, load, "variable" if is_matlab else "array", source, options
        )


def stored_arrays(file: Any, source: Source) -> dict[str, Any]:
    """List the arrays by their path. What lies in other files is not followed."""
    h5py, arrays, count = import_extra("h5py", "formats"), {}, 0

    def visit(name: str, found: Any) -> None:
        nonlocal count
        if (count := count + 1) > MAX_OBJECTS:
            raise InputError(f"{source.name} is past the limit of {MAX_OBJECTS:,} HDF5 objects.")
        # MATLAB keeps the insides of cells and objects in groups named #refs# and #subsystem#.
        if isinstance(found, h5py.Dataset) and found.shape is not None and name[0] != "#":
            if found.external or found.is_virtual:
                notify(f"{source.name}: left out {name!r}, whose values lie in other files.")
            else:
                arrays[name] = found

    file.visititems(visit)
    return arrays


def check_chunks(array: Any, source: str) -> None:
    """A chunk is unpacked whole, however little of it is wanted."""
    if math.prod(array.chunks or ()) * array.dtype.itemsize > MAX_UNPACKED_BYTES:
        raise InputError(f"{source} has a chunk that unpacks to more than the limit of 1 GB.")


def is_transposed(array: Any) -> bool:
    """MATLAB stores by columns, so HDF5 shows its axes in reverse."""
    return "MATLAB_class" in array.attrs


def _is_here(group: Any, key: str) -> bool:
    return isinstance(group.get(key, getlink=True), import_extra("h5py", "formats").HardLink)


def _is_matlab_matrix(array: Any) -> bool:
    kind = array.attrs.get("MATLAB_class", "")
    kind = kind.decode() if isinstance(kind, bytes) else str(kind)
    is_real = array.dtype.kind in "biuf" and "MATLAB_empty" not in array.attrs
    return is_real and kind.startswith(_MATLAB_NUMBERS)


def _shape(array: Any) -> Shape:
    if is_transposed(array):  # MATLAB has no vectors, only thin matrices.
        return tuple(side for side in array.shape[::-1] if side != 1)
    return (*array.shape, len(array.dtype.names)) if array.dtype.names else array.shape
