"""Give clusters the colours of the clusters or classes that they match."""

from itertools import count

import numpy as np

from cecx.support.arrays import Ints

#: For each label, the number of its colour. Clutter, -1, is always grey.
Colours = dict[int, int]


def matched_colours(labels: Ints, n_clusters: int, earlier: Ints, used: set[int]) -> Colours:
    """Pair clusters with the ``earlier`` colours of their points, so that most points keep theirs.

    A cluster that is left over gets a colour that is not among the ``used`` ones.
    """
    from scipy.optimize import linear_sum_assignment  # Slow to import.

    both = (labels >= 0) & (earlier >= 0)
    known, columns = np.unique(earlier[both], return_inverse=True)
    shared = np.zeros((max(n_clusters, labels.max() + 1), len(known)))
    np.add.at(shared, (labels[both], columns), 1)
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    colours = {int(label): int(known[column]) for label, column in pairs}
    free = (colour for colour in count() if colour not in used and colour not in known)
    return {i: colours[i] if i in colours else next(free) for i in range(len(shared))}


def followed_colours(labellings: list[Ints], sizes: list[int]) -> list[Colours]:
    """Follow clusters from each iteration to the next, although removals renumber them."""
    history = [{label: label for label in range(sizes[0])}]
    for before, labels, size in zip(labellings, labellings[1:], sizes[1:], strict=False):
        earlier = np.array([*history[-1].values(), -1])[before]
        used = {colour for colours in history for colour in colours.values()}
        history.append(matched_colours(labels, size, earlier, used))
    return history
