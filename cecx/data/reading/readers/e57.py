"""E57 files. Each of their scans is moved by its pose, so that all share the file's coordinates."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from cecx.data.reading import scans
from cecx.data.reading.scans import Chunk, Scan
from cecx.data.reading.source import Source
from cecx.errors import InputError, import_extra
from cecx.support.axes import AXES

_CARTESIAN = ("cartesianX", "cartesianY", "cartesianZ")
_SPHERICAL = ("sphericalRange", "sphericalAzimuth", "sphericalElevation")
_OTHERS = {"intensity": "intensity", "red": "colorRed", "green": "colorGreen", "blue": "colorBlue"}


@contextmanager
def open_e57(source: Source) -> Iterator[Scan]:
    pye57 = import_extra("pye57", "scans")
    if source.path is None:
        raise InputError(f"{source.name} is an E57 scan, which must be a plain file. Unpack it.")
    with pye57.E57(source.path) as file:
        headers = [file.get_header(index) for index in range(file.scan_count)]
        shared = [
            name
            for name, field in _OTHERS.items()
            if all(field in header.point_fields for header in headers)
        ]
        # A point takes a bit at least.
        if (n_points := sum(header.point_count for header in headers)) > 8 * source.stored:
            raise source.cut_short(f"{n_points:,} points")

        def chunks(names: Sequence[str]) -> Iterator[Chunk]:
            for number, header in enumerate(headers, 1):
                for values, invalid, _ in _chunks(pye57, file, header, names):
                    yield Chunk({**values, "scan": np.full_like(values["x"], number)}, invalid)

        has_system = file.root.isDefined("coordinateMetadata")
        crs = file.root["coordinateMetadata"].value() if has_system else None
        yield Scan([*AXES, *shared, "scan"], n_points, chunks, crs=crs or None)


def _chunks(pye57: Any, file: Any, header: Any, names: Sequence[str]) -> Iterator[Chunk]:
    if not (size := min(header.point_count, scans.CHUNK_POINTS)):
        return
    is_cartesian = _CARTESIAN[0] in header.point_fields
    place = _CARTESIAN if is_cartesian else _SPHERICAL
    state = "cartesianInvalidState" if is_cartesian else "sphericalInvalidState"
    others = {name: _OTHERS[name] for name in names if name in _OTHERS}
    fields = [*place, *others.values(), *[state] * (state in header.point_fields)]
    # pye57's own buffers would hold colours in 8 bits, and the standard allows more.
    data, buffers = np.empty((len(fields), size)), pye57.libe57.VectorSourceDestBuffer()
    for field, row in zip(fields, data, strict=True):
        buffers.append(pye57.libe57.SourceDestBuffer(file.image_file, field, row, size, True, True))
    reader = header.points.reader(buffers)
    try:
        while count := reader.read():
            read = dict(zip(fields, data[:, :count].copy(), strict=True))
            points = np.column_stack([read[field] for field in place])
            points = points if is_cartesian else pye57.utils.convert_spherical_to_cartesian(points)
            if header.has_pose():
                points = file.to_global(points, header.rotation, header.translation)
            values = dict(zip(AXES, points.T, strict=True))
            values |= {name: read[field] for name, field in others.items()}
            yield Chunk(values, scans.not_finite(values) | (read.get(state, 0) != 0))
    finally:
        reader.close()
