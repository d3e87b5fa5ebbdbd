"""Sizes and standard errors of a fitted tube's sections."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve_banded

from cecx.errors import InputError
from cecx.support.arrays import Floats
from cecx.tubes.candidate import Candidate
from cecx.tubes.cylinders import SECTORS
from cecx.tubes.fitting import sector_of
from cecx.tubes.section import frame, outline_radii, waves
from cecx.tubes.tile import SHELL
from cecx.tubes.traits import side_scatter
from cecx.tubes.tube import FoundTube, Placement, Sections

_ANGLES = np.linspace(0, 2 * np.pi, 512, endpoint=False)
_LEAST_SEEN = 5  # Fewer points than this near a section leave it to its neighbours.
# Past a tube's end, its radius and its centre grow doubtful by these shares of the distance: a
# usual stem's taper, and 2° of sweep.
_TAPER, _SWEEP = 0.01, 0.035
_THICK_ARC = 2.0  # It matches the scatter of fits to drawn half circles of 3 and of 5 σ.
# Flutes, drift and poor registration move whole sides of a tube, and its radius with them. And a
# real scanner's noise is mostly along its beam, which Rice's law does not allow for. Both factors
# are those of greatest likelihood on simulated surveys.
_SIDES, _BEAM = 1.4, 0.7
_BY_CHANCE = 14.0  # Noise alone seldom gives sides a variance of more than so many σ²/n.
_CORNERED = 30  # Only an outline with corners takes this many harmonics.
_SAMPLE = 2000
_MOST_SECTIONS = 20_000


class Span(NamedTuple):
    """The levels of a tube: its two ends, its main section, and the height 0.

    ``ovality`` is how far from round, as a share of the radius, a circle's unseen side may be.
    """

    low: float
    high: float
    main: float
    datum: float
    ovality: float


def measure(
    candidate: Candidate, span: Span, step: float, probability: float, placement: Placement
) -> FoundTube:
    surface = candidate.surface
    first, last = np.ceil((span.low - span.datum) / step), np.floor((span.high - span.datum) / step)
    if last - first > _MOST_SECTIONS:
        raise InputError(f"A step of {step:g} gives a tube over {_MOST_SECTIONS:,} sections.")
    heights = np.round(np.arange(first, last + 1) * step, 12) + 0.0
    main = np.round([span.main - span.datum], 9)
    heights = np.r_[main, heights if len(heights) else main]
    factor, misfit = _arc_errors(candidate, span.ovality)
    candidate = candidate._replace(factor=candidate.factor / factor)
    sections = _sections(candidate, heights, span.datum, step, misfit, placement)

    edges = np.linspace(span.low, span.high, 2 * len(surface.knots) + 1)
    centres = np.column_stack([surface.at(edges)[:, :2], edges])
    lengths = np.linalg.norm(np.diff(centres, axis=0), axis=1)
    middles = (edges[1:] + edges[:-1]) / 2
    outlines = _outlines(candidate, middles)
    volume_gradient = _spread(candidate, middles, outlines.area_gradients * lengths[:, None]).sum(0)
    unseen = 2 * misfit * outlines.areas @ lengths
    unseen += _corner_errors(candidate, middles)[1] @ lengths
    chord = np.diff(surface.knots[[0, -1], :2], axis=0)[0] / (surface.high - surface.low)
    return FoundTube(
        shape={3: "circle", 5: "ellipse"}.get(surface.knots.shape[1], "curve"),
        main=Sections._make(column[:1] for column in sections),
        sections=Sections._make(column[1:] for column in sections),
        lean=float(np.degrees(np.arctan(np.hypot(*chord)))),
        length=float(lengths.sum()),
        volume=float(outlines.areas @ lengths),
        volume_se=float(np.hypot(_errors(candidate, volume_gradient[None])[0], unseen)),
        sigma=candidate.sigma,
        n_points=0,
        probability=probability,
        surface=surface,
        placement=placement,
        datum=span.datum,
        reach=SHELL * candidate.sigma,
    )


class _Outlines(NamedTuple):
    centres: Floats
    radii: Floats
    areas: Floats
    radius_gradients: Floats  #: By the numbers of the section.
    area_gradients: Floats


def _outlines(candidate: Candidate, levels: Floats) -> _Outlines:
    knots = candidate.surface.at(levels)
    angles = _ANGLES if knots.shape[1] > 3 else _ANGLES[::64]
    sizes = knots[:, 2:3]
    rho = outline_radii(knots[:, 2], knots[:, 3:], angles)
    flat, radii = rho * np.exp(1j * angles), _radii(rho)
    # Noise along a bent surface carries points outward: their mean distance follows Rice's law.
    # This inverts it to within 0.1%, for a radius of three times the noise or more.
    spread = (candidate.noise / radii) ** 2
    shrink = np.sqrt(np.maximum(1 - spread - 1.5 * spread**2, 0.5))
    centroids = (flat * rho**2).mean(axis=1) * 2 / 3 / (rho**2).mean(axis=1)
    axes = np.array([frame(*slopes) for slopes in candidate.surface.slopes(levels)])
    shifts = centroids.real[:, None] * axes[:, 0] + centroids.imag[:, None] * axes[:, 1]

    def gradients(weights: Floats) -> Floats:
        """Of the mean of the outline's distances times some weights."""
        by_size = (weights * rho / sizes).mean(axis=1)
        by_form = (-0.5 * weights * rho**3 / sizes**2) @ waves(angles, knots.shape[1] - 3)
        return np.column_stack([0 * knots[:, :2], by_size, by_form / len(angles)])

    return _Outlines(
        np.column_stack([knots[:, :2], levels]) + shifts,
        radii * shrink,
        np.pi * (rho**2).mean(axis=1) * shrink**2,
        gradients(np.ones_like(rho)),
        gradients(2 * np.pi * rho),
    )


