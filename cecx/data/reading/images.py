"""Read images of any depth, a plane or a stack at a time, within a limit on their pixels."""

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, UnidentifiedImageError

from cecx.data.reading.options import notify
from cecx.data.reading.pixel_size import PixelSize
from cecx.data.reading.pixels import COLOURS, Channel, Palette, filled, plain_pixels
from cecx.data.reading.rasters.arrays import array_series, hdf5_images, open_hdf5, open_npy
from cecx.data.reading.rasters.detectors import open_detector, open_mrc
from cecx.data.reading.rasters.pillow import open_pillow, plane_of
from cecx.data.reading.rasters.series import MAX_PIXELS, SMALLEST_SIDE, Series
from cecx.data.reading.rasters.tiff import open_tiff
from cecx.data.reading.signatures import HDF5_STARTS, HEAD_BYTES, image_kind
from cecx.errors import InputError, import_extra
from cecx.support import checks

#: Of all the frames that one call reads.
MAX_STACK_PIXELS = 1_000_000_000
SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".pgm", ".ppm", ".pbm", ".pnm", ".bmp")
#: Files that may have no signature, so that only their name tells their format.
UNSIGNED_SUFFIXES = (".mrc", ".mrcs")
#: A mar345 frame is named for its side in pixels.
_MAR345_SUFFIXES = tuple(f".mar{side}" for side in (1200, 1600, 1800, 2000, 2300, 2400, 3000, 3450))
INSTRUMENT_SUFFIXES = (
    *(".cbf", ".edf", ".img", ".sfrm", ".gfrm", ".mccd", ".osc"),
    *_MAR345_SUFFIXES,
    *UNSIGNED_SUFFIXES,
)
#: Files that may hold an image or a table.
ARRAY_SUFFIXES = (".npy", ".h5", ".hdf5", ".nxs")

ImageLike = str | PathLike[str] | ArrayLike


class Picture(NamedTuple):
    """An image's ``pixels``, of shape (height, width) or (height, width, 3), and their size."""

    pixels: np.ndarray
    pixel_size: PixelSize | None = None


class Frame(NamedTuple):
    """A picture with NaN for its missing pixels. In a stack it has a ``number``, from 1."""

    pixels: np.ndarray
    pixel_size: PixelSize | None
    number: int | None


def read_image(path: str | Path, channel: Channel = None) -> np.ndarray:
    """Return an array of shape (height, width) or (height, width, 3), as a viewer would show it."""
    return read_picture(path, channel).pixels


def read_picture(path: str | Path, channel: Channel = None) -> Picture:
    """Read one plane of an image, with the size of its pixels if the file gives one.

    A palette gives its colours. Pixels that are not finite get the median of the others, with a
    notice.

    Parameters
    ----------
    path : str or Path
        An image file.
    channel : int or {"red", "green", "blue"}, optional
        A channel or page, counted from 1. In a stack the channels count fastest. Without it, a
        colour image is read whole, and of any other the first plane, with a notice.
    """
    channel = _checked(channel)
    with _opened(path) as every:
        if (n_planes := sum(series.n_planes for series in every)) > 1:
            if isinstance(channel, int):
                series, frame, place = _locate(every, channel, str(path))
                plane = series.read(frame, place)
                pixels = plain_pixels(plane, None, "colours", str(path))
                return Picture(filled(pixels, str(path)), plane.pixel_size)
            notify(
                f"{path} has {n_planes} channels or pages, and only the first is read. "
                f"Choose with --channel 1 to {n_planes}."
            )
        plane = every[0].read(0, 0)
        pixels = plain_pixels(plane, channel, "colours", str(path))
        return Picture(filled(pixels, str(path)), plane.pixel_size)


def read_frames(
    image: ImageLike,
    channel: Channel = None,
    frame: int | range | None = None,
    series: int | None = None,
    palette: Palette = "auto",
    option: str = "--channel",
) -> Iterator[Frame]:
    """Yield one channel of each frame of a file or an array, decoding them one by one.

    All numbers count from 1. Where a stack has no such ``channel``, that number picks one plane,
    as in ``read_picture``. ``option`` is how a notice names the way to choose a channel.
    """
    channel, name = _checked(channel), image_name(image)
    with _opened(image) as every:
        if series is not None:
            every = [every[checks.whole_number("series", series, 1, len(every)) - 1]]
        chosen, place, colour = every[0], 0, channel
        frames = _frames(frame, chosen, name)
        if isinstance(channel, int) and sum(one.n_planes for one in every) > 1:
            if chosen.n_channels > 1 and 1 <= channel <= chosen.n_channels:
                place, colour = channel - 1, None
            elif frame is None:
                chosen, only, place = _locate(every, channel, name)
                every, frames, colour = [chosen], [only], None
                if chosen.n_frames > 1:
                    notify(f"{name}: {option} {channel} picks frame {only + 1} alone.")
            elif chosen.n_channels > 1:
                raise InputError(f"{name} has {chosen.n_channels} channels, and no {channel}.")
        elif chosen.n_channels > 1:
            notify(
                f"{name} has {chosen.n_channels} channels, and only the first is read. "
                f"Choose with {option} 1 to {chosen.n_channels}."
            )
        if len(every) > 1:
            notify(
                f"{name} has {len(every)} series, and only the first is read. "
                f"Choose with --series 1 to {len(every)}."
            )
        if len(frames) > 1 and len(frames) * np.prod(chosen.shape, dtype=float) > MAX_STACK_PIXELS:
            raise InputError(
                f"{name}'s {len(frames):,} frames are past the limit of {MAX_STACK_PIXELS:,} "
                "pixels. Choose some with --frame."
            )
        for index in frames:
            plane = chosen.read(index, place)
            number = index + 1 if chosen.n_frames > 1 else None
            yield Frame(plain_pixels(plane, colour, palette, name), plane.pixel_size, number)


