"""The Point Cloud Library's PCD files: text, binary or compressed."""

import io
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from cecx.data.reading import scans
from cecx.data.reading.scans import Chunk, Scan
from cecx.data.reading.signatures import HEAD_BYTES
from cecx.data.reading.source import Source
from cecx.errors import InputError, import_extra
from cecx.support.axes import AXES

_MOST_VALUES = 10_000  # Of one point. The library's longest descriptor has 1,980.


@contextmanager
def open_pcd(source: Source) -> Iterator[Scan]:
    pypcd4 = import_extra("pypcd4", "scans")
    with source.seekable() as file:
        n_points = _checked_count(pypcd4, file, source)
        points = np.atleast_1d(pypcd4.PointCloud.from_fileobj(file).pc_data)
    if not set(AXES) <= set(fields := points.dtype.names or ()):
        raise InputError(f"{source.name} has no fields x, y and z.")
    # The library gives padding a random name that begins with #.
    others = [name for name in fields if name not in AXES and not name.startswith("#")]

    def chunks(names: Sequence[str]) -> Iterator[Chunk]:
        for start in range(0, len(points), scans.CHUNK_POINTS):
            part = points[start : start + scans.CHUNK_POINTS]
            values = {name: part[name].astype(np.float64) for name in {*AXES, *names}}
            yield Chunk(values, scans.not_finite(values))

    yield Scan([*AXES, *others], n_points, chunks)


def _checked_count(pypcd4: Any, file: IO[bytes], source: Source) -> int:
    """Check the sizes that pypcd4 would trust."""
    lines = []
    while (line := file.readline(HEAD_BYTES)) and file.tell() < 16 * HEAD_BYTES:
        lines.append(line.decode(errors="replace").strip())
        if line.startswith(b"DATA"):
            break
    facts, sizes, start = pypcd4.MetaData.parse_header(lines), file.read(8), file.tell() - 8
    room = file.seek(0, io.SEEK_END) - start
    if (width := sum(facts.count)) > _MOST_VALUES:
        raise InputError(f"{source.name} is past the limit of {_MOST_VALUES:,} values in a point.")
    source.check_cells(facts.points * width)
    needed = facts.points * (width if facts.data == "ascii" else facts.build_dtype().itemsize)
    if facts.points and facts.data not in ("ascii", "binary"):
        source.check_unpacked(needed)
        packed, unpacked = struct.unpack("<II", sizes)
        needed = packed if unpacked == needed else room + 1
    if needed > room:
        raise source.cut_short(f"{facts.points:,} points")
    file.seek(0)
    return facts.points
