"""The base of every estimator, and the one that owns restarts."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_array, check_is_fitted, check_random_state, validate_data

from cecx.errors import InputError
from cecx.estimators.data_checks import check_magnitude, row_weights, warn
from cecx.estimators.far_rows import Remedies, warn_of_far_rows
from cecx.estimators.setting_types import Seed
from cecx.numerics.sample import Sample, merge_repeats
from cecx.search.interrupts import interruptible
from cecx.search.restarts import Result, Start, best_of
from cecx.support import checks
from cecx.support.arrays import Floats, Ints

#: One fit keeps a seed and a criterion for each start, which at this count take about 1 GB.
MAX_STARTS = 2**24
# The public methods that run kernels. The others reach them only through these.
_COMPUTING = (
    "fit", "fit_starts", "partial_fit", "predict", "predict_proba", "score_samples", "locate",
)  # fmt: skip


def draw_seeds(random_state: Seed, count: int) -> list[int]:
    """Draw one seed for each start. Fewer starts get a prefix of the same seeds."""
    if isinstance(random_state, np.random.Generator):
        return random_state.integers(2**63 - 1, size=count).tolist()
    if random_state is not None and not isinstance(random_state, np.random.RandomState):
        checks.whole_number("random_state", random_state, least=0, most=2**32 - 1)
    return check_random_state(random_state).randint(2**63 - 1, size=count, dtype=np.int64).tolist()


@dataclass(frozen=True)
class NamedRows:
    """Points with their columns' names. It stands for a DataFrame, and needs no pandas."""

    points: Floats
    columns: Sequence[str]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        return np.array(self.points, dtype, copy=copy)


class Labelled(NamedTuple):
    """The points that a fit searched on."""

    sample: Sample
    #: Each row's index in the sample, or -1 if its weight is zero.
    positions: Ints
    #: The label of each point of the sample.
    labels: Ints


