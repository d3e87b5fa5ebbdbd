"""What the user knows of the curves, checked."""

from numbers import Real
from typing import Literal, NamedTuple, Self, cast, get_args

import numpy as np

from cecx.errors import InputError
from cecx.support import checks

Wanted = Literal["auto", "circle", "ellipse", "curve"]


class _Fields(NamedTuple):
    shape: Wanted
    radius: tuple[float, float]
    noise: float | None
    n_curves: int | None
    min_probability: float


class Known(_Fields):
    """What the user knows of the curves, as ``CurveFinder`` takes it. A bad value is refused."""

    __slots__ = ()

    def __new__(
        cls,
        shape: str = "auto",
        radius: tuple[float, float] | None = None,
        noise: float | None = None,
        n_curves: int | None = None,
        min_probability: float = 0.5,
    ) -> Self:
        return super().__new__(
            cls,
            cast(Wanted, checks.one_of("shape", shape, get_args(Wanted))),
            (0.0, np.inf) if radius is None else _radius_bounds(radius),
            None if noise is None else checks.positive_number("noise", noise),
            None if n_curves is None else checks.whole_number("n_curves", n_curves),
            _probability(min_probability),
        )


def _radius_bounds(radius: object) -> tuple[float, float]:
    pair = list(radius) if isinstance(radius, tuple | list | np.ndarray) and np.ndim(radius) else []
    if len(pair) != 2 or not all(isinstance(x, Real) for x in pair) or not 0 <= pair[0] < pair[1]:
        raise InputError(
            f"radius must be a pair of bounds with 0 <= least < greatest, not {radius!r}."
        )
    return float(pair[0]), float(pair[1])


def _probability(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"min_probability must be a number from 0 to 1, not {value!r}.")
    return float(value)