def _spread(candidate: Candidate, levels: Floats, gradients: Floats) -> Floats:
    """Turn gradients by a section's numbers into gradients by all the knots."""
    before, along = candidate.surface.intervals(levels)
    spread, each = np.zeros((len(levels), *candidate.surface.knots.shape)), np.arange(len(levels))
    spread[each, before] = (1 - along)[:, None] * gradients
    spread[each, before + 1] = along[:, None] * gradients
    return spread.reshape(len(levels), -1)


def _errors(candidate: Candidate, gradients: Floats) -> Floats:
    solved = cho_solve_banded((candidate.factor, True), gradients.T, check_finite=False)
    return np.sqrt(np.einsum("ij,ji->i", gradients, solved))


def _arc_errors(candidate: Candidate, ovality: float) -> tuple[float, float]:
    """Return two errors of a circle, both of which grow as less of it is seen.

    The first is a factor on the fit's errors. Noise along a thick arc makes it seem longer than it
    is, and so better fixed. The second is a share of the radius, which more points do not lessen.
    """
    surface, sigma = candidate.surface, candidate.sigma
    if surface.knots.shape[1] > 3:
        return 1.0, 0.0
    _, angles, distances, _ = surface.offsets(candidate.points)
    is_on = np.abs(distances) < SHELL * sigma
    if not (count := np.count_nonzero(is_on)):
        return 1.0, 0.0
    angles, distances = angles[is_on], distances[is_on]
    some = angles[:_SAMPLE]
    influences = np.linalg.pinv(np.column_stack([np.ones(len(some)), np.cos(some), np.sin(some)]))[
        0
    ]
    leverage = len(some) * influences @ influences  # 1 for a whole circle, and 5 for a half.
    spread = (candidate.noise / surface.size) ** 2
    sides = side_scatter(angles, distances, np.ones(count)) ** 2 - _BY_CHANCE * sigma**2 / count
    variance = _SIDES**2 * leverage * max(sides, 0) / surface.size**2
    if ovality:
        variance += ovality**2 * np.sum((influences @ waves(some, 2)) ** 2) / 2
        variance += leverage * (_BEAM * spread) ** 2
    return float(1 + _THICK_ARC * leverage * spread), float(np.sqrt(variance))


def _corner_errors(candidate: Candidate, levels: Floats) -> tuple[Floats, Floats]:
    """Return the errors in radius and in area that come of cutting corners.

    A series loses about as much length as its later half has won. The area that is in doubt is a
    triangle with sides of that length.
    """
    knots = candidate.surface.at(levels)
    if (n_harmonics := knots.shape[1] - 3) < _CORNERED:
        return np.zeros(len(levels)), np.zeros(len(levels))
    halved = knots[:, 3 : 3 + n_harmonics // 4 * 2]
    whole, half = (_radii(outline_radii(knots[:, 2], h, _ANGLES)) for h in (knots[:, 3:], halved))
    return np.abs(whole - half), (2 * np.pi * (whole - half)) ** 2 / 2


def _radii(distances: Floats) -> Floats:
    """The length over 2π of outlines that are given by their distances at equal angles."""
    count = distances.shape[1]
    flat = distances * np.exp(2j * np.pi * np.arange(count) / count)
    return np.abs(flat - np.roll(flat, 1, axis=1)).sum(axis=1) / (2 * np.pi * np.sinc(1 / count))


def _sections(
    candidate: Candidate,
    heights: Floats,
    datum: float,
    step: float,
    misfit: float,
    placement: Placement,
) -> Sections:
    surface, levels = candidate.surface, heights + datum
    outlines = _outlines(candidate, levels)

    def errors(gradients: Floats) -> Floats:
        parts = np.array_split(np.arange(len(levels)), len(levels) // 200 + 1)
        return np.concatenate(
            [_errors(candidate, _spread(candidate, levels[p], gradients[p])) for p in parts]
        )

    moves = np.eye(surface.knots.shape[1])[:2, None].repeat(len(levels), axis=1)
    beyond = np.abs(levels - np.clip(levels, surface.low, surface.high))
    own, angles, distances, _ = surface.offsets(candidate.points)
    is_on = np.abs(distances) < SHELL * candidate.sigma
    order = np.argsort(own[is_on])
    own, sectors = own[is_on][order], sector_of(angles[is_on])[order]
    half = max(step, surface.spacing) / 2
    starts, ends = np.searchsorted(own, [levels - half, levels + half])
    passed = np.zeros((len(own) + 1, SECTORS), np.int32)
    passed[np.arange(1, len(own) + 1), sectors] = 1
    np.cumsum(passed, axis=0, out=passed)
    doubt = np.hypot(_TAPER * beyond, misfit * outlines.radii)
    cut, cut_area = _corner_errors(candidate, levels)
    return Sections(
        height=heights,
        centre=placement.to_scan(outlines.centres),
        radius=outlines.radii,
        radius_se=np.hypot(errors(outlines.radius_gradients), np.hypot(doubt, cut)),
        centre_se=np.hypot(np.hypot(*map(errors, moves)), _SWEEP * beyond),
        area=outlines.areas,
        area_se=np.hypot(
            errors(outlines.area_gradients), 2 * np.pi * outlines.radii * doubt + cut_area
        ),
        coverage=(passed[ends] > passed[starts]).mean(axis=1),
        n_points=ends - starts,
        seen=(ends - starts >= _LEAST_SEEN) & (beyond <= candidate.sigma),
    )
