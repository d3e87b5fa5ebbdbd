import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image, ImageDraw, ImageFont
from scipy.ndimage import gaussian_filter
from scipy.spatial import KDTree

from cecx import outline_image
from cecx.errors import InputError, Notice
from cecx.geometry.ellipse import ellipse_polygon
from cecx.images.photographs import network
from cecx.images.photographs.overlaps import overlaps_of
from cecx.images.photographs.planes import normalised
from cecx.images.photographs.selection import best_set


def shades(discs, shape):
    """The share of each pixel that lies in a disc, for rows of x, y and radius."""
    y, x = np.mgrid[: shape[0], : shape[1]]
    return np.max([(r + 0.5 - np.hypot(x - a, y - b)).clip(0, 1) for a, b, r in discs], axis=0)


def photograph(light, blur=1.0, noise=4.0, seed=0):
    grain = np.random.default_rng(seed).normal(0, noise, light.shape)
    return np.uint8((70 + 110 * gaussian_filter(light, blur) + grain).clip(0, 255).round())


def grid(rows, columns, step, radius):
    places = step * (np.mgrid[:columns, :rows].reshape(2, -1).T + 0.5)
    places += np.random.default_rng(0).uniform(-1, 1, places.shape)
    return np.c_[places, np.full(len(places), radius)]


def radii(found, discs):
    """Check that each disc is found once and nothing else is, and return their measured radii."""
    distances, nearest = KDTree(found.table[["x", "y"]]).query(np.array(discs)[:, :2])
    assert len(found.table) == len(discs)
    assert distances.max() < 1.5
    return np.sqrt(found.table["area"].to_numpy()[nearest] / np.pi)


CELLS = grid(4, 6, 45, 11)
FIELD = photograph(shades(CELLS, (180, 270)))


@pytest.mark.parametrize("radius", [6, 13, 30])
@pytest.mark.parametrize(("blur", "noise", "is_dark"), [(0.7, 3, False), (2, 10, True)])
def test_the_radius_of_blurred_discs_has_no_bias(radius, blur, noise, is_dark):
    discs = grid(3, 3, step := 2 * radius + 22, radius)
    image = photograph(shades(discs, (3 * step, 3 * step)), blur, noise)
    found = outline_image(255 - image if is_dark else image)
    assert radii(found, discs).mean() == pytest.approx(radius, abs=0.15)


def test_one_image_may_hold_very_different_sizes():
    discs = [(110, 110, 80), (280, 70, 40), (280, 190, 20), (70, 250, 12), (170, 250, 7)]
    found = outline_image(photograph(shades(discs, (300, 350))))
    assert_allclose(radii(found, discs), np.array(discs)[:, 2], atol=0.3)
    assert found.table["probability"].between(0.5, 1, "left").all()


def test_crowded_discs_are_all_found():
    discs = grid(10, 10, 21, 9)
    radii(outline_image(photograph(shades(discs, (210, 210)))), discs)


@pytest.mark.parametrize("shade", [0, 255])
def test_a_margin_is_no_object(shade):
    found = outline_image(np.pad(FIELD, 60, constant_values=shade))
    radii(found, CELLS + np.array([60, 60, 0]))


def test_a_data_bar_holds_no_objects():
    image = Image.fromarray(np.pad(FIELD, [(0, 44), (0, 0)]))
    pen = ImageDraw.Draw(image)
    pen.text((8, 184), "15.0 kV  WD 8.6 mm  x 20,000\n500 nm", 255, ImageFont.load_default(14))
    pen.rectangle((80, 208, 150, 213), 255)
    radii(outline_image(np.array(image)), CELLS)


def test_grey_gives_the_same_in_any_form():
    expected = outline_image(FIELD).table["area"]
    assert outline_image(np.dstack([FIELD] * 3)).table["area"].equals(expected)
    for other in (FIELD * np.uint16(200), FIELD * 1e-9 + 1e-3):
        assert_allclose(outline_image(other).table["area"], expected, rtol=1e-3)


