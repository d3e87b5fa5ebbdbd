"""Check the parts of a config that point at each other."""

from collections.abc import Collection, Iterable, Sequence

from cecx.errors import unknown_name
from cecx.experiments.config.cases import LoadedCase
from cecx.experiments.config.document import Document, Place
from cecx.experiments.config.schema import Claim, Config
from cecx.experiments.results.columns import METRICS


def check_references(config: Config, cases: Sequence[LoadedCase], document: Document) -> None:
    """Check every name that points at a metric, a method, a case or a group."""

    def check(place: Place, kind: str, names: Iterable[str] | None, known: Collection[str]) -> None:
        for name in names or ():
            if name not in known:
                raise document.error(place, unknown_name(kind, name, known))
            if (kind, name) == ("metric", "reached") and config.target is None:
                raise document.error(place, "`reached` needs a `target`, such as `target: {}`.")

    methods, names = [str(method.name) for method in config.methods], [case.name for case in cases]
    check(("metrics",), "metric", config.metrics, METRICS)
    if config.target:
        check(("target", "methods"), "method", config.target.methods, methods)
    for i, method in enumerate(config.methods):
        if method.name in methods[:i]:
            raise document.error(("methods", i), f"Two methods are named {method.name!r}.")
        check(("methods", i, "groups"), "group", method.groups, {case.group for case in cases})
    for i, chart in enumerate(config.charts):
        check(("charts", i, "metrics"), "metric", chart.metrics, METRICS)
        check(("charts", i, "cases"), "case", chart.cases, names)
        check(("charts", i, "methods"), "method", chart.methods, methods)
        if chart.published and not (config.published and chart.kind == "starts"):
            message = "`published` is for a chart of starts, in a config with published values."
            raise document.error(("charts", i, "published"), message)
        if chart.kind == "lines":
            numbers = {k for c in cases for k, v in c.values.items() if isinstance(v, int | float)}
            check(
                ("charts", i, "against"), "value to plot against,", [chart.against or ""], numbers
            )
    for i, claim in enumerate(config.claims):
        place = ("claims", i)
        check((*place, "metrics"), "metric", claim.metrics, METRICS)
        check((*place, "method"), "method", [claim.method], methods)
        check((*place, "beats"), "method", claim.beats, methods)
        check((*place, "cases"), "case", claim.cases, names)
        check((*place, "rival_cases"), "case", claim.rival_cases, names)
        if fault := _fault(claim):
            raise document.error(place, f"A claim {fault}.")


def _fault(claim: Claim) -> str | None:
    if not claim.beats and claim.at_least is None and claim.at_most is None:
        return "needs one of beats, at_least and at_most"
    if claim.verdict != "holds" and not claim.reason:
        return "that fails needs a reason"
    if claim.rival_cases is not None and len(claim.rival_cases) != len(claim.cases or ()):
        return "needs one of rival_cases for each of its cases"
    if claim.starts and claim.starts.bit_count() > 1:
        return "takes a power of two as its starts"
    return None
