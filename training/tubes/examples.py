"""Candidates from simulated scans, and whether each is one of the tubes that were drawn."""

from typing import NamedTuple

import numpy as np

from cecx.errors import InputError
from cecx.simulation.scans import BREAST_HEIGHT, DrawnScan, DrawnTube
from cecx.simulation.surveys import OTHERS, PLOTS
from cecx.support.arrays import Floats
from cecx.tubes.finder import Request, find_tubes
from cecx.tubes.ground import fit_terrain
from cecx.tubes.judging import Judge
from cecx.tubes.search import judge_together
from cecx.tubes.surface import Surface
from cecx.tubes.tile import find_pieces
from cecx.tubes.tube import FoundTube
from cecx.tubes.wanted import Wanted

_KINDS = PLOTS + OTHERS
_ANY_RADIUS = (0.0, np.inf)
_BALLS = 1500  # A tenth of a real search's. More would mostly find the same candidates again.
_LEAST_POINTS = 200
# A surface is a drawn tube if, along half of its length, it strays by less than this many radii.
_TOLERANCE = 0.4
_WITHOUT_GROUND = 0.15  # The share of the plots that are searched as if for pipes.


class Example(NamedTuple):
    traits: Floats
    is_tube: bool


def draw(seed: list[int]) -> tuple[DrawnScan, bool]:
    """Return a scan of the kind that the seed's last number picks, and whether it is a plot."""
    kind = _KINDS[seed[-1] % len(_KINDS)]
    return kind(np.random.default_rng(seed)), kind in PLOTS


def drawn_as(surface: Surface, origin: Floats, tubes: list[DrawnTube]) -> DrawnTube | None:
    """Return the tube that a surface follows, if any. ``origin`` is that of its coordinates."""
    levels = surface.levels + origin[2]
    for tube in tubes:
        columns = *(tube.centres - origin)[:, :2].T, tube.radii
        truth = np.column_stack([np.interp(levels, tube.centres[:, 2], c) for c in columns])
        errors = surface.knots[:, :3] - truth
        misses = np.hypot(errors[:, 0], errors[:, 1]) + np.abs(errors[:, 2])
        if np.median(misses / truth[:, 2]) < _TOLERANCE:
            return tube
    return None


def searched_examples(seed: list[int], judge: Judge) -> list[Example]:
    """Give each piece that a search keeps, both alone and among its peers."""
    (points, tubes, _), is_plot = draw(seed)
    if len(points) < _LEAST_POINTS:
        return []
    terrain = None
    if is_plot and np.random.default_rng([*seed, 1]).random() > _WITHOUT_GROUND:
        terrain = fit_terrain(points, points)
        points = points[points[:, 2] - terrain.at(points) > terrain.clearance]
    wanted = Wanted("circle", _ANY_RADIUS, terrain, 0, judge)
    pieces = find_pieces(points, wanted, _BALLS)
    return [
        Example(np.array(piece.traits), drawn_as(piece.surface, np.zeros(3), tubes) is not None)
        for piece in (*pieces, *judge_together(pieces, wanted))
    ]


def reported_tubes(seed: list[int], judge: Judge) -> list[tuple[FoundTube, DrawnTube | None]]:
    """Survey a scan as a user would, but keep the doubtful tubes too."""
    scan, is_plot = draw(seed)
    if len(scan.points) < _LEAST_POINTS:
        return []
    at = BREAST_HEIGHT if is_plot else None
    request = Request("circle", is_plot, 2, at, None, _ANY_RADIUS, 0.0, judge=judge)
    try:
        survey = find_tubes(
            scan.points, request, None, lambda jobs, count: (job() for job in jobs), lambda _: None
        )
    except InputError:  # Nothing stands as high as the breast.
        return []
    origin = survey.placement.origin
    return [(tube, drawn_as(tube.surface, origin, scan.tubes)) for tube in survey.tubes]