def image_name(image: ImageLike) -> str:
    return str(image) if isinstance(image, str | PathLike) else "The image"


def is_lossy(path: str | Path) -> bool:
    return _head(path).startswith(b"\xff\xd8")


def array_content(path: Path) -> Literal["image", "either", "table"] | None:
    """Say what an npy or HDF5 file holds, by its shape and type. Any other file gives None.

    Points are seldom whole numbers in many dimensions, but an image's pixels often are.
    """
    try:
        head = _head(path) if path.is_file() else b""
        if head.startswith(b"\x93NUMPY"):
            if b"'|O'" in head.partition(b"\n")[0]:
                return "image" if path.name.endswith("_seg.npy") else "table"
            return _content(np.load(path, mmap_mode="r", allow_pickle=False))
        if head.startswith(HDF5_STARTS):
            with import_extra("h5py", "formats").File(path, "r") as file:
                if "entry/data" in file:
                    return "image"
                return _content(images[0]) if (images := hdf5_images(file, path)) else "table"
    except Exception:  # The reader of tables will name the fault.
        return "table"
    return None


def _content(array: Any) -> Literal["image", "either", "table"]:
    if sum(side >= SMALLEST_SIDE for side in array.shape) < 2:
        return "table"
    is_stack = array.ndim > 2 and min(array.shape[-2:]) >= SMALLEST_SIDE
    return "image" if array.dtype.kind in "biu" or is_stack else "either"


def _checked(channel: object) -> Channel:
    if isinstance(channel, Integral) and not isinstance(channel, bool):
        return int(channel)
    if channel is None or (isinstance(channel, str) and channel in COLOURS):
        return channel
    raise InputError(f"A channel is a number from 1, or red, green or blue, not {channel!r}.")


def _frames(wanted: int | range | None, series: Series, name: str) -> range | list[int]:
    if wanted is None:
        return range(series.n_frames)
    if not isinstance(wanted, range):
        wanted = range(number := checks.whole_number("frame", wanted), number + 1)
    if not wanted or not all(1 <= wanted[end] <= series.n_frames for end in (0, -1)):
        raise InputError(f"The frames of {name} run from 1 to {series.n_frames}.")
    return [number - 1 for number in wanted]


def _locate(every: list[Series], number: int, name: str) -> tuple[Series, int, int]:
    """Find a plane by its number through the whole file. Return its series, frame and channel."""
    index = number - 1
    for series in every:
        if 0 <= index < series.n_planes:
            return series, *divmod(index, series.n_channels)
        index -= series.n_planes
    n_planes = sum(series.n_planes for series in every)
    raise InputError(
        f"{name} has {n_planes} channels or pages, so --channel is from 1 to {n_planes}, "
        f"not {number}."
    )


def _head(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(HEAD_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


@contextmanager
def _opened(image: ImageLike) -> Iterator[list[Series]]:
    """Open a file or an array. A decoder's failure in the block becomes an ``InputError``."""
    if not isinstance(image, str | PathLike):
        yield [_in_memory(image)]
        return
    path = Path(image)
    head = _head(path)
    openers = {"TIFF": open_tiff, "detector": open_detector, "MRC": open_mrc}
    if head.startswith((b"\x93NUMPY", *HDF5_STARTS)):
        opener = open_npy if head.startswith(b"\x93NUMPY") else open_hdf5
    elif kind := image_kind(head):
        opener = openers.get(kind, open_pillow)
    elif path.suffix.lower() in UNSIGNED_SUFFIXES:
        opener = open_mrc
    else:
        opener = open_pillow
    try:
        with opener(path, head) as every:
            yield every
    except (InputError, MemoryError, Warning):
        raise
    except Image.DecompressionBombError as error:
        raise InputError(f"{path} is past the limit of {MAX_PIXELS:,} pixels.") from error
    except UnidentifiedImageError as error:
        raise InputError(
            f"{path} is not a PNG, JPEG, TIFF, PGM or BMP image, nor an npy, HDF5, MRC or "
            "detector's file."
        ) from error
    except Exception as error:  # Each decoder has errors of its own.
        cause = " ".join(str(error).split()) or type(error).__name__
        raise InputError(f"{path} is a damaged or unsupported image: {cause:.200}") from error


def _in_memory(image: object) -> Series:
    if isinstance(image, Image.Image):
        plane = plane_of(image)
        return array_series(plane.pixels, "The image")._replace(read=lambda *_: plane, n_channels=1)
    if isinstance(image, np.ma.MaskedArray) and image.dtype.kind in "biuf" and image.mask.any():
        image = np.ma.filled(image.astype(np.promote_types(image.dtype, np.float32)), np.nan)
    try:
        array = np.asarray(image)
    except (TypeError, ValueError) as error:
        raise InputError(f"An image is a path or an array of numbers: {error}") from error
    return array_series(array, "The image")
