"""Find and measure the stems, pipes, poles and tunnels of a scan."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Self

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import ArrayLike
from tqdm import tqdm

from cecx.errors import InputError, Notice
from cecx.estimators.base import Labeller, draw_seeds
from cecx.estimators.data_checks import check_magnitude, warn
from cecx.estimators.setting_types import Seed
from cecx.finding.finder import Known
from cecx.support import checks
from cecx.support.arrays import Bools, Floats, Ints
from cecx.support.axes import AXES
from cecx.tubes import table
from cecx.tubes.finder import Request, find_tubes
from cecx.tubes.search import Result
from cecx.tubes.tube import label_points

if TYPE_CHECKING:
    import pandas as pd

_QUIET_SECONDS = 2.0  # A fit that ends within this many seconds shows no progress.


class TubeFinder(Labeller):
    """Find the stems, pipes, poles and tunnels in a point cloud, and measure their sections.

    A tube is a run of closed sections along a smooth line, which may lean, bend and taper. All of
    its sections are fitted together, each square to that line, so those that are sparse or hidden
    are still measured. It needs no count, size, noise level or unit.

    Parameters
    ----------
    shape : {"auto", "circle", "ellipse", "curve"}, default="auto"
        The shape of the sections. "auto" gives circles with ``ground``. Without it, a tube that
        is seen from all round and is plainly not round gets an ellipse or a free curve.
    ground : bool, default=False
        Whether to find the terrain, measure heights from it, and keep only what stands on it.
    axis : {"x", "y", "z"}, default="z"
        The column that the tubes run along, within 60°. With ``ground`` it points up.
    at : float, default=None
        Where each tube's centre and radius are taken: a height with ``ground``, and otherwise a
        coordinate along the axis. By default it is the tube's middle.
    step : float, default=None
        The distance along the axis between the sections that are listed. It does not change the
        fit. By default it is a round number near the tubes' diameter.
    radius : pair of float, default=None
        The least and the greatest radius.
    min_probability : float, default=0.5
        The least probability of a tube that is reported.
    n_jobs : int or None, default=1
        Workers for the tiles of a large scan, or -1 for every core. They come from joblib's
        current backend, and do not change the result.
    verbose : bool or None, default=None
        Whether a fit of more than two seconds shows its progress on standard error. By default it
        does on a terminal.
    random_state : int, RandomState, Generator or None, default=0
        The source of the samples in which tubes are first sought.

    Attributes
    ----------
    tubes_ : list of FoundTube
        The tubes, in the order of their x. Each has ``outlines()`` and ``describe()``.
    table_ : DataFrame
        One row for each tube.
    sections_ : DataFrame
        One row for each section, which says whether it was seen or bridged.
    labels_ : ndarray of shape (n_samples,)
        Each point's tube, or -1.
    terrain_ : Terrain or None
        The ground, which ``heights`` measures from.
    placement_ : Placement
        The coordinates in which the terrain and the tubes' surfaces are kept.
    n_tubes_ : int
        The number of tubes.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        Their names, if they have any.

    References
    ----------
    P. Eilers and B. Marx, "Flexible smoothing with B-splines and penalties", Statistical Science,
    1996, for the kind of fit.

    Examples
    --------
    >>> import numpy as np
    >>> from cecx import TubeFinder
    >>> rng = np.random.default_rng(0)
    >>> angles, z = rng.uniform(0, np.pi, 3000), rng.uniform(0, 3, 3000)
    >>> half_pipe = rng.normal(np.c_[0.2 * np.cos(angles), 0.2 * np.sin(angles), z], 0.003)
    >>> TubeFinder().fit(half_pipe).table_[["diameter", "length"]].round(1)
       diameter  length
    0       0.4     3.0
    """

    def __init__(
        self,
        shape: str = "auto",
        *,
        ground: bool = False,
        axis: str = "z",
        at: float | None = None,
        step: float | None = None,
        radius: tuple[float, float] | None = None,
        min_probability: float = 0.5,
        n_jobs: int | None = 1,
        verbose: bool | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.shape = shape
        self.ground = ground
        self.axis = axis
        self.at = at
        self.step = step
        self.radius = radius
        self.min_probability = min_probability
        self.n_jobs = n_jobs
        self.verbose = verbose
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, is_ground: ArrayLike | None = None) -> Self:
        """Find the tubes.

        Parameters
        ----------
        X : array-like of shape (n_samples, 3)
            The points' x, y and z, in any order and in one unit. A repeated row counts once.
        y : None, default=None
            Ignored.
        is_ground : array-like of shape (n_samples,), default=None
            True for the points that are known to be ground. With ``ground``, the terrain is laid
            through these.

        Returns
        -------
        self : TubeFinder
        """
        self.check_settings()
        rows = self._rows(X, reset=True)
        check_magnitude(rows)
        _check_solid(rows)
        request = self._request()._replace(seed=draw_seeds(self.random_state, 1)[0])
        self.tubes_, self.labels_, self.terrain_, self.placement_ = find_tubes(
            rows, request, _ground_mask(is_ground, len(rows)), self._run, lambda s: warn(s, Notice)
        )
        self.n_tubes_ = len(self.tubes_)
        return self

    def fit_predict(self, X: ArrayLike, y: object = None) -> Ints:
        """Find the tubes, and return ``labels_``.

        Parameters
        ----------
        X : array-like of shape (n_samples, 3)
            The points, as in ``fit``.
        y : None, default=None
            Ignored.

        Returns
        -------
        labels : ndarray of shape (n_samples,)
            Each point's tube, or -1.
        """
        return self.fit(X).labels_

    def heights(self, X: ArrayLike) -> Floats:
        """Measure points from the ground under each.

        Parameters
        ----------
        X : array-like of shape (n_samples, 3)
            The points.

        Returns
        -------
        heights : ndarray of shape (n_samples,)
            Without ``ground``, these are the coordinates along the axis.
        """
        rows = self._new_rows(X)
        if self.terrain_ is None:
            return rows[:, self.placement_.axis].copy()
        local = self.placement_.to_local(rows)
        return local[:, 2] - self.terrain_.at(local)

    @property
    def table_(self) -> pd.DataFrame:
        rows = table.tube_rows(tube.describe() for tube in self.tubes_)
        return _frame(rows, table.TUBE_COLUMNS)

    @property
    def sections_(self) -> pd.DataFrame:
        rows = table.section_rows(tube.describe() for tube in self.tubes_)
        return _frame(rows, table.SECTION_COLUMNS)

    def check_settings(self) -> None:
        """Raise ``InputError`` for a setting that is wrong whatever the data."""
        self._request()
        if self.n_jobs is not None and checks.whole_number("n_jobs", self.n_jobs, -1024, 1024) == 0:
            raise InputError("n_jobs must not be 0. Give 1, or -1 for every core.")
        if self.verbose is not None:
            checks.flag("verbose", self.verbose)

    def _request(self) -> Request:
        known = Known(self.shape, self.radius, min_probability=self.min_probability)
        ground = checks.flag("ground", self.ground)
        return Request(
            known.shape,
            ground,
            AXES.index(checks.one_of("axis", self.axis, AXES)),
            None
            if self.at is None
            else checks.real_number("at", self.at, 0 if ground else -np.inf),
            None if self.step is None else checks.positive_number("step", self.step),
            known.radius,
            known.min_probability,
        )

    def _run(self, jobs: Iterable[Callable[[], Result]], count: int) -> Iterator[Result]:
        size = min(effective_n_jobs(self.n_jobs), count)
        workers = Parallel(size, return_as="generator", batch_size=1, max_nbytes=None)
        yield from tqdm(
            workers(delayed(job)() for job in jobs),
            total=count,
            unit="tile",
            delay=_QUIET_SECONDS,
            disable=None if self.verbose is None else not self.verbose,
            leave=False,
        )

    def _predict(self, rows: Floats) -> Ints:
        return label_points(self.tubes_, rows)


def _frame(rows: list[list[object]], columns: tuple[str, ...]) -> pd.DataFrame:
    import pandas as pd

    kinds = {"label": int, "n_points": int, "seen": bool, "shape": str}
    return pd.DataFrame(rows, columns=columns).astype({c: kinds.get(c, float) for c in columns})


def _check_solid(rows: Floats) -> None:
    slices = "For the curves in a slice, use cecx find (CurveFinder)."
    if rows.shape[1] != 3:
        advice = slices if rows.shape[1] < 3 else "Pick them with --columns."
        raise InputError(f"Tubes need three columns, x, y and z, not {rows.shape[1]}. {advice}")
    if len(rows) < 4:
        raise InputError(f"There are too few points to show a tube: {len(rows)}.")
    sample = rows[:: len(rows) // 1_000_000 + 1]
    spectrum = np.linalg.eigvalsh(np.cov((sample - sample[0]).T))
    if spectrum[0] <= 1e-14 * spectrum[2]:
        raise InputError(f"The points are flat, so they hold no tube. {slices}")


def _ground_mask(is_ground: ArrayLike | None, count: int) -> Bools | None:
    if is_ground is None:
        return None
    mask = np.asarray(is_ground)
    if mask.dtype != bool or mask.shape != (count,):
        raise InputError(f"is_ground must be true or false for each of the {count:,} points.")
    return mask if mask.any() else None
