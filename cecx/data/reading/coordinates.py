"""A table's places, for the verbs that measure: which columns they are, and degrees as metres."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cecx.data.dataset import Dataset
from cecx.data.projection import LocalProjection
from cecx.data.reading.choosing import Choice, choose_columns
from cecx.data.reading.columns import Rows, chosen_rows, read_rows, whole_table
from cecx.data.reading.options import ReadOptions, listed, notify
from cecx.data.reading.source import Source
from cecx.data.reading.table import RawTable
from cecx.errors import InputError
from cecx.support.arrays import Bools, Floats
from cecx.support.axes import AXES, parse_axis

_DEGREES = ("longitude", "latitude")


class Coordinates(NamedTuple):
    """As ``Rows``. If the points were in degrees, ``projection`` has made them metres."""

    dataset: Dataset
    kept: Bools
    projection: LocalProjection | None = None
    degrees: Floats | None = None


def read_coordinates(
    path: str | Path,
    options: ReadOptions,
    project: bool = True,
    projection: LocalProjection | None = None,
) -> Coordinates:
    """Do as ``read_rows``, but take the columns that are plainly coordinates, in their order.

    With ``project``, degrees become metres: by ``projection``, or else about their middle.
    """
    source = Source.at(path)
    table = whole_table(source, options, None)
    choice, name = choose_columns(table, options, None, source.name), source.name
    is_chosen = bool(options.columns)
    plain = _named(table, choice, AXES, name)
    angles = _named(table, choice, _DEGREES, name) if project else []
    if project and table.is_in_degrees and not angles and plain:
        angles = plain[:2]
    elif plain and not is_chosen and not projection:
        angles = []  # A table with both has been projected by its author.
    if angles and _are_degrees(table, angles, name):
        height = [i for i in choice.features if is_chosen and i not in angles]
        choice = _narrowed(table, choice, angles + height, name)
        return _projected(*chosen_rows(table, choice, name, options), name, projection)
    if plain and not is_chosen:
        is_flat = len(plain) == 3 < len(choice.features) and _is_constant(table, plain[2])
        choice = _narrowed(table, choice, plain[:2] if is_flat else plain, name)
    return Coordinates(*chosen_rows(table, choice, name, options))


def read_for_model(path: str | Path, options: ReadOptions, columns: Sequence[str] | None) -> Rows:
    """Read the columns that a model was fitted to, projected as its own points were."""
    if (projection := LocalProjection.named(columns)) is None:
        return read_rows(path, options, columns)
    found = read_coordinates(path, options, projection=projection)
    if found.projection is None:
        raise InputError(f"The model was fitted to longitude and latitude, and {path} has none.")
    return Rows(found.dataset, found.kept)


def _named(table: RawTable, choice: Choice, axes: tuple[str, ...], source: str) -> list[int]:
    """Find the one set of columns that names the first two of these axes, and perhaps the third."""
    sets: dict[str, dict[str, list[int]]] = {}
    units = {}
    for i in choice.features if table.names else ():
        if table.names and (found := parse_axis(table.names[i])) and found.axis in axes:
            sets.setdefault(found.stem, {}).setdefault(found.axis, []).append(i)
            units[i] = found.unit
    whole = {
        stem: [columns[axis][0] for axis in axes if axis in columns]
        for stem, columns in sets.items()
        if set(axes[:2]) <= set(columns) and all(len(same) == 1 for same in columns.values())
    }
    columns = whole.get("", next(iter(whole.values())) if len(whole) == 1 else [])
    if len({units[i] for i in columns} - {""}) > 1 and axes == AXES:
        notify(
            f"{source}: the columns {listed(map(table.title, columns))} differ in their units, "
            "which are not converted."
        )
    return columns


def _narrowed(table: RawTable, choice: Choice, columns: list[int], source: str) -> Choice:
    if columns != choice.features:
        others = [table.title(i) for i in choice.features if i not in columns]
        notify(
            f"{source}: took {listed(map(table.title, columns))} as the coordinates"
            + (f", and left out {listed(others)}" if others else "")
            + ". --columns picks the columns."
        )
    return choice._replace(features=columns)


def _is_constant(table: RawTable, column: int) -> bool:
    values = table.columns[column].values
    return bool((values == values[0]).all())


def _are_degrees(table: RawTable, columns: list[int], source: str) -> bool:
    longitudes, latitudes = (table.columns[i].values for i in columns)
    is_outside = (np.abs(longitudes) > 360) | (np.abs(latitudes) > 90)
    if 2 * np.count_nonzero(is_outside) > len(is_outside) or (
        table.is_in_degrees and is_outside.any()
    ):
        notify(
            f"{source}: {' and '.join(map(table.title, columns))} are too large to be degrees, "
            "and are measured as they stand."
        )
        return False
    return True


def _projected(
    dataset: Dataset, kept: Bools, source: str, given: LocalProjection | None
) -> Coordinates:
    degrees = dataset.points[:, :2]
    own = LocalProjection.about(degrees, source)  # It refuses what is no place.
    projection = given or own
    points = np.column_stack([projection.to_metres(degrees), dataset.points[:, 2:]])
    names = dataset.columns and (*projection.names, *dataset.columns[2:])
    found = Coordinates(replace(dataset, points=points, columns=names), kept, projection, degrees)
    if given:
        return found
    notify(
        f"{source}: longitude and latitude are projected to metres about "
        f"{projection.longitude:.5f}, {projection.latitude:.5f}. Lengths are in metres, and "
        "centres and polygons in degrees. --no-project measures the numbers as they stand."
    )
    if (error := projection.scale_error(points[:, :2])) > 0.001:
        notify(f"{source}: the points lie so far apart that lengths may be {error:.1%} too long.")
    return found
