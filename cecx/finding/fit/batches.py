"""The kernels of one curve, applied to many curves in one call.

A kernel lets another thread run meanwhile, but handing over to it takes about as long as the work
on one small curve. Conics go in as the rows of a table, and arrays of unequal length end to end.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import conics
from cecx.finding.fit.band import Band, Shares, share_out
from cecx.finding.fit.conics import Conic
from cecx.support.arrays import Floats, Ints
from cecx.support.compiled import inline_kernel, kernel


class Bands(NamedTuple):
    """Several bands end to end. Band i runs from ``ends[i]`` to ``ends[i + 1]``."""

    whole: Band
    ends: Ints


def ends_of(parts: Sequence[Ints]) -> Ints:
    return np.array([0, *accumulate(map(len, parts))])


def joined_bands(bands: Sequence[Band]) -> Bands:
    whole = Band._make(map(np.concatenate, zip(*bands, strict=True)))
    return Bands(whole, ends_of([band.rows for band in bands]))


def joined_accesses(accesses: Sequence[Access]) -> Access:
    """Return an access with a row of ``own`` for each. They share their claims."""
    # A key of 0 fills the shorter rows, since it opens only what is open anyway.
    own = np.zeros((len(accesses), max(len(each.own) for each in accesses)), np.int64)
    for row, each in zip(own, accesses, strict=True) if own.size else ():
        row[: len(each.own)] = each.own
    return Access(accesses[0].claims, own)


def table_of(some: Sequence[Conic]) -> Floats:
    return np.array([(*each.centre, *each.major, *each.minor, each.a, each.b) for each in some])


def conics_in(table: Floats) -> list[Conic]:
    rows = map(tuple, table.tolist())
    return [Conic(row[:3], row[3:6], row[6:9], row[9], row[10]) for row in rows]


def rows_near(
    cloud: Cloud,
    accesses: Sequence[Access],
    some: Sequence[Conic],
    reaches: Sequence[float],
    most: int,
) -> list[tuple[Ints, float]]:
    """As ``conics.rows_near``."""
    if not some:
        return []
    return _rows_near(cloud, joined_accesses(accesses), table_of(some), np.array(reaches), most)


def locate(cloud: Cloud, rows: Sequence[Ints], some: Sequence[Conic]) -> list[tuple[Band, Floats]]:
    """As ``conics.locate``."""
    return _locate(cloud, np.concatenate(rows), ends_of(rows), table_of(some)) if some else []


def shares_of(
    bands: Sequence[Band], sigmas: Sequence[float], lengths: Sequence[float], n_across: int
) -> list[Shares]:
    """As ``share_out``."""
    if not bands:
        return []
    return _share_out(joined_bands(bands), np.array(sigmas), np.array(lengths), n_across)


def grow(
    cloud: Cloud,
    access: Access,
    some: Sequence[Conic],
    sigmas: Sequence[float],
    n_free: int,
    most_points: int,
) -> list[tuple[Conic, float, float]]:
    """As ``conics.grow``."""
    if not some:
        return []
    table, results = table_of(some), np.array([sigmas, sigmas], float)
    _grow(cloud, access, table, results, n_free, most_points)
    return list(zip(conics_in(table), *results.tolist(), strict=True))


def least_squares(
    cloud: Cloud, rows: Sequence[Ints], some: Sequence[Conic], n_frees: Sequence[int]
) -> list[tuple[Conic, float]]:
    """As ``conics.least_squares``."""
    if not some:
        return []
    table, sigmas = table_of(some), np.empty(len(some))
    _least_squares(cloud, np.concatenate(rows), ends_of(rows), table, np.array(n_frees), sigmas)
    return list(zip(conics_in(table), sigmas.tolist(), strict=True))


@kernel
def band_at(bands: Bands, i: int) -> Band:
    whole, run = bands.whole, slice(bands.ends[i], bands.ends[i + 1])
    return Band(whole.rows[run], whole.places[run], whole.across[run], whole.above[run])


@inline_kernel
def _conic_at(table: Floats, i: int) -> Conic:
    row = table[i]
    centre, major = (row[0], row[1], row[2]), (row[3], row[4], row[5])
    return Conic(centre, major, (row[6], row[7], row[8]), row[9], row[10])


@inline_kernel
def put_conic(table: Floats, i: int, conic: Conic) -> None:
    for j in range(3):
        table[i, j], table[i, 3 + j] = conic.centre[j], conic.major[j]
        table[i, 6 + j] = conic.minor[j]
    table[i, 9], table[i, 10] = conic.a, conic.b


@kernel
def _rows_near(
    cloud: Cloud, accesses: Access, table: Floats, reaches: Floats, most: int
) -> list[tuple[Ints, float]]:
    found = []
    for i in range(len(table)):
        access = Access(accesses.claims, accesses.own[i])
        found.append(conics.rows_near(cloud, access, _conic_at(table, i), reaches[i], most))
    return found


@kernel
def _locate(cloud: Cloud, rows: Ints, ends: Ints, table: Floats) -> list[tuple[Band, Floats]]:
    found = []
    for i in range(len(table)):
        found.append(conics.locate(cloud, rows[ends[i] : ends[i + 1]], _conic_at(table, i)))
    return found


@kernel
def _share_out(bands: Bands, sigmas: Floats, lengths: Floats, n_across: int) -> list[Shares]:
    found = []
    for i in range(len(sigmas)):
        found.append(share_out(band_at(bands, i), sigmas[i], lengths[i], n_across))
    return found


@kernel
def _grow(
    cloud: Cloud, access: Access, table: Floats, results: Floats, n_free: int, most_points: int
) -> None:
    """Replace each conic by its fit. The rows of ``results`` are the σ and the gains."""
    for i in range(len(table)):
        conic, results[0, i], results[1, i] = conics.grow(
            cloud, access, _conic_at(table, i), results[0, i], n_free, most_points
        )
        put_conic(table, i, conic)


@kernel
def _least_squares(
    cloud: Cloud, rows: Ints, ends: Ints, table: Floats, n_frees: Ints, sigmas: Floats
) -> None:
    for i in range(len(table)):
        own = rows[ends[i] : ends[i + 1]]
        conic, sigmas[i] = conics.least_squares(cloud, own, _conic_at(table, i), n_frees[i])
        put_conic(table, i, conic)
