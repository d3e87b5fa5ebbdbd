"""Which judged curves join the scene, alone or in the place of others."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from cecx.finding.fit.candidate import Candidate, advantage
from cecx.finding.fit.shapes import fits
from cecx.finding.select.scene import Judged, Scene

# A candidate that has lost more than this share of its points to others is fitted without them.
_STALE = 0.1
# One that has lost more than this share is another account of the same thing.
_DUPLICATE = 0.6
# Above these log odds the judge cannot tell two fits of one thing apart, and likelihood decides.
_SATURATED = 5.0
# Real misses are not independent, so a nat of likelihood counts as this much of the judge's, and
# all of them as no more than the second number.
_LIKELIHOOD_WEIGHT, _MOST_LIKELIHOOD = 0.2, 3.0
# A challenger wins by at least this, so that two fits of one curve do not take turns.
_MARGIN = 0.3
# A better account of a conic keeps this share of its points, and sheds only some clutter. A detour
# keeps fewer, and is at most so many times as long.
_KEPT, _LONGER = 0.95, 1.2


def select(scene: Scene, candidates: Iterable[Judged], threshold: float) -> list[Judged]:
    """Accept those above a threshold of log odds, the surest first. Return those left waiting."""
    numbers, waiting = count(), []
    queue = [(-each.log_odds, next(numbers), each, False) for each in candidates]
    heapq.heapify(queue)
    while queue:
        _, _, curve, is_refitted = heapq.heappop(queue)
        if any(key not in scene.curves for key in curve.own):
            continue  # It was to replace a curve that another has replaced since.
        if curve.log_odds <= threshold or not scene.is_allowed(curve.candidate):
            waiting += [] if curve.own else [curve]
            continue
        for new in _place(scene, curve, is_refitted):
            heapq.heappush(queue, (-new.log_odds, next(numbers), new, True))
    return waiting


def taken_share(scene: Scene, candidate: Candidate, own: Sequence[int] = ()) -> float:
    """The share of a candidate's points that curves other than ``own`` claim."""
    claims = scene.claims[candidate.members]
    is_taken = claims != 0
    for key in own:
        is_taken &= claims != key
    return np.count_nonzero(is_taken) / max(len(claims), 1)


def is_duplicate(scene: Scene, candidate: Candidate) -> bool:
    return taken_share(scene, candidate) > _DUPLICATE


def _place(scene: Scene, curve: Judged, is_refitted: bool) -> list[Judged]:
    """Add a curve if it beats its rivals. Return any new fits of it that have to queue again."""
    candidate = curve.candidate
    rivals = list({*curve.own, *scene.rivals_for(candidate.members)})
    if not is_refitted:
        # It may run along curves whose points were closed to it, and be the whole of those arcs.
        wider = list({*rivals, *scene.rivals_for(scene.rows_along(candidate))})
        if len(wider) > len(rivals):
            for joined in _refitted(scene, candidate, wider):
                if scene.is_allowed(joined.candidate) and _replaces(scene, joined, wider):
                    return []
    is_contest = rivals and taken_share(scene, candidate, rivals) < _DUPLICATE
    if is_contest and _replaces(scene, curve, rivals):
        return []
    taken = taken_share(scene, candidate)
    if curve.own or taken > _DUPLICATE:
        return []
    if taken > _STALE:
        return _refitted(scene, candidate, [])
    scene.add(curve)
    return []


def _refitted(scene: Scene, candidate: Candidate, own: Sequence[int]) -> list[Judged]:
    found = fits(candidate.outline, scene.known.shape, scene.cloud, scene.access(own))
    return scene.judge(found, [own] * len(found))


def _replaces(scene: Scene, curve: Judged, rivals: Sequence[int]) -> bool:
    """Put a curve in its rivals' place, if the judge and the likelihood together prefer it."""
    holders = [scene.curves[key] for key in rivals]
    if any(_is_detour(curve.candidate, holder.candidate) for holder in holders):
        return False
    lead = min(curve.log_odds, _SATURATED) - min(max(h.log_odds for h in holders), _SATURATED)
    if lead + _MOST_LIKELIHOOD <= _MARGIN:
        return False
    nats = advantage([curve.candidate], [holder.candidate for holder in holders])
    if lead + np.clip(_LIKELIHOOD_WEIGHT * nats, -_MOST_LIKELIHOOD, _MOST_LIKELIHOOD) <= _MARGIN:
        return False
    for key in rivals:
        scene.remove(key)
    scene.add(curve)
    return True


def _is_detour(challenger: Candidate, holder: Candidate) -> bool:
    """Whether a free curve leaves a stretch of a whole conic, for a denser line beside it.

    One that is much longer may be the whole circuit, of which the conic was a lobe.
    """
    if challenger.outline.conic or challenger.outline.length > _LONGER * holder.outline.length:
        return False
    is_kept = np.isin(holder.members, challenger.members)
    return holder.is_whole_conic and bool(is_kept.mean() < _KEPT)
