"""The curves accepted so far, the points that they claim, and the judging of others among them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from cecx.finding.cloud import EVERY_ROW, Access, Cloud
from cecx.finding.fit.band import REACH
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.outline import Outline, rows_near
from cecx.finding.judge.context import context_of, peers_of
from cecx.finding.judge.verdict import SURE, Judge, Verdict, verdicts_of
from cecx.finding.judge.view import views_of
from cecx.finding.known import Known
from cecx.support.arrays import Ints

# A dense curve leaves thousands of stray points beside it. Proposals start from only so many, which
# would still show a second curve there.
_MOST_FRINGE = 120


@dataclass(frozen=True, eq=False)
class Judged:
    """A candidate with its verdict. It was fitted with the points of the curves ``own`` open."""

    candidate: Candidate
    verdict: Verdict
    own: tuple[int, ...] = ()

    @property
    def log_odds(self) -> float:
        return self.verdict.log_odds


class Scene:
    """Curves in a cloud. ``known`` is in the cloud's unit.

    A point where two curves cross is claimed by both, and so open to neither when they are fitted
    again. That keeps a curve from being pieced together from others.
    """

    def __init__(self, cloud: Cloud, known: Known, judge: Judge) -> None:
        self.cloud, self.known, self._judge = cloud, known, judge
        self.curves: dict[int, Judged] = {}
        #: For each row, the sum of the keys of the curves that claim it.
        self.claims: Ints = np.zeros(len(cloud.points), np.int64)
        #: For each row, how many curves claim it, or leave it out of their fringe's sample.
        self.covers: Ints = np.zeros(len(cloud.points), np.int64)
        self.peers = peers_of([])
        self._news: list[Outline] = []
        self._rows: dict[int, tuple[Ints, Ints]] = {}  # Those that each curve claims, and covers.
        # Keys are large random numbers, so that no sum of several is a key.
        self._keys = np.random.default_rng(0)
        #: Returns the rows that would be a candidate's own, if no other curve claimed any.
        self.rows_along = lru_cache(maxsize=1)(partial(_rows_along, cloud))

    def access(self, own: Sequence[int] = ()) -> Access:
        return Access(self.claims, np.array(own, np.int64))

    def add(self, curve: Judged) -> int:
        key, candidate = int(self._keys.integers(1, 2**52)), curve.candidate
        rows = np.concatenate([candidate.members, self.rows_along(candidate)])
        self.claims[rows] += key  # A row that is named twice still gets the key once.
        fringe = candidate.band.rows[~candidate.is_member]
        is_left_out = self.cloud.ranks[fringe] * len(fringe) > _MOST_FRINGE
        self._rows[key] = rows, (covered := np.concatenate([rows, fringe[is_left_out]]))
        self.covers[covered] += 1
        self._news.append(candidate.outline)
        self.curves[key] = Judged(candidate, curve.verdict, (key,))
        return key

    def take_news(self) -> list[Outline]:
        """Return the outlines that have been added since the last call."""
        news, self._news = self._news, []
        return news

    def remove(self, key: int) -> Judged:
        claimed, covered = self._rows.pop(key)
        self.claims[claimed] -= key
        self.covers[covered] -= 1
        return self.curves.pop(key)

    def rivals_for(self, rows: Ints) -> list[int]:
        """Return the curves that have more than half of their points among these rows."""
        claims = self.claims[rows]
        if not claims.any():
            return []
        keys, counts = np.unique(claims, return_counts=True)
        return [
            key
            for key, shared in zip(keys.tolist(), counts.tolist(), strict=True)
            if key in self.curves and 2 * shared > len(self.curves[key].candidate.members)
        ]

    def is_allowed(self, candidate: Candidate) -> bool:
        return self.known.radius[0] <= candidate.outline.radius <= self.known.radius[1]

    def update_peers(self) -> None:
        curves = self.curves.items()
        self.peers = peers_of([(key, c.candidate) for key, c in curves if c.log_odds > SURE])

    def judge(self, candidates: Sequence[Candidate], owns: Sequence[Sequence[int]]) -> list[Judged]:
        """Judge each candidate as if the curves with its ``owns`` were not there."""
        if not candidates:
            return []
        unrolled, summaries = views_of(candidates, self.cloud, [*map(self.access, owns)])
        context = context_of(candidates, owns, self.peers, len(self.curves), self.known)
        scores = self._judge(candidates, unrolled, np.hstack([summaries, context], dtype="f4"))
        return list(map(Judged, candidates, verdicts_of(scores), map(tuple, owns)))


def _rows_along(cloud: Cloud, candidate: Candidate) -> Ints:
    outline = candidate.outline
    ((rows, _),) = rows_near([outline], cloud, [EVERY_ROW], [REACH * outline.sigma])
    if len(rows) == len(candidate.band.rows):
        return candidate.members
    return Candidate.of(outline, cloud, EVERY_ROW).members
