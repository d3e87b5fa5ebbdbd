import json
import warnings

import numpy as np
import pytest

from cecx import CurveFinder, load_model, save_model
from cecx.errors import DataWarning, InputError, Notice
from cecx.finding.finder import Known, Links, find_curves
from cecx.geometry import closed
from cecx.geometry.projection import hausdorff


def ring(angles, radius=1.0):
    return np.c_[radius * np.cos(angles), radius * np.sin(angles)]


def lobes(angles):
    return ring(angles, 1 + 0.2 * np.cos(3 * angles) + 0.08 * np.sin(4 * angles))


STEPS = np.linspace(0, 2 * np.pi, 256, endpoint=False)
TRUTH = {
    "circle": ring(STEPS, 1.5),
    "ellipse": ring(STEPS) * [2, 1] + [5, 0],
    "curve": lobes(STEPS) + np.array([2, 4]),
}


@pytest.fixture(scope="module")
def scene():
    """Half of a circle, an ellipse, and three lobes with a gap, in clutter."""
    rng = np.random.default_rng(0)
    curves = [
        ring(rng.uniform(0, np.pi, 120), 1.5),
        ring(rng.uniform(0, 2 * np.pi, 200)) * [2, 1] + [5, 0],
        lobes(rng.uniform(0.6, 2 * np.pi, 300)) + np.array([2, 4]),
    ]
    points = np.vstack([rng.normal(np.vstack(curves), 0.02), rng.uniform(-2, 7, (150, 2))])
    return points, CurveFinder().fit(points)


def by_shape(finder):
    return {curve.shape: curve for curve in finder.curves_}


def test_each_curve_gets_its_shape_and_its_place(scene):
    found = by_shape(scene[1])
    assert scene[1].n_curves_ == len(found) == 3
    for shape, outline in TRUTH.items():
        assert hausdorff(found[shape].trace(), outline) < 0.08
        assert found[shape].sigma == pytest.approx(0.02, rel=0.2)
    assert not closed.crosses_itself(found["curve"].coefficients)


def test_the_measurements_are_those_of_the_whole_curve(scene):
    circle, ellipse = (by_shape(scene[1])[shape].describe() for shape in ("circle", "ellipse"))
    assert circle["centre"] == pytest.approx([0, 0], abs=0.02)
    assert (circle["radius"], circle["roundness"]) == pytest.approx((1.5, 1), abs=0.02)
    assert circle["coverage"] == pytest.approx(0.5, abs=0.04)
    assert ellipse["axes"] == pytest.approx([2, 1], abs=0.02)
    assert (ellipse["area"], ellipse["length"]) == pytest.approx((2 * np.pi, 9.688), rel=0.01)
    assert json.loads(json.dumps(ellipse)) == ellipse
    assert scene[1].table_["radius"].tolist() == [c.describe()["radius"] for c in scene[1].curves_]


def test_a_phase_and_a_distance_lead_back_to_the_point(scene):
    points, finder = scene
    for label, curve in enumerate(finder.curves_):
        own = finder.labels_ == label
        gaps = np.linalg.norm(curve.at(finder.phases_[own]) - points[own], axis=1)
        assert gaps == pytest.approx(finder.distances_[own], abs=1e-6)
    assert np.array_equal(np.isnan(finder.phases_), finder.labels_ < 0)
    assert np.mean(finder.labels_[:620] >= 0) > 0.97
    assert np.mean(finder.labels_[620:] >= 0) < 0.1
    assert by_shape(finder)["circle"].is_supported([0.25, 0.75]).tolist() == [True, False]


