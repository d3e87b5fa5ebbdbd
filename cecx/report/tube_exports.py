"""Tubes for other programs: the scan as LAZ with each point's tube, and the sections as DXF."""

import copy
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from cecx.data.reading.clouds import PointCloud
from cecx.data.reading.options import notify
from cecx.errors import import_extra
from cecx.estimators.tube_finder import TubeFinder
from cecx.tubes.tube import FoundTube

_DIMENSIONS = {
    "tube": ("i4", "The tube's label, or -1"),
    "height": ("f4", "Height, as in the tables"),
}
_CHUNK_POINTS = 2_000_000
_SEEN_COLOUR, _BRIDGED_COLOUR, _AXIS_COLOUR = 3, 1, 5  # Green, red and blue in AutoCAD's index.


def labelled_laz(finder: TubeFinder, cloud: PointCloud, source: Path) -> bytes:
    """Copy a LAS or LAZ file whole, with two more dimensions. Any other gives its coordinates."""
    laspy, output = import_extra("laspy", "scans"), io.BytesIO()
    if _is_las(source):
        _copy(laspy, finder, source, output)
        return output.getvalue()
    header, points = laspy.LasHeader(point_format=6, version="1.4"), cloud.points
    header.offsets = np.round((points.min(axis=0) + points.max(axis=0)) / 2)
    # The finest power of ten at which the points still fit LAS's 32 bits.
    reach = max(np.abs([points.min(axis=0), points.max(axis=0)] - header.offsets).max(), 1e-9)
    header.scales = np.full(3, 10 ** np.ceil(np.log10(reach / 2e9)))
    if cloud.crs:
        header.add_crs(import_extra("pyproj", "scans").CRS(cloud.crs))
    _add_dimensions(laspy, header)
    with laspy.open(output, "w", header=header, do_compress=True, closefd=False) as writer:
        for start in range(0, len(points), _CHUNK_POINTS):
            part = slice(start, start + _CHUNK_POINTS)
            record = laspy.ScaleAwarePointRecord.zeros(len(points[part]), header=header)
            record.x, record.y, record.z = points[part].T
            record["tube"], record["height"] = finder.labels_[part], finder.heights(points[part])
            writer.write_points(record)
    return output.getvalue()


def _is_las(path: Path) -> bool:
    if not path.is_file():
        return False
    with open(path, "rb") as file:
        return file.read(4) == b"LASF"


def _add_dimensions(laspy: Any, header: Any) -> None:
    header.add_extra_dims(
        [laspy.ExtraBytesParams(name, *rest) for name, rest in _DIMENSIONS.items()]
    )


def _copy(laspy: Any, finder: TubeFinder, source: Path, output: io.BytesIO) -> None:
    with laspy.open(source, laz_backend=laspy.LazBackend.Lazrs) as reader:
        # A cloud-optimised file's index points at bytes that the copy no longer has there.
        for records in (reader.header.vlrs, reader.header.evlrs or []):
            records[:] = [record for record in records if record.user_id != "copc"]
        header = copy.deepcopy(reader.header)
        if taken := [
            name for name in header.point_format.extra_dimension_names if name in _DIMENSIONS
        ]:
            notify(f"{source} already has {' and '.join(taken)}, which the copy replaces.")
            header.remove_extra_dims(taken)
        _add_dimensions(laspy, header)
        with laspy.open(output, "w", header=header, do_compress=True, closefd=False) as writer:
            for chunk in reader.chunk_iterator(_CHUNK_POINTS):
                record = laspy.ScaleAwarePointRecord.zeros(len(chunk), header=header)
                for name in set(chunk.array.dtype.names) - set(_DIMENSIONS):
                    record.array[name] = chunk.array[name]
                points = np.column_stack([chunk.x, chunk.y, chunk.z])
                record["tube"], record["height"] = finder.predict(points), finder.heights(points)
                writer.write_points(record)
            if header.evlrs:
                writer.write_evlrs(header.evlrs)


def sections_dxf(tubes: Sequence[FoundTube]) -> str:
    """A layer for each tube, with its axis and its sections as lines in space."""
    writing, output = import_extra("ezdxf.addons.r12writer", "scans"), io.StringIO()
    with writing.r12writer(output) as drawing:
        for label, tube in enumerate(tubes):
            layer = f"tube_{label}"
            for outline, is_seen in zip(tube.outlines(), tube.sections.seen, strict=True):
                colour = _SEEN_COLOUR if is_seen else _BRIDGED_COLOUR
                drawing.add_polyline(outline.tolist(), closed=True, layer=layer, color=colour)
            if len(tube.sections.centre) > 1:
                drawing.add_polyline(tube.sections.centre.tolist(), layer=layer, color=_AXIS_COLOUR)
    return output.getvalue()
