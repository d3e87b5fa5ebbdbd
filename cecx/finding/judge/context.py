"""What the judge knows beside a curve's points: what the user told, and the scene's sure curves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cecx.finding.fit.candidate import Candidate
from cecx.finding.known import Known
from cecx.support.arrays import Floats

#: The numbers that ``context_of`` gives.
N_CONTEXT = 15
# A curve is compared with at most this many sure ones, which show what is usual well enough.
_MOST_PEERS = 64
# Curves are alike within these differences in the logarithms of radius, σ and points per length.
_ALIKE = np.array([0.25, 0.4, 0.6])


class Peers(NamedTuple):
    """The sure curves of a scene."""

    keys: Sequence[int]
    traits: Floats  #: (n, 3), as ``traits_of`` gives them


def traits_of(candidate: Candidate) -> tuple[float, float, float]:
    """The logarithms of a curve's radius, its σ, and its points per length."""
    radius, count = candidate.outline.radius, len(candidate.members) + 1
    return math.log(radius), math.log(candidate.outline.sigma), math.log(count / radius)


def peers_of(sure: Sequence[tuple[int, Candidate]]) -> Peers:
    sample = sure[:: len(sure) // _MOST_PEERS + 1]
    traits = np.array([traits_of(candidate) for _, candidate in sample]).reshape(-1, 3)
    return Peers([key for key, _ in sample], traits)


def context_of(
    candidates: Sequence[Candidate],
    owns: Sequence[Sequence[int]],
    peers: Peers,
    n_accepted: int,
    known: Known,
) -> Floats:
    """Return a row for each candidate. ``owns`` has the keys of the curves that it would replace.

    Those are no peers of it, or a curve would vouch for itself.
    """
    context = np.zeros((len(candidates), N_CONTEXT))
    context[:, 0] = known.shape == "circle"
    context[:, 1] = known.shape == "ellipse"
    context[:, 2] = known.noise is not None
    # Bounds speak only for a curve within them. One outside is judged as if none were told.
    least, most = known.radius
    is_within = np.array([least <= each.outline.radius <= most for each in candidates])
    context[:, 3] = 2 * math.sqrt(least / most) * is_within
    context[:, 14] = known.shape == "curve"
    if known.n_curves:
        is_missing = np.array([n_accepted - len(own) < known.n_curves for own in owns])
        context[:, 4] = np.where(is_missing, 1, -1)
    if peers.keys:
        is_peer = np.array([[key not in own for key in peers.keys] for own in owns])
        counts = is_peer.sum(axis=1, keepdims=True)
        shares = is_peer / np.maximum(counts, 1)
        differences = np.array(list(map(traits_of, candidates)))[:, None] - peers.traits
        likeness = np.exp(-0.5 * (differences / _ALIKE) ** 2)
        context[:, 5:6] = np.log1p(counts) / 2
        context[:, 6:9] = np.einsum("ij,ijk->ik", shares, differences.clip(-2, 2))
        context[:, 9:12] = 2 * np.einsum("ij,ijk->ik", shares, likeness)
        context[:, 12] = 2 * (shares * likeness.prod(axis=2)).sum(axis=1)
        context[:, 13] = np.log1p((is_peer * likeness.prod(axis=2)).sum(axis=1))
    return context
