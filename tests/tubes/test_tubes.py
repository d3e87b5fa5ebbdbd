"""TubeFinder on drawn scans, whose true sizes are known."""

import numpy as np
import pytest
from joblib import parallel_config

from cecx import TubeFinder, load_model, save_model
from cecx.errors import InputError, Notice
from cecx.simulation import scans
from cecx.tubes.finder import Request, find_tubes

pytestmark = pytest.mark.filterwarnings("error")


def matched(tubes, scan):
    """Return the true radii, and the tube that was found for each."""
    assert len(tubes) == len(scan.tubes)
    truths = [tube.at(level) for tube, level in zip(scan.tubes, scan.levels, strict=True)]
    found = [
        min(tubes, key=lambda t, c=centre: np.linalg.norm(t.centre - c)) for centre, _ in truths
    ]
    assert len(set(found)) == len(found)
    return np.array([radius for _, radius in truths]), found


@pytest.fixture(scope="module")
def plot():
    rng = np.random.default_rng(0)
    return scans.draw_plot(rng, 7, 5, radii=(0.08, 0.25), slope=0.5, n_shrubs=4, top=4)


@pytest.fixture(scope="module")
def stems(plot):
    return TubeFinder(ground=True, at=1.3).fit(plot.points)


def test_stems_among_shrubs_are_measured_above_a_slope(plot, stems):
    radii, found = matched(stems.tubes_, plot)
    assert [tube.radius for tube in found] == pytest.approx(radii, abs=0.006)
    assert [tube.centre[2] for tube in found] == pytest.approx(plot.levels, abs=0.08)


def test_a_slope_gets_a_note_without_ground(plot):
    with pytest.warns(Notice, match="--ground"):
        TubeFinder("circle").fit(plot.points[::3])


def test_shrubs_are_no_stems():
    points = scans.draw_plot(np.random.default_rng(0), 6, 0, n_shrubs=10).points
    assert TubeFinder(ground=True).fit(points).table_.empty


def test_a_ground_class_is_used_as_it_is(plot):
    deck = np.random.default_rng(0).uniform([0, 0, -9], [7, 7, -9], (2000, 3))
    deck[::200, 2] -= 2  # A few strays are classed as ground too.
    points = np.vstack([plot.points[::10], deck - [0, 0, 5], deck])
    is_ground = np.arange(len(points)) >= len(points) - len(deck)
    finder = TubeFinder(ground=True).fit(points, is_ground=is_ground)
    assert finder.heights(deck * [1, 1, 0]) == pytest.approx(9, abs=0.01)


def test_short_thick_stems_are_found_once_and_without_bias():
    scan = scans.draw_stubs(np.random.default_rng(0), np.linspace(0.07, 0.35, 6))
    radii, found = matched(TubeFinder("circle").fit(scan.points).tubes_, scan)
    # Least squares would be too large by σ²/2r, which is 1.3 mm on average.
    assert np.mean([tube.radius for tube in found] - radii) == pytest.approx(0, abs=0.0006)


def test_thick_stems_seen_from_one_side_have_no_bias_and_honest_errors():
    rng, scanner = np.random.default_rng(0), np.array([0, -1000, 0])
    scan = scans.draw_stubs(rng, np.full(12, 0.08))
    points = np.vstack([scans.sample_tube(rng, t, 3000, 0.02, scanner) for t in scan.tubes])
    radii, found = matched(TubeFinder("circle").fit(points).tubes_, scan)
    errors = [tube.radius for tube in found] - radii
    assert errors.mean() == pytest.approx(0, abs=0.0008)
    assert 0.4 < np.sqrt(np.mean((errors / [tube.radius_se for tube in found]) ** 2)) < 1.8


def test_leaning_pipes_seen_from_one_side_have_honest_errors():
    rng = np.random.default_rng(0)
    scan = scans.draw_pipes(rng, rng.uniform(0.05, 0.3, 12), leans := np.linspace(0, 45, 12))
    radii, found = matched(TubeFinder("circle").fit(scan.points).tubes_, scan)
    assert [tube.radius for tube in found] == pytest.approx(radii, rel=0.01)
    assert [tube.lean for tube in found] == pytest.approx(leans, abs=0.3)
    assert [tube.volume for tube in found] == pytest.approx(2 * np.pi * radii**2, rel=0.02)
    scores = [(t.radius - radius) / t.radius_se for t, radius in zip(found, radii, strict=True)]
    assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.6