class Labeller(BaseEstimator, ABC):
    """What every estimator of cecx does: check its settings and its rows, and label new rows."""

    random_state: Seed

    def __init_subclass__(cls, **kwargs: Any) -> None:
        """Make Ctrl-C a ``KeyboardInterrupt`` in every estimator, also inside a kernel."""
        for name in _COMPUTING:
            if inspect.isfunction(method := vars(cls).get(name)):
                setattr(cls, name, interruptible(method))
        super().__init_subclass__(**kwargs)

    @interruptible
    def predict(self, X: ArrayLike) -> Ints:
        """Label new rows, with clusters numbered as in ``labels_``.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The rows to label.

        Returns
        -------
        labels : ndarray of shape (n_samples,)
            Each row's cluster, or -1 for a background.
        """
        return self._predict(self._new_rows(X))

    @abstractmethod
    def check_settings(self) -> None:
        """Raise ``InputError`` for a setting that is wrong whatever the data."""

    @abstractmethod
    def _predict(self, rows: Floats) -> Ints:
        """Label rows that have been validated."""

    def _rows(self, X: ArrayLike, reset: bool) -> Floats:
        if not isinstance(X, NamedRows):
            rows = validate_data(self, X, dtype=np.float64, order="C", reset=reset)
        elif reset:
            rows = validate_data(self, X.points, dtype=np.float64, order="C")
            self.feature_names_in_ = np.array(X.columns, dtype=object)
        elif list(X.columns) == (names := self._column_names()):
            rows = check_array(X.points, dtype=np.float64, order="C", input_name="X")
        else:
            raise InputError(f"The model was fitted to the columns {names}, not {list(X.columns)}.")
        return np.require(rows, requirements="W")  # One array type, one compilation.

    def _new_rows(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        check_magnitude(rows := self._rows(X, reset=False), may_be_tiny=True)
        return rows

    def _column_names(self) -> list[str]:
        return list(getattr(self, "feature_names_in_", ()))


class Clusterer(ClusterMixin, Labeller):
    """An estimator that parts any points into clusters, in batch or on a stream."""


class MultiStartClusterer(Clusterer, Generic[Result]):
    """A clusterer that keeps the best of ``n_init`` independent starts."""

    n_init: int | str
    max_iter: int
    n_jobs: int | None

    def fit(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster the rows of X.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The points. Their order does not matter.
        y : None, default=None
            Ignored.
        sample_weight : array-like of shape (n_samples,), default=None
            Counts: a weight of 2 gives exactly the result of a repeated row.

        Returns
        -------
        self : object
            The fitted estimator.

        Warns
        -----
        ConvergenceWarning
            If ``max_iter`` ended the best start.
        DataWarning
            If some starts failed, or the data does not suit the model. It names the way out.
        """
        seeds = draw_seeds(self.random_state, self.count_starts())
        labelled = self._fit(X, seeds, sample_weight)
        self._warn_of_starts()
        self._warn_of_result(labelled)
        return self

    def count_starts(self) -> int:
        """Return the number of starts that ``fit`` makes."""
        return checks.whole_number("n_init", self.n_init, most=MAX_STARTS)

    def fit_starts(
        self, X: ArrayLike, seeds: Sequence[int], sample_weight: ArrayLike | None = None
    ) -> Self:
        """Fit with one start for each seed, in place of ``n_init`` and ``random_state``.

        This is for running a fit's starts in parts. A part's best may be a poor one, so there
        is no warning about it: read ``start_criteria_`` and ``start_converged_``.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The points.
        seeds : sequence of int
            The seed of each start.
        sample_weight : array-like of shape (n_samples,), default=None
            Counts, as in ``fit``.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        self._fit(X, seeds, sample_weight)
        return self

    def _fit(self, X: ArrayLike, seeds: Sequence[int], sample_weight: ArrayLike | None) -> Labelled:
        self.check_settings()
        rows = self._rows(X, reset=True)
        check_magnitude(rows)
        sample, positions = self._sample_of(rows, row_weights(sample_weight, len(rows)))
        starts = best_of(self._plan_start(sample, positions), seeds, self.n_jobs)
        assert starts.best is not None
        self.start_criteria_ = starts.criteria
        self.start_error_ = starts.first_error
        self.start_converged_ = starts.converged
        self.converged_ = bool(starts.converged[np.nanargmin(starts.criteria)])
        labels = self._adopt(starts.best, sample, positions)
        self.labels_ = labels[positions]
        if (weightless := positions < 0).any():
            self.labels_[weightless] = self._predict(rows[weightless])
        return Labelled(sample, positions, labels)

    def _warn_of_starts(self) -> None:
        if n_failed := np.count_nonzero(np.isnan(self.start_criteria_)):
            total = len(self.start_criteria_)
            warn(f"{n_failed} of {total} starts failed, the first with {self.start_error_}")
        if not self.converged_ and self.max_iter > 0:  # Zero asks for the initial partition.
            warn(
                f"The best start had not converged after max_iter={self.max_iter} iterations. "
                "Raise max_iter.",
                ConvergenceWarning,
            )

    def _warn_of_result(self, labelled: Labelled) -> None:
        """Warn where the best result is unlikely to be what the user wants."""
        if not warn_of_far_rows(*labelled, self._column_names(), self._remedies(labelled.sample)):
            self._warn_of_shapes(labelled)  # Far rows would be the cause of any poor shape.

    def _warn_of_shapes(self, labelled: Labelled) -> None:
        """Warn of clusters whose points do not have the shape that was fitted to them."""

    def _remedies(self, sample: Sample) -> Remedies:
        return Remedies()

    def _sample_of(self, rows: Floats, weights: Floats) -> tuple[Sample, Ints]:
        """Return the points to search on, and each row's index among them or -1."""
        return merge_repeats(rows, weights)

    @abstractmethod
    def _plan_start(self, sample: Sample, positions: Ints) -> Start[Result]:
        """Do the work that all starts share, and return the function that runs one."""

    @abstractmethod
    def _adopt(self, result: Result, sample: Sample, positions: Ints) -> Ints:
        """Set the fitted attributes from the best start, and return the sample's labels."""
