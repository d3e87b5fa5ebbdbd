"""Ways to propose clusters for the points that some torn-out clusters have left open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from cecx.families.base import Family
from cecx.families.chains.manifold import fit_chain
from cecx.families.curve import ClosedCurve, curve_through
from cecx.numerics.sample import Sample
from cecx.search.curves.cover import cover_with_cycles, cycles_of
from cecx.search.curves.model import ROUGH_TOLERANCE, Member, effort_share
from cecx.search.curves.slots import Chained
from cecx.search.curves.slots import Slots as Slots
from cecx.search.seeding import farthest_points, k_means, kmeans_plus_plus
from cecx.support.arrays import Floats, Ints, weight_of_each

# A cover holds the distances of all pairs of nodes. This many still give 25 to each of 24 ellipses.
_MOST_NODES = 600
# A cover's price for a right angle, in gaps. Each draws its own: a stiff one goes straight through
# crossings, and a supple one follows tight bends.
_STIFFNESS = (1.0, 8.0)
# Orders are tried upward until this many in a row have not paid for their parameters. A symmetric
# shape skips harmonics: a square needs the fifth after the third.
_ORDER_PATIENCE, _ALL_ORDERS = 3, 1000
# The fewest and the most steps of BFGS that an order gets to show its worth. Columns of very
# unequal scales make a valley so narrow that a fit uses every step it is allowed.
_ORDER_STEPS = (30, 300)
# Curves this many sigmas apart have bands of points that touch, and so may have been confused.
_JUNCTION_SIGMAS = 5.0
# A typical shake, as a share of the radius. Much less falls back, and much more is a random start.
_KICK = 0.5
# With more places than this the count is open, and a partition draws one that is quick to fit.
_MOST_PARTS = 12


@dataclass(frozen=True)
class Opening:
    """A gap in a model. ``region`` is the part of each point's weight that is unexplained."""

    sample: Sample
    region: Floats
    torn_out: Sequence[Member]
    #: The families that each free place may take.
    places: Sequence[tuple[Family, ...]]
    #: How many points a node of a cycle should stand for.
    points_per_node: float
    price: float

    @cached_property
    def part(self) -> Sample:
        rows = np.flatnonzero(self.region > 0.35)
        weights = self.sample.weights[rows] * self.region[rows]
        return Sample(self.sample.points[rows], weights, self.sample.domain)

    @cached_property
    def curves(self) -> list[tuple[Member, ClosedCurve]]:
        return [(m, m.density) for m in self.torn_out if isinstance(m.density, ClosedCurve)]


Move = Callable[[Opening, Generator], list[Member]]


def cover(opening: Opening, rng: Generator) -> list[Member]:
    """Summarise the open points by nodes, join those into cycles, and follow the heaviest."""
    part = opening.part
    # Low orders alone are tried too, or one curve of a high order may thread several rings.
    n_orders = rng.choice([1, 2, _ALL_ORDERS, _ALL_ORDERS])
    places = [[f for f in own[:n_orders] if isinstance(f, Chained)] for own in opening.places]
    if len(part) < 6 or (part.points[0] == part.points).all():  # No cycle runs through a pile.
        return []
    n_nodes = int(np.clip(len(part) / opening.points_per_node, 5, _MOST_NODES))
    seeds = farthest_points(part.points, n_nodes, int(rng.integers(len(part))))
    nodes, labels = k_means(part.points, part.weights, seeds, max_iter=2)
    weights = weight_of_each(labels, part.weights)
    cycles = cover_with_cycles(nodes, log_uniform(*_STIFFNESS, rng), rng)
    cycles.sort(key=lambda cycle: -weights[cycle].sum())
    members = []
    steps = max(_ORDER_STEPS[0], round(_ORDER_STEPS[1] * effort_share(part.n_features)))
    for cycle, families in zip(cycles, filter(None, places), strict=False):
        share = weights[cycle].sum() / opening.sample.total_weight
        guesses = (
            curve_through(nodes[cycle], f.order, f.segments, weights[cycle]) for f in families
        )
        if len(families) == 1:
            members.append(Member(families[0], next(guesses), share))
            continue
        own, tried = part.subset(np.isin(labels, cycle)), list[tuple[float, int, Member]]()
        for family, guess in zip(families, guesses, strict=True):
            start = guess.cells, guess.coefficients, guess.sigma
            fit = fit_chain(own, *start, tolerance=ROUGH_TOLERANCE, max_steps=steps)
            member = Member(family, ClosedCurve(*fit[:2], guess.segments), share)
            tried.append((share * fit[2] + opening.price * guess.n_parameters, len(tried), member))
            if len(tried) > min(tried)[1] + _ORDER_PATIENCE or 2 * family.order + 3 > len(cycle):
                break
        members.append(min(tried)[2])
    return members


