"""Images as plain arrays: in memory, in NumPy's npy, or in HDF5."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from cecx.data.reading.pixel_size import PixelSize
from cecx.data.reading.rasters.series import (
    SMALLEST_SIDE,
    Plane,
    Series,
    check_size,
    may_be_opacity,
)
from cecx.data.reading.readers.hdf5 import check_chunks, is_transposed, stored_arrays
from cecx.data.reading.source import Source
from cecx.errors import InputError, import_extra

_MOST_SAMPLES = 4  # A last axis up to this long holds colours or channels, and is no width.


def array_series(array: Any, source: object, size: PixelSize | None = None) -> Series:
    """Read anything that NumPy can slice. Axes before the rows and columns are frames."""
    has_samples = array.ndim > 2 and array.shape[-1] <= _MOST_SAMPLES
    if array.ndim < 2 or not array.size or array.dtype.kind not in "biuf":
        raise InputError(
            f"{source} must have rows and columns of real numbers, not the shape {array.shape} "
            f"and the type {array.dtype}."
        )
    *outer, height, width = array.shape[: array.ndim - has_samples]
    check_size(width, height, source)

    def frame_at(frame: int) -> np.ndarray:
        return np.array(array[tuple(map(int, np.unravel_index(frame, outer))) if outer else ()])

    n_samples = array.shape[-1] if has_samples else 1
    is_colour = n_samples == 3 or (n_samples == 4 and may_be_opacity(frame_at(0)[..., -1]))

    def read(frame: int, channel: int) -> Plane:
        pixels = frame_at(frame)
        return Plane(pixels[..., channel] if has_samples and not is_colour else pixels, size)

    return Series((height, width), math.prod(outer), 1 if is_colour else n_samples, read)


@contextmanager
def open_npy(path: Path, head: bytes) -> Iterator[list[Series]]:
    if b"'|O'" in head.partition(b"\n")[0]:
        masks = path.name.removesuffix(".npy").removesuffix("_seg") + "_cp_masks.png"
        raise InputError(
            f"{path} is a Python pickle, which could run code. If it is Cellpose's _seg.npy, "
            f'export {masks} with --save_png or "Save masks as PNG/tif", and give that file.'
        )
    yield [array_series(np.load(path, mmap_mode="r", allow_pickle=False), path)]


@contextmanager
def open_hdf5(path: Path, _: bytes) -> Iterator[list[Series]]:
    with suppress(InputError):  # It adds the codecs of detectors, which most files do without.
        import_extra("hdf5plugin", "detectors")
    with import_extra("h5py", "formats").File(path, "r") as file:
        if not (images := hdf5_images(file, path)):
            raise InputError(
                f"{path} holds no array of at least {SMALLEST_SIDE} × {SMALLEST_SIDE} numbers. "
                "If it is a detector's master file, give the data files that it links to."
            )
        for image in images:
            check_chunks(image, str(path))
        yield [array_series(_Transposed(i) if is_transposed(i) else i, path) for i in images]


def hdf5_images(file: Any, path: Path) -> list[Any]:
    """List the arrays that may be images, the largest first. NeXus names its own."""
    arrays = stored_arrays(file, Source.at(path))
    if "entry/data" in file:
        arrays = {name: array for name, array in arrays.items() if name.startswith("entry/data/")}
    images = [
        array
        for array in arrays.values()
        if array.dtype.kind in "biuf" and sum(side >= SMALLEST_SIDE for side in array.shape) >= 2
    ]
    return sorted(images, key=lambda array: -array.size)


class _Transposed:
    """MATLAB's array as MATLAB shows it, but with any axis of frames first."""

    def __init__(self, stored: Any) -> None:
        self._stored, self.dtype, self.ndim = stored, stored.dtype, stored.ndim
        self.size, self._is_colour = stored.size, stored.ndim == 3 and stored.shape[0] == 3
        *outer, width, height = stored.shape
        self.shape = (height, width, 3) if self._is_colour else (*outer, height, width)

    def __getitem__(self, frame: tuple[int, ...]) -> np.ndarray:
        return self._stored[frame].T
