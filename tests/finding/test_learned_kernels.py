import numpy as np
import pytest
from scipy.spatial.distance import cdist

from cecx.finding.learned.cloud import make_cloud
from cecx.finding.learned.fit import conics, series
from cecx.finding.learned.propose.boundaries import outer_boundaries
from cecx.geometry import closed

TILTED = conics.Conic((0.1, 0.0, 0.2), (0.6, 0.0, 0.8), (0.0, 1.0, 0.0), 1.2, 0.7)


def noisy_circle(rng, n, sigma):
    angles = rng.uniform(0, 2 * np.pi, n)
    return rng.normal(np.c_[np.cos(angles), np.sin(angles)], sigma)


def test_a_free_curve_locates_points_as_a_fine_polygon_does():
    rng = np.random.default_rng(0)
    cloud, _ = make_cloud(rng.normal(size=(2000, 3)), rng)
    coefficients = np.vstack([conics.coefficients_of(TILTED), rng.normal(0, 0.04, (4, 3))])
    polygon, path = closed.trace(coefficients, 4000), series.path_of(coefficients)
    sides = np.linalg.norm(np.roll(polygon, -1, axis=0) - polygon, axis=1)
    distances = cdist(cloud.points, polygon)
    band = series.locate(cloud, np.arange(2000), coefficients, path, 0.25)[0]
    assert path.length == pytest.approx(sides.sum(), rel=1e-5)
    assert band.rows.tolist() == np.flatnonzero(distances.min(axis=1) < 0.25).tolist()
    distances = distances[band.rows]
    assert np.hypot(band.across, band.above) == pytest.approx(distances.min(axis=1), abs=1e-4)
    places = (np.cumsum(sides) / sides.sum())[distances.argmin(axis=1)]
    assert np.abs((band.places - places + 0.5) % 1 - 0.5).max() < 2e-3


def test_a_place_on_a_circle_is_its_angle():
    rng = np.random.default_rng(0)
    cloud, _ = make_cloud(rng.normal(size=(500, 2)), rng)
    circle = conics.Conic((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 1.0, 1.0)
    angles = np.arctan2(cloud.points[:, 1], cloud.points[:, 0]) % (2 * np.pi)
    places = conics.locate(cloud, np.arange(500), circle)[0].places
    assert 2 * np.pi * places == pytest.approx(angles, abs=1e-5)


def test_the_outer_boundary_goes_round_both_lobes_of_a_pinched_circuit():
    rng = np.random.default_rng(0)
    lobes = [noisy_circle(rng, 300, 0.03) + np.array([x, 0]) for x in (-1, 1)]
    points = np.vstack(lobes)
    x, y = points[next(outer_boundaries(points))].T
    assert (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 == pytest.approx(2 * np.pi, rel=0.15)
    assert not list(outer_boundaries(rng.random((600, 2))))
