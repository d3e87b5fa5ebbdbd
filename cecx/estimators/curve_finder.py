"""Find and measure the closed curves that are really in some points."""

from __future__ import annotations

from typing import TYPE_CHECKING, Self

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike
from tqdm import tqdm

from cecx.errors import InputError, Notice
from cecx.estimators.base import Labeller, draw_seeds
from cecx.estimators.data_checks import check_magnitude, warn
from cecx.estimators.setting_types import Seed
from cecx.finding.assignment import Assignment, assign
from cecx.finding.curve import REASONS
from cecx.finding.finder import LEAST_TOLD_POINTS, examine
from cecx.finding.known import Known
from cecx.finding.propose.neighbourhoods import LEAST_POINTS
from cecx.finding.table import table_columns, table_rows
from cecx.support import checks
from cecx.support.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

# A fit that ends within this many seconds shows no progress.
_QUIET_SECONDS = 2.0
# Columns that spread this unequally may have different units. The flattest ellipses that are found
# are about ten to one.
_UNLIKE_UNITS = 30
# Fewer points on a near miss do not show a surface: even clutter in space gives as many.
_ON_SURFACE = 25


class CurveFinder(Labeller):
    """Find the circles, ellipses and free closed curves in measured points, and measure them.

    It needs no count, size, noise level or unit. The curves may have gaps, cross, nest and stand
    in clutter, in the plane or in space. A small network, trained on simulated scenes, gives each
    fit its probability of being a real curve. So points without a curve give none.

    Parameters
    ----------
    shape : {"auto", "circle", "ellipse", "curve"}, default="auto"
        "auto" gives each curve the simplest shape that its points allow. "curve" gives Fourier
        curves of whatever order the points pay for.
    radius : pair of float, default=None
        The least and the greatest radius, which is the length over 2π.
    noise : float, default=None
        The standard deviation of the points across a curve, if it is known. By default each curve
        estimates its own.
    n_curves : int, default=None
        The number of curves, if it is known. The best so many are kept, whatever their
        probability. A warning says so if some are unlikely, or if the points fix too few.
    min_probability : float, default=0.5
        The least probability of a curve that is reported. It is not used with ``n_curves``.
    n_jobs : int or None, default=1
        Threads, or -1 for every core. It does not change the result.
    verbose : bool or None, default=None
        Whether a fit of more than two seconds shows its progress on standard error. By default it
        does on a terminal.
    random_state : int, RandomState, Generator or None, default=0
        The source of the proposals.

    Attributes
    ----------
    curves_ : list of FoundCurve
        The curves, the surest first. Each has ``trace(n)`` and ``describe()``.
    rejected_ : list of NearMiss
        Up to 20 curves that were fitted but not reported, the likeliest first. Each has a
        ``probability``, a ``reason``, an ``explanation`` and ``advice``.
    table_ : DataFrame
        One row of measurements for each curve.
    labels_ : ndarray of shape (n_samples,)
        Each row's curve, or -1.
    phases_ : ndarray of shape (n_samples,)
        Each row's place along its curve, in [0, 1), or NaN. On a circle or an ellipse it is the
        share of the length. On a free curve it is the share of the points, and so of the period
        of a cycle that was sampled evenly in time.
    distances_ : ndarray of shape (n_samples,)
        Each row's distance from its curve, or NaN.
    n_curves_ : int
        The number of curves.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they have any.

    References
    ----------
    P. H. S. Torr and A. Zisserman, "MLESAC: A new robust estimator with application to estimating
    image geometry", Computer Vision and Image Understanding 78, 2000, for random proposals that are
    fitted as a mixture with clutter.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import CurveFinder
    >>> rng = np.random.default_rng(0)
    >>> angles = rng.uniform(0, np.pi, 150)
    >>> half_ring = rng.normal(2 * np.c_[np.cos(angles), np.sin(angles)], 0.02)
    >>> finder = CurveFinder().fit(np.vstack([half_ring, rng.uniform(-4, 4, (300, 2))]))
    >>> finder.table_[["shape", "radius", "coverage"]].round(1)
        shape  radius  coverage
    0  circle     2.0       0.5
    """

    min_probability = 0.5  # A finder that was pickled by release 0.2.0 has none of its own.

    def __init__(
        self,
        shape: str = "auto",
        *,
        radius: tuple[float, float] | None = None,
        noise: float | None = None,
        n_curves: int | None = None,
        min_probability: float = 0.5,
        n_jobs: int | None = 1,
        verbose: bool | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.shape = shape
        self.radius = radius
        self.noise = noise
        self.n_curves = n_curves
        self.min_probability = min_probability
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Find the curves.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            Points in any order, with one unit for all columns. A repeated row counts once,
            unless rounding made it. With more than three columns,
            the curves are sought in the three main directions.
        y : None, default=None
            Ignored.

        Returns
        -------
        self : CurveFinder
        """
        self.check_settings()
        rows = self._rows(X, reset=True)
        check_magnitude(rows)
        _check_points(rows, LEAST_TOLD_POINTS if self.n_curves else LEAST_POINTS)
        rng = np.random.default_rng(draw_seeds(self.random_state, 1))
        is_hidden = None if self.verbose is None else not self.verbose
        with tqdm(
            desc="Finding", unit=" steps", delay=_QUIET_SECONDS, disable=is_hidden, leave=False
        ) as bar:
            n_workers = effective_n_jobs(self.n_jobs)
            found = examine(rows, self.known(), rng, None, n_workers, bar.update)
        self.curves_, self.rejected_ = found
        self.labels_, self.phases_, self.distances_ = assign(self.curves_, rows, n_workers)
        self.n_curves_ = len(self.curves_)
        self._comment(rows)
        return self

    def fit_predict(self, X: ArrayLike, y: object = None) -> Ints:
        """Find the curves, and return ``labels_``.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The points, as in ``fit``.
        y : None, default=None
            Ignored.

        Returns
        -------
        labels : ndarray of shape (n_samples,)
            Each point's curve, or -1.
        """
        return self.fit(X).labels_

    def locate(self, X: ArrayLike) -> Assignment:
        """Place new rows on the curves.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_features)
            The rows to place.

        Returns
        -------
        labels, phases, distances : ndarray of shape (n_samples,)
            As ``labels_``, ``phases_`` and ``distances_``.
        """
        rows = self._new_rows(X)
        return assign(self.curves_, rows)

    @property
    def table_(self) -> pd.DataFrame:
        import pandas as pd

        axes = self.n_features_in_, getattr(self, "feature_names_in_", None)
        rows = table_rows([curve.describe() for curve in self.curves_], *axes)
        columns = table_columns(*axes)
        kinds = dict.fromkeys(columns, float) | dict.fromkeys(("label", "order", "n_points"), int)
        return pd.DataFrame(rows, columns=columns).astype(kinds | {"shape": str})

    def check_settings(self) -> None:
        """Raise ``InputError`` for a setting that is wrong whatever the data."""
        self.known()
        if self.n_jobs is not None and checks.whole_number("n_jobs", self.n_jobs, -1024, 1024) == 0:
            raise InputError("n_jobs must not be 0. Give 1, or -1 for every core.")
        if self.verbose is not None:
            checks.flag("verbose", self.verbose)

    def known(self) -> Known:
        """Return the settings that say something of the curves, checked."""
        return Known(self.shape, self.radius, self.noise, self.n_curves, self.min_probability)

    def _comment(self, rows: Floats) -> None:
        """Say where the result is not what the settings or the columns suggest."""
        n_likely = sum(curve.probability >= 0.5 for curve in self.curves_)
        if self.n_curves and n_likely < self.n_curves:
            rest = " The others are the best fits that are left." * (n_likely < self.n_curves_)
            warn(f"The points show only {n_likely} of the {self.n_curves} curves asked for.{rest}")
        if self.curves_:
            return
        spreads = rows.std(axis=0)
        if 0 < _UNLIKE_UNITS * spreads.min() < spreads.max():
            warn(
                f"One column spreads {spreads.max() / spreads.min():,.0f} times as far as another. "
                "Curves are sought with one unit for all columns, so convert any that differs.",
                Notice,
            )
        elif sum(m.reason == "surface" and m.n_points >= _ON_SURFACE for m in self.rejected_) > 1:
            warn(f"The points lie on a surface, and not on rings. {REASONS['surface'][1]}", Notice)

    def _predict(self, rows: Floats) -> Ints:
        return assign(self.curves_, rows).labels


def _check_points(rows: Floats, least: int) -> None:
    """Refuse one column, and say why other points can hold no curve."""
    if rows.shape[1] < 2:
        raise InputError("A closed curve needs at least two columns, but n_features=1.")
    if (count := _count_distinct(rows, least)) < least:
        warn(f"{count} distinct points are too few to show a curve, which takes {least}.")
        return
    offsets = rows - rows.mean(axis=0)
    spectrum = np.linalg.eigvalsh(offsets.T @ offsets)
    if spectrum[-2] <= 1e-14 * spectrum[-1]:
        warn("The points lie on a line, so they hold no closed curve.")
    elif rows.shape[1] > 3:
        warn(
            f"The curves are sought in the three main directions of {rows.shape[1]} columns. "
            "Leave out any column that is no coordinate.",
            Notice,
        )


def _count_distinct(rows: Floats, most: int) -> int:
    """Count no further than ``most``, which the first few rows nearly always reach."""
    seen: set[tuple[float, ...]] = set()
    for row in rows:
        seen.add(tuple(row))
        if len(seen) == most:
            break
    return len(seen)
