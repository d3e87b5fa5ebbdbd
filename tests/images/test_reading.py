from pathlib import Path

import imagecodecs
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps

from cecx.data.reading.images import read_image, read_picture
from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import InputError, Notice

STACK = np.random.default_rng(0).integers(0, 200, (2, 3, 12, 17)).astype(np.uint16)
GREY, COLOUR = STACK[0, 0], np.dstack(STACK[0])


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize("compression", [None, "lzw", "zlib"])
@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "u4", "f4", "f8"])
def test_tiffs_keep_every_value(byteorder, compression, dtype):
    for pixels in (GREY.astype(dtype), COLOUR.astype(dtype)):
        kind = "rgb" if pixels.ndim == 3 else "minisblack"
        tifffile.imwrite(
            "a.tif", pixels, byteorder=byteorder, compression=compression, photometric=kind
        )
        assert_array_equal(read_image("a.tif"), pixels)


def test_deep_colour_pngs_and_pgms_keep_their_low_bytes():
    Path("a.png").write_bytes(imagecodecs.png_encode(COLOUR))
    assert_array_equal(read_image("a.png"), COLOUR)
    Path("a.pgm").write_bytes(b"P5 17 12 65535\n" + GREY.astype(">u2").tobytes())
    assert_array_equal(read_image("a.pgm"), GREY)


@pytest.mark.parametrize(
    ("pixels", "how"),
    [
        (STACK, {"imagej": True, "metadata": {"axes": "ZCYX"}}),
        (STACK.swapaxes(0, 1), {"ome": True, "metadata": {"axes": "CZYX"}}),
        (STACK.reshape(6, 12, 17), {}),
        (STACK.reshape(6, 12, 17), {"planarconfig": "separate"}),
        (np.dstack(STACK.reshape(6, 12, 17)), {"planarconfig": "contig"}),
    ],
)
def test_channels_and_pages_count_from_one(pixels, how):
    tifffile.imwrite("a.tif", pixels, photometric="minisblack", **how)
    assert_array_equal(read_image("a.tif", 2), STACK[0, 1])
    assert_array_equal(read_image("a.tif", 6), STACK[1, 2])
    with pytest.warns(Notice, match="--channel 1 to 6"):
        assert_array_equal(read_image("a.tif"), GREY)
    for channel in (0, 7):
        with pytest.raises(InputError, match="from 1 to 6"):
            read_image("a.tif", channel)


def test_a_colour_is_chosen_by_name_or_number():
    Image.fromarray(np.uint8(COLOUR)).save("a.png")
    for channel in ("blue", 3):
        assert_array_equal(read_image("a.png", channel), COLOUR[..., 2])
    Image.fromarray(GREY).save("grey.png")
    with pytest.raises(InputError, match="is grey"):
        read_image("grey.png", 2)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_images_are_turned_as_pillow_turns_them(orientation):
    image = Image.fromarray(np.uint8(GREY))
    image.getexif()[274] = orientation
    image.save("a.png", exif=image.getexif())
    tifffile.imwrite("a.tif", GREY, extratags=[(274, "H", 1, orientation)])
    for name in ("a.png", "a.tif"):
        assert_array_equal(read_image(name), ImageOps.exif_transpose(image))


def test_only_imagej_and_ome_tags_give_a_pixel_size():
    tifffile.imwrite("j.tif", GREY, imagej=True, resolution=(2, 4), metadata={"unit": "micron"})
    assert read_picture("j.tif").pixel_size == (0.5, 0.25, "µm")
    tifffile.imwrite("o.ome.tif", GREY, metadata={"PhysicalSizeX": 3, "PhysicalSizeXUnit": "nm"})
    assert read_picture("o.ome.tif").pixel_size == (3, 3, "nm")
    tifffile.imwrite("print.tif", GREY, resolution=(72, 72), resolutionunit="inch")
    assert read_picture("print.tif").pixel_size is None


@pytest.mark.parametrize("text", ["0", "-1", "nan", "1e999", "um", "1,5"])
def test_a_wrong_pixel_size_is_refused(text):
    with pytest.raises(InputError, match="is not a pixel size"):
        PixelSize.parse(text)


def test_values_that_are_not_finite_are_named():
    tifffile.imwrite("a.tif", np.array([[1, 2, 3], [np.nan, np.inf, 2]], np.float32))
    with pytest.warns(Notice, match="2 values that are not finite"):
        assert_array_equal(read_image("a.tif"), [[1, 2, 3], [2, 2, 2]])


@pytest.mark.parametrize("suffix", ["png", "jpg", "tif", "pgm", "bmp"])
@pytest.mark.parametrize("share", [0, 0.02, 0.1, 0.6])
def test_a_file_that_is_cut_short_is_refused(suffix, share):
    Image.fromarray(np.uint8(np.tile(GREY, (3, 3)) + np.arange(51))).save(
        path := Path(f"a.{suffix}")
    )
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=path.name):
        read_image(path)


def test_a_huge_image_is_refused_from_its_header():
    Path("a.pgm").write_bytes(b"P5 9000 9000 255\n")
    tifffile.imwrite("a.tif", shape=(9000, 9000), dtype="u1")
    for name in ("a.pgm", "a.tif"):
        with pytest.raises(InputError, match="past the limit"):
            read_image(name)
