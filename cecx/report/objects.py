"""The tables of the objects in one image or many."""

from typing import Any

from cecx.images.descriptors import CONSTANT_COLUMNS
from cecx.images.tables import object_table
from cecx.report.summary import short_text
from cecx.report.tables.layout import Entry, Line, Table
from cecx.report.tables.plain import as_text
from cecx.report.tables.records import as_csv

# The other columns would not fit in a terminal, and are in the files.
_SHOWN = (
    *("frame", "object", "x", "y", "area", "length", "sigma", "pixels", "overlap", "unit"),
    *("semi_major", "semi_minor", "angle", "label", "probability", "mean_intensity"),
)


def objects_csv(objects: list[dict[str, Any]], with_file: bool = False) -> str:
    columns, rows = object_table(objects)
    return as_csv(rows, [*["file"] * with_file, *columns])


def descriptors_csv(objects: list[dict[str, Any]]) -> str:
    """Only the descriptors that vary, and an id that ``cecx fit`` leaves out."""
    keys = [key for found in objects[:1] for key in found if key.startswith("efd_")]
    keys = [key for key in keys if key not in CONSTANT_COLUMNS]
    rows = [{"object_id": found["object"]} | {key: found[key] for key in keys} for found in objects]
    return as_csv(rows, ["object_id"])


def objects_table(objects: list[dict[str, Any]]) -> str:
    if not objects:
        return "No objects were found.\n"
    (columns, rows), units = object_table(objects), {found["unit"] for found in objects}
    title = f"{len(objects):,} object{'s' * (len(objects) != 1)}"
    keys = [key for key in columns if key in _SHOWN]
    if len(units) == 1:
        title += f", measured in {'pixels' if units == {'px'} else min(units)}"
        keys.remove("unit")
    named = ["file"] * ("file" in columns)
    lines = [Line([row[k] for k in named], [_entry(row[k]) for k in keys]) for row in rows]
    header = [key.replace("_", " ").capitalize() for key in (*named, *keys)]
    cut = sum(found["on_border"] for found in objects)
    notes = [f"The border cuts {cut:,}, and only their visible part is measured."] * bool(cut)
    return as_text(Table("", title, header, [lines], notes))


def _entry(value: float | str | None) -> Entry:
    return Entry(value if isinstance(value, str) else short_text(value))
