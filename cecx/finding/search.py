"""The one loop: propose, fit, judge and select, until the free points hold no more curves."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator

from cecx.finding.fit.candidate import Candidate, candidates_of
from cecx.finding.fit.outline import Outline
from cecx.finding.fit.shapes import Guess, fits, fits_from_circles
from cecx.finding.judge.verdict import SURE
from cecx.finding.propose import loops
from cecx.finding.propose.circles import circles_among
from cecx.finding.propose.neighbourhoods import along_chains, around_points
from cecx.finding.propose.nested import nested_in
from cecx.finding.propose.variants import variants_of
from cecx.finding.select.scene import Judged, Scene
from cecx.finding.select.selection import is_duplicate, select
from cecx.finding.workers import Workers
from cecx.support.arrays import Ints

# The log odds that a curve needs, in the steps of each round. Sure curves go first, since they
# clear the view of the others and show what is usual.
_THRESHOLDS = (SURE, 1.0, 0.0)
#: A round that changes nothing is the last. Scenes of up to 80% clutter need two or three.
MOST_ROUNDS = 4
# Loops are traced in so many rounds: among all points, and among those that the conics have left.
_LOOP_ROUNDS = 2
# A neighbourhood gets a trial for each of its points, and at least this many.
_LEAST_TRIALS = 100
# An ellipse of 2 to 1 bends with radii within this factor of its own, for most of its length.
_RADIUS_SLACK = 2.0
# Every other neighbourhood is searched for a radius within this factor of one sure curve's.
_LIKE_A_PEER = 1.3
# A guess through a point of an earlier fit leads to that fit again, if their σ are alike and their
# radii are within this share.
_SAME_RADIUS = 0.25
# Variants are tried of a candidate that is at least this likely to lie along a real curve.
_PROMISING = 0.15
# The curves that are accepted later do not raise a candidate from below these log odds.
_HOPELESS = -6.0
# A curve is varied, and the winner varied again, at most this many times in a round.
_MOST_REVISIONS = 4
# A candidate waits, or is varied, only if better ones hold under this share of its points.
_OVERSHADOWED = 0.7
# One with this many times its points is a fit of something else, such as a thick band over it all.
_LARGER = 4
# With fewer points that no other curve claims, a curve is only a way through others.
_LEAST_OWN_POINTS = 4
# A loop with this share of its vertices on one sure curve is that curve again.
_KNOWN_LOOP = 0.85
# Loops run through about so many of an accepted curve's points, which show its course well enough.
_LOOP_POINTS = 600

#: A fit, and the keys of the curves whose points were open to it.
Fitted = tuple[Candidate, tuple[int, ...]]


class Search:
    """The search of one scene. ``waiting`` holds the best candidates that were not accepted.

    The scene stands still while the workers fit and judge, so their number changes nothing.
    ``effort`` scales the number of neighbourhoods that are tried.
    """

    def __init__(
        self,
        scene: Scene,
        rng: Generator,
        workers: Workers,
        chains: Sequence[Ints] | None = None,
        effort: float = 1.0,
    ) -> None:
        self.scene, self.rng, self.workers, self.chains = scene, rng, workers, chains
        self.effort = effort
        self.waiting: list[Judged] = []
        self._threshold = SURE
        self._seen: set[tuple[object, ...]] = set()
        # For each row, the radius and σ of the last fit that held it in this round.
        self._explored = np.zeros((len(scene.claims), 2))
        self._judged_among: set[int] = set()
        self._varied: set[tuple[object, ...]] = set()

    def run(self, guesses: Sequence[Outline] = (), n_rounds: int = MOST_ROUNDS) -> None:
        """``guesses`` are curves that a search of a sample has accepted."""
        scene = self.scene
        self._threshold = 0.0
        self._try(guesses, self._fits)
        # On all of the points, a fit can settle on a part of its curve.
        self._try(guesses, self._as_it_is)
        # The sample has tried their variants. More points would only buy harmonics for their bumps.
        self._varied = self._signatures()
        for number in range(n_rounds):
            before, self._threshold, self._explored[:] = self._signatures(), SURE, 0
            self._propose_circles()
            self._revise()
            if scene.known.shape in ("auto", "curve") and number < _LOOP_ROUNDS:
                self._propose_loops()
                self._revise()
            for self._threshold in _THRESHOLDS:
                self._reconsider()
            self._revise()
            if before == self._signatures():
                break
        self._confirm()

    def _signatures(self) -> set[tuple[object, ...]]:
        return {_signature(curve.candidate) for curve in self.scene.curves.values()}

    def _try(self, items: Sequence[Any], fit: Callable[[Any], list[Fitted]]) -> None:
        self._offer(self.workers.map(fit, items))

    def _offer(self, fitted: Sequence[list[Fitted]]) -> None:
        """Judge the fits that are new, and select among them.

        Each curve that is accepted leads to those that are nested with it.
        """
        while fitted:
            new = {_signature(*each): each for each in chain.from_iterable(fitted)}
            unseen = [each for signature, each in new.items() if signature not in self._seen]
            self._seen.update(new)
            for candidate, _ in unseen:
                outline = candidate.outline
                self._explored[candidate.members] = outline.radius, outline.sigma
            self.waiting += select(self.scene, self._judged(unseen), self._threshold)
            fitted = self._nested_fits()

    def _nested_fits(self) -> list[list[Fitted]]:
        def fit(outlines: Sequence[Outline]) -> list[list[Fitted]]:
            return list(map(self._fits, nested_in(outlines, self.scene.cloud, self.scene.access())))

        return self.workers.map_shares(fit, self.scene.take_news())

    def _fits(self, outline: Outline | None, own: tuple[int, ...] = ()) -> list[Fitted]:
        if outline is None:
            return []
        scene = self.scene
        found = fits(outline, scene.known.shape, scene.cloud, scene.access(own))
        return [(candidate, own) for candidate in found]

    def _as_it_is(self, outline: Outline) -> list[Fitted]:
        return [(Candidate.of(outline, self.scene.cloud, self.scene.access()), ())]

    def _judged(self, fitted: Sequence[Fitted]) -> list[Judged]:
        return self.workers.map_batches(
            lambda batch: self.scene.judge(*zip(*batch, strict=True)), fitted
        )

    def _propose_circles(self) -> None:
        scene, rng, chains = self.scene, self.rng, self.chains
        cloud, covers = scene.cloud, scene.covers
        slack = 1.0 if scene.known.shape == "circle" else _RADIUS_SLACK
        told = scene.known.radius[0] / slack, scene.known.radius[1] * slack
        usual = np.exp(scene.peers.traits[:, 0])

        def fit(share: Sequence[int]) -> list[list[Fitted]]:
            guesses = circles_among(cloud, batch[share], covers, draws, bounds[share])
            new = [each for seed, each in guesses if not self._is_explored(seed, each)]
            found = fits_from_circles(new, scene.known.shape, cloud, scene.access())
            return [[(candidate, ()) for candidate in each] for each in found]

        for batch in (
            along_chains(chains, covers, rng)
            if chains
            else around_points(cloud, covers, rng, self.effort, self.workers.n_workers)
        ):
            draws = rng.random((max(batch.shape[1], _LEAST_TRIALS), 2))
            bounds = np.tile(told, (len(batch), 1))
            if len(usual):
                radii = rng.choice(usual, (len(batch) // 2, 1))
                bounds[1::2] = radii * [1 / _LIKE_A_PEER, _LIKE_A_PEER]
            self._offer(self.workers.map_shares(fit, list(range(len(batch)))))

    def _is_explored(self, seed: int, guess: Guess) -> bool:
        radius, sigma = self._explored[seed].tolist()
        is_alike = abs(guess.conic.a - radius) < _SAME_RADIUS * radius
        return is_alike and 0.5 < guess.sigma / sigma < 2

    def _propose_loops(self) -> None:
        """A part-seen conic may be a bend of a longer curve, and a free curve may cut one short."""
        scene = self.scene
        is_open = scene.covers == 0
        for curve in scene.curves.values():
            if not curve.candidate.is_whole_conic:
                rows = curve.candidate.members
                is_open[rows[scene.cloud.ranks[rows] * len(rows) < _LOOP_POINTS]] = True

        def fit(rows: Ints) -> list[Fitted]:
            keys, counts = np.unique(scene.claims[rows], return_counts=True)
            shares = dict(zip(keys.tolist(), (counts / len(rows)).tolist(), strict=True))
            own = tuple(key for key in shares if key in scene.curves)
            if any(shares[key] > _KNOWN_LOOP for key in own):
                return []
            own = tuple(key for key in own if shares[key] > 0.1)
            return self._fits(loops.curve_through(scene.cloud, rows, scene.access(own)), own)

        if self.chains:
            self._try(list(loops.closed_chains(scene.cloud, self.chains)), fit)
            return
        for batch in loops.loops_through(scene.cloud, is_open):
            self._try(batch, fit)

    def _revise(self) -> None:
        """Try the variants of each accepted or promising curve, and of those that replace them."""
        scene = self.scene

        def fit(curve: Judged) -> list[Fitted]:
            shape, access = scene.known.shape, scene.access(curve.own)
            found = variants_of(curve.candidate, shape, scene.cloud, access, curve.log_odds)
            return [(each, curve.own) for each in found]

        for number in range(_MOST_REVISIONS):
            promising = [c for c in self._prune() if c.verdict.promise > _PROMISING and number < 2]
            curves = {_signature(c.candidate): c for c in [*scene.curves.values(), *promising]}
            new = [curve for signature, curve in curves.items() if signature not in self._varied]
            if not new:
                return
            self._varied.update(curves)
            self._try(new, fit)

    def _prune(self) -> list[Judged]:
        """Keep the best waiting candidate for each group of free points, and return those.

        Others that are likely wait on too, so that the likelihood has its say between them.
        """
        least_sizes, best, others = np.full(len(self.scene.claims), np.inf), [], []
        for curve in sorted(self.waiting, key=lambda curve: -_rank(self.scene, curve)):
            if is_duplicate(self.scene, curve.candidate):
                continue
            members = curve.candidate.members
            n_held = np.count_nonzero(least_sizes[members] < _LARGER * len(members))
            if n_held < _OVERSHADOWED * len(members):
                least_sizes[members] = np.minimum(least_sizes[members], len(members))
                best.append(curve)
            elif curve.log_odds > 0:
                others.append(curve)
        self.waiting = best + others
        return best

    def _reconsider(self) -> None:
        """Judge the waiting candidates again, beside the curves that have been accepted since."""
        self._prune()
        if self._judged_among != (keys := set(self.scene.curves)):
            self._judged_among = keys
            self.scene.update_peers()
            hopeless = [curve for curve in self.waiting if curve.log_odds < _HOPELESS]
            others = [(each.candidate, ()) for each in self.waiting if each.log_odds >= _HOPELESS]
            self.waiting = hopeless + self._judged(others)
        self.waiting = select(self.scene, self.waiting, self._threshold)
        self._offer(self._nested_fits())

    def _confirm(self) -> None:
        """Judge each curve in the finished scene, and drop those that it explains away."""
        scene = self.scene
        scene.update_peers()

        def judge(keys: Sequence[int]) -> list[Judged]:
            outlines = [scene.curves[key].candidate.outline for key in keys]
            owns = [(key,) for key in keys]
            current = candidates_of(outlines, scene.cloud, list(map(scene.access, owns)))
            return scene.judge(current, owns)

        judged = self.workers.map_batches(judge, list(scene.curves))
        n_dropped = 0
        for curve in sorted(judged, key=lambda curve: curve.log_odds):
            (key,) = curve.own
            if curve.log_odds <= 0 and n_dropped:  # What explained it away may have gone.
                (curve,) = judge([key])
            if curve.log_odds > 0 and len(curve.candidate.members) >= _LEAST_OWN_POINTS:
                scene.curves[key] = Judged(scene.curves[key].candidate, curve.verdict, (key,))
            else:
                self.waiting.append(Judged(scene.remove(key).candidate, curve.verdict))
                n_dropped += 1
        self._prune()


def _signature(candidate: Candidate, own: tuple[int, ...] = ()) -> tuple[object, ...]:
    """Fits of one shape and order to the same points, with σ in one octave, are the same fit."""
    members, outline = candidate.members, candidate.outline
    kind = len(outline.coefficients), outline.shape, round(math.log2(outline.sigma))
    return *kind, len(members), int(members.sum()), own


def _rank(scene: Scene, curve: Judged) -> float:
    return curve.log_odds - 100 * (not scene.is_allowed(curve.candidate))
