"""Thick, sparse, rounded and exact points, what the user tells, and what is no closed curve."""

import numpy as np
import pytest
from scipy.optimize import least_squares

from cecx import CurveFinder, load_model, save_model
from cecx.errors import DataWarning, Notice
from cecx.geometry.projection import hausdorff

STEPS = np.linspace(0, 2 * np.pi, 256, endpoint=False)


def ring(angles, radius=1.0):
    return np.c_[radius * np.cos(angles), radius * np.sin(angles)]


def noisy_ring(rng, n, sigma, span=2 * np.pi):
    return rng.normal(ring(rng.uniform(0, span, n)), sigma)


def radii(finder):
    return finder.table_["radius"].to_numpy()


@pytest.mark.parametrize(("n", "sigma"), [(15, 0.1), (50, 0.25)])
def test_a_sparse_or_thick_ring_is_found_in_most_draws(n, sigma):
    rng = np.random.default_rng(0)
    found = [radii(CurveFinder().fit(noisy_ring(rng, n, sigma))) for _ in range(10)]
    assert sum(len(each) == 1 and abs(each[0] - 1) < 0.2 for each in found) >= 7


def test_a_thick_ring_has_no_bias():
    rng = np.random.default_rng(0)
    found = [radii(CurveFinder("circle").fit(noisy_ring(rng, 1500, 0.3))) for _ in range(4)]
    assert np.mean(found) == pytest.approx(1, abs=0.012)  # Three standard errors.


def test_stems_of_a_few_cells_are_found_on_a_grid():
    rng = np.random.default_rng(0)
    sizes = [0.03, 0.04, 0.08, 0.15]
    stems = [size * noisy_ring(rng, 400, 0.005 / size) + [i, 0] for i, size in enumerate(sizes)]
    found = CurveFinder().fit(np.vstack(stems).round(2))
    assert np.sort(radii(found)) == pytest.approx(sizes, abs=0.002)


def test_an_exact_square_is_found():
    square = ring(STEPS) / np.abs(ring(STEPS)).max(axis=1, keepdims=True)
    along = np.random.default_rng(0).uniform(-1, 1, 1500) + 1j
    points = along * 1j ** np.arange(1500)
    (curve,) = CurveFinder().fit(np.c_[points.real, points.imag]).curves_
    assert hausdorff(curve.trace(1024), square) < 0.05


@pytest.mark.parametrize("seed", range(2))
def test_a_circuit_with_a_narrow_waist_is_one_curve(seed):
    def circuit(angles):
        pinch = 1 - 0.92 * np.exp(-((np.cos(angles) / 0.3) ** 2))
        return np.c_[2 * np.cos(angles), np.sin(angles) * pinch]

    rng = np.random.default_rng(0)
    points = rng.normal(circuit(rng.uniform(0, 2 * np.pi, 1500)), 0.03)
    (curve,) = CurveFinder(random_state=seed).fit(points).curves_
    assert hausdorff(curve.trace(), circuit(STEPS)) < 0.12


@pytest.mark.parametrize("kind", ["wave", "spiral"])
def test_a_line_that_runs_on_is_no_curve_and_says_so(kind):
    rng = np.random.default_rng(0)
    along = rng.uniform(0, 6 * np.pi, 700)
    line = np.c_[along, np.sin(along)] if kind == "wave" else ring(along, 0.5 + along / 6)
    finder = CurveFinder().fit(rng.normal(line, 0.02))
    assert finder.curves_ == []
    assert [miss.reason for miss in finder.rejected_[:5]].count("open line") >= 3


def test_a_cylinder_holds_no_ring_and_names_the_command_for_it():
    rng = np.random.default_rng(0)
    points = np.c_[noisy_ring(rng, 900, 0.02), rng.uniform(0, 3, 900)]
    with pytest.warns(Notice, match="cecx tubes"):
        assert CurveFinder().fit(points).curves_ == []


def test_columns_of_unlike_units_get_a_note():
    with pytest.warns(Notice, match="one unit"):
        CurveFinder().fit(noisy_ring(np.random.default_rng(0), 200, 0.02) * [1, 1000])


@pytest.mark.filterwarnings("ignore:The points show only")
@pytest.mark.parametrize(("n", "span"), [(4, 6), (8, 6), (8, 2), (60, np.pi / 3), (300, 6.3)])
def test_one_told_circle_is_the_least_squares_fit(n, span):
    points = noisy_ring(np.random.default_rng(0), n, 0.01, span)
    peer = least_squares(lambda p: np.hypot(*(points - p[:2]).T) - p[2], [0, 0, 1], xtol=1e-12)
    variance = 2 * peer.cost / (n - 3) * np.linalg.inv(peer.jac.T @ peer.jac)[2, 2]
    (curve,) = CurveFinder("circle", n_curves=1).fit(points).curves_
    found = curve.describe()
    assert [*found["centre"], found["radius"]] == pytest.approx(peer.x, abs=1e-5)
    assert found["radius_se"] == pytest.approx(np.sqrt(variance), rel=0.15)


def test_one_told_circle_leaves_clutter_out():
    rng = np.random.default_rng(0)
    points = np.vstack([noisy_ring(rng, 30, 0.01), rng.uniform(-2, 2, (10, 2))])
    assert radii(CurveFinder("circle", n_curves=1).fit(points)) == pytest.approx([1], abs=0.01)


def test_a_told_count_is_met_with_a_warning_where_the_points_do_not_show_it():
    rng = np.random.default_rng(0)
    points = np.vstack([noisy_ring(rng, 80, 0.02), rng.uniform(2, 6, (80, 2))])
    with pytest.warns(DataWarning, match="only 1 of the 2"):
        real, other = CurveFinder("circle", n_curves=2).fit(points).curves_
    assert other.probability < 0.5 < real.probability


def test_a_near_miss_has_its_reason_and_is_saved(tmp_path):
    rng = np.random.default_rng(0)
    points = np.vstack([noisy_ring(rng, 200, 0.02), 2 * noisy_ring(rng, 100, 0.02) + 6])
    assert CurveFinder(n_curves=1).fit(points).rejected_[0].reason == "count"
    assert CurveFinder(min_probability=1).fit(points).rejected_[0].reason == "threshold"
    save_model(CurveFinder(radius=(0.5, 1.5)).fit(points), tmp_path / "model.json")
    miss = load_model(tmp_path / "model.json").rejected_[0]
    assert (miss.reason, miss.describe()["radius"]) == ("radius", pytest.approx(2, abs=0.02))
    assert "bounds" in miss.advice


def test_a_lower_threshold_only_adds_curves():
    rng = np.random.default_rng(0)
    points = np.vstack([noisy_ring(rng, 80, 0.02), rng.uniform(-3, 6, (200, 2))])
    usual, lax = (radii(CurveFinder(min_probability=p).fit(points)) for p in (0.5, 0))
    assert len(lax) > len(usual) == 1
    assert lax[0] == pytest.approx(usual[0], abs=0.005)
