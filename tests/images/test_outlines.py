import json
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.optimize import least_squares
from skimage.draw import ellipse, polygon2mask
from skimage.measure import label

from cecx.images.ellipses import hough_transform_ellipse, least_squares_ellipse
from cecx.images.objects import find_objects
from cecx.images.outlines import fit_outline, shapes_of

LABELS = np.zeros((160, 240), np.uint8)
LABELS[ellipse(60, 60, 40, 25, rotation=0.5)] = 1
LABELS[ellipse(100, 170, 30, 45)] = 2
MASK = LABELS > 0
NOISE = np.random.default_rng(0).normal(size=(*MASK.shape, 3))
PHOTO = (
    gaussian_filter(MASK * 1.0, 1)[..., None] * [120, 20, 60]
    + 50
    + 6 * NOISE
    + np.arange(240)[:, None] / 8
)
IMAGES = {
    "mask.png": MASK,
    "dark on light.png": np.uint8(255 * ~MASK),
    "smoothed.png": np.uint8(255 * gaussian_filter(MASK * 1.0, 0.6).round(2)),
    "mask.jpg": np.uint8(255 * MASK),
    "labels.tif": LABELS.astype(np.uint16) * 300,
    "colours.png": np.array([[255, 255, 255], [200, 0, 0], [0, 0, 200]], np.uint8)[LABELS],
    "alpha.png": np.dstack([0 * LABELS] * 3 + [np.uint8(255 * MASK)]),
    "photograph.jpg": np.uint8(PHOTO),
    "negative.png": 255 - np.uint8(PHOTO),
    "deep grey.png": np.uint16(PHOTO[..., 0] * 16),
    "deep colour.tif": np.uint16(PHOTO * 2),
}


def overlap(found, pixels):
    drawn = polygon2mask(pixels.shape, np.array(found["polygon"])[:, ::-1])
    return (drawn & pixels).sum() / (drawn | pixels).sum()


def outline(cecx, name, pixels, *options):
    if name.endswith(".tif"):
        tifffile.imwrite(name, pixels)
    else:
        Image.fromarray(pixels).save(name)
    return json.loads(cecx("outline", name, "--json", *options).stdout)["objects"]


@pytest.mark.parametrize("name", IMAGES)
def test_every_kind_of_image_gives_its_two_objects(name, cecx):
    first, second = outline(cecx, name, IMAGES[name])
    assert min(overlap(first, LABELS == 1), overlap(second, LABELS == 2)) > 0.95
    assert second["centre"] == pytest.approx([170, 100], abs=0.7)


def test_touching_labels_stay_separate_and_the_files_are_written(cecx):
    pixels = np.where(LABELS == 2, 1 + (np.arange(240) > 170), 0).astype(np.uint8)
    assert len(outline(cecx, "halves.png", pixels, "--out", "out")) == 2
    assert len(Path("out/measurements.csv").read_text().splitlines()) == 3
    assert Image.open("out/overlay.png").width >= 240


@pytest.mark.parametrize("pixels", [0 * LABELS, np.uint8(120 + 10 * NOISE)], ids=["blank", "noise"])
def test_an_image_without_objects_gives_an_empty_result(pixels, cecx):
    assert outline(cecx, "empty.png", pixels, "--out", "out") == []


def test_bad_images_are_explained(cecx):
    Path("text.png").write_text("hello")
    assert "not a PNG" in cecx("outline", "text.png", status=2).stderr
    Image.new("1", (9000, 9000)).save("vast.png")
    assert "past the limit" in cecx("outline", "vast.png", status=2).stderr
    Path("cut.png").write_bytes(Path("vast.png").read_bytes()[:30])
    cecx("outline", "cut.png", status=2)


def test_repeated_vertices_and_another_first_vertex_give_the_same_curve():
    contour = next(shapes_of(find_objects(LABELS))).contour()
    expected = fit_outline(contour, 4).coefficients
    for other in (
        contour.repeat(np.arange(len(contour)) % 3 + 1, axis=0),
        np.roll(contour[:-1], 37, axis=0),
        contour[::-1],
    ):
        assert_allclose(fit_outline(other, 4).coefficients, expected, atol=1e-9)


def test_the_overlap_counts_all_of_a_far_larger_outline():
    (shape,) = shapes_of(np.ones((10, 10), int))
    assert shape.overlap(np.array([[0, 0], [100, 0], [100, 10], [0, 10]]) - 0.5) == 0.1


@pytest.mark.parametrize("fit", [least_squares_ellipse, hough_transform_ellipse])
@pytest.mark.parametrize("rotation", [0, 0.5, 1.2, 2.2])
def test_the_classical_fits_find_a_true_ellipse(fit, rotation):
    pixels = np.zeros((200, 200), np.uint8)
    pixels[ellipse(100, 100, 80, 45, rotation=rotation)] = 1
    (shape,) = shapes_of(pixels)
    assert shape.overlap(fit(shape.contour())) > 0.9


@pytest.mark.parametrize(
    ("name", "ellipses"),
    [("Lh05-04", 0.857), ("Lh10-03", 0.929), ("insitu7544", 0.926), ("insitu7545", 0.946)],
)
def test_order_8_follows_the_papers_masks(name, ellipses, cecx, public_data):
    objects = json.loads(cecx("outline", public_data(f"masks/{name}.png"), "--json").stdout)[
        "objects"
    ]
    mask = np.array(Image.open(public_data(f"masks/{name}.png")))
    truths = label(mask)
    overlaps = [
        overlap(found, truths == truths[round(found["centre"][1]), round(found["centre"][0])])
        for found in objects
    ]
    assert len(overlaps) == truths.max()
    assert np.mean(overlaps) > max(0.95, ellipses)


def test_an_outline_from_a_photograph_matches_a_mask_that_it_never_saw(cecx, public_data):
    found = json.loads(cecx("outline", public_data("images/Lh05-04.jpg"), "--json").stdout)
    mask = np.array(Image.open(public_data("masks/Lh05-04.png"))) > 0
    assert overlap(max(found["objects"], key=lambda one: one["area"]), mask) > 0.9


def test_the_least_squares_ellipse_has_the_least_algebraic_error():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 4, 80)
    points = rng.normal(np.c_[3 * np.cos(angles) + np.sin(angles), 2 * np.sin(angles)], 0.2)

    def forms(p, at):
        """A quadratic form of determinant 1, less its level."""
        x, y = (at - p[:2]).T
        return (p[2] * x + p[3] * y) ** 2 + (y / p[2]) ** 2 - p[4]

    best = least_squares(forms, [0, 0, 1, 0, 6], args=(points,), xtol=1e-14, ftol=1e-14).x
    assert forms(best, least_squares_ellipse(points)) == pytest.approx(0, abs=1e-4)
    assert least_squares_ellipse(np.c_[angles, 2 * angles]) is None
