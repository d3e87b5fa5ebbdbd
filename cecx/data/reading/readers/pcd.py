"""The Point Cloud Library's PCD files: text, binary or compressed."""

import codecs
import io
import struct
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, chain, islice

import numpy as np

from cecx.data.reading import scans
from cecx.data.reading.scans import Chunk, Scan
from cecx.data.reading.source import CHUNK_BYTES, Source
from cecx.errors import InputError, import_extra
from cecx.support.axes import AXES

_MOST_VALUES = 10_000  # Of one point. The library's longest descriptor has 1,980.


@contextmanager
def open_pcd(source: Source) -> Iterator[Scan]:
    head = source.head()
    header = head[: head.index(b"\n", head.index(b"\nDATA ") + 1) + 1]
    lines = header.removeprefix(codecs.BOM_UTF8).decode(errors="replace").splitlines()
    facts = {key: values for key, *values in filter(None, map(str.split, lines))}
    if not set(AXES) <= set(facts["FIELDS"]):
        raise InputError(f"{source.name} has no fields x, y and z.")
    if facts["DATA"] == ["ascii"]:
        yield _text_scan(source, facts, len(lines))
    else:
        yield _binary_scan(source, lines, len(header))


def _text_scan(source: Source, facts: dict[str, list[str]], n_header_lines: int) -> Scan:
    """pypcd4 would round the text to single precision, and it refuses a space at a line's end."""
    fields, n_points = facts["FIELDS"], int(facts["POINTS"][0])
    counts = list(map(int, facts.get("COUNT", [1] * len(fields))))
    starts = zip(fields, accumulate(counts, initial=0), counts, strict=False)
    columns = {name: start for name, start, count in starts if count == 1}

    def chunks(names: Sequence[str]) -> Iterator[Chunk]:
        used, count = list(dict.fromkeys([*AXES, *names])), 0
        with source.open() as file:
            lines = islice(iter(lambda: file.readline(CHUNK_BYTES), b""), n_header_lines, None)
            for first in (filled := filter(bytes.strip, lines)):
                block = chain([first], islice(filled, scans.CHUNK_POINTS - 1))
                rows = np.loadtxt(block, usecols=[columns[name] for name in used], ndmin=2)
                values, count = dict(zip(used, rows.T, strict=True)), count + len(rows)
                yield Chunk(values, scans.not_finite(values))
        if count < n_points:
            raise source.cut_short(f"{n_points:,} points")

    return Scan([*AXES, *(name for name in columns if name not in AXES)], n_points, chunks)


def _binary_scan(source: Source, header: list[str], start: int) -> Scan:
    """Check the sizes that pypcd4 would trust, and let it read the points."""
    pypcd4 = import_extra("pypcd4", "scans")
    facts = pypcd4.MetaData.parse_header([line.strip() for line in header])
    if (width := sum(facts.count)) > _MOST_VALUES:
        raise InputError(f"{source.name} is past the limit of {_MOST_VALUES:,} values in a point.")
    source.check_cells(facts.points * width)
    needed = facts.points * facts.build_dtype().itemsize
    with source.seekable() as file:
        room = file.seek(0, io.SEEK_END) - start
        if facts.points and facts.data != "binary":
            source.check_unpacked(needed)
            file.seek(start)
            packed, unpacked = struct.unpack("<II", file.read(8))
            needed = packed if unpacked == needed else room + 1
        if needed > room:
            raise source.cut_short(f"{facts.points:,} points")
        file.seek(0)
        points = np.atleast_1d(pypcd4.PointCloud.from_fileobj(file).pc_data)
    # The library gives padding a random name that begins with #.
    others = [name for name in points.dtype.names or () if name not in AXES and name[0] != "#"]

    def chunks(names: Sequence[str]) -> Iterator[Chunk]:
        for first in range(0, len(points), scans.CHUNK_POINTS):
            part = points[first : first + scans.CHUNK_POINTS]
            values = {name: part[name].astype(np.float64) for name in {*AXES, *names}}
            yield Chunk(values, scans.not_finite(values))

    return Scan([*AXES, *others], facts.points, chunks)
