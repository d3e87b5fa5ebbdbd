"""TIFF files. tifffile says which pages form a series, and what each axis and sample is."""

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cecx.data.reading.options import notify
from cecx.data.reading.pixel_size import PixelSize, imagej_size, ome_size
from cecx.data.reading.rasters import pillow
from cecx.data.reading.rasters.series import (
    MAX_PIXELS,
    Plane,
    Series,
    check_size,
    is_transposed,
    may_be_opacity,
    upright,
)
from cecx.errors import InputError, import_extra
from cecx.support.logs import silenced

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage, TiffPageSeries

# A page is decoded whole, so it may hold no more numbers than the largest colour image with alpha.
_MAX_VALUES = 4 * MAX_PIXELS
# TIFF's codes for the meaning of a pixel.
_WHITE_IS_ZERO, _GREY, _RGB, _PALETTE, _CMYK = 0, 1, 2, 3, 5
# Its codes for an extra sample that is opacity, and for samples that lie side by side.
_ALPHAS, _INTERLEAVED = (1, 2), 1


class _Pages(NamedTuple):
    """Pages that are like ``first``. ``places`` has shape (frames, channels), and indexes them.

    If only the first page has a directory, the others' pixels follow it from ``offset``.
    """

    first: "TiffPage"
    pages: Sequence[Any]
    places: np.ndarray
    offset: int | None = None
    number: int = 0
    name: str = ""


@contextmanager
def open_tiff(path: Path, _: bytes) -> Iterator[list[Series]]:
    tifffile = import_extra("tifffile", "images")
    with silenced("tifffile") as records, tifffile.TiffFile(path) as file:
        if not len(file.pages):
            raise ValueError("it has no page")
        groups = _groups(file)
        found = sum(group.places.size for group in groups)
        if (stated := (file.imagej_metadata or {}).get("images", 0)) > 3 * found or (
            stated > found and groups[0].first.samplesperpixel == 1
        ):
            notify(f"{path} is cut short or cropped: {found:,} of its {stated:,} planes are there.")
        elif errors := [record for record in records if record.levelno >= logging.ERROR]:
            notify(f"{path} is damaged, and is read as far as it goes: {errors[0].getMessage()}")
        yield [_series(file, group, path) for group in groups]


def _groups(file: "TiffFile") -> list[_Pages]:
    """Follow the series whose axes the file states. In any other, each page is a frame."""
    if all(series.kind != "ome" and not _has_axes(series) for series in file.series):
        pages = [page.aspage() for page in file.pages]
        pages = [page for n, page in enumerate(pages) if not (n and page.is_reduced)]
        runs = (list(run) for _, run in groupby(pages, lambda page: (page.shape, page.dtype)))
        return [_Pages(run[0], run, np.arange(len(run))[:, None]) for run in runs]
    groups = (_stated(file, series, number) for number, series in enumerate(file.series))
    return [group for group in groups if group.places.size]


def _has_axes(series: "TiffPageSeries") -> bool:
    return "C" in series.axes or series.size > len(series.pages) * series.keyframe.size


def _stated(file: "TiffFile", series: "TiffPageSeries", number: int) -> _Pages:
    first, count = series.keyframe, series.size // series.keyframe.size
    # OME's series can span several files. Each file gives its own planes, as its name suggests.
    pages = [page for page in series.pages if page is not None and page.parent is file]
    offset = series.dataoffset if len(series.pages) == 1 < count else None
    places: np.ndarray = np.arange(len(pages) if offset is None else count)
    outer = next((n for n in range(series.ndim) if math.prod(series.shape[:n]) == count), 0)
    if "C" in series.axes[:outer] and len(places) == count:
        places = np.moveaxis(places.reshape(series.shape[:outer]), series.axes.index("C"), -1)
        places = places.reshape(-1, places.shape[-1])
    else:
        places = places[:, None]
    return _Pages(first, pages, places, offset, number, series.name)


