"""Drawn laser scans, in metres, with the true sections that score them."""

from typing import Annotated

import numpy as np
from numpy.random import Generator
from pydantic import Field

from cecx.data.dataset import Dataset
from cecx.data.generators import NotNegative, Positive, check_size, generator
from cecx.simulation.scans import draw_plot
from cecx.support.axes import AXES

_TURNS = 2 * np.pi * np.arange(256) / 256


@generator("forest")
def forest(
    rng: Generator,
    stems: Annotated[int, Field(ge=1, le=10_000)] = 6,
    side: Positive = 8.0,
    radii: tuple[Positive, Positive] = (0.08, 0.25),
    density: Positive = 200.0,
    noise: NotNegative = 0.01,
    slope: NotNegative = 0.2,
    shrubs: Annotated[int, Field(ge=0, le=10_000)] = 4,
    top: Positive = 8.0,
    one_sided: bool = False,
) -> Dataset:
    """A square forest plot on a slope, with its stems' circles at breast height as references."""
    # A tree has at most a few hundred square metres of bark and leaves for each metre of radius.
    check_size(int(density * (side**2 / 8 + stems * (10 + 150 * max(radii)) + 10 * shrubs)), 3)
    scan = draw_plot(
        rng, side, stems, radii=radii, density=density, noise=noise, slope=slope, n_shrubs=shrubs,
        top=top, is_one_sided=one_sided,
    )  # fmt: skip
    circles = [tube.at(level) for tube, level in zip(scan.tubes, scan.levels, strict=True)]
    circle = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
    references = {
        "curves": np.array([centre[:2] + radius * circle for centre, radius in circles]),
        # As for the references of the real plots.
        "tolerances": np.array([max(0.3 * radius, 0.05) for _, radius in circles]),
    }
    return Dataset(scan.points.round(4), columns=AXES, extras=references)
