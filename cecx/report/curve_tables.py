"""Curves that were found, as a table for people, as CSV and as JSON."""

from collections.abc import Iterator, Sequence
from math import floor, log10
from typing import Any, NamedTuple

import numpy as np

from cecx.data.dataset import Dataset
from cecx.finding.curve import FoundCurve
from cecx.finding.table import Row, table_columns, table_rows
from cecx.report.tables.layout import Entry, Line, Table
from cecx.report.tables.plain import as_text
from cecx.report.tables.records import as_csv
from cecx.support.arrays import Bools, Floats, Ints

#: A curve's ``label``, its measurements and its ``polygon``, as JSON values.
CurveRecord = dict[str, Any]

# A polygon of 256 vertices is within 1e-4 radii of its circle. A winding curve needs more.
_LEAST_VERTICES, _VERTICES_PER_HARMONIC = 256, 16
# Each block of the points' file takes a few megabytes while it is being written.
_ROWS_PER_BLOCK = 50_000
# Fixed notation is the easier to read, until it needs more decimals or digits than this.
_MOST_DECIMALS, _LARGEST_FIXED = 12, 1e15
# Only the curves of an image, a stack or a GPS track have these.
_OCCASIONAL = ("unit", "frame", "longitude", "latitude")


class Listing(NamedTuple):
    """One input's curves. ``source`` says what was searched, and ``file`` is set in a batch.

    ``columns`` are the names of the points' coordinates, and ``rejected`` has the near misses.
    """

    curves: list[CurveRecord]
    n_features: int
    source: str
    file: str | None = None
    columns: Sequence[str] | None = None
    rejected: Sequence[CurveRecord] = ()


def curve_records(curves: Sequence[FoundCurve]) -> list[CurveRecord]:
    records = []
    for label, curve in enumerate(curves):
        facts = curve.describe()
        polygon = curve.trace(max(_LEAST_VERTICES, _VERTICES_PER_HARMONIC * facts["order"]))
        records.append({"label": label, **facts, "polygon": polygon.tolist()})
    return records


def curves_json(listings: Sequence[Listing]) -> list[CurveRecord]:
    return [_file_of(listing) | curve for listing in listings for curve in listing.curves]


def rejected_json(listings: Sequence[Listing]) -> list[CurveRecord]:
    return [_file_of(listing) | miss for listing in listings for miss in listing.rejected]


def curves_csv(listings: Sequence[Listing]) -> str:
    """One row for each curve, with every digit. Inputs of unlike dimension share the columns."""
    names: dict[str, None] = {}
    rows: list[Row] = []
    for listing in listings:
        axes = listing.n_features, listing.columns
        names |= dict.fromkeys([*_file_of(listing), *table_columns(*axes)])
        measured = [curve | {"polygon": None} for curve in listing.curves]
        for curve, row in zip(measured, table_rows(measured, *axes), strict=True):
            others = {key: curve[key] for key in _OCCASIONAL if key in curve}
            names |= dict.fromkeys(others)
            rows.append({**_file_of(listing), **row, **others})
    return as_csv([{name: row.get(name) for name in names} for row in rows], list(names))


def curves_text(listings: Sequence[Listing]) -> str:
    """The main measurements, each to the digits that its error allows."""
    if not listings:
        return ""
    is_batch, count = listings[0].file is not None, sum(len(one.curves) for one in listings)
    source = _counted(len(listings), "file") if is_batch else listings[0].source
    if not count:
        return f"No closed curve was found in {source}.\n"
    has_axes = any("axes" in curve for listing in listings for curve in listing.curves)
    header = [*["File"] * is_batch, "Label", "Shape", "Centre", "Radius", "SE"]
    header += [*["Axes"] * has_axes, "Length", "Sigma", "Coverage", "Points", "Probability"]
    groups = [
        [
            Line([*_file_of(listing).values(), _title(curve)], list(map(Entry, cells)))
            for curve, cells in zip(listing.curves, _cells(listing, has_axes), strict=True)
        ]
        for listing in listings
        if listing.curves
    ]
    note = "Radius is the length divided by 2 pi, and SE its standard error."
    if units := {c["unit"] for listing in listings for c in listing.curves if "unit" in c}:
        note += f" Lengths are in {' or '.join(sorted(units))}."
    return as_text(Table("", f"{_counted(count, 'curve')} in {source}", header, groups, [note]))


def points_csv(dataset: Dataset, kept: Bools, labels: Ints, phases: Floats, misses: Floats) -> str:
    """The points that were searched, with their places among the file's rows, from 1."""
    ours = ("row", "label", "phase", "distance")
    names = list(dataset.columns or [f"x{i + 1}" for i in range(dataset.points.shape[1])])
    for i, name in enumerate(names):
        while name in ours or (name != names[i] and name in names):
            name += "_input"
        names[i] = name
    columns = [np.flatnonzero(kept) + 1, *dataset.points.T, labels, phases, misses]
    blocks = [as_csv([], [ours[0], *names, *ours[1:]])]
    for start in range(0, len(labels), _ROWS_PER_BLOCK):
        cells = (map(repr, column[start : start + _ROWS_PER_BLOCK].tolist()) for column in columns)
        lines = map(",".join, zip(*cells, strict=True))
        blocks.append("\n".join(lines).replace("nan", "") + "\n")
    return "".join(blocks)


def decimals_for(error: float) -> int:
    """How many decimals show two digits of an error. It is negative for a large one."""
    return 1 - floor(log10(error)) if 0 < error < np.inf else 0


def fixed(value: float, decimals: int) -> str:
    """Write a number down to that decimal place, however many digits stand before the point."""
    if decimals <= _MOST_DECIMALS and abs(value) < _LARGEST_FIXED:
        return f"{value:z.{max(decimals, 0)}f}"
    digits = decimals + floor(log10(abs(value))) if 0 < abs(value) < np.inf else 0
    return f"{value:z.{min(max(digits, 0), 16)}e}"


def _cells(listing: Listing, has_axes: bool) -> Iterator[list[str]]:
    # Exact points have no error, and six digits of their radius are enough to read.
    errors = [max(curve["radius_se"], 1e-5 * curve["radius"]) for curve in listing.curves]
    decimals = decimals_for(float(np.median(errors)))

    def written(*values: float) -> str:
        return ", ".join(fixed(value, decimals) for value in values)

    for curve in listing.curves:
        yield [
            f"order {curve['order']}" if curve["shape"] == "curve" else curve["shape"],
            # Seven decimals of a degree are a centimetre.
            "{longitude:.7f}, {latitude:.7f}".format(**curve)
            if "latitude" in curve
            else written(*curve["centre"]),
            *map(written, (curve["radius"], curve["radius_se"])),
            *[written(*curve.get("axes", ()))] * has_axes,
            *map(written, (curve["length"], curve["sigma"])),
            f"{curve['coverage']:.0%}",
            f"{curve['n_points']:,}",
            f"{curve['probability']:.2f}",
        ]


def _title(curve: CurveRecord) -> str:
    return (
        f"{curve['label']} in frame {curve['frame']}" if "frame" in curve else str(curve["label"])
    )


def _file_of(listing: Listing) -> dict[str, str]:
    return {} if listing.file is None else {"file": listing.file}


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
