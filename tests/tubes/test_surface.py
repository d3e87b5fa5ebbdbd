"""The kernels of the search and the joint fit, against plain formulas."""

from dataclasses import replace

import numpy as np
import pytest

from cecx.tubes.cloud import Cloud
from cecx.tubes.fitting import _normal_equations
from cecx.tubes.surface import Surface
from cecx.tubes.tracking import _DRIFT, _predict


def test_distances_from_a_leaning_cylinder_are_those_from_its_line():
    points, direction = np.random.default_rng(0).normal(size=(50, 3)), np.array([0.6, -0.3, 1])
    offsets = Surface(-5, 5, np.array([[-3, 1.5, 0.4], [3, -1.5, 0.4]])).offsets(points)
    from_line = np.linalg.norm(np.cross(points, direction), axis=1) / np.linalg.norm(direction)
    assert offsets.distances == pytest.approx(from_line - 0.4)
    assert offsets.levels == pytest.approx(points @ direction / (direction @ direction))


def test_gradients_are_the_differences_of_the_distances():
    surface = Surface(0, 1, np.tile([0, 0, 1, 0.2, -0.1, 0.05, 0.1], (2, 1)))
    angles = np.linspace(0, 6, 20)
    form = 1 + 0.2 * np.cos(2 * angles) - 0.1 * np.sin(2 * angles)
    form += 0.05 * np.cos(3 * angles) + 0.1 * np.sin(3 * angles)
    points = np.c_[np.cos(angles) / form**0.5, np.sin(angles) / form**0.5, angles / 6]
    moved = [replace(surface, knots=surface.knots + step) for step in 1e-6 * np.eye(7)]
    differences = np.transpose([-1e6 * one.offsets(points).distances for one in moved])
    assert surface.offsets(points).gradients == pytest.approx(differences, abs=1e-4)


def test_the_banded_normal_equations_are_the_dense_ones():
    rng = np.random.default_rng(0)
    gradients, (distances, weights, along) = rng.normal(size=(30, 3)), rng.random((3, 30))
    before = rng.integers(3, size=30)
    shares = np.eye(4)[before] * (1 - along[:, None]) + np.eye(4)[before + 1] * along[:, None]
    jacobian = (shares[:, :, None] * gradients[:, None]).reshape(30, 12)
    bands, pull = _normal_equations(gradients, distances, weights, before, along, 4, 0.1)
    lags = np.tile([0.1, 0.1, 0], 4)
    assert pull == pytest.approx(jacobian.T @ (weights * distances) - lags * (weights @ jacobian))
    for k, band in enumerate(bands):
        assert band[: 12 - k] == pytest.approx(np.diag(jacobian.T * weights @ jacobian, k))


def test_the_grid_finds_every_free_point_near_a_bent_tube():
    points = np.random.default_rng(0).normal(size=(20_000, 3))
    points[0] = 1e9
    cloud = Cloud(points)
    cloud.is_free[::3] = False
    surface = Surface(-2, 2, np.array([[-1, 0, 0.3], [0, 0.2, 0.5], [-0.8, 0, 0.4]]))
    levels, distances = surface.distances(points)
    is_near = (distances < 0.2) & (np.abs(levels) < 2) & cloud.is_free
    rows = surface.rows_near(cloud, 0.2, 15_000)
    assert set(np.flatnonzero(is_near[:15_000])) <= set(rows)
    assert cloud.is_free[rows].all()
    assert rows.max() < 15_000
    assert len(rows) < 2 * is_near[:15_000].sum()


def test_a_slab_is_predicted_by_the_kalman_formula():
    cylinder, root = np.array([1, 2, 0.3, -0.1, 0.2]), np.random.default_rng(0).random((5, 5))
    move = np.eye(5)
    move[0, 2] = move[1, 3] = -0.5
    drift = np.diag((_DRIFT * [0.2, 0.2, 1, 1, 0.2]) ** 2 * 0.5 / 0.2 / 2)
    mean, covariance = _predict(cylinder, root @ root.T, -0.5)
    assert mean == pytest.approx(move @ cylinder)
    assert covariance == pytest.approx(move @ (root @ root.T + drift) @ move.T + drift)