def rewire(opening: Opening, rng: Generator) -> list[Member]:
    """Reconnect the torn-out curves where they come near each other or themselves."""
    if not opening.curves:
        return []
    members, curves = zip(*opening.curves, strict=True)
    n = max(32, 16 * max(curve.order for curve in curves))
    vertices = np.vstack([curve.trace(n) for curve in curves])
    weights = np.repeat([member.share / n for member in members], n)
    owner, step = np.divmod(np.arange(len(vertices)), n)
    reach = _JUNCTION_SIGMAS * np.mean([curve.sigma for curve in curves])
    odds = np.exp(-0.5 * np.minimum(cdist(vertices, vertices) / reach, 30) ** 2)
    odds[(owner[:, None] == owner) & ((step[:, None] - step + n // 6) % n < n // 3)] = 0.0
    junctions = np.cumsum(odds)
    links = owner[:, None] * n + (step[:, None] + [-1, 1]) % n
    for _ in range(8 if junctions[-1] > 1e-3 else 0):
        cycles = sorted(_reconnected(links, junctions, rng), key=len, reverse=True)[: len(curves)]
        if sum(map(len, cycles)) > 0.85 * len(vertices) and len(cycles[-1]) > n / 2:
            return [
                Member(
                    m.family,
                    curve_through(vertices[c], old.order, old.segments, weights[c]),
                    weights[c].sum(),
                )
                for c, (m, old) in zip(cycles, opening.curves, strict=False)
            ]
    return []


def _reconnected(links: Ints, junctions: Floats, rng: Generator) -> list[Ints]:
    """Swap the ends of links at a few random junctions, and return the cycles that result."""
    new = links.tolist()
    for draw, first_side, second_side in rng.random((rng.integers(1, 4), 3)).tolist():
        a, c = divmod(int(np.searchsorted(junctions, draw * junctions[-1])), len(new))
        b, d = new[a][first_side < 0.5], new[c][second_side < 0.5]
        if c not in (a, *new[a]) and d not in (a, b, *new[b]):
            for node, old, other in ((a, b, c), (b, a, d), (c, d, a), (d, c, b)):
                new[node][new[node].index(old)] = other
    return cycles_of(new)


def kick(opening: Opening, rng: Generator) -> list[Member]:
    """Shake the torn-out curves, and blur them so that they can settle somewhere else."""
    strength, kicked = log_uniform(_KICK / 3, 3 * _KICK, rng), []
    share = sum(member.share for member, _ in opening.curves) / max(len(opening.curves), 1)
    for member, curve in opening.curves:
        size = strength * curve.radius / np.sqrt(len(curve.coefficients))
        coefficients = rng.normal(curve.coefficients, size)
        shaken = ClosedCurve(coefficients, curve.sigma + 0.7 * size, curve.segments)
        kicked.append(Member(member.family, shaken, share))
    return kicked


def reorder(opening: Opening, rng: Generator) -> list[Member]:
    """Give each torn-out curve a few harmonics more or fewer, where its place allows."""
    changed = []
    for member, curve in opening.curves:
        families = next(families for families in opening.places if member.family in families)
        index = families.index(member.family) + rng.choice([-2, -1, -1, 1, 1, 2])
        family = families[np.clip(index, 0, len(families) - 1)]
        blurred = replace(curve.with_order(getattr(family, "order", 1)), sigma=1.5 * curve.sigma)
        changed.append(Member(family, blurred, member.share))
    return changed


def scatter(opening: Opening, rng: Generator) -> list[Member]:
    """Start afresh at random, as the paper does. This also suits blobs and other families."""
    part, n_torn = opening.part, len(opening.torn_out)
    count = min(len(opening.places), max(n_torn + rng.choice([-1, 0, 0, 0, 1, 1]), 1))
    if len(part) < 2:
        return []
    labels, is_shared = kmeans_plus_plus(part.points, part.weights, count, rng), rng.random() < 0.5
    share, members = part.total_weight / opening.sample.total_weight / count, []
    for label, place in zip(np.unique(labels), rng.permutation(len(opening.places)), strict=False):
        families = opening.places[place]
        family = next((m.family for m in opening.torn_out if m.family in families), families[0])
        own = part if is_shared and isinstance(family, Chained) else part.subset(labels == label)
        members.append(Member(family, family.guess(own, rng) or family.fit(own).density, share))
    return members


def partition(opening: Opening, rng: Generator) -> list[Member]:
    """Fill the places from a k-means partition, for data whose clusters are apart but no rings."""
    part, places = opening.part, opening.places
    count = len(places) if len(places) <= _MOST_PARTS else int(rng.integers(2, _MOST_PARTS))
    labels = k_means(
        part.points, part.weights, kmeans_plus_plus(part.points, part.weights, count, rng), 5
    )[1]
    members = []
    for label, place in zip(np.unique(labels), rng.permutation(len(places)), strict=False):
        own, family = part.subset(labels == label), places[place][0]
        members.append(
            Member(family, family.fit(own).density, own.total_weight / part.total_weight)
        )
    return members


def log_uniform(low: float, high: float, rng: Generator) -> float:
    return low * (high / low) ** rng.random()
