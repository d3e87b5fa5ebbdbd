"""Join the pieces of one tube, which tiles' edges and hidden stretches have parted."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from cecx.support.arrays import Floats
from cecx.tubes.surface import Surface

_LONGEST_GAP = 40.0  # In radii: 6 m on a stem of 30 cm. It is also no longer than the two pieces.
# Across a gap, the two pieces may miss each other by a radius and by this share of the gap.
_WANDER = 0.04
_SIZE_RATIO = 1.5


def link(surfaces: Sequence[Surface]) -> list[list[int]]:
    """Group surfaces that are listed best first. Each group keeps that order."""
    groups = {i: [i] for i in range(len(surfaces))}
    joined, homes = dict(enumerate(surfaces)), list(range(len(surfaces)))
    for i, j in neighbours(surfaces, _LONGEST_GAP / 2):
        first, second = sorted((homes[i], homes[j]))
        if first != second and _are_one(joined[first], joined[second]):
            for member in groups[second]:
                homes[member] = first
            groups[first] = sorted(groups[first] + groups.pop(second))
            joined[first] = join([surfaces[member] for member in groups[first]])
    return list(groups.values())


def neighbours(surfaces: Sequence[Surface], radii: float) -> Iterator[tuple[int, int]]:
    """Yield, in order, pairs that include all that come within so many of their radii."""
    if not surfaces:
        return
    centres = [np.column_stack([s.knots[:, :2], s.levels]) for s in surfaces]
    owners = np.repeat(np.arange(len(surfaces)), list(map(len, centres)))
    tree, pairs = KDTree(np.vstack(centres)), set()
    for i, (surface, own) in enumerate(zip(surfaces, centres, strict=True)):
        reach = 2 * (radii * surface.size + surface.spacing)
        stride = max(int(reach / surface.spacing / 4), 1)  # Balls overlap enough even so.
        balls = tree.query_ball_point(np.r_[own[::stride], own[-1:]], reach)
        others = np.unique(owners[np.concatenate(balls)]).tolist()
        pairs |= {(min(i, j), max(i, j)) for j in others if j != i}
    yield from sorted(pairs)


def join(surfaces: Sequence[Surface]) -> Surface:
    """Take each level from the first surface that has it, and the harmonics from the very first."""
    levels, sections = np.empty(0), np.empty((0, 3))
    for index, surface in enumerate(surfaces):
        own = surface.levels
        is_new = np.ones(len(own), bool)
        for earlier in surfaces[:index]:
            is_new &= (own < earlier.low) | (own > earlier.high)
        levels, sections = np.r_[levels, own[is_new]], np.r_[sections, surface.knots[is_new, :3]]
    order = np.argsort(levels)
    sections = np.hstack([sections, surfaces[0].at(levels)[:, 3:]])[order]
    return Surface.through(levels[order], sections, surfaces[0].spacing)


def overlap(surface: Surface, other: Surface, levels: Floats) -> float:
    """The share of the levels at which two solid tubes would be in each other's way.

    A thin pipe inside a tunnel is in nobody's way.
    """
    first, second = surface.at(levels)[:, :3], other.at(levels)[:, :3]
    apart = np.hypot(*(first - second)[:, :2].T)
    small, large = np.sort([first[:, 2], second[:, 2]], axis=0)
    is_within = (apart + small < large) & (3 * small < large)
    is_there = (levels >= other.low) & (levels <= other.high)
    return float(np.mean(is_there & ~is_within & (apart < large + 0.3 * small)))


def _are_one(first: Surface, second: Surface) -> bool:
    low, high = max(first.low, second.low), min(first.high, second.high)
    levels, gap = np.linspace(low, high, 9), max(low - high, 0.0)
    a, b = first.at(levels)[:, :3], second.at(levels)[:, :3]
    size = np.maximum(a[:, 2], b[:, 2])
    if gap > min(_LONGEST_GAP * size.max(), first.high - first.low + second.high - second.low):
        return False
    is_close = np.hypot(*(a - b)[:, :2].T) < (size + _WANDER * gap if gap else 0.6 * size)
    is_alike = size < _SIZE_RATIO * np.minimum(a[:, 2], b[:, 2])
    return bool(np.mean(is_close & is_alike) > 0.6)
