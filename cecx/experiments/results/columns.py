"""The figures that a table can show: their titles, their digits, and which way is better."""

from math import inf
from typing import NamedTuple


class Metric(NamedTuple):
    """``direction`` is 1 if higher is better, -1 if lower is, and 0 if neither.

    ``limits`` are the least and the most that it can be.
    """

    title: str
    direction: int
    digits: int
    limits: tuple[float, float] = (-inf, inf)

    def text(self, value: float) -> str:
        return f"{value:z.{self.digits}f}"

    def for_means(self) -> "Metric":
        """The mean of a count is no whole number."""
        return self._replace(digits=self.digits or 1)


METRICS = {
    "clusters": Metric("Clusters", 0, 0),
    "parameters": Metric("Parameters", 0, 0),
    "iterations": Metric("Iterations", 0, 0),
    "cost": Metric("Cost", -1, 4),
    "mle": Metric("MLE", 1, 2),
    "mean_mle": Metric("Mean log-likelihood", 1, 3),
    "bic": Metric("BIC", -1, 2),
    "aic": Metric("AIC", -1, 2),
    "rand": Metric("Rand", 1, 2, (0, 1)),
    "jaccard": Metric("Jaccard", 1, 2, (0, 1)),
    "ari": Metric("Adjusted Rand", 1, 3, (-0.5, 1)),
    "nmi": Metric("NMI", 1, 3, (0, 1)),
    "ami": Metric("AMI", 1, 3, (-1, 1)),
    "silhouette": Metric("Silhouette", 1, 3, (-1, 1)),
    "seconds": Metric("Seconds per start", -1, 4),
    "reached": Metric("Share of starts on target", 1, 3, (0, 1)),
    "window_rand": Metric("Rand", 1, 3, (0, 1)),
    "window_ari": Metric("Adjusted Rand", 1, 3, (-0.5, 1)),
    "ari_before": Metric("Before the first crossing", 1, 3, (-0.5, 1)),
    "ari_after": Metric("After it", 1, 3, (-0.5, 1)),
    "overlap": Metric("Mean overlap", 1, 3, (0, 1)),
    "curves": Metric("Curves", 0, 0),
    "references": Metric("True curves", 0, 0),
    "found": Metric("Found", 1, 0, (0, inf)),
    "wrong": Metric("Wrong", -1, 0, (0, inf)),
    "length_error": Metric("Length error, %", -1, 1, (0, inf)),
    "phase_error": Metric("Phase error, %", -1, 1, (0, 25)),
    "diameter_error": Metric("Diameter error, cm", -1, 1, (0, inf)),
    "f1": Metric("F1", 1, 3),
    "precision": Metric("Precision", 1, 3),
    "recall": Metric("Recall", 1, 3),
    "objects": Metric("Objects", 0, 0),
    "variation": Metric("Distance from the exact density", -1, 4),
}
#: In every CSV and JSON table, whatever the config shows.
STANDARD = ("clusters", "parameters", "cost", "mle", "bic", "aic", "rand", "jaccard", "ari")
