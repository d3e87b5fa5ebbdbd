"""The tracks, routes or waypoints of a GPX file."""

import numpy as np

from cecx.data.reading.options import ReadOptions, choose_part
from cecx.data.reading.source import Source
from cecx.data.reading.table import Column, RawTable, beside
from cecx.data.text import decode_text
from cecx.errors import InputError, import_extra

MAX_BYTES = 30_000_000  # A week at a point a second. The parsed tree takes 40 times as much.


def read_gpx(source: Source, options: ReadOptions) -> RawTable:
    gpxpy = import_extra("gpxpy", "gps")
    if source.size() > MAX_BYTES:
        raise InputError(f"{source.name} is past GPX's limit of 30 MB. Save it as CSV.")
    text = decode_text(b"".join(source.chunks()), source.name, options.encoding)
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError(f"{source.name} declares entities, which GPX does not have.")
    # The text is decoded already, so the encoding that it declares no longer holds.
    found = gpxpy.parse(text[text.index("?>") + 2 :] if text.lstrip()[:5] == "<?xml" else text)
    parts = {
        "tracks": [[p for part in track.segments for p in part.points] for track in found.tracks],
        "routes": [route.points for route in found.routes],
        "waypoints": [found.waypoints],
    }
    filled = [name for name, lines in parts.items() if any(lines)]
    if not filled:
        raise InputError(f"{source.name} is GPX with no points in it.")
    rows = [
        (point.longitude, point.latitude, point.elevation, number)
        for number, line in enumerate(
            parts[choose_part(filled[:1], filled, "part", source.name, options)], 1
        )
        for point in line
    ]
    return RawTable(
        ["longitude", "latitude", "elevation", "track"],
        list(map(Column, np.array(rows, np.float64).T)),
        range(1, len(rows) + 1),
        unit="point",
        aside=beside((0, 1), 4),
        is_named_by_format=True,
    )
