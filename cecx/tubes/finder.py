"""Find and measure the tubes of a scan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from cecx.errors import InputError
from cecx.support.arrays import Bools, Floats, Ints
from cecx.tubes.candidate import Candidate
from cecx.tubes.ground import Terrain, fit_terrain
from cecx.tubes.judging import Judge, shipped_judge
from cecx.tubes.linking import neighbours, overlap
from cecx.tubes.measuring import Span, measure
from cecx.tubes.search import Runner, search
from cecx.tubes.tiling import TILE_POINTS, count_tiles, scrambled_rows
from cecx.tubes.tube import FoundTube, Placement, label_points
from cecx.tubes.wanted import HIDDEN_RADII, Wanted

# A stem stands on the ground if what is hidden of its foot is also within this share of the
# length that is seen. Any other tube is a branch, or the top of another stem.
_HIDDEN_SHARE = 0.6
# A stem's radius varies around it by about this share, which a scan from one side cannot show.
_OVALITY = 0.02
_OVERHANG = 0.1  # ``at`` may lie past an end by this share of a tube's length.
_DOUBTFUL = 0.2  # A tube that is left out gets a note, if it is as probable as this.
_SAMPLE = 200_000


class Request(NamedTuple):
    """``TubeFinder``'s settings, checked."""

    shape: str
    ground: bool
    axis: int
    at: float | None
    step: float | None
    radius: tuple[float, float]
    min_probability: float
    seed: int = 0
    tile_points: int = TILE_POINTS
    judge: Judge | None = None  #: By default, the one that comes with cecx.


class Survey(NamedTuple):
    tubes: list[FoundTube]
    labels: Ints
    terrain: Terrain | None
    placement: Placement


def find_tubes(
    points: Floats,
    request: Request,
    is_ground: Bools | None,
    run: Runner,
    notify: Callable[[str], None],
) -> Survey:
    """Survey finite points of shape (n, 3). ``is_ground`` marks those known to be ground."""
    placement = Placement(np.round([(x.min() + x.max()) / 2 for x in points.T]), request.axis)
    local = placement.to_local(points)
    rows, terrain = scrambled_rows(local, request.seed), None
    sample_rows = rows[:_SAMPLE].copy()
    if request.ground:
        terrain = fit_terrain(local, local[sample_rows], is_ground)
        heights = local[:, 2] - terrain.at(local)
        _check_height(request, heights, "above the ground")
        rows = rows[(heights > min(terrain.clearance, (request.at or np.inf) / 2))[rows]]
        del heights
    else:
        _check_height(request, points[:, request.axis], f"in {'xyz'[request.axis]}")
    shape = "circle" if terrain and request.shape == "auto" else request.shape
    judge = request.judge or shipped_judge()
    wanted = Wanted(shape, request.radius, terrain, request.seed, judge)
    candidates = search(local, rows, wanted, run, request.tile_points)
    sample = local[sample_rows]
    del local, rows

    least_noted = min(request.min_probability, _DOUBTFUL)
    likely = [c for c in candidates if judge.probability(c.log_odds) >= least_noted]
    chosen = _chosen(likely, request, judge, terrain, placement, notify)
    step = request.step or _default_step([candidate for candidate, _ in chosen])
    n_jobs = count_tiles(len(points), request.tile_points)
    jobs = (partial(_measured, chosen[i::n_jobs], step, judge, placement) for i in range(n_jobs))
    least, most = request.radius
    tubes = [tube for part in run(jobs, n_jobs) for tube in part if least <= tube.radius <= most]
    tubes.sort(key=lambda tube: tuple(tube.centre))
    labels = label_points(tubes, points)
    counts = np.bincount(labels + 1, minlength=len(tubes) + 1)[1:].tolist()
    tubes = [replace(tube, n_points=count) for tube, count in zip(tubes, counts, strict=True)]
    if terrain is None:
        _note_ground(sample[labels[sample_rows] < 0], tubes, request, placement, notify)
    elif terrain.cover < 0.1:
        notify("The scan shows hardly any ground, so heights above it are doubtful.")
    return Survey(tubes, labels, terrain, placement)


def _check_height(request: Request, heights: Floats, where: str) -> None:
    low, high = 0.0 if request.ground else heights.min(), heights.max()
    if request.at is not None and not low <= request.at <= high:
        hint = (
            "" if request.ground else " For a height above the ground, add --ground (ground=True)."
        )
        raise InputError(
            f"The height {request.at:g} is outside the scan, which runs from {low:.6g} to "
            f"{high:.6g} {where}.{hint}"
        )