def _series(file: "TiffFile", group: _Pages, path: Path) -> Series:
    first, orientation = group.first, group.first.tags.valueof("Orientation", 1)

    @cache
    def is_one_picture() -> bool:
        """Whether the samples are colours and opacity, and not separate channels."""
        if first.photometric not in (_GREY, _RGB):
            return True
        n_colours = 1 if first.photometric == _GREY else 3
        if first.samplesperpixel == n_colours:
            return True
        if first.samplesperpixel > n_colours + 1 or not set(first.extrasamples) & set(_ALPHAS):
            return False
        # Libraries mark the last of any four samples as opacity, unless told otherwise.
        last = _samples(file, group, 0, path)[..., -1]
        return may_be_opacity(last) and (first.planarconfig == _INTERLEAVED or not np.ptp(last))

    @cache
    def pixel_size() -> PixelSize | None:
        size = _pixel_size(file, group, path)
        is_turned = size and is_transposed(orientation)
        return size._replace(width=size.height, height=size.width) if size and is_turned else size

    n_samples = 1 if is_one_picture() else first.samplesperpixel

    def read(frame: int, channel: int) -> Plane:
        (row, depth), (column, sample) = divmod(frame, first.imagedepth), divmod(channel, n_samples)
        place = int(group.places[row, column])
        if _needs_pillow(file, first):
            _check_page(first, path)
            with pillow.opened(path, ("TIFF",)) as image:
                image.seek(group.pages[place].index)
                return pillow.plane_of(image)._replace(pixel_size=pixel_size())  # Upright already.
        pixels = _samples(file, group, place, path)[depth]
        pixels = _colours(pixels, first) if is_one_picture() else pixels[..., sample]
        no_data = first.nodata if "GDAL_NODATA" in first.tags else None
        return Plane(upright(pixels, orientation), pixel_size(), no_data=no_data)

    n_rows, n_columns = group.places.shape
    shape = first.imagelength, first.imagewidth
    return Series(shape, n_rows * first.imagedepth, n_columns * n_samples, read)


def _needs_pillow(file: "TiffFile", page: "TiffPage") -> bool:
    """Pillow converts every colour model, but only at 8 bits."""
    # ImageJ's palettes and inverted scales only colour the display: the values are the data.
    is_display = file.is_imagej and page.photometric in (_PALETTE, _WHITE_IS_ZERO)
    return page.photometric not in (_GREY, _RGB) and page.bitspersample <= 8 and not is_display


def _check_page(page: "TiffPage", path: Path) -> None:
    check_size(page.imagewidth, page.imagelength, path)
    if page.size > _MAX_VALUES:
        raise InputError(f"{path} has a page past the limit of {_MAX_VALUES:,} values.")


def _samples(file: "TiffFile", group: _Pages, place: int, path: Path) -> np.ndarray:
    """Decode one page, as an array of shape (depth, height, width, samples)."""
    first = group.first
    _check_page(first, path)
    if group.offset is None:
        values = group.pages[place].asarray()
    else:
        start, dtype = group.offset + place * first.nbytes, np.dtype(first.dtype)
        values = file.filehandle.read_array(dtype.newbyteorder(file.byteorder), first.size, start)
    values = np.moveaxis(values.reshape(first.shaped), 0, 3)
    return values.reshape(*values.shape[:3], -1)


def _colours(samples: np.ndarray, page: "TiffPage") -> np.ndarray:
    if samples.shape[-1] == 1:
        return samples[..., 0]
    if page.photometric in (_GREY, _RGB):
        return samples
    if page.photometric != _CMYK or samples.dtype.kind != "u" or samples.shape[-1] < 4:
        model = getattr(page.photometric, "name", page.photometric)
        raise ValueError(f"its colours are {model} at {page.bitspersample} bits. Save it as RGB.")
    full = 2**page.bitspersample - 1
    light = (full - samples[..., :3]) * ((full - samples[..., 3:4]) / full)
    return np.rint(light).astype(samples.dtype)


def _pixel_size(file: "TiffFile", group: _Pages, path: Path) -> PixelSize | None:
    try:
        if file.ome_metadata:
            return ome_size(file.ome_metadata, group.number, group.name)
        if facts := file.imagej_metadata:
            unit = str(facts.get("unit", ""))
            return imagej_size(unit, *file.pages.first.resolution, str(facts.get("yunit", unit)))
    except (ValueError, SyntaxError) as error:
        notify(f"The pixel size in {path} cannot be used ({error}). Give it with --pixel-size.")
    return None
