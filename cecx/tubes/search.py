"""From points to fitted tubes: wide ones first, then tile by tile, then the pieces joined."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import Protocol, TypeVar

import numpy as np

from cecx.support.arrays import Floats, Ints
from cecx.tubes.candidate import Candidate, fit_candidate, rows_about
from cecx.tubes.judging import HOPELESS, SURE
from cecx.tubes.linking import join, link, neighbours
from cecx.tubes.surface import Surface
from cecx.tubes.tile import SHELL, find_pieces
from cecx.tubes.tiling import TILE_POINTS, count_tiles, cut_tiles, scrambled_rows
from cecx.tubes.tracking import Track, count_below_crown
from cecx.tubes.traits import among_peers
from cecx.tubes.tube import nearest_shells
from cecx.tubes.wanted import Wanted
from cecx.tubes.wide import find_wide_pieces, sure_shells

_OVERVIEW_POINTS = 300_000  # Wide tubes are sought in this many points of the whole scan.
_MOST_OWED = 0.25  # The pipes on a tunnel's wall have a smaller share of its points than this.

Result = TypeVar("Result")


class Runner(Protocol):
    def __call__(self, jobs: Iterable[Callable[[], Result]], count: int) -> Iterable[Result]:
        """Run so many jobs, and give their results in order."""


def search(
    points: Floats, rows: Ints, wanted: Wanted, run: Runner, tile_points: int = TILE_POINTS
) -> list[Candidate]:
    """Return the candidates among some rows, which are in random order, the best first."""
    pieces, n_searched = [], min(len(rows), tile_points)
    if len(rows) and wanted.shape != "circle":
        pieces = find_wide_pieces(points[rows[:_OVERVIEW_POINTS]], wanted)
        if sure := sure_shells(pieces):
            rows = rows[nearest_shells(sure, points)[rows] < 0]
    n_tiles = count_tiles(len(rows), tile_points)
    jobs = (
        partial(_search_tile, points.take(tile.rows, axis=0), tile.core, wanted)
        for tile in cut_tiles(points, rows, n_tiles, 2 if wanted.terrain else 3)
    )
    pieces = judge_together(
        [*pieces, *(piece for found in run(jobs, n_tiles) for piece in found)], wanted
    )
    pieces = [piece for piece in pieces if piece.log_odds > HOPELESS]
    groups = link([piece.surface for piece in pieces])
    wholes = [_joined([pieces[i] for i in group], wanted, n_searched) for group in groups]
    return _unexplained(judge_together(wholes, wanted))


def _unexplained(candidates: list[Candidate]) -> list[Candidate]:
    """Drop a ring that owes its points to thin tubes, or an arc that owes them to a sure one."""
    lenders: dict[int, list[Candidate]] = defaultdict(list)
    for pair in neighbours([c.surface for c in candidates], 1.0):
        thin, wide = sorted(pair, key=lambda i: candidates[i].surface.size)
        if candidates[wide].is_sure and not candidates[thin].is_sure:
            lenders[thin].append(candidates[wide])
        elif (
            candidates[thin].log_odds > 0
            and 2 * candidates[thin].surface.size < candidates[wide].surface.size
        ):
            lenders[wide].append(candidates[thin])

    def share(tube: Candidate, others: list[Candidate]) -> float:
        points = tube.points[:2000]
        points = points[np.abs(tube.surface.distances(points)[1]) < SHELL * tube.sigma]
        labels = nearest_shells([(c.surface, SHELL * c.sigma) for c in others], points)
        return np.count_nonzero(labels >= 0) / max(len(points), 1)

    owing = {i for i, others in lenders.items() if share(candidates[i], others) > _MOST_OWED}
    return [c for i, c in enumerate(candidates) if i not in owing]


def _search_tile(points: Floats, core: Floats, wanted: Wanted) -> list[Candidate]:
    def enters_core(piece: Candidate) -> bool:
        centres = np.column_stack([piece.surface.knots[:, :2], piece.surface.levels])
        slack = 0.5 * piece.surface.size  # Two tiles' fits of one tube differ a little.
        return bool(((centres >= core[0] - slack) & (centres <= core[1] + slack)).all(axis=1).any())

    return list(filter(enters_core, find_pieces(points, wanted)))


def judge_together(candidates: list[Candidate], wanted: Wanted) -> list[Candidate]:
    """Compare each one's scatter with that of the sure ones, and put the best first.

    The ground counts as one of those, since it too shows the scanner's noise.
    """
    scatters = [c.sigma for c in candidates if c.is_sure]
    if wanted.terrain and len(scatters) != 1:
        scatters.append(wanted.terrain.roughness)
    if scatters:
        usual = float(np.median(scatters))
        traits = [among_peers(c.traits, c.sigma, c.surface.size, usual) for c in candidates]
        candidates = [
            candidate._replace(traits=own, log_odds=wanted.judge.log_odds(own))
            for candidate, own in zip(candidates, traits, strict=True)
        ]
    return sorted(candidates, key=lambda c: -min(c.log_odds, SURE) - c.traits.evidence)


def _joined(pieces: list[Candidate], wanted: Wanted, n_searched: int) -> Candidate:
    """Fit one tube to all the pieces' points, unless that is worse than the best piece alone."""
    best = pieces[0]
    if len(pieces) == 1:
        return best
    points = np.vstack([piece.points for piece in pieces])
    surface = join([piece.surface for piece in pieces])
    if wanted.terrain:
        count = max(count_below_crown(surface.knots[:, 2]), 2)
        surface = Surface(surface.low, surface.levels[count - 1], surface.knots[:count])
    track = Track(surface, best.sigma)
    points = points[rows_about(track, points, scrambled_rows(points, wanted.seed))[0]]
    whole = fit_candidate(track, points, wanted, n_searched)
    is_good = whole and whole.log_odds > min(best.log_odds, SURE) - 1
    return whole if whole and is_good else best