def test_doubtful_tubes_are_counted_in_a_note():
    scan = scans.draw_stubs(np.random.default_rng(0), np.array([0.1, 0.2]), count=300)
    with pytest.warns(Notice, match="Doubtful tubes are left out: 2"):
        assert not TubeFinder("circle", min_probability=1 - 1e-9).fit(scan.points).tubes_


def test_a_horseshoe_tunnel_has_its_area():
    scan = scans.draw_tunnel(np.random.default_rng(0), scans.horseshoe(), 20, 1, count=15_000)
    (tube,) = TubeFinder(axis="x").fit(np.roll(scan.points, 1, axis=1)).tubes_
    assert tube.shape == "curve"
    assert tube.sections.area == pytest.approx(4.5 * np.pi + 12, rel=0.01)
    assert (np.abs(tube.sections.area - 4.5 * np.pi - 12) < 2 * tube.sections.area_se).mean() > 0.85
    assert tube.radius == pytest.approx((3 * np.pi + 10) / (2 * np.pi), rel=0.01)


def test_a_hidden_stretch_is_bridged_in_any_unit_and_place(tmp_path):
    cone = scans.DrawnTube(np.array([[0, 0, 0], [0.4, 0, 6]]), np.array([0.2, 0.14]))
    points = scans.sample_tube(np.random.default_rng(0), cone, 4000, 0.004)
    points = 1000 * points[np.abs(points[:, 2] - 3) > 0.6] + [5e8, 4e9, 0]
    finder = TubeFinder("circle", at=3000, step=500).fit(points)
    assert finder.table_[["radius", "seen"]].values.tolist() == [[pytest.approx(170, abs=1), False]]
    assert finder.sections_.set_index("height").seen[[2000, 3000, 4000]].tolist() == [1, 0, 1]
    save_model(finder, tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    assert loaded.table_.equals(finder.table_)
    assert (loaded.predict(points) == 0).mean() > 0.98


def test_the_order_of_the_points_does_not_matter(plot, stems):
    points = np.random.default_rng(0).permutation(plot.points)
    assert TubeFinder(ground=True, at=1.3).fit(points).table_.equals(stems.table_)


def test_tubes_across_tiles_are_reported_once_whatever_the_workers():
    scan = scans.draw_pipes(np.random.default_rng(0), np.full(3, 0.2), np.array([0, 30, 45]))
    request = Request("circle", False, 2, None, None, (0, np.inf), 0.5, tile_points=1000)
    with parallel_config("threading"):
        one, two = (
            find_tubes(scan.points, request, None, TubeFinder(n_jobs=n)._run, print).tubes
            for n in (1, 2)
        )
    assert [tube.describe() for tube in one] == [tube.describe() for tube in two]
    assert [tube.length for tube in matched(one, scan)[1]] == pytest.approx([2] * 3, abs=0.05)


def test_walls_and_their_corner_are_no_tube():
    rng = np.random.default_rng(0)
    walls = np.vstack([rng.uniform(0, far, (4000, 3)) for far in ([3, 0, 3], [0, 3, 3])])
    assert not TubeFinder("circle").fit(rng.normal(walls, 0.005)).tubes_


@pytest.mark.parametrize(
    ("settings", "scales", "cause"),
    [
        ({}, [1, 1], "three columns"),
        ({}, [1, 1, 0], "flat"),
        ({"at": 5}, [1, 1, 1], "height 5 is outside the scan"),
        ({"at": 5, "ground": True}, [1, 1, 1], "above the ground"),
        ({"axis": "w"}, [1, 1, 1], "axis"),
        ({"step": 0}, [1, 1, 1], "step"),
    ],
)
def test_bad_input_names_its_cause(settings, scales, cause):
    with pytest.raises(InputError, match=cause):
        TubeFinder(**settings).fit(np.random.default_rng(0).random((200, len(scales))) * scales)
