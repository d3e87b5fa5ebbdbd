"""What an image file's planes mean: series, channels, frames, units and labels."""

from pathlib import Path

import fabio
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from cecx.data.reading.images import read_frames, read_image, read_picture
from cecx.errors import InputError, Notice

STACK = np.random.default_rng(0).integers(1, 200, (5, 4, 36, 44)).astype(np.uint16)
GREY = STACK[0, 0]
LABELS = np.zeros((36, 44), np.uint8)
LABELS[4:16, 4:16], LABELS[4:16, 16:30], LABELS[20:32, 10:22] = 3, 7, 12


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planes(image, **selection):
    return np.array([frame.pixels for frame in read_frames(image, **selection)])


@pytest.mark.parametrize(
    ("pixels", "how"),
    [
        (STACK[0], {"photometric": "rgb", "planarconfig": "separate"}),
        (np.dstack(STACK[0]), {"photometric": "rgb"}),
        (np.dstack(STACK[0]), {"photometric": "minisblack", "planarconfig": "contig"}),
        (np.dstack(STACK[0, :2]), {"photometric": "minisblack", "planarconfig": "contig"}),
        (STACK[0], {"imagej": True, "metadata": {"axes": "CYX"}}),
    ],
)
def test_a_last_channel_is_no_opacity(pixels, how):
    tifffile.imwrite("a.tif", pixels, **how)
    count = pixels.size // GREY.size
    for channel in range(count):
        assert_array_equal(planes("a.tif", channel=channel + 1), [STACK[0, channel]])
    with pytest.warns(Notice, match=f"--channel 1 to {count}"):
        assert_array_equal(planes("a.tif"), [GREY])


def test_real_opacity_is_laid_over_a_plain_ground_with_a_note():
    black_ink = np.dstack([0 * LABELS] * 3 + [np.uint8(255 * (LABELS > 0))])
    Image.fromarray(black_ink).save("a.png")
    with pytest.warns(Notice, match="taken as opacity"):
        assert_array_equal(read_image("a.png"), 255 * (LABELS == 0))
    assert_array_equal(read_image("a.png", 4), black_ink[..., 3])


def test_each_series_has_its_own_pixel_size():
    with tifffile.TiffWriter("a.ome.tif") as file:
        file.write(GREY, metadata={"PhysicalSizeX": 2.0, "PhysicalSizeY": 2.0})
        height = {"PhysicalSizeY": 250.0, "PhysicalSizeYUnit": "nm"}
        file.write(GREY[:20], metadata={"PhysicalSizeX": 0.5} | height)
    for selection in ({"series": 2}, {"channel": 2}):
        (frame,) = read_frames("a.ome.tif", **selection)
        assert_array_equal(frame.pixels, GREY[:20])
        assert frame.pixel_size == (0.5, 0.25, "µm")
    with pytest.warns(Notice, match="--series 1 to 2"):
        assert [frame.pixel_size for frame in read_frames("a.ome.tif")] == [(2, 2, "µm")]


@pytest.mark.parametrize(("orientation", "size"), [(3, (0.5, 0.25)), (6, (0.25, 0.5))])
def test_a_pixels_sides_turn_with_the_image(orientation, size):
    tags = {"resolution": (2, 4), "extratags": [(274, "H", 1, orientation)]}
    tifffile.imwrite("a.tif", GREY, imagej=True, metadata={"unit": "um"}, **tags)
    assert read_picture("a.tif").pixel_size[:2] == size


def test_imagejs_unit_of_height_is_converted_or_named():
    how = {"imagej": True, "resolution": (2, 4)}
    tifffile.imwrite("a.tif", GREY, metadata={"unit": "um", "yunit": "mm"}, **how)
    assert read_picture("a.tif").pixel_size == (0.5, 250, "µm")
    tifffile.imwrite("a.tif", GREY, metadata={"unit": "um", "yunit": "sec"}, **how)
    with pytest.warns(Notice, match="--pixel-size"):
        assert read_picture("a.tif").pixel_size is None


@pytest.mark.parametrize(
    ("pixels", "how"),
    [
        (STACK, {"imagej": True, "metadata": {"axes": "TCYX"}}),
        (STACK, {"imagej": True, "metadata": {"axes": "ZCYX"}, "truncate": True, "byteorder": ">"}),
        (STACK.swapaxes(0, 1), {"ome": True, "metadata": {"axes": "CTYX"}}),
    ],
)
def test_a_channel_is_read_through_the_frames(pixels, how):
    tifffile.imwrite("a.tif", pixels, photometric="minisblack", **how)
    assert_array_equal(planes("a.tif", channel=3), STACK[:, 2])
    assert [frame.number for frame in read_frames("a.tif", 3, range(2, 4))] == [2, 3]
    with pytest.raises(InputError, match="run from 1 to 5"):
        planes("a.tif", channel=3, frame=6)


def test_a_stack_that_lacks_planes_is_named():
    tifffile.imwrite("a.tif", STACK[:, 0], imagej=True, truncate=True)
    Path("a.tif").write_bytes(Path("a.tif").read_bytes()[: -GREY.nbytes])
    with pytest.warns(Notice, match="of its 5 planes"):
        planes("a.tif")


def test_deep_cmyk_has_the_colours_that_pillow_gives_at_eight_bits():
    inks = np.dstack(STACK[0])
    tifffile.imwrite("a.tif", inks * np.uint16(257), photometric="separated")
    expected = Image.frombytes("CMYK", (44, 36), np.uint8(inks).tobytes()).convert("RGB")
    assert_allclose(read_image("a.tif") / 257, expected, atol=1)


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.bmp"])
def test_a_palette_gives_its_labels_even_where_their_colours_are_equal(name):
    image = Image.frombytes("P", (44, 36), LABELS.tobytes())
    image.putpalette([0, 0, 0] + [200, 30, 30] * 255)
    image.save(name)
    assert_array_equal(planes(name), [LABELS])


def test_a_photograph_with_a_palette_gives_its_colours():
    image = Image.fromarray(np.uint8(np.dstack(STACK[0, :3]))).quantize(64)
    image.save("a.png")
    assert_array_equal(planes("a.png"), [image.convert("RGB")])


def test_npy_labels_are_read_and_cellposes_pickle_is_not():
    np.save("a.npy", np.int32(LABELS))
    assert_array_equal(read_image("a.npy"), LABELS)
    np.save("cells_seg.npy", {"masks": LABELS})
    with pytest.raises(InputError, match=r"pickle.*cells_cp_masks\.png"):
        read_image("cells_seg.npy")


def test_a_files_own_mark_for_missing_pixels_becomes_nan():
    pixels = np.where(LABELS == 3, -9, np.int32(GREY))
    fabio.edfimage.EdfImage(data=pixels, header={"Dummy": "-9"}).write("a.edf")
    tifffile.imwrite("a.tif", pixels, extratags=[(42113, "s", 0, "-9")])
    for image in ("a.edf", "a.tif", np.ma.masked_less(pixels, 0)):
        assert_array_equal(planes(image), [np.where(LABELS == 3, np.nan, GREY)])
