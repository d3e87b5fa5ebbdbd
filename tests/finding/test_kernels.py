import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.spatial.distance import cdist

from cecx.finding.cloud import EVERY_ROW, Access, make_cloud, rounding_step
from cecx.finding.fit import conics, series
from cecx.finding.fit.band import Band, evened, share_out
from cecx.finding.fit.equations import normal_equations
from cecx.finding.fit.support import support_of
from cecx.finding.propose.boundaries import outer_boundaries
from cecx.finding.propose.circles import best_circle
from cecx.finding.propose.cycles import cycles_through, tangents_of
from cecx.geometry import closed
from cecx.geometry.fourier import basis

TILTED = conics.Conic((0.1, 0.0, 0.2), (0.6, 0.0, 0.8), (0.0, 1.0, 0.0), 1.2, 0.7)


def noisy_circle(rng, n, sigma):
    angles = rng.uniform(0, 2 * np.pi, n)
    return rng.normal(np.c_[np.cos(angles), np.sin(angles)], sigma)


def test_the_tree_gives_the_band_that_a_full_scan_gives():
    rng = np.random.default_rng(0)
    cloud, _ = make_cloud(rng.normal(size=(3000, 3)), rng)
    access = Access(rng.choice([0, 0, 5, 7], 3000), np.array([5]))
    distances = cdist(cloud.points, closed.trace(conics.coefficients_of(TILTED), 4000)).min(axis=1)
    rows, rate = conics.rows_near(cloud, access, TILTED, 0.2, 50)
    is_near = (distances < 0.2) & (access.claims != 7) & (cloud.ranks < rate)
    assert rows.tolist() == np.flatnonzero(is_near).tolist()
    assert rate < 1
    band = conics.locate(cloud, rows, TILTED)[0]
    assert np.hypot(band.across, band.above) == pytest.approx(distances[rows], abs=1e-4)


def test_growth_ends_at_the_least_squares_circle():
    rng = np.random.default_rng(0)
    cloud, _ = make_cloud(noisy_circle(rng, 300, 0.02), rng)
    start = conics.Conic((0.05, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), 0.95, 0.95)
    conic, sigma, _ = conics.grow(cloud, EVERY_ROW, start, 0.05, conics.CIRCLE, 10**6)
    peer = least_squares(lambda p: np.hypot(*(cloud.points[:, :2] - p[:2]).T) - p[2], [0, 0, 1])
    assert [*conic.centre[:2], conic.a] == pytest.approx(peer.x, abs=5e-4)
    assert sigma == pytest.approx(peer.fun.std(), rel=0.05)


def test_shares_approach_the_true_posterior():
    rng = np.random.default_rng(0)
    across = np.r_[rng.normal(0, 0.01, 4000), rng.uniform(-0.06, 0.06, 6000)]
    band = Band(np.arange(10_000), rng.random(10_000), across, np.zeros(10_000))
    shares = share_out(band, 0.01, 1.0, 1)
    curve = 4000 * np.exp(-0.5 * (across / 0.01) ** 2) / (0.01 * np.sqrt(2 * np.pi))
    assert shares.clutter == pytest.approx(6000 / 0.12, rel=0.05)
    # a(s) rests on about nine points, so it is off by a third, and a weight by w (1 - w) / 3.
    posterior = curve / (curve + 6000 / 0.12)
    assert np.abs(shares.weights - posterior).mean() < np.mean(posterior * (1 - posterior)) / 2


def test_a_crowded_sector_is_weighed_down_only_if_its_misses_are_alike():
    rng = np.random.default_rng(0)
    places, noise = np.r_[np.full(500, 0.01), rng.random(200)], rng.normal(size=700)
    for bump, share in ((0, 500 / 700), (3, 0.07)):
        band = Band(np.arange(700), places, noise + bump * (places == 0.01), np.zeros(700))
        weights = evened(band, np.ones(700))
        assert weights[:500].sum() / weights.sum() == pytest.approx(share, abs=0.02)


def test_the_best_trial_is_the_circle_in_the_clutter():
    rng = np.random.default_rng(0)
    points = np.vstack([noisy_circle(rng, 40, 0.005), rng.uniform(-1.3, 1.3, (60, 2))])
    points = np.c_[points, np.zeros(100)]
    conic, width, _ = best_circle(points, np.arange(100), rng.random((300, 2)), 1, 0.0, np.inf)
    assert [*conic.centre, conic.a] == pytest.approx([0, 0, 0, 1], abs=0.03)
    assert width < 0.05


