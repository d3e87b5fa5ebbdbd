"""GeoJSON: its points, or the vertices of its lines and polygons, each with its properties."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from cecx.data.reading.options import ReadOptions, choose_part
from cecx.data.reading.readers.json_records import (
    GrowingRecords,
    Json,
    flattened,
    is_flat,
    too_deep,
)
from cecx.data.reading.source import MAX_NESTING, Source
from cecx.data.reading.table import CELLS_PER_TEXT, RawTable, beside
from cecx.errors import InputError
from cecx.support.axes import AXES

#: How many levels of lists lie above a geometry's positions.
_DEPTHS = {
    **{"Point": 0, "MultiPoint": 1, "LineString": 1},
    **{"MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3},
}
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_DEPTHS)
_MEMBERS = {"features", "geometry", "geometries", "coordinates"}
# Fewer points than this, beside lines with more vertices, only mark places such as a start.
_FEWEST_POINTS = 10
# The standard fixes WGS 84. Its forerunner let a file name a system: these are the usual ones in
# degrees, and EPSG numbers nearly all others from 4000 to 4999.
_GEOGRAPHIC = re.compile(r"CRS:?(84|83|27)|EPSG\D+(4\d{3}|6318|6668|7844)\b", re.IGNORECASE)


def is_geojson(value: Json) -> bool:
    return _type(value) is not None


def geo_table(
    documents: Iterable[Json],
    grow: Callable[[], GrowingRecords],
    source: Source,
    options: ReadOptions,
) -> RawTable:
    parts: dict[str, GrowingRecords] = defaultdict(grow)
    number, is_in_degrees = 0, True
    for document in documents:
        if isinstance(document, dict) and document.get("crs"):
            is_in_degrees = bool(_GEOGRAPHIC.search(str(document["crs"])))
        for feature in _features(document):
            number += 1
            is_feature = _type(feature) == "Feature"
            facts = feature if isinstance(feature, dict) and is_feature else {"geometry": feature}
            properties = flattened(facts.get("properties") or {}, source.name)
            properties = {f"properties.{k}" if k in AXES else k: v for k, v in properties.items()}
            for part, position in _positions(facts.get("geometry"), source.name):
                if not isinstance(position, list) or len(position) < 2 or not is_flat(position):
                    raise InputError(f"{source.name}, feature {number}: its position is damaged.")
                place = flattened(dict(zip((*AXES, "m"), position, strict=False)), source.name)
                parts[part].add(record := place | properties, number)
                source.check_cells(len(parts[part].lines) * len(record) * CELLS_PER_TEXT)
    counts = {part: len(records.lines) for part, records in parts.items()}
    if "points" not in counts and counts.get("lines", 0) < 3:
        raise InputError(f"{source.name} is GeoJSON with no Point, and no line of three vertices.")
    has_points = counts.get("points", 0) >= min(_FEWEST_POINTS, counts.get("lines", 0))
    wanted = options if options.sheet in ("points", "lines") else ReadOptions()
    part = choose_part(["points" if has_points else "lines"], [*parts], "part", source.name, wanted)
    table = parts[part].finish("feature")
    coordinates = [i for i, name in enumerate(table.names or ()) if name in AXES]
    aside = beside(coordinates, len(table.columns))
    return replace(table, aside=aside, is_named_by_format=True, is_in_degrees=is_in_degrees)


def _type(value: Json) -> str | None:
    if isinstance(value, dict) and value.keys() & _MEMBERS and value.get("type") in _TYPES:
        return str(value["type"])
    return None


def _features(value: Json) -> list[Json]:
    parts = value.get("features", value.get("geometries")) if isinstance(value, dict) else None
    return parts if isinstance(parts, list) else [value]


def _positions(geometry: Json, source: str, depth: int = 0) -> Iterator[tuple[str, Json]]:
    """Yield each position, and whether it is among the "points" or the "lines"."""
    if depth > MAX_NESTING:
        raise too_deep(source)
    if not isinstance(geometry, dict):
        return
    kind, coordinates = _type(geometry), geometry.get("coordinates")
    if kind in _DEPTHS and coordinates != []:
        part = "points" if "Point" in kind else "lines"
        for position in _within(coordinates, _DEPTHS[kind], "Polygon" in kind):
            yield part, position
    elif isinstance(members := geometry.get("geometries"), list):
        for member in members:
            yield from _positions(member, source, depth + 1)
    elif coordinates:
        raise InputError(f"{source} has a geometry of the unknown type {geometry.get('type')!r}.")


def _within(value: Json, depth: int, has_rings: bool) -> Iterator[Json]:
    if not depth or not isinstance(value, list):
        yield value
        return
    is_closed = has_rings and depth == 1 and len(value) > 1 and value[0] == value[-1]
    for item in value[:-1] if is_closed else value:  # A ring repeats its first vertex.
        yield from _within(item, depth - 1, has_rings)
