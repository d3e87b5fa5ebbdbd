"""Curves that were fitted but not reported, with their reasons, as text and as JSON."""

from collections.abc import Sequence

from cecx.finding.curve import REASONS, NearMiss
from cecx.report.curve_tables import CurveRecord, curve_records, decimals_for, fixed
from cecx.report.tables.layout import Entry, Line, Table
from cecx.report.tables.plain import as_text


def near_miss_records(rejected: Sequence[NearMiss]) -> list[CurveRecord]:
    return [
        record | {"reason": miss.reason, "explanation": miss.explanation, "advice": miss.advice}
        for record, miss in zip(curve_records(rejected), rejected, strict=True)
    ]


def near_misses_text(records: Sequence[CurveRecord]) -> str:
    """A table, with a note on each reason. The records of a batch have a ``file``."""
    if not records:
        return "No other curve came near enough to be fitted.\n"
    is_batch = "file" in records[0]
    header = [*["File"] * is_batch, "Label", "Shape", "Centre", "Radius", "Points", "Probability"]
    lines = []
    for record in records:
        cells = [record["shape"], *_place_and_size(record), f"{record['n_points']:,}"]
        cells += [f"{record['probability']:.2f}", record["reason"]]
        names = [record["file"]] if is_batch else []
        lines.append(Line([*names, f"R{record['label']}"], list(map(Entry, cells))))
    reasons = dict.fromkeys(record["reason"] for record in records)
    notes = [f"{name.capitalize()}: {'. '.join(REASONS[name])}" for name in reasons]
    return as_text(Table("", "Near misses", [*header, "Reason"], [lines], notes))


def best_near_miss(record: CurveRecord) -> str:
    """What an empty result says of the curve that came nearest."""
    centre, radius = _place_and_size(record)
    return (
        f"the nearest miss is the {record['shape']} of radius {radius} at ({centre}), with a "
        f"probability of {record['probability']:.2f}: {record['explanation']}. {record['advice']}"
    )


def _place_and_size(record: CurveRecord) -> tuple[str, str]:
    decimals = decimals_for(0.1 * record["radius"])
    if "longitude" in record:  # Five decimals of a degree are about a metre.
        return f"{record['longitude']:.5f}, {record['latitude']:.5f}", fixed(
            record["radius"], decimals
        )
    centre = ", ".join(fixed(value, decimals) for value in record["centre"])
    return centre, fixed(record["radius"], decimals)
