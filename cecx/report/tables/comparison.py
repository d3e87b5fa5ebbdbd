"""A comparison of methods, as tables and as records."""

from itertools import groupby

from cecx.experiments.results import Results
from cecx.experiments.results.columns import METRICS, Metric
from cecx.experiments.results.comparison import (
    ALPHA,
    LEAST_REPEATS,
    TOO_FEW,
    Comparison,
    Pair,
    Ranking,
    least_repeats,
)
from cecx.report.tables import render
from cecx.report.tables.layout import Entry, Line, Table, estimate_text, status_notes
from cecx.report.tables.records import Record, as_csv, as_json

_TESTS = {"t": "the paired t test", "wilcoxon": "Wilcoxon's signed-rank test"}
_HEADER = (
    "Case", "Method", "Against", "Difference", "Effect size", "Wins, ties, losses",
    "p", "Holm's p", "Verdict",
)  # fmt: skip
# Smaller p-values say no more, since no test's assumptions hold that far out.
_LEAST_P = 1e-4


def format_comparison(results: Results, comparison: Comparison, name: str = "text") -> str:
    if name == "csv":
        return as_csv(_pair_records(comparison))
    if name != "json":
        return render(comparison_tables(results, comparison), name)
    ranking = comparison.ranking
    return as_json(
        {
            "metric": comparison.metric,
            "test": comparison.test,
            "alpha": ALPHA,
            "pairs": _pair_records(comparison),
            "ranking": ranking and ranking._asdict() | {"groups": ranking.groups()},
            "notes": [*cautions(comparison), *status_notes(results)],
        }
    )


def comparison_tables(results: Results, comparison: Comparison) -> list[Table]:
    metric, label = METRICS[comparison.metric], results.plan["name"]
    groups = [
        [_line(pair, metric, comparison.test) for pair in pairs]
        for _, pairs in groupby(comparison.pairs, lambda pair: pair.case)
    ]
    notes = [
        "A difference is the method's value minus the other's on the same data, with its 95% "
        "interval. The effect size is its mean over its standard deviation.",
        f"p is from {_TESTS[comparison.test]}. Holm's correction covers the whole table, and a "
        f"verdict needs less than {ALPHA:g}. No difference shown does not mean that there is none.",
        *cautions(comparison),
        *status_notes(results),
    ]
    title = f"{results.title}: {metric.title}, pair by pair"
    tables = [Table(f"{label}-pairs", title, list(_HEADER), groups, notes)]
    if ranking := comparison.ranking:
        lines = [Line([name], [Entry(f"{rank:.2f}")]) for name, rank in ranking.ranks.items()]
        title, header = f"Mean ranks by {metric.title}", ["Method", "Mean rank"]
        tables.append(Table(f"{label}-ranks", title, header, [lines], [ranking_note(ranking)]))
    return tables


def cautions(comparison: Comparison) -> list[str]:
    """Say where the results cannot tell."""
    notes, pairs = [], comparison.pairs
    if few := [pair for pair in pairs if pair.verdict == TOO_FEW]:
        notes.append(
            f"Too few repeats to tell in {len(few)} of {len(pairs)} comparisons: there are "
            f"{max(pair.difference.repeats for pair in few)}, and the test needs at least "
            f"{least_repeats(comparison.test, len(pairs))}. Run the config with more --repeats."
        )
    if comparison.ranking is None:
        notes.append("There are no ranks, because no case has a value for every method.")
    return notes


def ranking_note(ranking: Ranking) -> str:
    sets = f"{ranking.n_sets:,} data set{'s' * (ranking.n_sets != 1)}"
    if ranking.n_sets < LEAST_REPEATS:
        return f"Ranks on {sets}, which are too few to tell the methods apart."
    lead = f"Ranks on {sets}. Friedman's p is {_p(ranking.p_friedman).replace('<', 'below')}"
    if not ranking.is_decided:
        return f"{lead}, so they show no difference."
    return (
        f"{lead}. By Nemenyi's test, mean ranks differ if they are more than "
        f"{ranking.critical_difference:.2f} apart."
    )


def _line(pair: Pair, metric: Metric, test: str) -> Line:
    texts = (
        estimate_text(metric, pair.difference),
        "" if pair.effect_size is None else f"{pair.effect_size:z.2f}",
        f"{pair.wins}, {pair.ties}, {pair.losses}",
        _p(pair.p_t if test == "t" else pair.p_wilcoxon),
        _p(pair.p_holm),
        pair.verdict,
    )
    return Line([pair.case, pair.method, pair.rival], list(map(Entry, texts)))


def _p(value: float | None) -> str:
    if value is None:
        return ""
    return f"< {_LEAST_P:.4f}" if value < _LEAST_P else f"{value:.4f}"


def _pair_records(comparison: Comparison) -> list[Record]:
    ranks = comparison.ranking.ranks if comparison.ranking else {}
    return [
        {
            "case": pair.case,
            "method": pair.method,
            "rival": pair.rival,
            "metric": comparison.metric,
            "repeats": pair.difference.repeats,
            "difference": pair.difference.mean,
            "difference_low": pair.difference.low,
            "difference_high": pair.difference.high,
            **{key: getattr(pair, key) for key in Pair._fields[4:]},
            "method_rank": ranks.get(pair.method),
            "rival_rank": ranks.get(pair.rival),
        }
        for pair in comparison.pairs
    ]
