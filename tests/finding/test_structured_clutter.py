"""Lines, blobs and other curves, which a curve must neither borrow from nor be made of."""

import numpy as np
import pytest

from cecx import CurveFinder
from cecx.finding.fit.band import Band, share_out
from cecx.geometry.projection import hausdorff

STEPS = np.linspace(0, 2 * np.pi, 256, endpoint=False)
TRIANGLE = np.array([[0, 0], [4, 0], [1.5, 3.5], [0, 0]])


def ring(angles, axes=1.0, centre=(0, 0)):
    return np.c_[np.cos(angles), np.sin(angles)] * axes + centre


def sides(rng, corners, n, beyond=0.0):
    """Points on each side of a path, and on its line for this share of it beyond both ends."""
    shares = rng.uniform(-beyond, 1 + beyond, (n, len(corners) - 1, 1))
    return (corners[:-1] + shares * np.diff(corners, axis=0)).reshape(-1, 2)


def assert_only(points, outlines, tolerance):
    curves = CurveFinder().fit(points).curves_
    assert len(curves) == len(outlines)
    for outline in outlines:
        assert min(hausdorff(curve.trace(), outline) for curve in curves) < tolerance


@pytest.mark.parametrize("seed", range(3))
def test_a_triangle_is_a_curve_and_three_lines_that_cross_are_none(seed):
    rng = np.random.default_rng(seed)
    clutter = rng.uniform(-2, 6, (100, 2))
    closed, crossing = (rng.normal(sides(rng, TRIANGLE, 200, beyond), 0.02) for beyond in (0, 0.4))
    assert_only(np.vstack([closed, clutter]), [TRIANGLE[:3]], 0.25)
    assert_only(np.vstack([crossing, clutter]), [], 0)


@pytest.mark.parametrize("seed", range(3))
def test_an_arc_does_not_bend_to_a_line_beside_it(seed):
    rng = np.random.default_rng(seed)
    arc = ring(rng.uniform(0.2 * np.pi, 0.9 * np.pi, 120), 1.2)
    line = sides(rng, np.array([[-1.6, -2.0], [-1.9, 3.0]]), 200)
    assert_only(rng.normal(np.vstack([arc, line]), 0.015), [ring(STEPS, 1.2)], 0.1)


def test_discs_on_a_grid_are_no_ring():
    rng = np.random.default_rng(0)
    centres = 3 * np.indices((4, 4)).reshape(2, -1).T.repeat(200, axis=0)
    radii = 0.8 * np.sqrt(rng.random((len(centres), 1)))
    assert_only(ring(rng.uniform(0, 2 * np.pi, len(centres)), radii, centres), [], 0)


@pytest.mark.parametrize("seed", range(3))
def test_two_arcs_are_one_ellipse_only_if_one_fits_both(seed):
    rng = np.random.default_rng(seed)
    angles = np.r_[rng.uniform(-2.7, -0.45, 100), rng.uniform(1.25, 1.8, 25)]
    assert_only(rng.normal(ring(angles, [1.2, 0.9]), 0.01), [ring(STEPS, [1.2, 0.9])], 0.05)
    ends = [ring(rng.uniform(-1.1, 1.1, 120) + turn, 0.8, (x, 0)) for turn, x in ((0, 1), (3, -1))]
    circles = [ring(STEPS, 0.8, (x, 0)) for x in (1, -1)]
    assert_only(rng.normal(np.vstack(ends), 0.012), circles, 0.08)


def test_a_crowd_on_both_sides_takes_the_credit_for_the_points_between():
    rng = np.random.default_rng(0)
    places = np.r_[rng.uniform(0, 0.5, 200), rng.uniform(0.7, 0.75, 100)]
    across = np.r_[rng.normal(0, 0.01, 200), rng.uniform(-0.06, 0.06, 100)]
    weights = share_out(Band(np.arange(300), places, across, np.zeros(300)), 0.01, 1.0, 1).weights
    assert weights[:200].mean() > 0.75
    assert weights[200:][np.abs(across[200:]) < 0.01].mean() < 0.5
