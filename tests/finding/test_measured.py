"""The defaults on measured points, against references that the finder never sees."""

import numpy as np
import pandas as pd
import pytest

from cecx import CurveFinder
from cecx.fitting.curve_scores import match_curves, phase_error


@pytest.fixture
def table(public_data):
    return lambda name: pd.read_csv(public_data(f"measured/points/{name}.csv"))


@pytest.mark.parametrize(
    ("name", "shape", "least_found", "most_wrong"),
    [
        ("stem", "circle", 1, 0),
        ("stem-one-side", "circle", 1, 0),
        ("pine-plot", "circle", 15, 1),
        ("coins", "circle", 24, 2),
        ("diffraction", "ellipse", 15, 1),
    ],
)
def test_the_references_are_found(table, public_data, name, shape, least_found, most_wrong):
    reference = np.load(public_data(f"measured/points/{name}.npz"))
    outlines = [curve.trace() for curve in CurveFinder(shape).fit(table(name)).curves_]
    matches = match_curves(outlines, reference["curves"], reference["tolerances"])
    assert np.sum(matches >= 0) >= least_found
    assert np.sum(matches < 0) <= most_wrong


def test_a_track_is_one_curve_as_long_as_a_lap(table):
    assert CurveFinder().fit(table("kart")).table_["length"].tolist() == pytest.approx(
        [997], rel=0.02
    )


def test_the_phase_of_a_gait_is_the_share_of_the_stride(table):
    gait = table("gait")
    phases = CurveFinder("curve", n_curves=1).fit(gait[["hip", "knee"]]).phases_
    is_placed = ~np.isnan(phases)
    assert is_placed.mean() > 0.95
    assert phase_error(phases[is_placed], gait["true_phase"].to_numpy()[is_placed]) <= 0.06


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("name", "told"),
    [("dense-buttress", {}), ("bicycle-laps", {}), ("resonator", {"shape": "circle"})],
)
def test_a_single_curve_is_found_alone_on_every_seed(public_data, name, told, seed):
    points = pd.read_csv(public_data(f"collections/points/{name}.csv"))
    reference = np.load(public_data(f"collections/points/{name}.npz"))
    (curve,) = CurveFinder(**told, random_state=seed).fit(points).curves_
    assert match_curves([curve.trace()], reference["curves"], reference["tolerances"]) == [0]


def test_an_ellipse_keeps_its_side_where_a_denser_line_crosses_it(public_data):
    scene = np.load(public_data("../field/lumpy-clutter-2.npz"))
    outlines = [curve.trace() for curve in CurveFinder().fit(scene["points"]).curves_]
    assert sorted(match_curves(outlines, scene["curves"], scene["tolerances"])) == [0, 1, 2, 3]
