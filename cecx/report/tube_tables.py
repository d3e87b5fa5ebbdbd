"""Tubes that were found, as a table for people and as CSV."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cecx.report.curve_tables import decimals_for, fixed
from cecx.report.tables.layout import Entry, Line, Table
from cecx.report.tables.plain import as_text
from cecx.report.tables.records import as_csv
from cecx.tubes import table


class TubeListing(NamedTuple):
    """One scan's tubes, as ``FoundTube.describe`` gives them. ``file`` is set in a batch."""

    tubes: list[dict[str, Any]]
    n_points: int
    file: str | None = None

    @property
    def lead(self) -> dict[str, str]:
        return {} if self.file is None else {"file": self.file}


def tubes_json(listings: Sequence[TubeListing]) -> list[dict[str, Any]]:
    return [
        {**one.lead, "label": label, **tube}
        for one in listings
        for label, tube in enumerate(one.tubes)
    ]


def tubes_csv(listings: Sequence[TubeListing]) -> str:
    return _csv(listings, table.tube_rows, table.TUBE_COLUMNS)


def sections_csv(listings: Sequence[TubeListing]) -> str:
    return _csv(listings, table.section_rows, table.SECTION_COLUMNS)


def _csv(
    listings: Sequence[TubeListing],
    rows_of: Callable[[Iterable[table.Record]], list[list[Any]]],
    columns: tuple[str, ...],
) -> str:
    rows = [
        one.lead | dict(zip(columns, row, strict=True))
        for one in listings
        for row in rows_of(one.tubes)
    ]
    return as_csv(rows, [*listings[0].lead, *columns])


def tubes_text(listings: Sequence[TubeListing], where: str) -> str:
    """The main measurements. ``where`` says at what height they were taken."""
    if not listings:
        return ""
    tubes, is_batch = [tube for one in listings for tube in one.tubes], bool(listings[0].lead)
    source = f"{sum(one.n_points for one in listings):,} points"
    source += f" of {len(listings)} file{'s' * (len(listings) > 1)}" * is_batch
    if not tubes:
        return f"No tube was found in {source}.\n"
    errors = [max(tube["diameter_se"], 1e-4 * tube["diameter"]) for tube in tubes]
    decimals = decimals_for(float(np.median(errors)))
    volume_decimals = decimals_for(float(np.median([tube["volume"] for tube in tubes]))) + 1

    def cells(tube: dict[str, Any]) -> list[str]:
        return [
            ", ".join(fixed(value, decimals - 1) for value in tube["centre"]),
            *(fixed(tube[name], decimals) for name in ("diameter", "diameter_se")),
            "seen" if tube["seen"] else "bridged",
            tube["shape"],
            f"{tube['lean']:.1f}",
            fixed(tube["length"], decimals - 2),
            fixed(tube["volume"], volume_decimals),
            f"{tube['n_points']:,}",
            f"{tube['probability']:.2f}",
        ]

    header = [*["File"] * is_batch, "Label", "Centre", "Diameter", "SE", "Section", "Shape"]
    header += ["Lean", "Length", "Volume", "Points", "Probability"]
    groups = [
        [
            Line([*one.lead.values(), str(label)], list(map(Entry, cells(tube))))
            for label, tube in enumerate(one.tubes)
        ]
        for one in listings
        if one.tubes
    ]
    note = (
        f"Centre and diameter are {where}. SE is the diameter's standard error. Lean is in degrees."
    )
    title = f"{len(tubes):,} tube{'s' * (len(tubes) > 1)} in {source}"
    return as_text(Table("", title, header, groups, [note]))
