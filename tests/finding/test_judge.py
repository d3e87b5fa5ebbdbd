"""The judge's view and network, and the scenes that it learns from."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from cecx.finding.cloud import EVERY_ROW, make_cloud
from cecx.finding.fit.candidate import Candidate
from cecx.finding.fit.conics import CIRCLE, Conic
from cecx.finding.fit.outline import conic_outline
from cecx.finding.judge.context import N_CONTEXT
from cecx.finding.judge.layout import N_CHANNELS, N_PLACES, N_SUMMARIES, OF_ENDS, OF_POINTS
from cecx.finding.judge.network import scores_of, shipped_weights
from cecx.finding.judge.view import Views, views_of
from cecx.simulation.points import KINDS, draw_scene


def view_of_circle(points, centre, radius, sigma, cos=1.0, sin=0.0):
    cloud, frame = make_cloud(points, np.random.default_rng(0))
    middle, size = (*((centre - frame.origin) / frame.scale), 0.0), radius / frame.scale
    conic = Conic(middle, (cos, sin, 0.0), (-sin, cos, 0.0), size, size)
    outline = conic_outline(conic, sigma / frame.scale, CIRCLE, 1)
    views = views_of([Candidate.of(outline, cloud, EVERY_ROW)], cloud, [EVERY_ROW])
    return Views(views.unrolled[0], views.summaries[0])


@pytest.fixture(scope="module")
def arc():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 4, 150)
    points = rng.normal(np.c_[np.cos(angles), np.sin(angles)], 0.03)
    return np.vstack([points, rng.uniform(-2, 2, (200, 2))])


def test_the_strips_hold_the_points_that_a_histogram_gives(arc):
    unrolled = view_of_circle(arc, np.zeros(2), 1.0, 0.03).unrolled
    misses, edges = (np.hypot(*arc.T) - 1) / 0.03, [0, 0.7, 1.4, 2.1, 3, 4.5, 7, 11, 18]
    expected = np.r_[np.histogram(-misses, edges)[0], np.histogram(misses, edges)[0]]
    assert np.expm1(unrolled[:, :16]).sum(axis=0) == pytest.approx(expected, abs=1e-3)


def test_a_line_that_runs_on_is_counted_ahead_of_its_end():
    rng = np.random.default_rng(0)
    angles = np.linspace(0, np.pi, 315)
    line = np.c_[1 + np.linspace(0, 0.5, 90), -np.linspace(0, 0.75, 90)]
    points = rng.normal(np.vstack([np.c_[np.cos(angles), np.sin(angles)], line]), 0.001)
    ends = view_of_circle(points, np.zeros(2), 1.0, 0.002).summaries[OF_ENDS:]
    behind, ahead, aside = np.expm1(2 * ends).reshape(2, 3, 4).sum(axis=2).T
    assert behind == pytest.approx([105, 105], abs=4)  # A chord of one radius spans 60°.
    assert ahead + aside == pytest.approx([90, 0], abs=4)
    assert ahead[0] > 80


def test_the_error_of_the_far_side_is_that_of_a_regression():
    angles = np.linspace(0, np.pi, 200)
    points = np.random.default_rng(0).normal(np.c_[np.cos(angles), np.sin(angles)], 0.02)
    shown = view_of_circle(points, np.zeros(2), 1.0, 0.02).summaries[OF_POINTS + 9]
    terms, far = np.c_[np.ones(200), np.cos(angles), np.sin(angles)], np.array([1, 0, -1])
    error = 0.02 * np.sqrt(far @ np.linalg.solve(terms.T @ terms, far))
    assert np.exp(2 * shown - 3) == pytest.approx(error, rel=0.05)


def test_a_shift_a_turn_and_a_unit_leave_the_view_as_it_is(arc):
    turn, centre = np.array([[0.6, 0.8], [-0.8, 0.6]]), np.array([5e5, 6e6])
    first = view_of_circle(arc, np.zeros(2), 1.0, 0.03)
    second = view_of_circle(40 * arc @ turn + centre, centre, 40.0, 1.2, *turn[0])
    np.testing.assert_allclose(second.unrolled, first.unrolled, atol=0.02)
    np.testing.assert_allclose(second.summaries, first.summaries, atol=0.02)


def test_the_network_does_not_mind_where_a_curve_starts_or_which_way_it_runs():
    rng = np.random.default_rng(0)
    unrolled = rng.random((3, N_PLACES, N_CHANNELS), np.float32)
    summaries = rng.random((3, N_SUMMARIES + N_CONTEXT), np.float32)
    scores = scores_of(unrolled, summaries, shipped_weights())
    other = scores_of(np.roll(unrolled[:, ::-1], 6, axis=1), summaries, shipped_weights())
    np.testing.assert_allclose(other, scores, atol=1e-3)
    assert np.ptp(scores[:, 1]) > 0.01


@pytest.mark.parametrize("kind", KINDS)
def test_a_simulated_scene_has_its_points_along_its_curves(kind):
    for seed in range(5):
        scene = draw_scene(np.random.default_rng(seed), kind, 1000)
        assert np.isfinite(scene.points).all()
        assert (len(scene.curves) == 0) == (kind in ("empty", "surfaces"))
        for label in np.unique(scene.labels[scene.labels >= 0]):
            curve = scene.curves[label]
            distances = KDTree(curve).query(scene.points[scene.labels == label])[0]
            side = np.linalg.norm(curve[1] - curve[0])
            assert np.median(distances) < 3 * scene.sigmas[label] + 2 * side