@pytest.mark.parametrize("d", [2, 3])
def test_the_normal_equations_are_those_of_the_full_design_matrix(d):
    rng = np.random.default_rng(0)
    cloud, _ = make_cloud(rng.normal(size=(200, d)), rng)
    coefficients = np.vstack([conics.coefficients_of(TILTED), rng.normal(0, 0.04, (6, 3))])
    coefficients[:, d:] = 0
    path, weights = series.path_of(coefficients), rng.uniform(0.1, 1, 200)
    band, angles, normals = series.locate(cloud, np.arange(200), coefficients, path, np.inf)
    terms, misses = basis(angles / (2 * np.pi), 4), np.array([band.across, band.above])
    slopes = np.einsum("nj,kna->knja", terms, normals[:, :, :d]).reshape(2, 200, -1)
    across = np.einsum("knp,n,knq->pq", slopes, weights, slopes)
    system = normal_equations(band, angles, normals, weights, 4, d - 1)
    np.testing.assert_allclose(system.across, across, atol=1e-9)
    whole = np.kron(terms.T * weights @ terms, np.eye(d))
    np.testing.assert_allclose(system.along, whole - across, atol=1e-9)
    np.testing.assert_allclose(system.pull, np.einsum("knp,kn->p", slopes, misses * weights))


@pytest.mark.parametrize(
    ("height", "is_simple"),
    [
        (np.sin, True),
        (lambda t: np.sin(t) * (np.abs(np.cos(t)) + 0.002), True),  # It touches at a waist.
        (lambda t: np.sin(t) * (np.abs(np.cos(t)) - 0.1), False),  # It crosses there.
        (lambda t: np.sin(t) * (np.cos(t).clip(0) + 0.002), False),  # It runs out along a line.
    ],
)
def test_a_simple_curve_neither_crosses_itself_nor_doubles_back(height, is_simple):
    t = np.linspace(0, 2 * np.pi, 5000)
    path = np.cos(t) + 1j * height(t)
    run = np.r_[0, np.cumsum(np.abs(np.diff(path)))]
    even = np.interp(np.arange(401) / 401 * run[-1], run, path)
    assert (
        series.is_simple(np.c_[even.real, even.imag, np.zeros(401)], run[-1] / 401, 16) == is_simple
    )


def test_a_gap_is_what_chance_does_not_explain():
    rng = np.random.default_rng(0)
    assert np.mean([support_of(rng.random(40)).coverage == 1 for _ in range(200)]) > 0.9
    assert support_of(np.r_[np.linspace(0, 0.1, 22), 0.3, 0.45, 0.6, 0.8]).coverage < 0.2
    support = support_of(np.r_[rng.uniform(0.1, 0.3, 100), rng.uniform(0.5, 0.6, 50)])
    assert (support.coverage, support.lengths.max()) == pytest.approx((0.3, 0.5), abs=0.02)
    assert support.in_gaps(np.array([0.0, 0.2, 0.4, 0.9])).tolist() == [True, False, True, True]


def test_a_loop_goes_round_a_track_whose_gap_is_wider_than_its_lane():
    x, bend = np.arange(0, 20, 0.05), 0.5j * np.exp(-1j * np.arange(0, np.pi, 0.1))
    track = np.r_[x + 0.5j, 20 + bend, 20 - x - 0.5j, -bend]
    track = np.delete(np.c_[track.real, track.imag, 0 * track.real], range(190, 220), axis=0)
    sample, tangents = track[::8], tangents_of(track)[::8]
    assert len(cycles_through(sample, tangents)[0]) == len(sample)
    assert len(cycles_through(sample, 0 * tangents)[0]) < len(sample)


def test_rounding_is_noticed_at_any_angle():
    rng = np.random.default_rng(0)
    points = noisy_circle(rng, 500, 0.02)
    assert rounding_step(points) == 0
    assert rounding_step(points.round(2) + 6e6) == pytest.approx(0.01, rel=1e-4)
    cloud, frame = make_cloud((points * 40).round() @ [[0.6, 0.8], [-0.8, 0.6]], rng)
    assert cloud.step * frame.scale == pytest.approx(1)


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
