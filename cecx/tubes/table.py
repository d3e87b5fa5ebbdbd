"""The rows of the two tables: one for each tube, and one for each section."""

from collections.abc import Iterable, Mapping
from typing import Any

_PLACE = ("centre_x", "centre_y", "centre_z", "height")
_SIZES = ("diameter", "diameter_se", "radius", "radius_se", "area", "area_se", "centre_se")
TUBE_COLUMNS = (
    "label", *_PLACE, *_SIZES, "seen", "coverage", "shape", "lean", "length", "volume", "volume_se",
    "sigma", "n_points", "probability",
)  # fmt: skip
SECTION_COLUMNS = ("label", *_PLACE, *_SIZES, "seen", "coverage", "n_points")

Record = Mapping[str, Any]


def tube_rows(records: Iterable[Record]) -> list[list[Any]]:
    """Take the tubes as ``FoundTube.describe`` gives them."""
    return [_row(label, record, TUBE_COLUMNS) for label, record in enumerate(records)]


def section_rows(records: Iterable[Record]) -> list[list[Any]]:
    return [
        _row(label, section, SECTION_COLUMNS)
        for label, record in enumerate(records)
        for section in record["sections"]
    ]


def _row(label: int, record: Record, columns: tuple[str, ...]) -> list[Any]:
    return [label, *record["centre"], *(record[name] for name in columns[4:])]