def _chosen(
    likely: list[Candidate],
    request: Request,
    judge: Judge,
    terrain: Terrain | None,
    placement: Placement,
    notify: Callable[[str], None],
) -> list[tuple[Candidate, Span]]:
    """Keep the likely candidates that are in no better one's way, and that reach ``at``."""
    likely = sorted(likely, key=lambda c: judge.probability(c.log_odds) < request.min_probability)
    spans = [_span(c, request, terrain, placement) for c in likely]
    for better, worse in neighbours([c.surface for c in likely], 2.0):
        if spans[better] and (span := spans[worse]):
            own, other = likely[worse].surface, likely[better].surface
            if overlap(own, other, own.levels) > 0.5 or overlap(own, other, np.array([span.main])):
                spans[worse] = None
    kept = [(c, span) for c, span in zip(likely, spans, strict=True) if span]
    sure = [pair for pair in kept if judge.probability(pair[0].log_odds) >= request.min_probability]
    reaching = [pair for pair in sure if _reaches(pair[1])]
    least, most = request.radius
    if n_doubtful := sum(
        _reaches(s) and least <= c.surface.size <= most for c, s in kept[len(sure) :]
    ):
        notify(
            f"Doubtful tubes are left out: {n_doubtful}. --min-probability {_DOUBTFUL} "
            f"(min_probability={_DOUBTFUL}) shows them."
        )
    if n_short := len(sure) - len(reaching):
        notify(
            f"Tubes that are not seen to reach the height {request.at:g} are left out: {n_short}."
        )
    return reaching


def _reaches(span: Span) -> bool:
    return max(span.low - span.main, span.main - span.high) <= _OVERHANG * (span.high - span.low)


def _measured(
    chosen: list[tuple[Candidate, Span]], step: float, judge: Judge, placement: Placement
) -> list[FoundTube]:
    return [measure(c, span, step, judge.probability(c.log_odds), placement) for c, span in chosen]


def _span(
    candidate: Candidate, request: Request, terrain: Terrain | None, placement: Placement
) -> Span | None:
    """Return a tube's levels, or None if it should stand on the ground and does not."""
    surface = candidate.surface
    low, datum = surface.low, -float(placement.origin[placement.axis])
    if terrain:
        for _ in range(4):  # Down the stem's own line, to where it meets the ground.
            low = datum = float(terrain.at(surface.at(low))[0])
        hidden = min(HIDDEN_RADII * surface.size, _HIDDEN_SHARE * (surface.high - surface.low))
        if surface.low - low > max(hidden, 2 * terrain.clearance) or surface.high <= low:
            return None
    main = (low + surface.high) / 2 if request.at is None else datum + request.at
    return Span(low, surface.high, main, datum, _OVALITY if terrain else 0.0)


def _default_step(candidates: list[Candidate]) -> float:
    """A round number, at most two diameters and a tenth of the length of the median tube."""
    surfaces = [candidate.surface for candidate in candidates]
    most = np.median([min(4 * s.size, (s.high - s.low) / 10) for s in surfaces] or [1.0])
    power = 10 ** np.floor(np.log10(most))
    return float(max(digit * power for digit in (0.5, 1, 2, 5) if digit * power <= most))


def _note_ground(
    others: Floats,
    tubes: list[FoundTube],
    request: Request,
    placement: Placement,
    notify: Callable[[str], None],
) -> None:
    """Say so if the points beside the tubes show a ground that is sloping, or is not at zero."""
    widest = max((tube.radius for tube in tubes), default=0.0)
    if len(others) < 1000 or np.ptp(others[:, :2], axis=0).min() <= 8 * widest:
        return
    terrain = fit_terrain(others, others)
    if terrain.cover < 0.3 or terrain.roughness > 0.2 * terrain.cell or terrain.levels.size < 25:
        return  # The lowest points are no wide and smooth sheet.
    low, high = np.quantile(terrain.at(others), [0.02, 0.98]) + placement.origin[placement.axis]
    width = terrain.cell * max(terrain.levels.shape)
    is_sloping = high - low > max(0.02 * width, 10 * terrain.roughness)
    is_shifted = request.at is not None and abs(low + high) / 2 > 0.1 * abs(request.at)
    if is_sloping or is_shifted:
        name = "xyz"[request.axis]
        notify(
            f"The scan has ground from {name} = {low:.2f} to {high:.2f}, so {name} is no height "
            "above it. --ground (ground=True) measures from the ground."
        )
