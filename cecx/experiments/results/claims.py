"""Judge a config's claims against its results. Only the standard library is imported here."""

from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from cecx.experiments.results.columns import METRICS
from cecx.experiments.results.reading import Results
from cecx.experiments.results.records import Json

NO_DATA, UNFINISHED = "no data", "not measured"


class Comparison(NamedTuple):
    """``slack`` is how far the figure is on the right side, relative to its size."""

    slack: float
    holds: bool
    text: str


class Judgement(NamedTuple):
    """The claim holds in ``held`` of its ``repeats``. ``author`` says whose claim it is.

    A claim that does not hold has the verdict "fails", or whichever of "contradicted" and "not
    reproduced" is recorded: only the config can know whether its data is the paper's own.
    """

    claim: str
    verdict: str
    recorded: str
    figure: str
    reason: str
    held: int = 0
    repeats: int = 0
    author: str = ""

    @property
    def is_unchecked(self) -> bool:
        return self.verdict == NO_DATA

    @property
    def is_as_recorded(self) -> bool:
        """A claim whose public data is absent contradicts nothing, and confirms nothing."""
        return self.verdict in (self.recorded, NO_DATA)


def judge(results: Results) -> list[Judgement]:
    return [_judge(results, claim) for claim in results.config["claims"]]


def _judge(results: Results, claim: Json) -> Judgement:
    def judgement(verdict: str, figure: str, held: int = 0, repeats: int = 0) -> Judgement:
        reason = claim["reason"] if verdict == claim["verdict"] else ""
        facts = (figure, reason, held, repeats, _author(results, claim))
        return Judgement(claim["claim"], verdict, claim["verdict"], *facts)

    own = [case for case in results.cases if (case, claim["method"]) in results.cells]
    cases = claim.get("cases") or [*own, *_left_out(results, claim["method"])]
    pairs = list(zip(cases, claim.get("rival_cases", cases), strict=True))
    if absent := [case for pair in pairs for case in pair if case in results.left_out]:
        return judgement(NO_DATA, results.left_out[absent[0]])
    if not pairs:
        return judgement(UNFINISHED, "The method has no case.")
    keys = [(case, claim["method"]) for case, _ in pairs]
    keys += [(case, rival) for _, case in pairs for rival in claim["beats"]]
    count = max(min(len(results.repeats(*key)) for key in keys), 1)
    try:
        each = [_verdict(results, claim, pairs, range(r, r + 1)) for r in range(count)]
        means_hold, figure = _verdict(results, claim, pairs, range(count))
    except LookupError as error:
        return judgement(UNFINISHED, error.args[0])
    held = sum(holds for holds, _ in each)
    rules = {"most": 2 * held > count, "all": held == count, "mean": means_hold}
    if count > 1:
        figure = f"It holds in {held} of {count} repeats. By the means: {figure}"
    failure = "fails" if claim["verdict"] == "holds" else claim["verdict"]
    verdict = "holds" if rules[claim.get("over_repeats", "most")] else failure
    return judgement(verdict, figure, held, count)


def _author(results: Results, claim: Json) -> str:
    if section := claim.get("section"):
        return f"published, {section}"
    return "ours, not the paper's" if results.config.get("paper") else ""


def _left_out(results: Results, method: str) -> list[str]:
    """The cases without data on which the method would have run."""
    groups = results.config["methods"][results.methods.index(method)].get("groups")
    absent = (case for case in results.plan["cases"] if case["left_out"])
    return [case["name"] for case in absent if groups is None or case["group"] in groups]


def _verdict(
    results: Results, claim: Json, pairs: list[tuple[str, str]], repeats: range
) -> tuple[bool, str]:
    """Judge the means over these repeats, and describe the weakest comparison."""
    comparisons = [
        comparison
        for case, rival_case in pairs
        for metric in claim["metrics"]
        for comparison in _compare(results, claim, metric, case, rival_case, repeats)
    ]
    held, count = sum(comparison.holds for comparison in comparisons), len(comparisons)
    holds = held == count if claim["holds_in"] == "all" else 2 * held > count
    lead = "" if count == 1 else f"{held} of {count} comparisons hold. The weakest: "
    return holds, lead + min(comparisons).text


def _compare(
    results: Results, claim: Json, key: str, case: str, rival_case: str, repeats: range
) -> Iterator[Comparison]:
    def figure(case: str, method: str) -> float:
        cells = results.repeats(case, method)[repeats.start : repeats.stop]
        found = [cell.figures(claim.get("starts")) for cell in cells if cell.is_finished]
        values = [figures[key] for figures in found if key in figures]
        if len(values) < len(repeats):
            raise LookupError(f"{method} on {case} is unfinished, or has no {metric.title}.")
        return fmean(values)

    metric = METRICS[key] if len(repeats) == 1 else METRICS[key].for_means()
    ours = figure(case, claim["method"])
    lead = f"{case}, {metric.title}: {claim['method']} {metric.text(ours)}"
    for rival in claim["beats"]:
        theirs = figure(rival_case, rival)
        gap = (metric.direction or -1) * (ours - theirs) - claim["margin"]
        where = "" if rival_case == case else f" on {rival_case}"
        text = f"{lead}, against {rival}{where} {metric.text(theirs)}."
        yield Comparison(gap / (abs(ours) + abs(theirs) or 1), gap > 0, text)
    for word, sign in (("at_least", 1), ("at_most", -1)):
        if (bound := claim.get(word)) is not None:
            gap, text = sign * (ours - bound), f"{lead}, for {word.replace('_', ' ')} {bound:g}."
            yield Comparison(gap / (abs(bound) or 1), gap >= 0, text)
