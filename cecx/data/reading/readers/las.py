"""LAS and LAZ laser scans, in chunks."""

import io
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from cecx.data.reading.scans import Chunk, Scan
from cecx.data.reading.source import Source
from cecx.errors import InputError, import_extra
from cecx.support.arrays import Floats
from cecx.support.axes import AXES

if TYPE_CHECKING:
    import laspy

_CHUNK_BYTES = 2**24  # Some 500,000 points, or ten of the chunks in which LAZ is packed.
_RECORD_HEADER_BYTES = 54  # Of a variable-length record, by the LAS specification.
_EXTENDED_HEADER = struct.Struct("<20xQ32x")  # Of an extended record. It holds the record's size.
_PROJECTION = "LASF_Projection"
# By the LAZ specification: where its record lists a point's items, and the layers of each item.
_ITEMS_AT = 34
_LAYERS = {10: 9, 11: 1, 12: 2, 13: 1}
_EXTRA_BYTES = 14  # This item has a layer for each byte.
# By the LAS specification: low noise, and high noise.
_NOISE_CLASSES = (7, 18)


@contextmanager
def open_las(source: Source) -> Iterator[Scan]:
    """Open a scan. Its withheld points are invalid, unless that flag is asked for."""
    laspy = import_extra("laspy", "scans")
    with source.seekable() as file:
        size = _check_records(file, source)
        # The parallel decoder sets aside whatever memory the file's chunk table asks for.
        reader = laspy.open(
            file, closefd=False, laz_backend=laspy.LazBackend.Lazrs, read_evlrs=False
        )
        _check_points(reader.header, file, size, source)
        header, crs = reader.header, _reference_system(reader.header, file)
        others = [d.name for d in header.point_format.dimensions if d.num_elements == 1]
        yield Scan(
            [*AXES, *others[len(AXES) :]],
            header.point_count,
            lambda names: _chunks(reader, names),
            "withheld points, which LAS defines as deleted",
            bool(
                crs
                and crs.is_geographic
                and np.abs([*header.mins[:2], *header.maxs[:2]]).max() <= 360
            ),
            crs and crs.to_wkt(),
        )


def _check_records(file: IO[bytes], source: Source) -> int:
    """Check the counts that laspy would trust, and return the file's size."""
    head, size = file.read(104), file.seek(0, io.SEEK_END)
    if len(head) < 104:
        raise source.cut_short("a scan")
    start, n_records = struct.unpack_from("<II", head, 96)
    if start > size or n_records * _RECORD_HEADER_BYTES > start:
        raise source.cut_short(f"{n_records:,} records in {start:,} bytes before the points")
    file.seek(0)
    return size


def _check_points(header: "laspy.LasHeader", file: IO[bytes], size: int, source: Source) -> None:
    start, count, place = header.offset_to_point_data, header.point_count, file.tell()
    if not count:
        raise InputError(f"{source.name} holds no points.")
    if not header.are_points_compressed:
        if start + count * header.point_format.size > size:
            raise source.cut_short(f"{count:,} points")
        return
    lazrs = import_extra("lazrs", "scans")
    file.seek(start)
    table = int.from_bytes(file.read(8), "little", signed=True)
    if table == -1:  # A writer that could not seek has put the table's place at the very end.
        file.seek(size - 8)
        table = int.from_bytes(file.read(8), "little", signed=True)
    if not start < table <= size - 8:
        raise source.cut_short(f"{count:,} points")
    file.seek(table + 4)
    n_chunks = int.from_bytes(file.read(4), "little")
    record = header.vlrs.get("LasZipVlr")[0].record_data
    packing = lazrs.LazVlr(record)
    # Each chunk begins with one point that is not packed.
    if (
        packing.item_size() != header.point_format.size
        or (n_chunks - 1) * packing.item_size() > size
        or count > n_chunks * packing.chunk_size()
    ):
        raise source.cut_short(f"{count:,} points in {n_chunks:,} chunks")
    items = struct.iter_unpack("<HHH", record[_ITEMS_AT:])
    if n_layers := sum(
        size if kind == _EXTRA_BYTES else _LAYERS.get(kind, 0) for kind, size, _ in items
    ):
        file.seek(start + 8)
        counts = _layered_counts(file, packing.item_size(), n_layers, n_chunks, table)
        is_even = packing.uses_variable_size_chunks() or set(counts[:-1]) <= {packing.chunk_size()}
        if sum(counts) < count or not is_even or max(counts) > packing.chunk_size():
            raise source.cut_short(f"{count:,} points in {n_chunks:,} chunks")
    file.seek(place)


def _layered_counts(
    file: IO[bytes], point_bytes: int, n_layers: int, n_chunks: int, end: int
) -> list[int]:
    """Count the points of each chunk, up to the first whose layers would run past the end.

    The decoder sets aside a layer's stated size, and ends the process if it cannot.
    """
    counts, sizes = list[int](), struct.Struct(f"<{1 + n_layers}I")
    while len(counts) < n_chunks and file.seek(point_bytes, io.SEEK_CUR) + sizes.size <= end:
        count, *layers = sizes.unpack(file.read(sizes.size))
        if file.seek(sum(layers), io.SEEK_CUR) > end:
            break
        counts.append(count)
    return counts


def _chunks(reader: "laspy.LasReader", names: Sequence[str]) -> Iterator[Chunk]:
    header = reader.header
    if reader.points_read:
        reader.seek(0)
    for chunk in reader.chunk_iterator(max(1, _CHUNK_BYTES // header.point_format.size)):
        yield Chunk(
            {name: _dimension(chunk, name, header) for name in names},
            None if "withheld" in names else np.asarray(chunk["withheld"], bool),
            np.isin(np.asarray(chunk["classification"]), _NOISE_CLASSES),
        )


def _reference_system(header: "laspy.LasHeader", file: IO[bytes]) -> Any:
    """Return pyproj's CRS, or None. LAS 1.4 may state it after the points."""
    place = file.tell()
    try:
        if _has_small_extended_records(header, file):
            header.read_evlrs(file)
        return header.parse_crs() if header.vlrs.get_by_id(_PROJECTION) or header.evlrs else None
    except Exception:  # The points are whole, even if their system cannot be parsed.
        return None
    finally:
        file.seek(place)


def _has_small_extended_records(header: "laspy.LasHeader", file: IO[bytes]) -> bool:
    """laspy would read them all, trusting their count and sizes, and they may hold waveforms."""
    start = place = header.start_of_first_evlr
    for _ in range(header.number_of_evlrs):
        file.seek(place)
        place += (
            _EXTENDED_HEADER.size + _EXTENDED_HEADER.unpack(file.read(_EXTENDED_HEADER.size))[0]
        )
        if place - start > _CHUNK_BYTES:
            return False
    return place > start


def _dimension(
    chunk: "laspy.ScaleAwarePointRecord", name: str, header: "laspy.LasHeader"
) -> Floats:
    if name not in AXES:
        return np.asarray(chunk[name], np.float64)
    axis = AXES.index(name)
    steps = np.asarray(chunk[name.upper()], np.float64)
    scale, offset = header.scales[axis], header.offsets[axis]
    # One division of whole numbers gives the float nearest to the decimal, as a CSV of the scan
    # would. Multiplying by 0.001 may miss it by a bit, and so put a point outside its range.
    per_unit = np.rint(1 / scale)
    shift = np.rint(offset * per_unit)
    if per_unit and 1 / per_unit == scale and shift / per_unit == offset:
        return (steps + shift) / per_unit
    return steps * scale + offset
