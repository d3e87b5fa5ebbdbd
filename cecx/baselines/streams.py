"""Rivals on streams, behind ``partial_fit`` and ``predict``."""

from abc import ABC, abstractmethod
from typing import Protocol, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator
from sklearn.cluster import KMeans

from cecx.errors import import_extra
from cecx.support import checks
from cecx.support.arrays import Floats, Ints

# Every batch is fitted anew, so a few starts each are enough to keep a poor one from lasting.
_WINDOW_STARTS = 3


class _StreamRival(BaseEstimator, ABC):
    def fit(self, X: ArrayLike, y: None = None) -> Self:
        """Forget everything, and learn from the rows in order.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The whole stream.
        y : None, default=None
            Ignored.

        Returns
        -------
        self : object
            The estimator.
        """
        for name in ("recent_", "centres_", "model_", "_begun_with"):
            self.__dict__.pop(name, None)
        return self.partial_fit(X)

    def partial_fit(self, X: ArrayLike, y: None = None) -> Self:
        """Learn from the rows in order.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The stream's next rows.
        y : None, default=None
            Ignored.

        Returns
        -------
        self : object
            The estimator.
        """
        settings = self._fixed_settings()
        checks.unchanged(self.__dict__.setdefault("_begun_with", settings), settings)
        self._learn(np.asarray(X, np.float64))
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """Label rows by the current clusters, without learning from them.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The rows to label.

        Returns
        -------
        labels : ndarray of shape (n_samples,)
            Each row's cluster.
        """
        return self._predict(np.asarray(X, np.float64))

    @abstractmethod
    def _fixed_settings(self) -> dict[str, object]:
        """The settings that cannot change once the stream has begun."""

    @abstractmethod
    def _learn(self, rows: Floats) -> None: ...

    @abstractmethod
    def _predict(self, rows: Floats) -> Ints: ...


class WindowKMeans(_StreamRival):
    """k-means on a stream's latest rows, fitted again after every batch.

    Each cluster takes the label of the matching one before it.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters.
    window : int, default=100
        The number of latest rows that are kept.
    standardise : bool, default=False
        Whether to divide each column by its standard deviation in the window.
    random_state : int, RandomState or None, default=None
        The seed. An int gives the same result each time.

    Attributes
    ----------
    centres_ : ndarray of shape (n_clusters, n_features)
        The clusters' means.
    recent_ : ndarray of shape (n_rows, n_features)
        The rows in the window.
    scale_ : float or ndarray of shape (n_features,)
        What the columns are divided by.

    References
    ----------
    Arthur and Vassilvitskii, "k-means++: the advantages of careful seeding", 2007.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx.baselines import WindowKMeans
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(rng.choice([0, 10], (600, 1)), size=(600, 2))
    >>> model = WindowKMeans(2, random_state=0).partial_fit(X)
    >>> sorted(model.predict([[0, 0], [10, 10]]).tolist())
    [0, 1]
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        window: int = 100,
        standardise: bool = False,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.window = window
        self.standardise = standardise
        self.random_state = random_state

    def check_settings(self) -> None:
        """Raise ``InputError`` for a setting that is wrong whatever the data."""
        least = checks.whole_number("n_clusters", self.n_clusters)
        checks.whole_number("window", self.window, least)

    def _fixed_settings(self) -> dict[str, object]:
        return {"n_clusters": self.n_clusters}

    def _learn(self, rows: Floats) -> None:
        self.recent_: Floats = np.vstack([getattr(self, "recent_", rows[:0]), rows])[-self.window :]
        self.scale_ = self.recent_.std(axis=0) + 1e-300 if self.standardise else 1.0
        model = KMeans(self.n_clusters, n_init=_WINDOW_STARTS, random_state=self.random_state)
        centres = model.fit(self.recent_ / self.scale_).cluster_centers_
        if hasattr(self, "centres_"):
            centres = centres[linear_sum_assignment(cdist(self.centres_ / self.scale_, centres))[1]]
        self.centres_: Floats = centres * self.scale_

    def _predict(self, rows: Floats) -> Ints:
        return cdist(rows / self.scale_, self.centres_ / self.scale_).argmin(axis=1)


class _RiverModel(Protocol):
    def learn_one(self, x: dict[int, float]) -> None: ...

    def predict_one(self, x: dict[int, float]) -> int: ...


class RiverClusterer(_StreamRival):
    """One of river's clusterers of streams.

    It needs the ``streams`` extra.

    Parameters
    ----------
    algorithm : {"DBSTREAM", "DenStream", "CluStream"}, default="DBSTREAM"
        The class in ``river.cluster``.
    settings : dict or None, default=None
        That class's own arguments.
    random_state : int or None, default=None
        The seed of CluStream. The others are deterministic.

    Attributes
    ----------
    model_ : object
        river's model.

    References
    ----------
    Montiel and others, "River: machine learning for streaming data in Python", 2021.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx.baselines import RiverClusterer
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(rng.choice([0, 10], (600, 1)), size=(600, 2))
    >>> model = RiverClusterer(settings={"clustering_threshold": 4.0}).partial_fit(X)
    >>> len(set(model.predict([[0, 0], [10, 10]])))
    2
    """

    def __init__(
        self,
        algorithm: str = "DBSTREAM",
        *,
        settings: dict[str, object] | None = None,
        random_state: int | None = None,
    ) -> None:
        self.algorithm = algorithm
        self.settings = settings
        self.random_state = random_state

    def check_settings(self) -> None:
        """Raise for a setting that is wrong whatever the data."""
        self._new_model()

    def _new_model(self) -> _RiverModel:
        name = checks.one_of("algorithm", self.algorithm, ("DBSTREAM", "DenStream", "CluStream"))
        seed = {"seed": self.random_state} if name == "CluStream" else {}
        return getattr(import_extra("river.cluster", "streams"), name)(
            **seed, **self.settings or {}
        )

    def _fixed_settings(self) -> dict[str, object]:
        return {"algorithm": self.algorithm, "settings": dict(self.settings or {})}

    def _learn(self, rows: Floats) -> None:
        if not hasattr(self, "model_"):
            self.model_ = self._new_model()
        for row in rows.tolist():
            self.model_.learn_one(dict(enumerate(row)))

    def _predict(self, rows: Floats) -> Ints:
        return np.array([self.model_.predict_one(dict(enumerate(row))) for row in rows.tolist()])
