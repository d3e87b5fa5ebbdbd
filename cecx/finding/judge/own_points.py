"""How a curve's own points lie along it: their gaps, their clumps, and how well they fix it."""

import math
from typing import NamedTuple

import numpy as np

from cecx.finding.cloud import Cloud
from cecx.finding.fit.band import Band
from cecx.finding.judge.layout import N_PLACES, OF_POINTS, OWN, Singles, cell_of
from cecx.support.arrays import Floats
from cecx.support.compiled import kernel

# Each place is cut into this many steps, which tell a line of points from a few clumps.
_N_STEPS = 8


class Spread(NamedTuple):
    """Places are shares of the curve's length."""

    start: float  #: The mean place of the points, from which the view is unrolled.
    total: float  #: Their number, in the sample.
    gap_start: float
    gap_end: float


@kernel
def describe_own(
    cloud: Cloud,
    band: Band,
    weights: Floats,
    sigma: float,
    radius: float,
    rate: float,
    unrolled: Singles,
    summaries: Singles,
) -> Spread:
    """Describe those of the curve's own points whose rank is below ``rate``."""
    cos = sin = 0.0
    for i in range(len(weights)):
        cos += weights[i] * math.cos(2 * np.pi * band.places[i])
        sin += weights[i] * math.sin(2 * np.pi * band.places[i])
    start, n = math.atan2(sin, cos) / (2 * np.pi), N_PLACES * _N_STEPS
    # For each step: the sums of the weights, of the misses, of their squares, and of weights².
    sums = np.zeros((n, 4))
    for i in range(len(weights)):
        if cloud.ranks[band.rows[i]] < rate and weights[i] > 0:
            step, miss = cell_of(band.places[i], start, n), band.across[i] / sigma
            sums[step, 0] += weights[i]
            sums[step, 1] += weights[i] * miss
            sums[step, 2] += weights[i] * miss**2
            sums[step, 3] += weights[i] ** 2
    total = pairs = alike = n_filled = n_places = misfit = 1e-9
    for place in range(N_PLACES):
        count = first = second = filled = 0.0
        for step in range(place * _N_STEPS, (place + 1) * _N_STEPS):
            count, first = count + sums[step, 0], first + sums[step, 1]
            second, filled = second + sums[step, 2], filled + min(sums[step, 0], 1.0)
            pairs += sums[step, 0] * (sums[step, 0] + 2 * sums[step - 1, 0]) - sums[step, 3]
            alike += 2 * sums[step, 1] * sums[step - 1, 1] + sums[step, 1] ** 2
            alike -= sums[step, 2] * sums[step, 3] / (sums[step, 0] + 1e-9)
        unrolled[place, OWN] = math.log1p(count)
        unrolled[place, OWN + 1] = first / (count + 1)
        unrolled[place, OWN + 2] = math.sqrt(second / (count + 1))
        unrolled[place, OWN + 3] = 2 * filled / _N_STEPS
        total, n_filled, n_places = total + count, n_filled + filled, n_places + min(count, 1.0)
        misfit += first**2 / (count + 1)
    run = longest = last = 0
    for step in range(2 * n):
        run = run + 1 if sums[step % n, 0] < 0.5 else 0
        if longest < run <= n:
            longest, last = run, step + 1
    own = summaries[OF_POINTS:]
    own[0] = math.log1p(total) / 2 - 2
    own[1] = 10 / (total + 5)
    own[2] = 2 * n_places / N_PLACES - 1
    own[3] = math.log1p(n_filled) / 2 - 1
    own[4] = 3 * longest / n
    own[5] = math.log1p(max(pairs, 0.0) * n / (3 * total**2 + 1))  # How clumped they are.
    own[6] = 2 * alike / (pairs + 3)  # How alike the misses of neighbours are.
    own[7] = math.hypot(cos, sin) * rate / (total + 1)
    own[8] = math.log(misfit / n_places + 0.3)
    leverages = _leverages(sums, last - longest / 2)
    for shape in range(2):  # The standard error, amid the longest gap, of a circle and an ellipse.
        error = sigma / radius * math.sqrt(rate * abs(leverages[2 + 2 * shape]))
        own[9 + shape] = (math.log(min(max(error, 1e-3), 3.0)) + 3) / 2
    return Spread(start, total, start + (last - longest) / n, start + last / n)


@kernel
def _leverages(sums: Floats, step: float) -> Floats:
    """The variance at a step, over σ², of a regression on the first 1 to 5 Fourier terms."""
    system, leverages = np.zeros((5, 6)), np.zeros(5)
    for i in range(len(sums) + 1):
        if i < len(sums) and sums[i, 0] < 0.01:
            continue
        angle = 2 * np.pi * (i + 0.5 if i < len(sums) else step) / len(sums)
        cos, sin = math.cos(angle), math.sin(angle)
        terms = (1.0, cos, sin, cos * cos - sin * sin, 2 * cos * sin)
        for p in range(5):
            if i == len(sums):
                system[p, 5] = terms[p]
                continue
            for q in range(p, 5):
                system[p, q] += sums[i, 0] * terms[p] * terms[q]
    for p in range(5):  # Gauss's elimination, on the upper triangle alone.
        pivot = max(system[p, p], 1e-9)
        leverages[p] = leverages[p - 1] + system[p, 5] ** 2 / pivot
        for q in range(p + 1, 5):
            for r in range(q, 6):
                system[q, r] -= system[p, q] / pivot * system[p, r]
    return leverages
