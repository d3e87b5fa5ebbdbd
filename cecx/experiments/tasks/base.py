"""What the runner asks of a task."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cecx.data.dataset import Dataset
from cecx.fitting.methods import build
from cecx.support.arrays import Floats

#: The most points of a case that are kept for its pictures.
PICTURE_POINTS = 20_000
# Enough for any shipped method's least cluster sizes, and a fraction of a second to fit.
_WARM_UP_POINTS = 600


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to know about a method."""

    task: str
    method: str
    settings: dict[str, Any]
    task_settings: dict[str, Any] = field(default_factory=dict)
    parameters_per_cluster: int | None = None
    allowed: tuple[str, ...] = ()
    #: Which of the ``OPTIONAL_SCORES`` to compute.
    scores: tuple[str, ...] = ()

    def estimator(self, **defaults: Any) -> Any:
        """Build the method, with those of the defaults that it takes and the config leaves open."""
        model = build(self.method, self.settings, self.allowed)
        for key, value in defaults.items():
            if hasattr(model, key) and key not in self.settings:
                setattr(model, key, value)
        return model


class Description(NamedTuple):
    """A fit's figures for the tables, and its arrays and shapes for the charts."""

    figures: dict[str, Any]
    details: dict[str, Any]


class Outcome(NamedTuple):
    """Each start's criterion, or NaN where it failed. Only a record is worth describing.

    ``unconverged`` counts the starts that a limit on iterations stopped.
    """

    criteria: Floats
    first_error: str | None
    describe: Callable[[], Description]
    unconverged: int = 0


class Task(ABC):
    #: The keys of ``task_settings``, with their defaults.
    defaults: ClassVar[dict[str, Any]] = {}
    #: The ``extras`` that a case's data must have.
    needs: ClassVar[tuple[str, ...]] = ()

    def check(self, recipe: Recipe) -> None:
        """Raise ``InputError`` if the method cannot do this task, or a setting is wrong."""
        recipe.estimator()

    @abstractmethod
    def run(self, recipe: Recipe, dataset: Dataset, seeds: Sequence[int]) -> Outcome:
        """Run one start for each seed."""

    def warm_up_data(self, dataset: Dataset) -> Dataset | None:
        """Little enough of the data to load the kernels quickly, or None if there are none."""
        if len(dataset.points) <= _WARM_UP_POINTS:
            return dataset
        return Dataset(dataset.points[picture_rows(len(dataset.points), _WARM_UP_POINTS)])


def picture_rows(n: int, most: int = PICTURE_POINTS) -> np.ndarray:
    """Choose rows at even steps."""
    return np.arange(min(n, most)) * n // max(min(n, most), 1)
