"""Which judged curves join the scene, alone or in the place of others."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import chain, count

import numpy as np

from cecx.finding.fit.candidate import Candidate, advantage
from cecx.finding.fit.shapes import fits
from cecx.finding.judge.verdict import SURE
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
        parts = _parts_of(curve, chain((entry[2] for entry in queue), waiting))
        if len(parts) > 1 and not _beats(curve, parts):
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
    """Put a curve in its rivals' place, if it beats them."""
    holders = [scene.curves[key] for key in rivals]
    if any(_is_detour(curve.candidate, holder.candidate) for holder in holders):
        return False
    if not _beats(curve, holders):
        return False
    for key in rivals:
        scene.remove(key)
    scene.add(curve)
    return True


def _beats(curve: Judged, others: Sequence[Judged]) -> bool:
    """Whether the judge and the likelihood together prefer a curve to some others."""
    lead = min(curve.log_odds, _SATURATED) - min(max(c.log_odds for c in others), _SATURATED)
    if lead + _MOST_LIKELIHOOD <= _MARGIN:
        return False
    nats = _LIKELIHOOD_WEIGHT * advantage([curve.candidate], [c.candidate for c in others])
    return lead + min(max(nats, -_MOST_LIKELIHOOD), _MOST_LIKELIHOOD) > _MARGIN


def _parts_of(curve: Judged, others: Iterable[Judged]) -> list[Judged]:
    """Return the best other fit of each separate arc of a curve that is not sure.

    Once the curve was accepted, none of them could challenge it alone.
    """
    whole, parts = curve.candidate, list[Judged]()
    if curve.log_odds > SURE or len(whole.support.starts) < 2:
        return parts
    left = whole.members
    likely = (other for other in others if other.log_odds > 0)
    for other in sorted(likely, key=lambda other: -other.candidate.shares.gain):
        members = other.candidate.members
        if len(members) < _KEPT * len(whole.members) and np.isin(members, left).mean() > _KEPT:
            parts.append(other)
            left = np.setdiff1d(left, members)
    return parts


def _is_detour(challenger: Candidate, holder: Candidate) -> bool:
    """Whether a free curve leaves a stretch of a whole conic, for a denser line beside it.

    One that is much longer may be the whole circuit, of which the conic was a lobe.
    """
    if challenger.outline.conic or challenger.outline.length > _LONGER * holder.outline.length:
        return False
    is_kept = np.isin(holder.members, challenger.members)
    return holder.is_whole_conic and bool(is_kept.mean() < _KEPT)
