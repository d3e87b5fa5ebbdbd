"""``cecx.outline_image`` and ``cecx.find_in_image``, beside regionprops and pyefd."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pyefd
import pytest
import roifile
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage.draw import disk, polygon2mask
from skimage.measure import regionprops_table

import cecx
from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import InputError
from cecx.images.descriptors import descriptor_columns, normalised_descriptors
from cecx.images.regions import shape_measures

ANGLES = np.linspace(0, 2 * np.pi, 300, endpoint=False)


def blob(seed):
    a, b = np.random.default_rng(seed).normal(0, 0.08, (2, 3, 1))
    waves = np.arange(2, 5)[:, None] * ANGLES
    radii = 1 + (a * np.cos(waves) + b * np.sin(waves)).sum(axis=0)
    return radii[:, None] * np.c_[1.3 * np.cos(ANGLES), np.sin(ANGLES)]


def turned(polygon, angle):
    return polygon @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]


def drawn(polygons):
    labels = np.zeros((70, 70 * len(polygons)), np.uint8)
    for i, polygon in enumerate(polygons):
        labels[polygon2mask(labels.shape, 17 * polygon[:, ::-1] + [35, 35 + 70 * i])] = i + 1
    return labels


LABELS = drawn([turned(blob(seed), seed) for seed in range(4)])
LEVELS = np.random.default_rng(0).integers(0, 60_000, LABELS.shape).astype(np.uint16)
GROWING = np.zeros((5, 50, 60), np.uint8)
for number, frame in enumerate(GROWING):
    frame[disk((25, 30), 10 + 2 * number)] = 255


@pytest.mark.parametrize("size", [(1, 1), (0.5, 0.2)])
def test_shapes_and_intensities_agree_with_regionprops(size):
    table = cecx.outline_image(LABELS, size, intensity=LEVELS).table.sort_values("label")
    names = {"feret_max": "feret_diameter_max", "solidity": "solidity"}
    names |= {
        f"{of}_intensity": f"intensity_{of}" for of in ("mean", "std", "min", "max", "median")
    }
    peer = regionprops_table(LABELS, LEVELS, names.values(), spacing=size[::-1])
    for ours, theirs in names.items():
        assert_allclose(table[ours], peer[theirs], rtol=1e-6, err_msg=ours)
    assert_allclose(table.integrated_intensity, np.bincount(LABELS.ravel(), LEVELS.ravel())[1:])


def test_the_hulls_of_specks_lines_and_scattered_pieces_agree_with_regionprops():
    rng, labels = np.random.default_rng(0), np.zeros((30, 40 * 12), int)
    for index in range(40):
        height, width = rng.integers(1, [30, 12])
        labels[:height, 12 * index :][:, :width] = (index + 1) * (rng.random((height, width)) < 0.2)
        labels[0, 12 * index] = index + 1
    table = pd.DataFrame(shape_measures(labels, PixelSize()))
    peer = regionprops_table(labels, properties=["feret_diameter_max", "solidity"])
    assert_allclose(table[["feret_max", "solidity"]], np.transpose(list(peer.values())))
    turns = np.exp(1j * np.linspace(0, np.pi, 2000))
    for label, width in enumerate(table.feret_min, 1):
        sides = (np.argwhere(labels == label) @ [1j, 1])[:, None] + [0.5, -0.5, 0.5j, -0.5j]
        assert width == pytest.approx(np.ptp(np.outer(turns, sides).real, axis=1).min(), abs=0.03)


def test_feret_diameters_of_a_turned_ellipse():
    ellipse = turned(np.c_[1.8 * np.cos(ANGLES), 0.6 * np.sin(ANGLES)], np.radians(30))
    (row,) = cecx.outline_image(drawn([ellipse])).table.itertuples()
    assert (row.feret_max, row.feret_min) == pytest.approx((2 * 17 * 1.8, 2 * 17 * 0.6), abs=1)
    assert row.feret_angle == pytest.approx(30, abs=3)


def test_missing_intensities_are_left_out():
    levels = np.where((LABELS == 2) | (LEVELS < 9000), np.nan, LEVELS)
    means = cecx.outline_image(LABELS, intensity=levels).table.set_index("label").mean_intensity
    assert means[1] == pytest.approx(np.nanmean(levels[LABELS == 1]))
    assert means.index[means.isna()].tolist() == [2]


def test_descriptors_agree_with_pyefd():
    found = cecx.outline_image(LABELS, descriptors=True)
    ours = found.table[descriptor_columns()].to_numpy().reshape(4, 10, 4)
    for polygon, values in zip(found.polygons, ours, strict=True):
        closed = np.vstack([polygon, polygon[:1]])
        peer = pyefd.elliptic_fourier_descriptors(closed, 10, normalize=True)
        # pyefd leaves some outlines turned by half a turn, with a1 = -1.
        assert_allclose(values, peer * np.sign(peer[0, 0]), atol=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_descriptors_ignore_size_turn_start_and_direction(seed):
    moved = 7 * turned(np.roll(blob(seed), 47 * seed + 90, axis=0), seed + 2) + 100
    for other in (moved, moved[::-1]):
        expected = normalised_descriptors(blob(seed))[0]
        assert_allclose(normalised_descriptors(other)[0], expected, atol=1e-9)


def test_the_descriptors_file_clusters_objects_by_shape(cecx):
    egg = np.c_[1.6 * np.cos(ANGLES), np.sin(ANGLES) * (0.8 + 0.2 * np.cos(ANGLES))]
    clover = (1.2 + 0.2 * np.cos(3 * ANGLES))[:, None] * np.c_[1.2 * np.cos(ANGLES), np.sin(ANGLES)]
    shapes = [turned((egg, clover)[i % 2], i) * (1 - i / 30) for i in range(8)]
    Image.fromarray(drawn(shapes)).save("a.png")
    cecx("outline", "a.png", "--descriptors", "--out", "out")
    cecx("fit", "out/descriptors.csv", "--method", "pam", "-k", 2, "--out", "fit")
    is_egg = pd.read_csv("out/measurements.csv").label % 2
    counts = pd.crosstab(is_egg, pd.read_csv("fit/labels.csv").label)
    assert sorted(map(list, counts.to_numpy())) == [[0, 4], [4, 0]]


def test_a_path_an_array_and_the_command_give_one_table(cecx):
    from cecx import outline_image

    tifffile.imwrite("a.tif", LABELS, imagej=True, resolution=(2, 2), metadata={"unit": "um"})
    tifffile.imwrite("levels.tif", LEVELS)
    cecx("outline", "a.tif", "--intensity", "levels.tif", "--out", "out")
    written = pd.read_csv("out/measurements.csv")
    for found in (
        outline_image(Path("a.tif"), intensity="levels.tif"),
        outline_image(LABELS.tolist(), "0.5um", intensity=LEVELS),
    ):
        pd.testing.assert_frame_equal(found.table, written, check_dtype=False)


def test_intensities_come_from_another_channel_or_a_namesake(cecx):
    tifffile.imwrite("a.tif", np.stack([LABELS, LEVELS]), imagej=True, metadata={"axes": "CYX"})
    cecx("outline", "a.tif", "--channel", 1, "--intensity-channel", 2, "--out", "one")
    for folder, name, pixels in (("masks", "a.png", LABELS), ("raw", "a.tif", LEVELS)):
        Path(folder).mkdir()
        Image.fromarray(pixels).save(f"{folder}/{name}")
    cecx("outline", "masks", "--intensity", "raw", "--out", "two")
    for out in ("one", "two"):
        means = pd.read_csv(f"{out}/measurements.csv").sort_values("label").mean_intensity
        assert_allclose(means, [LEVELS[label == LABELS].mean() for label in range(1, 5)])


def test_a_stack_gives_one_table_with_a_frame_column(cecx):
    tifffile.imwrite("a.tif", GROWING, imagej=True, metadata={"axes": "TYX"})
    cecx("outline", "a.tif", "--out", "out")
    table = pd.read_csv("out/measurements.csv")
    assert table.frame.tolist() == [1, 2, 3, 4, 5]
    assert_allclose(table.area, np.count_nonzero(GROWING, axis=(1, 2)), rtol=0.01)
    assert_array_equal(tifffile.imread("out/labels.tif"), GROWING > 0)
    assert [roi.position for roi in roifile.roiread("out/RoiSet.zip")] == [1, 2, 3, 4, 5]


def test_chosen_frames_keep_their_numbers_in_every_output(cecx):
    tifffile.imwrite("a.tif", GROWING, imagej=True, metadata={"axes": "TYX"})
    cecx("outline", "a.tif", "--frame", "4-5", "--out", "out")
    assert pd.read_csv("out/measurements.csv").frame.tolist() == [4, 5]
    assert [roi.position for roi in roifile.roiread("out/RoiSet.zip")] == [4, 5]
    assert "in frame 5" in cecx("find", "a.tif", "--frame", "4-5", "--out", "found").stdout
    assert pd.read_csv("found/curves.csv").frame.tolist() == [4, 5]


def test_curves_are_found_in_frames_and_in_real_units():
    found = cecx.find_in_image(GROWING, 0.5, shape="circle", radius=(5.5, 7.5), frame=range(1, 4))
    assert found.table.frame.tolist() == [2, 3]
    assert_allclose(found.table[["centre_x", "radius"]], [[15, 6], [15, 7]], atol=0.15)
    assert_allclose(found.polygons[0].mean(axis=0), [30, 25], atol=0.2)


def test_a_missing_pixel_changes_no_object():
    pixels = np.float32(GROWING[2])
    pixels[25, 30] = pixels[25, 40] = pixels[3, 3] = np.nan
    with pytest.warns(UserWarning, match="3 "):
        assert cecx.outline_image(pixels).table.pixels.tolist() == [np.count_nonzero(GROWING[2])]
    with pytest.warns(UserWarning, match="3 "):
        assert_allclose(cecx.find_in_image(pixels).table.radius, [14], atol=0.2)


@pytest.mark.parametrize("function", ["outline_image", "find_in_image"])
def test_a_notebook_shows_the_picture_and_an_empty_table_has_its_columns(function):
    found, empty = map(getattr(cecx, function), (GROWING[0], 0 * GROWING[0]))
    picture = np.array(Image.open(io.BytesIO(found._repr_png_())).convert("RGB"))
    assert np.ptp(picture, axis=2).any(), "the outline is drawn in colour"
    assert (len(empty.table), list(empty.table)) == (0, list(found.table))


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        ("outline_image", {"pixel_size": -1}, "pixel_size"),
        ("outline_image", {"order": 0}, "order"),
        ("outline_image", {"kind": "label"}, "kind"),
        ("outline_image", {"intensity": LEVELS[1:]}, "280 × 69 pixels"),
        ("outline_image", {"channel": 0}, "channel"),
        ("outline_image", {"image": "absent.png"}, "absent.png"),
        ("outline_image", {"image": np.arange(9)}, "rows and columns"),
        ("outline_image", {"image": LABELS * 1j}, "real numbers"),
        ("find_in_image", {"shape": "elipse"}, "shape"),
        ("find_in_image", {"radius": 5}, "radius"),
        ("find_in_image", {"frame": 2}, "frames"),
    ],
)
def test_a_wrong_argument_is_named(function, arguments, cause):
    with pytest.raises(InputError, match=cause):
        getattr(cecx, function)(**{"image": LABELS} | arguments)
