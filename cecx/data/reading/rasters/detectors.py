"""The frames of X-ray detectors, through FabIO, and the MRC files of electron microscopes."""

import io
import logging
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cecx.data.reading.pixel_size import PixelSize
from cecx.data.reading.rasters.arrays import array_series
from cecx.data.reading.rasters.series import MAX_PIXELS, Plane, Series, check_size
from cecx.data.reading.signatures import MAR345_START
from cecx.errors import InputError, import_extra
from cecx.support.logs import keeping_root_handlers, silenced

# FabIO sets memory aside while it opens a file, so the sides that a header states are read first.
_SIDE = re.compile(
    rb"(?:X-Binary-Size-(?:Fastest|Second)-Dimension|Dim_[12]|SIZE[12]|NROWS|NCOLS)\s*[:=]\s*(\d+)"
)
_COUNT = re.compile(rb"X-Binary-Number-of-Elements:\s*(\d+)")
_HEADER_BYTES = 2**16  # A full CBF header, the longest, has about 10,000.
_CBF_OPENING = b"###CBF: VERSION 1.5\r\ndata_frame\r\n_array_data.data\r\n;\r\n"
_CBF_SECTION, _CBF_MARK = b"--CIF-BINARY-FORMAT-SECTION--", b"\x0c\x1a\x04\xd5"
_CBF_BYTES_PER_PIXEL = 7  # The most that its packing takes for a 32-bit number.
_RAXIS_HEADER_BYTES, _RAXIS_SIDES_AT = 1400, 768
_MAR345_MARK = re.compile(rb"CCP4 packed image, X: (\d+), Y: (\d+)\n")
_MAR345_BITS = (0, 4, 5, 6, 7, 8, 16, 32)


@contextmanager
def open_detector(path: Path, _: bytes) -> Iterator[list[Series]]:
    with path.open("rb") as stream:
        header = stream.read(_HEADER_BYTES)
    _check_frame(header, path)
    content = _binary_section(path, header) if header.startswith(b"###CBF") else str(path)
    with keeping_root_handlers():  # FabIO configures logging when it is imported.
        fabio = import_extra("fabio", "detectors")
        fabio.fabioformats.get_classes()
    with silenced("fabio") as records, fabio.open(content) as file:

        def read(frame: int, _: int) -> Plane:
            found = file.getframe(frame) if frame else file
            check_size(found.shape[-1], found.shape[-2], path)
            pixels = found.data
            # FabIO pads a frame that is cut short, and only logs it.
            errors = [record.getMessage() for record in records if record.levelno >= logging.ERROR]
            if errors or file.incomplete_file:
                raise ValueError(errors[0] if errors else "it is cut short")
            return Plane(pixels, no_data=_dummy(found.header))

        yield [Series(file.shape, file.nframes, 1, read)]


def _check_frame(header: bytes, path: Path) -> None:
    """Refuse a frame that is too large, or that FabIO would misread because it is cut short."""
    if header.startswith(b"R-AXIS"):
        width, height = struct.unpack_from(">2i", header, _RAXIS_SIDES_AT)
        check_size(width, height, path)
        # FabIO counts back from the end of the file, and would take the header for pixels.
        if path.stat().st_size < max(_RAXIS_HEADER_BYTES, 2 * width) + 2 * width * height:
            raise ValueError("it is cut short")
    elif re.match(MAR345_START, header, re.S):
        _, width, _, _, _, count = struct.unpack_from("<6I" if header[0] else ">6I", header)
        check_size(width, count // width, path)
        _check_mar345_runs(path.read_bytes(), width, count)
    elif len(sides := _SIDE.findall(header)) >= 2:
        check_size(int(sides[0]), int(sides[1]), path)
    if any(int(count) > MAX_PIXELS for count in _COUNT.findall(header)):
        raise InputError(f"{path} is past the limit of {MAX_PIXELS:,} pixels.")


def _check_mar345_runs(content: bytes, width: int, count: int) -> None:
    """Check that the packed runs hold just ``count`` pixels. FabIO would overrun its memory.

    Each run begins with three bits for the logarithm of its length, and three for its pixels' size.
    """
    mark = _MAR345_MARK.search(content)
    if not mark or (int(mark[1]), int(mark[1]) * int(mark[2])) != (width, count):
        raise ValueError("it is cut short, or is not in the first version of mar345's packing")
    bit, end = 8 * mark.end(), 8 * len(content)
    while count > 0 and bit < end:
        code = int.from_bytes(content[bit // 8 : bit // 8 + 2], "little") >> bit % 8
        length = 1 << (code & 7)
        bit += 6 + length * _MAR345_BITS[code >> 3 & 7]
        count -= length
    if count or bit > end:
        raise ValueError("it is cut short, or its packed pixels are altered")


def _binary_section(path: Path, header: bytes) -> io.BytesIO:
    """Return a CBF file with nothing before its pixels.

    FabIO never returns if their mark is missing, or if a quote in the text above is left open.
    """
    start = header.find(_CBF_SECTION)
    if start < 0 or _CBF_MARK not in header[start:]:
        raise ValueError("it is cut short, or its pixels are not stored in binary")
    with path.open("rb") as stream:
        stream.seek(start)
        return io.BytesIO(_CBF_OPENING + stream.read(_CBF_BYTES_PER_PIXEL * MAX_PIXELS))


def _dummy(header: Any) -> float | None:
    """EDF's mark for a masked pixel. Zero means that there is none."""
    return float(header.get("Dummy", 0)) or None


@contextmanager
def open_mrc(path: Path, _: bytes) -> Iterator[list[Series]]:
    mrcfile = import_extra("mrcfile", "detectors")
    # Many microscopes leave out the stamps that the standard asks for, and mrcfile then warns.
    with warnings.catch_warnings(action="ignore"):
        file = mrcfile.mmap(path, permissive=True)
    with file:
        check_size(int(file.header.nx), int(file.header.ny), path)
        if file.data is None:
            raise ValueError("it is cut short, or its pixels are of an unknown type")
        header, size = file.header, None
        if header.mx > 0 and header.my > 0 and header.cella.x > 0 and header.cella.y > 0:
            # A side is a quotient of 32-bit numbers, so it is right only to six digits.
            sides = (float(f"{file.voxel_size[axis]:.6g}") for axis in "xy")
            size = PixelSize(next(sides), next(sides), "Å")
        yield [array_series(file.data, path, size)]
