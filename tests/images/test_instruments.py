"""The frames of X-ray detectors and electron microscopes: whole, cut short and too large."""

import struct
from pathlib import Path

import fabio
import h5py
import hdf5plugin
import mrcfile
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cecx.data.reading import is_image
from cecx.data.reading.images import read_image, read_picture
from cecx.errors import InputError

GREY = np.random.default_rng(0).integers(1, 3000, (76, 84)).astype(np.uint16)
WRITERS = {
    "a.cbf": "cbfimage",
    "a.edf": "edfimage",
    "dtrek.img": "dtrekimage",
    "oxford.img": "oxdimage",
    "86.sfrm": "brukerimage",
    "100.sfrm": "bruker100image",
    "a.mar1200": "mar345image",
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_frame(name):
    suffix = Path(name).suffix
    if suffix == ".mrc":
        with mrcfile.new(name, np.int16(GREY)) as file:
            file.voxel_size = (1.06, 1.3, 1)
    elif suffix == ".h5":
        with h5py.File(name, "w") as file:
            file["entry/instrument/mask"] = np.zeros((90, 90))
            file.create_dataset("entry/data/data", data=GREY[None], **hdf5plugin.Bitshuffle())
    elif suffix == ".osc":  # FabIO cannot write R-AXIS, so the sides go where the format has them.
        header = b"R-AXIS".ljust(768) + struct.pack(">2i", *GREY.shape[::-1])
        Path(name).write_bytes(header.ljust(1400, b"\0") + GREY.astype(">u2").tobytes())
    else:
        frame = fabio.factory(WRITERS[name])
        frame.data, frame.byteorder = np.int32(GREY), "<"
        if name == "86.sfrm":  # FabIO knows the format only by Bruker's own spacing.
            frame.header["FORMAT"] = "        86"
        frame.write(name)


INSTRUMENTS = pytest.mark.parametrize("name", [*WRITERS, "a.osc", "a.mrc", "a.h5"])


@INSTRUMENTS
def test_an_instruments_frame_keeps_every_value(name):
    write_frame(name)
    pixels, size = read_picture(name)
    assert is_image(name) or name == "a.h5"
    assert_array_equal(pixels, GREY)
    assert size == ((1.06, 1.3, "Å") if name == "a.mrc" else None)


@INSTRUMENTS
@pytest.mark.parametrize("share", [0.1, 0.6, 0.85])
def test_an_instruments_frame_that_is_cut_short_is_refused(name, share):
    write_frame(name)
    content = Path(name).read_bytes()
    Path(name).write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=name):
        read_image(name)


def test_an_open_quote_in_a_cbf_header_does_not_stall_the_reader():
    write_frame("a.cbf")
    path = Path("a.cbf")
    path.write_bytes(path.read_bytes().replace(b"_array_data.data", b"_a.b 'it\n_array_data.data"))
    assert_array_equal(read_image(path), GREY)


def test_a_huge_frame_is_refused_from_its_header():
    Path("a.edf").write_bytes(b"{\nHeaderID = 1 ;\nDim_1 = 90000 ;\nDim_2 = 90000 ;\n}\n")
    write_frame("a.mrc")
    Path("a.mrc").write_bytes(struct.pack("<ii", 9000, 9000) + Path("a.mrc").read_bytes()[8:])
    with h5py.File("a.h5", "w") as file:
        file.create_dataset("frame", (9000, 9000), "u2", chunks=True)
    Path("a.osc").write_bytes(b"R-AXIS".ljust(768) + struct.pack(">2i", 9000, 9000))
    sides = struct.pack("<6i", 1234, 9000, 0, 1, 1, 9000**2)
    Path("a.mar3450").write_bytes(sides.ljust(64) + b"mar research")
    for name in ("a.edf", "a.mrc", "a.h5", "a.osc", "a.mar3450"):
        with pytest.raises(InputError, match="past the limit"):
            read_image(name)


def test_a_mar345_frame_keeps_its_overflows_and_is_refused_one_byte_short():
    pixels = np.where(GREY > 2990, 100_000 + np.int32(GREY), GREY)
    frame = fabio.mar345image.Mar345Image(data=pixels.copy())
    frame.byteorder = "<"
    frame.write(path := Path("frame"))
    assert_array_equal(read_image(path), pixels)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(InputError, match="cut short"):
        read_image(path)
