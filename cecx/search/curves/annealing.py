"""Find curves, and then again and again tear some out and propose others."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree

from cecx.families.base import Family
from cecx.families.curve import ClosedCurve
from cecx.numerics.sample import Sample
from cecx.search.clustering import bic_price
from cecx.search.curves import moves
from cecx.search.curves.doubt import doubts
from cecx.search.curves.model import Member, SoftModel, effort_share
from cecx.search.curves.moves import Move, Opening, log_uniform
from cecx.search.curves.slots import Chained, Slots
from cecx.search.progress import advance
from cecx.support.arrays import Floats

# The odds of each move. Each mends faults that the others do not, so they are nearly equal, and
# lower only for the moves that often have nothing to propose.
_MOVES: dict[Move, float] = {moves.cover: 3, moves.scatter: 3, moves.kick: 2.5, moves.rewire: 1.5}
_REORDER_ODDS = 2.0
# Covers are random, and one of a few nearly always has the curves that lie apart.
_FRESH_COVERS = 3
# One move adds at most this many curves, as their joint fit grows with the square of their number.
_MOST_NEW = 4
# Every move pays for each segment. Finer chains wait until the end.
_MOST_SEGMENTS = 64
# The chances of tearing out one, two and three clusters. A wrong turn at a crossing involves two.
_TEAR_OUT = (0.12, 0.68, 0.2)
# The search ends after one failure in a row for each parameter. The bounds give one ellipse a turn
# at every move, and keep many curves affordable.
_PATIENCE_BOUNDS = (10, 150)
# Right curves are seldom doubted more than the first of these, and wrong ones seldom less than the
# second. Between them, the next two constants go from their first value to their second.
_DOUBTS = (0.4, 0.8)
# A factor on the patience. Crossing curves need that much, and others should not pay for it.
_PERSISTENCE = (1.0, 8.0)
# The typical loss that is accepted, in nats over all points. The way out of a wrong turn often
# leads through a worse model.
_TEMPERATURE = (4.0, 10.0)
# In nats over all points. Rough fits of the same curves differ by this much, so it is no progress.
_LEAST_GAIN = 2.0
# The chance of trying to add clusters while tearing out none, where points are left open.
_ADD_ONLY = 0.3
# The chance of taking a cluster alone if it touches no other. Otherwise it may be half of one.
_ALONE = 0.7
# A cover skips points whose fourth neighbour is this many times as far as usual, lest its cycles
# wander through clutter. The chances of that are for data with no clutter expected, and with.
_ISOLATED, _SKIPS_ISOLATED = (1.7, 3.5), (0.1, 0.9)


class Annealer:
    """Simulated annealing over soft models, in which every cluster pays BIC's price."""

    def __init__(
        self,
        sample: Sample,
        slots: Sequence[Slots],
        clutter: bool,
        min_weight: float,
        rng: Generator,
    ) -> None:
        self.sample, self.slots, self.rng = sample, slots, rng
        self.expects_clutter = bool(clutter)
        self.price, self.min_share = bic_price(sample), min_weight / sample.total_weight
        self.effort_share = effort_share(sample.n_features)
        self.n_covers = ceil(_FRESH_COVERS * self.effort_share)
        chooses_order = any(len(families) > 1 for families, _ in slots)
        odds = _MOVES | ({moves.reorder: _REORDER_ODDS} if chooses_order else {})
        self.moves, self.odds = list(odds), np.cumsum(list(odds.values()))
        self.isolation = KDTree(sample.points).query(sample.points, [min(5, len(sample))])[0][:, 0]

    def improve(self, start: SoftModel) -> SoftModel:
        nat, failures = 1 / len(self.sample), 0
        openings = iter([*[moves.cover] * self.n_covers, moves.partition])
        best = current = start
        best_score = current_score = start.score(self.price)
        suspects = np.zeros(len(start.members))
        patience, temperature = self._effort(start, suspects)
        while failures < patience:
            move = next(openings, None)
            trial = (
                self._from_scratch(current, move) if move else self._neighbour(current, suspects)
            )
            failures += 1
            advance()
            bar = current_score + temperature * nat * self.rng.exponential()
            if trial is not current and trial.score(self.price) < bar:
                current = trial.pruned(self.price, self.min_share)
                current_score = current.score(self.price)
                suspects = doubts(current, self.expects_clutter)
            if current_score < best_score:
                failures = 0 if current_score < best_score - _LEAST_GAIN * nat else failures
                best, best_score = current, current_score
                patience, temperature = self._effort(best, suspects)
        return best

    def finer_slots(self) -> list[Slots] | None:
        """Double the segments if, in a first cover, many points lie on chains that sag too far."""
        covers = (self._from_scratch(SoftModel.empty(self.sample)) for _ in range(self.n_covers))
        model = min(covers, key=lambda cover: cover.score(self.price))
        coarse = sum(
            share
            for _, curve, share in model.members
            if isinstance(curve, ClosedCurve)
            and curve.sag > curve.sigma
            and 2 * curve.segments <= _MOST_SEGMENTS
        )
        if coarse <= 0.3 * model.shares.sum():
            return None
        return [
            Slots(tuple(f.finer() if isinstance(f, Chained) else f for f in families), size)
            for families, size in self.slots
        ]

    def _effort(self, model: SoftModel, suspects: Floats) -> tuple[float, float]:
        """Return the failures in a row to allow, and the temperature."""
        n_parameters = sum(member.density.n_parameters + 1 for member in model.members)
        doubt = suspects.max(initial=0.0)
        usual = np.clip(n_parameters * self.effort_share, *_PATIENCE_BOUNDS)
        patience = usual * np.interp(doubt, _DOUBTS, _PERSISTENCE)
        return float(patience), float(np.interp(doubt, _DOUBTS, _TEMPERATURE))

    def _from_scratch(self, current: SoftModel, move: Move = moves.cover) -> SoftModel:
        """Propose clusters for all points, and fit each in turn, with a sigma of its own."""
        empty = current.keeping([])
        opening = self._opening(empty, np.ones(len(self.sample)), (), move)
        model = empty.plus(move(opening, self.rng))
        for _ in model.members:
            rest = model.keeping(range(1, len(model.members)))
            region = 1 - model.responsibilities[1:].sum(axis=0)
            model = rest.plus_fitted(model.members[:1], region)
        return self._completed(model.reweighted()).pruned(self.price, self.min_share)

    def _neighbour(self, current: SoftModel, suspects: Floats) -> SoftModel:
        move = self.moves[np.searchsorted(self.odds, self.rng.random() * self.odds[-1])]
        torn_out = self._tear_out(current, suspects, move)
        kept = [i for i in range(len(current.members)) if i not in torn_out]
        rest, region = current.keeping(kept), 1 - current.responsibilities[kept].sum(axis=0)
        opening = self._opening(rest, region, [current.members[i] for i in torn_out], move)
        if not (proposed := move(opening, self.rng)[: len(torn_out) + _MOST_NEW]):
            return current
        return self._completed(rest.plus_fitted(proposed, region).reweighted())

    def _tear_out(self, model: SoftModel, suspects: Floats, move: Move) -> list[int]:
        """Pick a cluster, preferring loose and doubted ones, and others that share its points."""
        rng, k = self.rng, len(model.members)
        can_add = move in (moves.cover, moves.scatter) and model.shares.sum() < 0.98
        if not k or (can_add and self._places(model) and rng.random() < _ADD_ONLY):
            return []
        sigmas = np.array([getattr(member.density, "sigma", np.nan) for member in model.members])
        odds = np.nan_to_num((sigmas / np.fmax.reduce(sigmas)) ** 2, nan=0.5)
        odds *= np.exp(suspects.clip(0, 2))
        first = (odds / rng.exponential(size=k)).argmax()
        contact = model.responsibilities @ model.responsibilities[first]
        urgency = (contact + 0.1) * odds / rng.exponential(size=k)
        urgency[first] = np.inf
        count = 1 + int(np.searchsorted(np.cumsum(_TEAR_OUT), rng.random()))
        if move is moves.reorder or (
            contact.sum() - contact[first] < 0.1 and rng.random() < _ALONE
        ):
            count = 1
        return np.argsort(-urgency)[:count].tolist()

    def _opening(
        self, rest: SoftModel, region: Floats, torn_out: Sequence[Member], move: Move
    ) -> Opening:
        if move is moves.cover and self.rng.random() < _SKIPS_ISOLATED[self.expects_clutter]:
            dense = self.isolation <= self.rng.uniform(*_ISOLATED) * np.median(self.isolation)
            region = region * dense
        spacing = self._points_per_node(rest.members or torn_out)
        return Opening(self.sample, region, torn_out, self._places(rest), spacing, self.price)

    def _places(self, model: SoftModel) -> list[tuple[Family, ...]]:
        return [
            families
            for families, size in self.slots
            for _ in range(size - sum(member.family in families for member in model.members))
        ]

    def _points_per_node(self, members: Sequence[Member]) -> float:
        """A curve needs about 14 (1 + order)^0.8 nodes. Where the size is open, try widely."""
        rng, n = self.rng, len(self.sample)
        orders = [[f.order for f in own if isinstance(f, Chained)] for own, _ in self.slots]
        nodes = sum(
            size * 14 * (1 + max(own)) ** 0.8
            for own, (_, size) in zip(orders, self.slots, strict=True)
            if own
        )
        finest = max(n / nodes, 2.5)
        if nodes < n / 2 and len(self.moves) == len(_MOVES) and rng.random() < 0.85:
            return max(finest * log_uniform(0.7, 1.6, rng), 2.5)
        return finest * log_uniform(1.0, max(min(n / finest / 20, 20 if members else 10), 1.0), rng)

    def _completed(self, model: SoftModel) -> SoftModel:
        """Give the points that the curves leave to any other families, and let those settle."""
        if all(isinstance(families[0], Chained) for families, _ in self.slots):
            return model
        for place in self._places(model):
            if not isinstance(place[0], Chained):
                region = 1 - model.responsibilities.sum(axis=0)
                opening = Opening(self.sample, region, (), [place], 1.0, self.price)
                model = model.plus(moves.scatter(opening, self.rng)).reweighted()
        return model.refitted().refitted()
