"""The steps of the search in images, each against plain NumPy or SciPy."""

import numpy as np
import pytest
from scipy import ndimage

from cecx.geometry import closed
from cecx.images.rings import judge
from cecx.images.rings.arcs import arcs_of
from cecx.images.rings.conics import coefficients_of, distance_to, ellipse_through
from cecx.images.rings.edge_maps import BLUR, edge_maps
from cecx.images.rings.features import N_SECTORS, N_SUMMARY, SECTOR_FEATURES, outlines_of
from cecx.images.rings.loops import Loop, sketches_of
from cecx.images.rings.planes import planes_of
from cecx.images.rings.proposals import _partners, propose
from cecx.simulation.ellipses.scenes import KINDS, draw_scene

ELLIPSE = np.array([40.3, 35.1, 25.0, 4.0, 16.0])
Y, X = np.mgrid[:72, :80]


def first_level(shades):
    return next(edge_maps(planes_of(np.uint8(200 * ndimage.gaussian_filter(1.0 * shades, 0.7)))))


def test_the_gradient_is_that_of_the_smoothed_image():
    image = np.random.default_rng(0).integers(256, size=(30, 40), dtype=np.uint8)
    down, across = np.gradient(ndimage.gaussian_filter(1.0 * image, BLUR, mode="nearest", radius=2))
    expected = np.array([across, down, np.hypot(across, down)])[:, 1:-1, 1:-1]
    gradient = next(edge_maps(planes_of(image))).gradient
    assert gradient[:, 1:-1, 1:-1] == pytest.approx(expected, abs=0.01)


def test_an_ellipse_is_traced_fitted_and_measured_from():
    coefficients = coefficients_of(ELLIPSE)
    [outline] = outlines_of(coefficients[None], 40)
    tangents = closed.trace(closed.derivative(coefficients), 40)
    assert outline[:, :2] == pytest.approx(closed.trace(coefficients, 40))
    assert (outline[:, 2:] * tangents).sum(axis=1) == pytest.approx(0, abs=1e-9)
    assert ellipse_through(outline, 15, 0.0, np.empty((5, 6))) == pytest.approx(ELLIPSE)
    for x, y, nx, ny in outline:
        assert distance_to(ELLIPSE, x + nx / 2, y + ny / 2) == pytest.approx(0.5, abs=0.01)


def test_two_overlapping_discs_are_cut_at_their_corners_and_each_proposed():
    level = first_level((np.hypot(X - 27, Y - 36) < 18) | (np.hypot(X - 53, Y - 36) < 18))
    arcs = arcs_of(level)
    for piece in np.flatnonzero(np.bincount(arcs.pieces) > 10):
        assert np.ptp(np.sign(level.points[arcs.pieces == piece, 0][3:-3] - 40)) == 0
    proposed = propose(level, arcs)[:, :5]
    for x in (27, 53):
        assert np.abs(proposed - [x, 36, 18, 0, 18]).max(axis=1).min() < 0.3


def test_the_grid_of_partners_loses_no_pair_and_keeps_their_order():
    rng = np.random.default_rng(0)
    middles, lengths = rng.uniform(0, 2000, (2500, 2)), np.sort(rng.integers(7, 70, 2500))[::-1]
    partners, ranges = _partners(middles, lengths)
    assert np.ptp(ranges, axis=1).sum() < 2500**2 / 2 * 0.7
    for i in range(0, 2500, 20):
        is_near = np.hypot(*(middles - middles[i]).T) <= 2 * (lengths + lengths[i])
        listed = partners[slice(*ranges[i])]
        assert listed[is_near[listed]].tolist() == [j for j in np.flatnonzero(is_near) if j > i]


@pytest.mark.parametrize("way", [1, -1])
def test_a_sketch_follows_its_loop_counter_clockwise(way):
    turns = way * np.linspace(0, 2 * np.pi, 300, endpoint=False)
    points = (30 + 5 * np.cos(3 * turns))[:, None] * np.c_[np.cos(turns), np.sin(turns)]
    [sketch] = sketches_of([Loop(points, points, 0.15, False)])
    assert closed.signed_area(sketch) == pytest.approx(np.pi * (900 + 12.5), rel=0.003)


def test_the_judge_is_a_convolution_round_the_curve():
    rng, layers = np.random.default_rng(0), judge.shipped_weights()
    sectors = rng.random((N_SECTORS, len(SECTOR_FEATURES)), np.float32)
    summary = rng.random(N_SUMMARY, np.float32)

    def beside(rows):
        return np.hstack([np.roll(rows, 1, 0), rows, np.roll(rows, -1, 0)])

    def dense(values, name):
        return values @ layers[f"{name}.weight"] + layers.get(f"{name}.bias", 0)

    rows = (dense(beside(sectors), "first") + dense(summary, "context")).clip(0)
    rows = dense(beside(rows), "second").clip(0)
    hidden = dense(np.r_[rows.mean(0), rows.max(0), summary], "third").clip(0)
    expected = dense(dense(hidden, "fourth").clip(0), "last")
    assert judge.judged(sectors[None], summary[None])[0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_a_scene_follows_from_its_seed(kind):
    first, again, other = (draw_scene(np.random.default_rng(seed), kind) for seed in (1, 1, 2))
    assert np.array_equal(first.pixels, again.pixels)
    assert not np.array_equal(first.pixels, other.pixels)
    assert bool(first.outlines) == (kind not in ("bare", "noise", "specks"))
