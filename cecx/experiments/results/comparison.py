"""Whether methods differ: paired tests on each case, and ranks over all of them.

The ranks follow Demšar, "Statistical comparisons of classifiers over multiple data sets", 2006.
"""

import math
import warnings
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import stats

from cecx.errors import InputError, unknown_name
from cecx.experiments.results.columns import METRICS
from cecx.experiments.results.intervals import LEVEL, Estimate, estimate
from cecx.experiments.results.reading import Results
from cecx.support.arrays import Floats

ALPHA = round(1 - LEVEL, 6)
#: With fewer, even a clean sweep has one chance in eight of being luck, and a small p-value would
#: rest wholly on the t test's assumption of normal differences, which nothing could check.
LEAST_REPEATS = 5
TOO_FEW, UNDECIDED, SAME = "too few repeats", "no difference shown", "the same method"
# Figures this close, relatively, differ only by the order of a sum.
_ROUNDING = 1e-10


class Pair(NamedTuple):
    """``method`` against ``rival``. A difference is the method's figure less the rival's.

    ``effect_size`` is Cohen's d for pairs: the differences' mean over their standard deviation.
    ``p_holm`` is the chosen test's p-value, corrected over every pair of every case.
    """

    case: str
    method: str
    rival: str
    difference: Estimate
    effect_size: float | None
    wins: int
    ties: int
    losses: int
    p_t: float | None
    p_wilcoxon: float | None
    p_holm: float | None = None
    verdict: str = TOO_FEW


class Ranking(NamedTuple):
    """Mean ranks over ``n_sets`` data sets, best first, with Friedman's and Nemenyi's tests."""

    ranks: dict[str, float]
    n_sets: int
    p_friedman: float | None
    critical_difference: float

    @property
    def is_decided(self) -> bool:
        p = self.p_friedman
        return self.n_sets >= LEAST_REPEATS and p is not None and p < ALPHA

    def groups(self) -> list[list[str]]:
        """Return the longest runs of methods that the ranks do not tell apart."""
        names = list(self.ranks)
        reach = self.critical_difference if self.is_decided else math.inf
        runs = [
            [other for other in names[i:] if self.ranks[other] - self.ranks[name] <= reach]
            for i, name in enumerate(names)
        ]
        return [
            run
            for i, run in enumerate(runs)
            if len(run) > 1 and (i == 0 or run[-1] != runs[i - 1][-1])
        ]


class Comparison(NamedTuple):
    metric: str
    test: str
    pairs: list[Pair]
    ranking: Ranking | None


def compare(results: Results, metric: str | None = None, test: str = "t") -> Comparison:
    """Compare every two methods by a metric, by default the first of the config's that ranks."""
    shown = results.config["metrics"]
    metric = metric or next((key for key in shown if METRICS[key].direction), shown[0])
    if metric not in METRICS:
        raise InputError(unknown_name("metric", metric, METRICS))
    pairs = [
        pair
        for case in results.cases
        for method, rival in combinations(results.methods, 2)
        if (pair := _pair(results, metric, case, method, rival))
    ]
    if not pairs:
        raise InputError(
            f"No case in {results.folder} has two methods with a finished value of {metric}."
        )
    raw = [pair.p_t if test == "t" else pair.p_wilcoxon for pair in pairs]
    corrected = iter(holm([p for p in raw if p is not None]))
    recipes = {
        (cell["case"], cell["method"]): (cell.get("settings", cell["method"]), cell.get("code"))
        for cell in results.plan["cells"]
    }
    least = least_repeats(test, len(pairs))
    for i, pair in enumerate(pairs):
        p_holm = None if raw[i] is None else next(corrected)
        if recipes[pair.case, pair.method] == recipes[pair.case, pair.rival] and _starts_alike(
            results, pair
        ):
            verdict = SAME
        elif p_holm is None or pair.difference.repeats < least:
            verdict = TOO_FEW
        else:
            verdict = _side(pair, metric, test) if p_holm < ALPHA else UNDECIDED
        pairs[i] = pair._replace(p_holm=p_holm, verdict=verdict)
    return Comparison(metric, test, pairs, rank(results, metric, list(results.cases)))


