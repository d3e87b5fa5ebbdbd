"""The records of an image's objects or curves as flat rows, with one column for each number."""

from collections.abc import Sequence
from typing import Any

from cecx.finding.table import table_columns, table_rows
from cecx.images.regions import INTENSITY_COLUMNS, SHAPE_COLUMNS

Record = dict[str, Any]

_PLACES = ("file", "frame")
_OUTLINE = ("object", "x", "y", "area", "length", "sigma", "pixels", "overlap", "on_border", "unit")
# In the order of the releases that added them, so that no column changes its place.
_OCCASIONAL = ("semi_major", "semi_minor", "angle", "label")
_ALWAYS = ("probability", *SHAPE_COLUMNS)


def object_table(records: Sequence[Record]) -> tuple[list[str], list[Record]]:
    """Return the columns, and a row for each object. What only some objects have is None."""
    flat = [
        record
        | dict(zip("xy", record["centre"], strict=True))
        | dict(zip(("semi_major", "semi_minor"), record.get("axes", ()), strict=False))
        for record in records
    ]
    keys = dict.fromkeys(key for record in flat for key in record)
    columns = [
        *(key for key in _PLACES if key in keys),
        *_OUTLINE,
        *(key for key in _OCCASIONAL if key in keys),
        *_ALWAYS,
        *(key for key in keys if key in INTENSITY_COLUMNS or key.startswith("efd_")),
    ]
    return columns, [{key: record.get(key) for key in columns} for record in flat]


def curve_table(records: Sequence[Record]) -> tuple[list[str], list[Record]]:
    """Return the columns, and a row for each curve."""
    measured = [record | {"polygon": None} for record in records]
    columns = [*["frame"] * any("frame" in record for record in records), *table_columns(2), "unit"]
    rows = zip(records, table_rows(measured, 2), strict=True)
    return columns, [{key: (record | row)[key] for key in columns} for record, row in rows]
