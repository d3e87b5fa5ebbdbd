"""The one loop: propose, fit, judge and select, until the free points hold no more curves."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator

from cecx.finding.learned.fit.candidate import Candidate, Outline
from cecx.finding.learned.fit.shapes import fits
from cecx.finding.learned.propose import loops
from cecx.finding.learned.propose.circles import circle_among
from cecx.finding.learned.propose.neighbourhoods import along_chains, around_points
from cecx.finding.learned.propose.variants import nested_in, variants_of
from cecx.finding.learned.select.scene import SURE, Judged, Scene
from cecx.finding.learned.select.selection import is_duplicate, select
from cecx.finding.learned.workers import Workers
from cecx.support.arrays import Floats, Ints

# The log odds that a curve needs in each round. Sure curves go first, since they clear the view of
# the others and show what is usual. After the second, a round that changes nothing is the last.
_THRESHOLDS = (SURE, 1.0, 0.0, 0.0, 0.0)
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
_PROMISING = 0.3
# A curve is varied, and the winner varied again, at most this many times in a round.
_MOST_REVISIONS = 4
# A candidate waits, or is varied, only if better ones hold under this share of its points.
_OVERSHADOWED = 0.7
# With fewer points that no other curve claims, a curve is only a way through others.
_LEAST_OWN_POINTS = 4
# A loop with this share of its vertices on one sure curve is that curve again.
_KNOWN_LOOP = 0.85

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
        self._varied: set[tuple[object, ...]] = set()

    def run(self, guesses: Sequence[Outline] = (), n_rounds: int = len(_THRESHOLDS)) -> None:
        """``guesses`` are curves that a search of a sample has accepted."""
        scene = self.scene
        self._threshold = 0.0
        self._try(guesses, self._fits)
        for number, self._threshold in enumerate(_THRESHOLDS[:n_rounds]):
            before, self._explored[:] = set(scene.curves), 0
            self._propose_circles()
            self._revise()
            if scene.known.shape in ("auto", "curve") and number in (0, 2):
                self._propose_loops()
                self._revise()
            self._reconsider()
            if number and before == set(scene.curves):
                break
        self._threshold = 0.0
        self._reconsider()
        self._revise()
        self._confirm()

    def _try(self, items: Sequence[Any], fit: Callable[[Any], list[Fitted]]) -> None:
        """Fit each item, judge the fits that are new, and select among them.

        A curve that is accepted at once leads to those that are nested with it.
        """
        while items:
            fitted = chain.from_iterable(self.workers.map(fit, items))
            new = {_signature(*each): each for each in fitted}
            unseen = [each for signature, each in new.items() if signature not in self._seen]
            self._seen.update(new)
            for candidate, _ in unseen:
                self._explored[candidate.members] = (
                    candidate.outline.radius,
                    candidate.outline.sigma,
                )
            n_before = len(self.scene.accepted)
            self.waiting += select(self.scene, self._judged(unseen), self._threshold)
            items, fit = self.scene.accepted[n_before:], self._nested_fits

    def _nested_fits(self, outline: Outline) -> list[Fitted]:
        nested = nested_in(outline, self.scene.cloud, self.scene.access())
        return [*chain.from_iterable(map(self._fits, nested))]

    def _fits(self, outline: Outline | None, own: tuple[int, ...] = ()) -> list[Fitted]:
        if outline is None:
            return []
        scene = self.scene
        found = fits(outline, scene.known.shape, scene.cloud, scene.access(own))
        return [(candidate, own) for candidate in found]

    def _judged(self, fitted: Sequence[Fitted]) -> list[Judged]:
        return self.workers.map_batches(
            lambda batch: self.scene.judge(*zip(*batch, strict=True)), fitted
        )

    def _propose_circles(self) -> None:
        scene, rng, chains = self.scene, self.rng, self.chains
        cloud, claims = scene.cloud, scene.claims
        slack = 1.0 if scene.known.shape == "circle" else _RADIUS_SLACK
        told = scene.known.radius[0] / slack, scene.known.radius[1] * slack
        usual = np.exp(scene.peers.traits[:, 0])

        def fit(task: tuple[Ints, Floats]) -> list[Fitted]:
            (rows, draws), bounds = task, told
            if len(usual) and draws[0, 0] < 0.5:
                radius = usual[int(draws[0, 1] * len(usual))]
                bounds = radius / _LIKE_A_PEER, radius * _LIKE_A_PEER
            guess = circle_among(cloud, rows[claims[rows] == 0], draws, *bounds)
            return [] if guess is None or self._is_explored(rows[0], guess) else self._fits(guess)

        batches = (
            along_chains(chains, claims, rng)
            if chains
            else around_points(cloud, claims, rng, self.effort)
        )
        for batch in batches:
            self._try(
                [(rows, rng.random((max(len(rows), _LEAST_TRIALS), 2))) for rows in batch], fit
            )

    def _is_explored(self, seed: int, guess: Outline) -> bool:
        radius, sigma = self._explored[seed].tolist()
        return abs(guess.radius - radius) < _SAME_RADIUS * radius and 0.5 < guess.sigma / sigma < 2

    def _propose_loops(self) -> None:
        """A part-seen conic may be a bend of a longer curve, and a free curve may cut one short."""
        scene = self.scene
        loose = [key for key, curve in scene.curves.items() if not _is_whole_conic(curve)]
        is_open = np.isin(scene.claims, [0, *loose])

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
            candidate, own, cloud = curve.candidate, curve.own, scene.cloud
            is_sure = curve.log_odds > SURE
            found = variants_of(candidate, scene.known.shape, cloud, scene.access(own), is_sure)
            return [(each, own) for each in found]

        for number in range(_MOST_REVISIONS):
            self._prune()
            promising = [c for c in self.waiting if c.verdict.promise > _PROMISING and number < 2]
            curves = {_signature(c.candidate): c for c in [*scene.curves.values(), *promising]}
            new = [curve for signature, curve in curves.items() if signature not in self._varied]
            if not new:
                return
            self._varied.update(curves)
            self._try(new, fit)

    def _prune(self) -> None:
        """Keep the best waiting candidate for each group of free points."""
        is_held, kept = np.zeros(len(self.scene.claims), bool), []
        for curve in sorted(self.waiting, key=lambda curve: -_rank(self.scene, curve)):
            members = curve.candidate.members
            is_apart = np.count_nonzero(is_held[members]) < _OVERSHADOWED * len(members)
            if is_apart and not is_duplicate(self.scene, curve.candidate):
                is_held[members] = True
                kept.append(curve)
        self.waiting = kept

    def _reconsider(self) -> None:
        """Judge the waiting candidates again, beside the curves that have been accepted since."""
        self.scene.update_peers()
        self._prune()
        judged = self._judged([(curve.candidate, ()) for curve in self.waiting])
        self.waiting = select(self.scene, judged, self._threshold)

    def _confirm(self) -> None:
        """Judge each curve in the finished scene, and drop those that it explains away."""
        scene = self.scene
        scene.update_peers()

        def current(key: int) -> Fitted:
            outline = scene.curves[key].candidate.outline
            return Candidate.of(outline, scene.cloud, scene.access([key])), (key,)

        judged = self._judged(self.workers.map(current, list(scene.curves)))
        n_dropped = 0
        for curve in sorted(judged, key=lambda curve: curve.log_odds):
            (key,) = curve.own
            if curve.log_odds <= 0 and n_dropped:  # What explained it away may have gone.
                (curve,) = self._judged([current(key)])
            if curve.log_odds > 0 and len(curve.candidate.members) >= _LEAST_OWN_POINTS:
                scene.curves[key] = Judged(scene.curves[key].candidate, curve.verdict, (key,))
            else:
                self.waiting.append(Judged(scene.remove(key).candidate, curve.verdict))
                n_dropped += 1
        self._prune()


def _signature(candidate: Candidate, own: tuple[int, ...] = ()) -> tuple[object, ...]:
    """Fits of one shape and size to the same points are the same fit."""
    members, outline = candidate.members, candidate.outline
    return len(outline.coefficients), outline.shape, len(members), int(members.sum()), own


def _rank(scene: Scene, curve: Judged) -> float:
    return curve.log_odds - 100 * (not scene.is_allowed(curve.candidate))


def _is_whole_conic(curve: Judged) -> bool:
    return curve.candidate.outline.conic is not None and curve.candidate.support.coverage > 0.9
