"""What `cecx find` reports of an image, on pictures whose truth is known."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.ndimage import gaussian_filter

from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import InputError, Notice
from cecx.finding.known import Known
from cecx.images.curves import curves_along, curves_in
from cecx.images.edges import Edges, find_edges
from cecx.images.scoring import ellipse_polygon, match_ellipses
from cecx.simulation.ellipses.canvas import Canvas
from cecx.simulation.ellipses.exact import blurred_disc

pytestmark = pytest.mark.filterwarnings("ignore::cecx.errors.Notice")
Y, X = np.mgrid[:160, :200]


def distance(x, y):
    return np.hypot(X - x, Y - y)


def disc(x, y, radius):
    return np.clip(radius + 0.5 - distance(x, y), 0, 1)


def photograph(shades, noise=0.02, blur=0.8):
    grain = noise * np.random.default_rng(0).normal(size=shades.shape)
    return (
        np.rint(60 + 130 * (gaussian_filter(1.0 * shades, blur) + grain)).clip(0, 255).astype("B")
    )


def radii(curves):
    return sorted(curve.length / (2 * np.pi) for curve in curves)


@pytest.mark.parametrize(("radius", "blur"), [(6, 0.5), (6, 2.5), (12, 1.5), (30, 2.5)])
def test_blur_does_not_shrink_a_disc(radius, blur):
    side = 2 * radius + 32
    shades = blurred_disc((side, side), side / 2 + 0.3 + side / 2 * 1j, radius, blur)
    [curve] = curves_in(photograph(shades, 0.005, 0))
    assert curve.shape == "circle"
    assert radii([curve]) == pytest.approx([radius], abs=0.05)
    assert curve.coefficients[0] == pytest.approx([side / 2 + 0.3, side / 2], abs=0.03)


def test_standard_errors_hold_the_true_radius_as_often_as_they_claim():
    rng, scores = np.random.default_rng(1), []
    for radius, blur in [(8, 0.5), (10, 1.5), (20, 2.5), (30, 1)]:
        shades = blurred_disc((90, 90), 44.3 + 45.6j, radius, blur)
        for _ in range(50):
            curve = curves_in(shades + rng.normal(0, 1 / 8, shades.shape))[0]
            scores.append((radii([curve])[0] - radius) / curve.radius_se)
    assert 0.88 <= np.mean(np.abs(scores) < 1.96) <= 0.99


def test_the_exact_disc_is_a_sharp_one_blurred():
    fine = np.hypot(*(np.mgrid[:450, :450] - 7) / 15 - 14.5) < 7
    expected = gaussian_filter(1.0 * fine, 15 * 1.5).reshape(30, 15, 30, 15).mean(axis=(1, 3))
    assert blurred_disc((30, 30), 14.5 + 14.5j, 7, 1.5) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("width", [0.7, 2])
def test_a_thin_ring_is_one_curve_along_its_middle(sign, width):
    line = np.exp(-0.5 * ((distance(100.4, 80) - 50.3) / width) ** 2)
    assert radii(curves_in(photograph(0.5 + sign * line / 2))) == pytest.approx([50.3], abs=0.1)


@pytest.mark.parametrize("wall", [6, 20])
def test_a_washer_has_two_edges(wall):
    image = photograph(disc(100, 80, 60) - disc(100, 80, 60 - wall))
    assert radii(curves_in(image)) == pytest.approx([60 - wall, 60], abs=0.05)


def test_the_bands_of_a_bullseye_are_edges_and_no_lines():
    shades = sum((-1) ** k * disc(100, 80, 72 - 9 * k) for k in range(8))
    assert radii(curves_in(photograph(shades))) == pytest.approx(9 * np.arange(1, 9), abs=0.1)


def test_crossing_ellipses_in_ink_are_each_found_once():
    truth = np.array([[70, 80, 55, 30, 0.4], [120, 70, 50, 40, 2.0], [130, 110, 45, 20, 0.0]])
    image = Image.new("L", (200, 160), 255)
    for row in truth:
        ImageDraw.Draw(image).polygon((ellipse_polygon(*row, 200) + 0.5).ravel().tolist(), None, 0)
    found = curves_in(np.array(image), None, Known("ellipse"))
    assert match_ellipses([curve.trace() for curve in found], truth) == (3, 3, 3)


def test_dense_edges_are_not_noise():
    centres = np.mgrid[10:200:20, 10:160:20].reshape(2, -1).T
    found = curves_in(photograph(sum(disc(x, y, 8) for x, y in centres)))
    assert radii(found) == pytest.approx([8] * 80, abs=0.1)


@pytest.mark.parametrize("grain", [0, 1, 3])
@pytest.mark.parametrize("kind", [np.uint8, np.uint16, np.float32])
def test_noise_gives_nothing(grain, kind):
    noise = gaussian_filter(np.random.default_rng(grain).normal(size=(300, 300)), grain)
    assert not curves_in((128 + 20 * noise / noise.std()).clip(0, 255).astype(kind))


def test_a_hill_of_light_gives_nothing():
    assert not curves_in(photograph(np.exp(-(distance(90, 80) ** 2) / 5000), 0.03))


def test_nested_hidden_and_free_curves_are_found_together():
    lobes = disc(50, 122, 24 * (1 + 0.2 * np.cos(3 * np.arctan2(Y - 122, X - 50))))
    shades = disc(48, 48, 38) - 0.6 * disc(48, 48, 16) + lobes + disc(135, 55, 34)
    curves = curves_in(photograph(shades + disc(166, 70, 24) * (0.5 - shades)))
    circles = [(48, 48, 38), (48, 48, 16), (166, 70, 24), (135, 55, 34)]
    truth = np.array([(x, y, r, r, 0.0) for x, y, r in circles])
    assert match_ellipses([curve.trace() for curve in curves], truth) == (4, 5, 4)
    lobed = max(curves, key=lambda curve: curve.coefficients[0, 1]).describe()
    assert lobed["area"] == pytest.approx(np.pi * 24**2 * 1.02, rel=0.01)


def test_edges_are_placed_to_a_small_fraction_of_a_pixel():
    edges = find_edges(np.tanh(40.3 - distance(100.2, 80.7)))
    assert len(edges.chains) == 1
    assert np.abs(np.hypot(*(edges.points - [100.2, 80.7]).T) - 40.3).max() < 0.06


def test_letters_are_no_ellipses():
    canvas = Canvas(np.random.default_rng(0), X.shape, np.zeros((3, 1, 1)))
    canvas.write("Board 9086 good", 100 + 20j, 20, np.ones((3, 1, 1)))
    found = curves_in(photograph(canvas.image[0] + disc(100, 105, 35)), None, Known("ellipse"))
    assert radii(found) == pytest.approx([35], abs=0.05)


def test_the_least_probability_trades_recall_for_precision():
    image = photograph(disc(50, 80, 30) + disc(140, 80, 30) * (X < 133), 0.05)
    whole, part = curves_in(image, None, Known("ellipse", min_probability=0.05))
    assert whole.coefficients[0] == pytest.approx([50, 80], abs=0.1)
    between = (whole.probability + part.probability) / 2
    [kept] = curves_in(image, None, Known("ellipse", min_probability=between))
    assert kept.probability == whole.probability


def test_masked_pixels_are_a_gap_and_no_edge():
    image = photograph(disc(100, 80, 40)).astype(float)
    image[(distance(140, 80) < 22) | (X % 37 + Y % 23 == 0)] = np.nan
    with pytest.warns(Notice, match="masked"):
        [curve] = curves_in(image)
    assert radii([curve]) == pytest.approx([40], abs=0.05)
    assert curve.describe()["coverage"] == pytest.approx(0.82, abs=0.06)
    assert curve.is_supported([0, 0.5]).tolist() == [False, True]


def test_what_is_known_is_in_the_pixels_unit():
    shades = sum(np.hypot((X - x) / 2, Y - 80) < radius for x, radius in [(50, 15), (140, 22)])
    image, size = photograph(shades), PixelSize(0.25, 0.5, "mm")
    assert radii(curves_in(image, size, Known("circle"))) == pytest.approx([7.5, 11], abs=0.05)
    assert radii(curves_in(image, size, Known(radius=(9, 20)))) == pytest.approx([11], abs=0.05)
    assert len(curves_in(image, size, Known(n_curves=1))) == 1
    released = curves_along(find_edges(image).stretched(0.25, 0.5), Known("circle"), pixel=0.5)
    assert radii(released) == pytest.approx([7.5, 11], abs=0.05)


def test_edges_from_elsewhere_are_searched_as_points(monkeypatch):
    monkeypatch.setattr("cecx.images.curves.find_curves", lambda points, *_: [len(points)])
    points, normals, errors, chains = find_edges(photograph(disc(100, 80, 40)))
    assert curves_along(Edges(points, normals, errors, chains), Known()) == [len(points)]


def test_colours_of_one_brightness_have_an_edge():
    shades = disc(100, 80, 40)
    image = np.dstack([photograph(shades), photograph(1 - shades), photograph(0 * shades)])
    assert radii(curves_in(image)) == pytest.approx([40], abs=0.05)


def test_a_square_is_a_free_curve_and_no_ellipse():
    image = photograph((abs(X - 100) < 30.5) & (abs(Y - 80) < 30.5))
    [curve] = curves_in(image)
    assert curve.describe()["area"] == pytest.approx(61**2, rel=0.005)
    assert not curves_in(image, None, Known("ellipse"))


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_values_unit_does_not_matter(scale):
    image = scale * (1e6 + photograph(disc(100, 80, 40)))
    assert radii(curves_in(image)) == pytest.approx([40], abs=0.05)


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (3, 500), (9, 9), (64, 64), (64, 64, 3)])
@pytest.mark.parametrize("value", [np.uint8(7), np.int32(-1), True, 0.0, np.nan])
def test_an_empty_image_has_no_curve(shape, value):
    assert curves_in(np.full(shape, value)) == []


def test_what_is_no_image_is_refused():
    with pytest.raises(InputError, match="shape"):
        curves_in(np.zeros(10))
