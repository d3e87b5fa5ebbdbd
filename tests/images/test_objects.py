import numpy as np
import pytest
from scipy.ndimage import gaussian_filter
from skimage.draw import polygon2mask

from cecx.fitting.image_scores import match_ellipses, match_labels
from cecx.geometry.ellipse import ellipse_polygon
from cecx.images.curves import curves_along
from cecx.images.edges import find_edges
from cecx.images.measuring import Known
from cecx.images.objects import find_objects
from cecx.images.rasters import covered, overlap, paint

Y, X = np.mgrid[:200, :260]
HILL = 150 * np.exp(-((X - 100) ** 2 + (Y - 80) ** 2) / 9800)


def disc(x, y, radius, lobes=0, depth=0.0):
    return np.hypot(X - x, Y - y) <= radius * (1 + depth * np.cos(lobes * np.arctan2(Y - y, X - x)))


def photograph(shades, contrast=100, ground=40, noise=3):
    grain = np.random.default_rng(0).normal(0, noise, X.shape)
    return np.uint8((gaussian_filter(shades * 1.0, 1) * contrast + ground + grain).clip(0, 255))


@pytest.mark.parametrize(
    ("contrast", "ground"), [(100, 40), (-100, 200), (50, 20 + HILL), (-40, 70 + HILL), (40, X / 2)]
)
def test_small_and_cut_objects_are_found_in_any_light(contrast, ground):
    discs = [(0, 30, 14), (50, 50, 10), (100, 80, 12), (200, 40, 5), (180, 150, 25), (255, 195, 15)]
    truth = sum(number * disc(*one) for number, one in enumerate(discs, 1))
    assert match_labels(find_objects(photograph(truth > 0, contrast, ground)), truth) == (6, 6, 6)


@pytest.mark.parametrize("make", [np.uint8, photograph])
def test_touching_objects_are_split_and_lobed_ones_are_not(make):
    pair = np.where(disc(40, 50, 25), 1, 2 * disc(80, 55, 22))
    truth = pair + 3 * disc(190, 60, 40, 5, 0.25) + 4 * disc(80, 150, 35, 2, 0.3)
    assert match_labels(find_objects(make(truth > 0)), truth) == (4, 4, 4)
    assert find_objects(make(truth > 0), split=False).max() == 3


@pytest.mark.parametrize(("blur", "ground"), [(0, 100), (2, 100), (0, 20 + HILL)])
def test_noise_and_light_alone_give_nothing(blur, ground):
    noise = gaussian_filter(np.random.default_rng(1).normal(size=X.shape), blur)
    image = np.uint8(ground + 4 * noise / noise.std())
    assert not find_objects(image).any()
    assert not curves_along(find_edges(image), Known())


def test_a_hot_pixel_and_a_thin_pen_hide_nothing():
    image = photograph(disc(60, 60, 20)).astype(np.uint16)
    image[150, 150] = 65535
    for pixels in (image, np.uint8(disc(60, 60, 20) & ~disc(60, 60, 19))):
        assert match_labels(find_objects(pixels), disc(60, 60, 20)) == (1, 1, 1)


def test_each_label_is_one_object_however_thin_or_broken():
    labels = 7 * disc(60, 60, 20) + 300 * disc(150, 60, 20) + 9 * disc(150, 150, 20)
    labels[30:90, 60] = 8
    assert match_labels(find_objects(labels.astype(np.uint16)), labels) == (4, 4, 4)


def test_the_raster_kernels_agree_with_scikit_image():
    polygon, pixels = ellipse_polygon(20.3, 100.1, 60, 30, 0.5), disc(40, 100, 40, 5, 0.3)
    expected = polygon2mask(X.shape, polygon[:, ::-1])
    assert (covered(polygon, *X.shape) == expected).all()
    labels = 1 * pixels
    paint(labels, polygon, 2)
    assert (labels == np.where(pixels, 1, 2 * expected)).all()
    whole = polygon2mask((200, 360), polygon[:, ::-1] + [0, 100]).sum()
    shared = (expected & pixels).sum()
    assert overlap(polygon, pixels) == pytest.approx(shared / (whole + pixels.sum() - shared))


def test_nested_hidden_and_free_curves_are_measured():
    shades = disc(60, 60, 45) - 0.6 * disc(60, 60, 20) + disc(70, 155, 30, 3, 0.2)
    shades = np.where(disc(215, 80, 30), 0.5, shades + disc(175, 70, 40))
    curves = curves_along(find_edges(photograph(shades)), Known())
    circles = [(60, 60, 45), (60, 60, 20), (215, 80, 30), (175, 70, 40)]
    truth = np.array([(x, y, r, r, 0.0) for x, y, r in circles])
    assert match_ellipses([curve.trace() for curve in curves], truth) == (4, 5, 4)
    lobed = max(curves, key=lambda curve: curve.coefficients[0, 1]).describe()
    assert lobed["area"] == pytest.approx(np.pi * 900 * 1.02, rel=0.01)


def test_edges_are_placed_to_a_small_fraction_of_a_pixel():
    edges = find_edges(np.tanh(40.3 - np.hypot(X - 100.2, Y - 90.7)))
    offsets = edges.points - [100.2, 90.7]
    assert len(edges.chains) == 1
    assert np.abs(np.hypot(*offsets.T) - 40.3).max() < 0.06
    assert ((edges.normals * offsets).sum(axis=1) < -40).all()
