"""A step of the search stays only while some scene is worse without it.

The diffraction rings hold the nested guesses, a narrow waist the outer boundaries, and a line
across an ellipse the refusal of detours, each in its own test.
"""

import numpy as np
import pytest

from cecx import CurveFinder
from cecx.fitting.curve_scores import match_curves
from cecx.simulation.points import KINDS, draw_scene


def mistakes(points, curves, tolerances, told):
    outlines = [curve.trace() for curve in CurveFinder(**told).fit(points).curves_]
    matches = match_curves(outlines, curves, tolerances)
    return len(curves) - np.sum(matches >= 0) + np.sum(matches < 0)


def simulated(number):
    rng = np.random.default_rng([7, number])
    scene = draw_scene(rng, str(rng.choice(list(KINDS), p=list(KINDS.values()))), 700)
    return scene.points, scene.curves, scene.tolerances, scene.told


@pytest.mark.parametrize(
    ("step", "numbers"),
    [("propose.variants.widened", (84, 366, 451, 561)), ("search.Search._confirm", (59,))],
)
def test_simulated_scenes_are_worse_without_a_step(monkeypatch, step, numbers):
    scenes = [simulated(number) for number in numbers]
    with_it = sum(mistakes(*scene) for scene in scenes)
    monkeypatch.setattr(f"cecx.finding.{step}", lambda *_: [])
    assert sum(mistakes(*scene) for scene in scenes) > with_it


def test_loops_through_points_in_a_row_escape_the_short_cuts_of_clutter(public_data):
    scene = np.load(public_data("../field/lobed-1.npz"))
    assert mistakes(scene["points"], scene["curves"], scene["tolerances"], {}) == 0


def test_rings_that_pass_close_by_each_other_in_space_are_no_surface(public_data):
    scene = np.load(public_data("../field/space-3.npz"))
    assert mistakes(scene["points"], scene["curves"], scene["tolerances"], {}) == 0