def test_missing_pixels_are_masked():
    image = FIELD.astype(float)
    image[:, 42:48] = image[22, 22] = np.nan
    with pytest.warns(Notice, match="1,081 values"):
        radii(outline_image(image), CELLS)


def test_the_diameter_chooses_between_bodies_and_their_parts():
    bodies = grid(2, 2, 170, 70)
    parts = [(x + a, y + b, 9) for x, y, _ in bodies for a in (-25, 25) for b in (-25, 25)]
    image = photograph(0.5 * shades(bodies, (340, 340)) + 0.8 * shades(parts, (340, 340)))
    assert_allclose(radii(outline_image(image, diameter=140), bodies), 70, atol=0.5)
    assert_allclose(radii(outline_image(image, diameter=18), parts), 9, atol=0.5)


def test_objects_chooses_between_the_bright_and_the_dark():
    bright, dark = CELLS[::2], CELLS[1::2]
    image = photograph(0.5 + (shades(bright, (180, 270)) - shades(dark, (180, 270))) / 2)
    radii(outline_image(image, objects="bright"), bright)
    radii(outline_image(image, objects="dark"), dark)


def test_the_command_says_what_size_it_chose(cecx):
    Image.fromarray(FIELD).save("cells.png")
    assert "about 22 pixels" in cecx("outline", "cells.png", "--json").stderr
    told = cecx("outline", "cells.png", "--json", "--diameter", 20, "--objects", "bright")
    assert [0.5 < one["probability"] < 1 for one in json.loads(told.stdout)["objects"]] == [
        True
    ] * 24
    assert "--diameter" in cecx("outline", "cells.png", "--diameter", 0, status=2).stderr


@pytest.mark.parametrize("told", [{"diameter": np.nan}, {"diameter": "9"}, {"objects": "light"}])
def test_bad_settings_are_refused(told):
    with pytest.raises(InputError, match=next(iter(told))):
        outline_image(FIELD, **told)


@pytest.mark.parametrize("shape", [(1, 1), (2, 300), (5, 5), (300, 17)])
def test_noise_of_any_shape_gives_nothing(shape):
    assert outline_image(photograph(np.zeros(shape)), kind="photograph").table.empty


def test_tiles_leave_no_seams(monkeypatch):
    discs = grid(13, 13, 37, 12)
    image = photograph(shades(discs, (481, 481)))
    whole = radii(outline_image(image, diameter=24), discs)
    monkeypatch.setattr(network, "_TILE", 240)
    assert_allclose(radii(outline_image(image, diameter=24), discs), whole, atol=0.02)


def test_a_speck_on_an_even_image_stays_within_half_precision():
    plane = np.zeros((96, 96), np.float32)
    plane[40, 40:43] = 1
    assert np.isfinite(normalised([plane])[0].astype(np.float16)).all()


def test_overlaps_agree_with_the_area_of_a_lens():
    circles = [(0, 0, 10), (10, 0, 10), (-3, 0, 5), (100, 0, 10)]
    found = overlaps_of(np.array([ellipse_polygon(x, y, r, r, 0) for x, y, r in circles]))
    shares = dict(zip(zip(found.first, found.second, strict=True), found.of_first, strict=True))
    assert shares[0, 1] == pytest.approx(2 / 3 - 3**0.5 / (2 * np.pi), abs=0.03)
    assert (shares[2, 0], shares[0, 2]) == pytest.approx((1, 0.25), abs=0.03)
    assert 3 not in found.first


@pytest.mark.parametrize(("whole", "expected"), [(0.15, {1, 2}), (0.17, {0})])
def test_a_whole_displaces_its_parts_only_if_it_gains_more_than_all_of_them(whole, expected):
    circles = np.array([(0, 0, 20), (-9, 0, 8), (9, 0, 8)])
    overlaps = overlaps_of(np.array([ellipse_polygon(x, y, r, r, 0) for x, y, r in circles]))
    gains = np.array([whole, 0.2, 0.2])  # They tie at 0.2 × (2 × (8 / 20)^1.5)^(1/3) = 0.159.
    assert set(best_set(overlaps, gains, gains, circles[:, 2], np.zeros(3, bool))) == expected
