"""A whole point cloud in space, from a laser scan of any size or from any other table."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cecx.data.reading.coordinates import read_coordinates
from cecx.data.reading.formats import open_scan
from cecx.data.reading.options import ReadOptions, notify
from cecx.data.reading.scans import Scan
from cecx.data.reading.table import find_name
from cecx.errors import InputError
from cecx.support.arrays import Bools, Floats
from cecx.support.axes import AXES

_GROUND_CLASS = 2  # By the LAS specification.


class PointCloud(NamedTuple):
    """Points, those that the file classes as ground, and its reference system as WKT."""

    points: Floats
    is_ground: Bools | None = None
    crs: str | None = None


def read_cloud(path: Path, options: ReadOptions) -> PointCloud:
    """Read a scan in chunks, which leaves 25 bytes for each point in memory."""
    if path.is_file() and replace(options, ranges=(), drop_missing=False) == ReadOptions():
        with open_scan(path) as scan:
            if scan:
                return _from_scan(scan, str(path), options)
    coordinates = read_coordinates(path, options)
    if coordinates.projection:
        raise _in_degrees(str(path))
    points, names = coordinates.dataset.points, coordinates.dataset.columns
    if points.shape[1] > 3 and not names and not options.columns:
        notify(f"{path}: took the first three columns as x, y and z. --columns picks the columns.")
        points = points[:, :3]
    return PointCloud(points)


def _from_scan(scan: Scan, source: str, options: ReadOptions) -> PointCloud:
    if scan.is_in_degrees:
        raise _in_degrees(source)
    ranges = [
        (scan.names[find_name(scan.names, len(scan.names), name, source)], low, high)
        for name, low, high in options.ranges
    ]
    classes = ["classification"] * ("classification" in scan.names)
    names = list(dict.fromkeys([*AXES, *classes, *(name for name, _, _ in ranges)]))
    parts, grounds, n_read, n_invalid, n_noise = [], [], 0, 0, 0
    for values, invalid, noise in scan.chunks(names):
        kept = np.ones(len(values["x"]), bool) if invalid is None else ~invalid
        n_read, n_invalid = n_read + len(kept), n_invalid + int((~kept).sum())
        if noise is not None:
            n_noise += int((noise & kept).sum())
            kept &= ~noise
        for name, low, high in ranges:
            kept &= (values[name] >= low) & (values[name] <= high)
        parts.append(np.column_stack([values[axis][kept] for axis in AXES]))
        grounds += [values[name][kept] == _GROUND_CLASS for name in classes]
    if n_read < scan.n_points:
        raise InputError(f"{source} is cut short: it has {n_read:,} of {scan.n_points:,} points.")
    if n_invalid:
        notify(f"{source}: left out {n_invalid:,} {scan.invalid}.")
    if n_noise:
        notify(f"{source}: left out {n_noise:,} points that are classed as noise.")
    if not sum(map(len, parts)):
        raise InputError(f"{source} has no valid point{' within --range' * bool(ranges)}.")
    is_ground = np.concatenate(grounds) if any(part.any() for part in grounds) else None
    return PointCloud(np.concatenate(parts), is_ground, scan.crs)


def _in_degrees(source: str) -> InputError:
    return InputError(
        f"{source} is in degrees of longitude and latitude, which are not lengths. "
        "Project it first, to a system such as UTM."
    )
