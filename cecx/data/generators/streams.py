"""Streams: data sets whose order matters."""

from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from cecx.data.dataset import Dataset
from cecx.data.generators import Count, check_size, generator

_POINTS_PER_TICK, _TICKS_ONE_WAY = 22, 250
_SIGMA, _LEAST_GAP = 0.01, 0.1


@generator("crossing-stream")
def crossing_stream(
    rng: Generator,
    points: Count = 11_000,
    curved: bool = False,
    noise: bool = True,
    mirrored: bool = False,
) -> Dataset:
    """Two clusters that cross on the diagonals of the unit square and return, over noise.

    It is DSD_Benchmark(1) of R's stream. With ``curved``, each cluster is an arc of a parabola.
    With ``mirrored`` too, one arc is upside down, so that the two differ even where they meet.
    The extra "apart" marks the points at which the centres are more than 0.1 apart.
    """
    check_size(points, 2)
    way = 1 - np.abs(np.arange(points) // _POINTS_PER_TICK / _TICKS_ONE_WAY % 2 - 1)
    truth = rng.choice([0, 1, -1], points, p=np.array([10, 10, 2]) / 22 if noise else [0.5, 0.5, 0])
    across = 0.1 + 0.8 * way
    drawn = np.c_[across, np.where(truth == 0, 1 - across, across)]
    if curved:
        along = rng.uniform(-1, 1, points)
        bend = np.where(truth == 1, -0.12, 0.12) if mirrored else 0.12
        drawn += np.c_[0.15 * along, bend * (along**2 - 1 / 3)]
    drawn += rng.normal(0, _SIGMA / 2 if curved else _SIGMA, drawn.shape)
    drawn[truth == -1] = rng.random((np.count_nonzero(truth == -1), 2))
    return Dataset(drawn, truth, ("x", "y"), {"apart": np.abs(1 - 2 * across) > _LEAST_GAP})


@generator("switching-boxes")
def switching_boxes(
    rng: Generator,
    points: Count = 3000,
    boxes: Annotated[int, Field(ge=2, le=100)] = 3,
    dimension: Annotated[int, Field(ge=1, le=1000)] = 8,
    stay: Annotated[float, Field(ge=0, le=1)] = 0.9,
) -> Dataset:
    """Uniform boxes that a Markov chain switches between, in columns of very different units.

    Each column has centres in [0, 1] and half widths in [0.1, 0.3], before it gets its unit.
    """
    check_size(points, dimension)
    centres, half_widths = rng.random((boxes, dimension)), rng.uniform(0.1, 0.3, (boxes, dimension))
    units = 10 ** rng.uniform(0, 2.5, dimension)
    truth = np.cumsum((rng.random(points) > stay) * rng.integers(1, boxes, points)) % boxes
    drawn = centres[truth] + half_widths[truth] * rng.uniform(-1, 1, (points, dimension))
    return Dataset(drawn * units, truth)