def test_a_saved_finder_answers_the_same(scene, tmp_path):
    points, finder = scene
    save_model(finder, tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    assert np.array_equal(loaded.predict(points), finder.labels_)
    assert loaded.table_.equals(finder.table_)


def test_order_repeats_and_workers_change_nothing(scene):
    points, finder = scene
    rows = np.random.default_rng(1).permutation(np.r_[: len(points), :300])
    other = CurveFinder(n_jobs=2).fit(points[rows])
    assert other.table_.equals(finder.table_)
    assert np.array_equal(other.labels_, finder.labels_[rows])


def test_results_follow_a_turn_a_unit_and_map_coordinates(scene):
    points, finder = scene
    turn, origin = np.array([[0.6, 0.8], [-0.8, 0.6]]), np.array([5e5, 6.2e6])
    moved = CurveFinder().fit(0.1 * points @ turn + origin)
    for shape, curve in by_shape(finder).items():
        back = (by_shape(moved)[shape].trace() - origin) @ turn.T / 0.1
        assert hausdorff(back, curve.trace()) < 0.005


def test_what_is_known_is_used(scene):
    points = scene[0][:320]
    assert [c.shape for c in CurveFinder("ellipse").fit(points).curves_] == ["ellipse"] * 2
    assert CurveFinder(n_curves=1).fit(points).table_["shape"].tolist() == ["ellipse"]
    assert CurveFinder(radius=(0.2, 1.2)).fit(points[:120]).curves_ == []
    assert CurveFinder(noise=0.025).fit(points).table_["sigma"].tolist() == pytest.approx(
        [0.025] * 2
    )
    with pytest.warns(DataWarning, match="only 2 of the 3"):
        CurveFinder(n_curves=3).fit(points)


def test_close_concentric_and_crossing_rings_are_told_apart():
    rng = np.random.default_rng(0)
    circles = [(0, 1.0), (0, 1.1), (0, 1.2), (1, 0.8)]
    points = np.vstack([ring(rng.uniform(0, 7, 200), r) + np.array([x, 0]) for x, r in circles])
    table = CurveFinder().fit(rng.normal(points, 0.01)).table_.sort_values("radius")
    assert table["radius"].tolist() == pytest.approx([0.8, 1.0, 1.1, 1.2], abs=0.005)


def test_a_tilted_ring_is_found_in_space_and_in_more_columns():
    rng = np.random.default_rng(0)
    plane = np.array([[1, 2, 2], [2, 1, -2]]) / 3
    points = rng.normal(ring(rng.uniform(0, 2 * np.pi, 150), 2) @ plane, 0.03)
    (curve,) = CurveFinder().fit(np.vstack([points, rng.uniform(-3, 3, (150, 3))])).curves_
    assert np.abs(plane @ curve.describe()["normal"]).max() < 0.01
    assert curve.describe()["radius"] == pytest.approx(2, abs=0.01)
    with pytest.warns(Notice, match="three main directions"):
        (curve,) = CurveFinder().fit(points @ np.linalg.qr(rng.normal(size=(5, 3)))[0].T).curves_
    assert curve.describe()["radius"] == pytest.approx(2, abs=0.01)


def test_the_phase_of_a_free_curve_follows_time():
    times = np.arange(600) / 600
    angles = 2 * np.pi * times + 0.7 * np.sin(2 * np.pi * times)
    finder = CurveFinder("curve").fit(np.random.default_rng(0).normal(lobes(angles), 0.01))
    turns = np.exp(2j * np.pi * (finder.phases_ - times))
    assert np.nanmax(np.abs(np.angle(turns / np.nanmean(turns)))) / (2 * np.pi) < 0.02


def test_intervals_hold_the_radius_as_often_as_they_say():
    rng = np.random.default_rng(0)
    centres = 4.0 * np.indices((15, 14)).reshape(2, -1).T
    arcs = [ring(rng.uniform(0, np.pi, 60) + rng.uniform(0, 7)) + centre for centre in centres]
    table = CurveFinder("circle").fit(rng.normal(np.vstack(arcs), 0.04)).table_
    assert len(table) == len(centres)
    assert 0.88 <= np.mean(abs(table["radius"] - 1) < 1.96 * table["radius_se"]) <= 0.99


@pytest.mark.parametrize("kind", ["even", "blob", "disc", "lattice", "lines", "space"])
def test_points_without_a_curve_give_none(kind):
    rng = np.random.default_rng(0)
    along = rng.uniform(0, 4, (300, 1))
    points = {
        "even": rng.random((600, 2)),
        "blob": rng.normal(size=(600, 2)),
        "disc": ring(rng.uniform(0, 2 * np.pi, 600), np.sqrt(rng.random(600))),
        "lattice": np.indices((20, 20)).reshape(2, -1).T,
        "lines": rng.normal(along * [1, 0] + np.arange(300)[:, None] % 2 * [0, 0.6], 0.02),
        "space": rng.random((600, 3)),
    }[kind]
    with warnings.catch_warnings(action="error"):
        finder = CurveFinder().fit(points)
    assert finder.table_.empty
    assert "radius" in finder.table_
    assert (finder.predict(points) == -1).all()


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (ring(STEPS[::64]), "too few"),
        (np.c_[STEPS, 2 * STEPS], "on a line"),
        (np.ones((50, 2)), "too few"),
        (np.tile(ring(STEPS[::64]), (30, 1)), "too few"),
    ],
)
def test_hopeless_points_give_nothing_and_say_why(points, cause):
    with pytest.warns(DataWarning, match=cause):
        assert CurveFinder().fit(points).curves_ == []


@pytest.mark.parametrize(
    ("settings", "points", "cause"),
    [
        ({}, STEPS[:, None], "two columns"),
        ({}, np.vstack([ring(STEPS), [np.nan, 0]]), "NaN"),
        ({"radius": (2, 1)}, ring(STEPS), "least < greatest"),
        ({"radius": 3}, ring(STEPS), "pair"),
        ({"noise": 0}, ring(STEPS), "noise"),
        ({"n_curves": 0}, ring(STEPS), "n_curves"),
        ({"shape": "elipse"}, ring(STEPS), "Did you mean 'ellipse'"),
    ],
)
def test_bad_input_names_its_cause(settings, points, cause):
    with pytest.raises((InputError, ValueError), match=cause):
        CurveFinder(**settings).fit(points)


def test_linked_edges_count_only_for_a_curve_that_runs_their_way():
    across = np.c_[np.linspace(0.85, 1.15, 40), np.zeros(40)]
    points = np.random.default_rng(0).normal(np.vstack([ring(STEPS), across]), 0.01)
    normals = np.vstack([ring(STEPS), np.tile([0.0, 1.0], (40, 1))])
    links = Links(normals, [np.arange(256), 256 + np.arange(40)])
    (curve,) = find_curves(points, Known(), np.random.default_rng(0), links)
    assert curve.describe()["radius"] == pytest.approx(1, abs=0.003)
    assert 250 <= curve.n_points <= 256
