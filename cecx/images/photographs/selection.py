"""Choose, among candidates that overlap, a set of objects that do not."""

import numpy as np

from cecx.images.photographs.overlaps import Overlaps
from cecx.support.arrays import Bools, Floats, Ints

# Objects that touch share a little of their outlines' areas. More than this, and they are rivals.
_MOST_SHARED = 0.35
# Two candidates are accounts of one thing, of which the better stands, if their intersection is
# over this share of their union. A clump shares more with its larger part, so it takes the second.
_SAME, _SAME_AS_CLUMP = 0.3, 0.7
# A gain counts by this power of the diameter. At 0, a few specks on a large body outvote it. At 2,
# a doubtful cell hides its sure nuclei.
_SIZE_POWER = 1.5
# And the gain is cubed, or a wide patch of light with even odds would outweigh sure objects on it.
_GAIN_POWER = 3


def greedy_set(overlaps: Overlaps, ranking: Ints, n_candidates: int) -> Ints:
    """Take the candidates in the order given, and skip the rivals of those already taken."""
    return _unbeaten(_lists(overlaps, _are_rivals(overlaps), n_candidates), ranking)


def best_set(
    overlaps: Overlaps, gains: Floats, qualities: Floats, sizes: Floats, is_clump: Bools
) -> Ints:
    """Return a set with a high total gain, and the best outline of each thing in it, best first.

    From the smallest up, a candidate displaces its rivals if it gains more than they do together.
    So one doubtful whole does not hide many likely parts, nor doubtful parts a likely whole.
    """
    ranking, n, gains = (
        np.argsort(-qualities),
        len(gains),
        gains.clip(0) ** _GAIN_POWER * sizes**_SIZE_POWER,
    )
    least = np.where(is_clump[overlaps.first] == is_clump[overlaps.second], _SAME, _SAME_AS_CLUMP)
    copies = _lists(overlaps, overlaps.over_union > least, n)
    distinct = _unbeaten(copies, ranking[gains[ranking] > 0])
    rivals, starts = _lists(overlaps, _are_rivals(overlaps), n)
    held = np.zeros(n)
    for k in distinct[np.argsort(sizes[distinct])].tolist():
        others = rivals[starts[k] : starts[k + 1]]
        if gains[k] > held[others].sum():
            held[others], held[k] = 0, gains[k]
    # A displaced candidate comes back if the one that displaced it was displaced in turn.
    return _unbeaten((rivals, starts), distinct[np.argsort(held[distinct] == 0, kind="stable")])


def _are_rivals(overlaps: Overlaps) -> Bools:
    return np.maximum(overlaps.of_first, overlaps.of_second) > _MOST_SHARED


def _lists(overlaps: Overlaps, which: Bools, n_candidates: int) -> tuple[Ints, Ints]:
    """Each candidate's partners in the chosen pairs, end to end, and where each list starts."""
    starts = np.searchsorted(overlaps.first[which], np.arange(n_candidates + 1))
    return overlaps.second[which], starts


def _unbeaten(lists: tuple[Ints, Ints], ranking: Ints) -> Ints:
    others, starts = lists
    is_beaten, taken = np.zeros(len(starts), bool), []
    for k in ranking.tolist():
        if not is_beaten[k]:
            taken.append(k)
            is_beaten[others[starts[k] : starts[k + 1]]] = True
    return np.array(taken, np.intp)
