"""Say how likely each candidate is to be an object.

Two small perceptrons do the judging. The first sees a candidate alone. The second also sees what
the first made of its rivals at the other zooms, and of the image's other objects.
"""

from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import expit

from cecx.images.photographs.candidates import Candidates
from cecx.images.photographs.overlaps import Overlaps
from cecx.images.photographs.pyramid import STEP
from cecx.images.photographs.selection import greedy_set
from cecx.support.arrays import Floats

WEIGHTS = Path(__file__).with_name("judge.npz")
# One candidate is a part of another if this share of it lies within, and fills under this share.
_WITHIN, _PART = 0.7, 0.55


def judged(
    found: Candidates, overlaps: Overlaps, zooms: list[float], is_told: bool = False
) -> tuple[Floats, Floats]:
    """Return each one's chance of matching an object, and its expected overlap with that."""
    layers = _layers(WEIGHTS)
    first = verdicts(layers[:4], own_evidence(found))
    chances, overlap = verdicts(layers[4:], all_evidence(found, overlaps, zooms, first[:, 1])).T
    # With the size told, few zooms are seen, and what they fail to confirm may still be there.
    return np.maximum(chances, first[:, 0]) if is_told else chances, overlap


def verdicts(layers: list[Floats], evidence: Floats) -> Floats:
    """Run one perceptron: the bounds of its evidence, then matrices whose last row is a bias.

    Evidence is held within the range that it had in training, past which the answer is arbitrary.
    """
    values = evidence.clip(*layers[0]) @ layers[1][:-1] + layers[1][-1]
    for layer in layers[2:]:
        values = values.clip(0) @ layer[:-1] + layer[-1]
    return expit(values)


def own_evidence(found: Candidates) -> Floats:
    return np.column_stack([found.traits, np.abs(found.trait("contrast")), found.zooms.clip(1)])


def all_evidence(
    found: Candidates, overlaps: Overlaps, zooms: list[float], scores: Floats
) -> Floats:
    """``scores`` are the first perceptron's expected overlaps."""
    return np.column_stack(
        [
            own_evidence(found),
            scores,
            *_from_other_zooms(found, overlaps, zooms, scores),
            *_from_other_objects(found, overlaps, scores),
        ]
    )


def _from_other_zooms(
    found: Candidates, overlaps: Overlaps, zooms: list[float], scores: Floats
) -> list[Floats]:
    first, second, of_first, of_second = overlaps
    levels = np.rint(np.log(found.zooms / zooms[0]) / np.log(STEP)).astype(int)
    apart, over_union, theirs = levels[second] - levels[first], overlaps.over_union, scores[second]

    def greatest(values: Floats, where: np.ndarray) -> Floats:
        result = np.zeros(len(scores))
        np.maximum.at(result, first[where], values[where])
        return result

    def total(values: Floats, where: np.ndarray) -> np.ndarray:
        return np.bincount(first[where], values[where], len(scores))

    is_whole = (of_first > _WITHIN) & (of_second < _PART)
    is_part = (of_second > _WITHIN) & (of_first < _PART)
    columns = [levels.clip(max=2), (len(zooms) - 1 - levels).clip(max=2)]
    for step in (-2, -1, 1, 2):
        columns += [
            greatest(over_union, apart == step),
            greatest(over_union * theirs, apart == step),
        ]
    for step in (0, 1, 2, 4):  # How much of it the parts fill, which are best seen at finer zooms.
        columns.append(total(of_first * theirs, is_part & (apart >= step) & (apart <= 1.5 * step)))
    return [
        *columns,
        np.log1p(total(theirs**2, over_union > _WITHIN)),
        greatest(theirs, is_whole),
        greatest(theirs * of_second, is_whole),
        np.log1p(total(theirs**2, is_whole)),
        greatest(theirs, is_part),
        greatest(theirs * of_first, is_part),
        np.log1p(total(theirs**2, is_part)),
    ]


def _from_other_objects(found: Candidates, overlaps: Overlaps, scores: Floats) -> list[Floats]:
    """Objects in one image tend to be alike, so each is set against the likeliest of them."""
    likeliest = np.argsort(-scores)[: np.count_nonzero(scores > 0.3) + 1]
    taken = greedy_set(overlaps, likeliest, len(scores))
    sizes = np.log(found.diameters)
    # Large objects count for more, or a scatter of specks would outvote them.
    weights = scores[taken] ** 4 * found.diameters[taken] + 1e-12
    weights /= weights.sum()
    # Each column compares. One that described the whole image could only learn the simulator.
    compared = (sizes, found.trait("contrast"), found.trait("log_steepness"), scores)
    polarity = np.tanh(10 * found.trait("contrast"))
    alike = polarity * (weights @ polarity[taken])
    return [*(values - weights @ values[taken] for values in compared), alike]


@cache
def _layers(path: Path) -> list[Floats]:
    with np.load(path) as file:
        return list(file.values())
