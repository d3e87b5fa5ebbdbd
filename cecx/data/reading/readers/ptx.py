"""Leica's PTX: one scan or several, each a header with its pose and then a line for each ray."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice

import numpy as np

from cecx.data.reading import scans
from cecx.data.reading.scans import Chunk, Scan
from cecx.data.reading.source import CHUNK_BYTES, Source
from cecx.support.axes import AXES

_NAMES = (*AXES, "intensity", "red", "green", "blue")
# A header has the grid's columns and rows, the scanner's place and three axes, and a 4 × 4 matrix.
_HEADER_LINES, _MATRIX_LINE = 10, 6


@contextmanager
def open_ptx(source: Source) -> Iterator[Scan]:
    size, top = source.size(), source.head().splitlines()
    top = [line for line in top if line.strip()]
    names = _NAMES[: max(len(AXES), len(b"".join(top[_HEADER_LINES:][:1]).split()))]

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        used = [name for name in names if name in (*AXES, *wanted)]
        with source.open() as file:
            lines = filter(bytes.strip, iter(lambda: file.readline(CHUNK_BYTES), b""))
            while header := list(islice(lines, _HEADER_LINES)):
                n_rays = left = int(header[0]) * int(header[1])
                pose = np.loadtxt(header[_MATRIX_LINE:]).reshape(4, 4)  # It acts on row vectors.
                while left:
                    if n_rays > size or (first := next(lines, None)) is None:
                        raise source.cut_short(f"{n_rays:,} points")
                    block = chain([first], islice(lines, min(left, scans.CHUNK_POINTS) - 1))
                    rows = np.loadtxt(block, usecols=list(map(names.index, used)), ndmin=2)
                    left, is_empty = left - len(rows), ~rows[:, :3].any(axis=1)
                    rows[:, :3] = rows[:, :3] @ pose[:3, :3] + pose[3, :3]
                    values = dict(zip(used, rows.T, strict=True))
                    yield Chunk(values, is_empty | scans.not_finite(values))

    # Only the first scan's count is known before the others have been read.
    yield Scan(list(names), int(top[0]) * int(top[1]), chunks)
