"""What the formats of laser scans share: points in chunks, of which a table keeps a part."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cecx.data.reading.options import ReadOptions, notify
from cecx.data.reading.source import Source
from cecx.data.reading.table import Column, GrowingColumns, RawTable, beside, find_name
from cecx.errors import InputError
from cecx.support.arrays import Bools, Floats
from cecx.support.axes import AXES

#: Some 20 MB of coordinates and flags, and ten of the chunks in which LAZ is packed.
CHUNK_POINTS = 500_000
#: Why a point is none, where a format has a place for each ray.
NO_RETURN = "rays with no return"
_ADVICE = "Keep a part of it with --range."


class Chunk(NamedTuple):
    """Some points' dimensions by name.

    ``invalid`` marks the points that the format says are none, and ``noise`` those that someone
    has classed as noise.
    """

    values: Mapping[str, Floats]
    invalid: Bools | None = None
    noise: Bools | None = None


class Scan(NamedTuple):
    """An open scan. ``names`` begins with x, y and z, and ``chunks`` reads those that it is given.

    Each call of ``chunks`` starts at the first point. ``invalid`` says what the invalid points are,
    and ``is_in_degrees`` that x is a longitude. ``crs`` is the reference system that the file
    states, as WKT.
    """

    names: list[str]
    n_points: int
    chunks: Callable[[Sequence[str]], Iterator[Chunk]]
    invalid: str = NO_RETURN
    is_in_degrees: bool = False
    crs: str | None = None


def scan_table(
    scan: Scan, source: Source, options: ReadOptions, expected: Sequence[str] | None
) -> RawTable:
    """Keep only the wanted columns of the valid points within the ranges."""
    names = scan.names
    if not scan.n_points:
        raise InputError(f"{source.name} holds no points.")

    def find(name: str | int) -> str:
        return names[find_name(names, len(names), name, source.name)]

    ranges = [(find(name), low, high) for name, low, high in options.ranges]
    known = {name.casefold() for name in names}
    asked = options.columns or (*AXES, *(n for n in expected or () if n.casefold() in known))
    truth = [] if options.truth is None else [options.truth]
    needed = list(dict.fromkeys([*map(find, (*asked, *truth)), *(name for name, _, _ in ranges)]))
    if not ranges:
        source.check_cells(scan.n_points * len(needed), _ADVICE)
    grown, flags, n_invalid, n_noise = GrowingColumns(len(needed)), bytearray(), 0, 0
    spans = {name: (np.inf, -np.inf) for name, _, _ in ranges}
    for values, invalid, noise in scan.chunks(needed):
        within = np.ones(len(values[needed[0]]), bool) if invalid is None else ~invalid
        n_invalid += int(np.count_nonzero(~within))
        for name, (low, high) in spans.items() if not grown.n_rows else ():
            valid = values[name][within]
            spans[name] = valid.min(initial=low), valid.max(initial=high)
        for name, low, high in ranges:
            within &= ~((values[name] < low) | (values[name] > high))
        n_noise += 0 if noise is None else int(np.count_nonzero(noise & within))
        grown.add([Column(values[name][within]) for name in needed])
        flags += within.tobytes()
        source.check_cells(grown.n_cells + len(flags) // 8, _ADVICE)
    if len(flags) < scan.n_points:
        raise source.cut_short(f"{scan.n_points:,} points")
    if n_invalid == len(flags):
        raise InputError(f"{source.name} holds only {scan.invalid}.")
    if not grown.n_rows:
        found = (f"{name} from {low:.9g} to {high:.9g}" for name, (low, high) in spans.items())
        raise InputError(f"{source.name} has no point within --range. It has {', '.join(found)}.")
    if n_invalid:
        notify(f"{source.name}: left out {n_invalid:,} {scan.invalid}.")
    if n_noise:
        notify(
            f"{source.name}: {n_noise:,} points are classed as noise, and are kept. "
            "--range classification 0 6, for one, leaves them out."
        )
    read = dict(zip(needed, grown.finish(), strict=True))
    unread = Column(np.broadcast_to(np.nan, grown.n_rows))
    kept = np.frombuffer(flags, bool)
    return RawTable(
        names,
        [read.get(name, unread) for name in names],
        range(1, grown.n_rows + 1) if kept.all() else np.flatnonzero(kept) + 1,
        unit="point",
        aside=beside(range(len(AXES)), len(names)),
        is_named_by_format=True,
        within=kept,
        is_in_degrees=scan.is_in_degrees,
    )


def not_finite(values: Mapping[str, Floats]) -> Bools:
    return ~np.logical_and.reduce([np.isfinite(values[axis]) for axis in AXES])