def least_repeats(test: str, n_pairs: int) -> int:
    """Wilcoxon's p-value is at least 2 / 2**n, which must survive the correction."""
    needed = math.floor(math.log2(2 * n_pairs / ALPHA)) + 1
    return LEAST_REPEATS if test == "t" else max(LEAST_REPEATS, needed)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction, which holds for tests that depend on each other."""
    corrected, highest = [0.0] * len(p_values), 0.0
    for step, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - step) * p_values[index])
        corrected[index] = min(highest, 1.0)
    return corrected


def rank(
    results: Results, metric: str, cases: Sequence[str], methods: Sequence[str] | None = None
) -> Ranking | None:
    """Rank the methods that have the metric, on the data sets where all of them have it.

    Each draw of a generated case is a data set. Fixed data is one, by its mean over the repeats.
    """
    figures = {
        method: own
        for method in methods or results.methods
        if any((own := {c: _finished(results, c, method, metric) for c in cases}).values())
    }
    rows: list[list[float]] = []
    for case in cases if len(figures) > 1 else ():
        shared = sorted(set.intersection(*(set(own[case]) for own in figures.values())))
        draws = [[own[case][repeat] for own in figures.values()] for repeat in shared]
        is_generated = results.cases[case].get("is_generated")
        rows += draws if is_generated or not draws else [np.mean(draws, axis=0).tolist()]
    if not rows:
        return None
    losses = -(METRICS[metric].direction or -1) * np.array(rows, np.float64)
    ranks = np.array([stats.rankdata(_with_ties(row)) for row in losses])
    n, k = ranks.shape
    spread = stats.studentized_range.ppf(LEVEL, k, np.inf) * math.sqrt(k * (k + 1) / (12 * n))
    means = sorted(zip(figures, ranks.mean(axis=0).tolist(), strict=True), key=lambda item: item[1])
    return Ranking(dict(means), n, _friedman(ranks), float(spread))


def _friedman(ranks: Floats) -> float | None:
    """SciPy's own refuses two methods. This form of the statistic allows for ties."""
    n, k = ranks.shape
    centred = ranks - (k + 1) / 2
    if n < 2 or not centred.any():
        return None if n < 2 else 1.0
    statistic = (k - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return float(stats.chi2.sf(statistic, k - 1))


def _with_ties(row: Floats) -> Floats:
    """Give each figure the value of the first that differs from it only by rounding."""
    return row[np.isclose(row[:, None], row, rtol=_ROUNDING, atol=0).argmax(axis=1)]


def _finished(results: Results, case: str, method: str, metric: str) -> dict[int, float]:
    cells = (cell for cell in results.repeats(case, method) if cell.is_finished)
    return {cell.repeat: cell.figures()[metric] for cell in cells if metric in cell.figures()}


def _pair(results: Results, metric: str, case: str, method: str, rival: str) -> Pair | None:
    ours, theirs = (_finished(results, case, name, metric) for name in (method, rival))
    gaps = np.array(
        [
            0.0 if math.isclose(value, theirs[r], rel_tol=_ROUNDING) else value - theirs[r]
            for r, value in ours.items()
            if r in theirs
        ],
        float,
    )
    if (difference := estimate(gaps.tolist())) is None:
        return None
    gains = (METRICS[metric].direction or 1) * gaps
    wins, ties, losses = (int(found.sum()) for found in (gains > 0, gains == 0, gains < 0))
    effect_size = p_t = p_wilcoxon = None
    if len(gaps) > 1 and not gaps.any():
        effect_size, p_t, p_wilcoxon = 0.0, 1.0, 1.0
    elif len(gaps) > 1:
        with warnings.catch_warnings(action="ignore"):  # SciPy remarks on constant differences.
            p_t = float(stats.ttest_1samp(gaps, 0).pvalue)
            p_wilcoxon = float(stats.wilcoxon(gaps).pvalue)
        effect_size = float(gaps.mean() / gaps.std(ddof=1)) if np.ptp(gaps) else None
    return Pair(case, method, rival, difference, effect_size, wins, ties, losses, p_t, p_wilcoxon)


def _starts_alike(results: Results, pair: Pair) -> bool:
    return len({results.cells[pair.case, name].starts for name in (pair.method, pair.rival)}) == 1


def _side(pair: Pair, metric: str, test: str) -> str:
    """A rank test speaks for the usual difference, which one outlier can set against the mean."""
    direction = METRICS[metric].direction
    is_ahead = (
        (direction or 1) * pair.difference.mean > 0 if test == "t" else pair.wins > pair.losses
    )
    words = ("better", "worse") if direction else ("higher", "lower")
    return words[0] if is_ahead else words[1]
