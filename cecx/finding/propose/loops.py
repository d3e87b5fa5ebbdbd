"""First guesses at free curves, from closed paths through the points."""

from collections.abc import Iterator, Sequence

import numpy as np

from cecx.finding.cloud import Access, Cloud
from cecx.finding.fit import free
from cecx.finding.fit.candidate import Candidate, penalised_gain
from cecx.finding.fit.conics import THICKEST
from cecx.finding.fit.outline import Outline
from cecx.finding.propose.boundaries import outer_boundaries
from cecx.finding.propose.cycles import LEAST_VERTICES, cycles_through, tangents_of
from cecx.finding.propose.neighbourhoods import THINNING
from cecx.support.arrays import Bools, Ints

# A loop is fitted if it gains this many nats a point. Those of even clutter gain nothing, and a
# curve in 80% clutter twice this.
_LEAST_GAIN = 0.5
# A point lies in a row if its tangent is this clear, as where its neighbours spread three times as
# far along it as across.
_IN_A_ROW = 0.6


def loops_through(cloud: Cloud, is_open: Bools) -> list[list[Ints]]:
    """Return the rows of the loops through each of several samples, the thinnest sample first.

    They run through all open points, and then through those alone that lie in a row, where no
    clutter offers a short cut.
    """
    if len(rows := np.flatnonzero(is_open)) < LEAST_VERTICES:
        return []
    rows = rows[np.argsort(cloud.ranks[rows])]  # The tree's order would change with a turn.
    in_rows = rows[np.linalg.norm(tangents_of(cloud.points[rows]), axis=1) > _IN_A_ROW]
    return [*_at_each_rate(cloud, rows)][::-1] + [*_at_each_rate(cloud, in_rows)][::-1]


def _at_each_rate(cloud: Cloud, rows: Ints) -> Iterator[list[Ints]]:
    rate, tangents = 1.0, np.zeros_like(cloud.points)
    while len(rows := rows[cloud.ranks[rows] < rate]) >= LEAST_VERTICES:
        points = cloud.points[rows]
        # Each point keeps its direction from the level at which that was the clearest.
        new = tangents_of(points)
        is_clearer = (new**2).sum(axis=1) > (tangents[rows] ** 2).sum(axis=1)
        tangents[rows[is_clearer]] = new[is_clearer]
        loops = cycles_through(points, tangents[rows])
        if cloud.n_across == 1:
            loops += sorted(outer_boundaries(points[:, :2]), key=lambda loop: loop[0])
        yield [rows[loop] for loop in loops]
        rate /= THINNING


def closed_chains(cloud: Cloud, chains: Sequence[Ints]) -> Iterator[Ints]:
    """Yield the chains of linked points that come back near their start."""
    for chain in chains:
        if len(chain) >= LEAST_VERTICES:
            corners = cloud.points[chain]
            steps = np.linalg.norm(corners - np.roll(corners, 1, axis=0), axis=1)
            if 2 * steps[0] < steps[1:].sum():
                yield chain


def curve_through(cloud: Cloud, rows: Ints, access: Access) -> Outline | None:
    """Smooth a loop, if it is hollow and the open points crowd along it."""
    outline = free.through_cycle(cloud.points[rows], cloud)
    if not outline.sigma < THICKEST * outline.inner_radius:
        return None
    first = Candidate.of(outline, cloud, access)
    gain = penalised_gain([first], first.shares.clutter)
    return outline if gain > _LEAST_GAIN * len(first.members) else None
