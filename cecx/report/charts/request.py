"""One entry of a config's ``charts``, with its defaults filled in from the results."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from cecx.experiments.results import Results
from cecx.experiments.results.records import Json
from cecx.report.style import method_style, style_numbers

#: Each figure's name, its caption and itself.
Drawn = Iterator[tuple[str, str, Figure]]


@dataclass(frozen=True)
class Request:
    results: Results
    spec: Json

    @property
    def cases(self) -> list[str]:
        """The chosen cases that have any result."""
        return [case for case in self.spec.get("cases", self.results.cases) if self.methods(case)]

    def methods(self, case: str) -> list[str]:
        """The chosen methods that have a result on the case."""
        cells, chosen = self.results.cells, self.spec.get("methods", self.results.methods)
        return [
            method for method in chosen if (case, method) in cells and cells[case, method].prefixes
        ]

    @property
    def metrics(self) -> list[str]:
        """The chosen metrics that any method has."""
        cells = [self.results.cells[case, m] for case in self.cases for m in self.methods(case)]
        chosen = self.spec.get("metrics") or self.results.config["metrics"]
        return [key for key in chosen if any(key in cell.figures() for cell in cells)]

    def style(self, method: str) -> dict[str, Any]:
        return method_style(style_numbers(self.results.methods)[method]) | {"label": method}
