"""Find the objects of a mask, a label image or a photograph."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cecx.data.reading.options import notify
from cecx.errors import InputError
from cecx.images.drawings import read_drawing
from cecx.images.photographs.planes import POLARITIES
from cecx.images.photographs.search import outlines_in
from cecx.images.rasters import paint
from cecx.images.splitting import split_clumps
from cecx.support import checks
from cecx.support.arrays import Floats

KINDS = ("auto", "labels", "photograph")
# The network was shown no narrower object, even at the greatest zoom.
_LEAST_DIAMETER = 2


class Segmentation(NamedTuple):
    """``objects`` holds 0 for the background, and 1, 2... for the objects, in reading order.

    ``kind`` is "mask", "labels" or "photograph". If each object had a number of its own in the
    image, ``labels`` lists those numbers.
    """

    objects: np.ndarray
    kind: str
    labels: list[int] | None = None


class Found(NamedTuple):
    """A segmentation, with what the network knows of each of its objects."""

    segmentation: Segmentation
    probabilities: Floats  #: All 1 in a mask or a label image.
    contours: list[Floats] | None = None  #: Finer than the pixels, in a photograph.


def find_objects(
    image: np.ndarray, kind: str = "auto", min_area: int | None = None, split: bool = True
) -> np.ndarray:
    """Return an array with 0 for the background, and 1, 2... for the objects, in reading order."""
    return segment(image, kind, min_area, split).objects


def segment(
    image: np.ndarray, kind: str = "auto", min_area: int | None = None, split: bool = True
) -> Segmentation:
    """Find an image's objects, as ``detect`` does."""
    return detect(image, kind, min_area, split).segmentation


def detect(
    image: np.ndarray,
    kind: str = "auto",
    min_area: int | None = None,
    split: bool = True,
    *,
    diameter: float | None = None,
    objects: str = "auto",
    progress: bool = False,
) -> Found:
    """Find an image's objects, with their probabilities and contours.

    Parameters
    ----------
    image : ndarray of shape (height, width) or (height, width, 3)
        Pixels that are not finite are masked.
    kind : {"auto", "labels", "photograph"}
        With "labels", the image's values are its objects, and none is split.
    min_area : int, optional
        Objects with fewer pixels are left out.
    split : bool
        Whether to split touching objects in a photograph, or in a mask of two values.
    diameter : float, optional
        The usual diameter of a photograph's objects, in pixels. By default all sizes are sought.
    objects : {"auto", "bright", "dark"}
        Whether the objects are brighter or darker than what lies around them.
    progress : bool
        Whether to show a bar, if a photograph takes more than a few seconds.
    """
    checks.one_of("kind", kind, KINDS)
    checks.one_of("objects", objects, tuple(POLARITIES))
    if diameter is not None:
        diameter = checks.real_number("diameter", diameter, _LEAST_DIAMETER)
    if image.ndim not in (2, 3) or not image.size:
        raise InputError(f"An image has rows, columns and perhaps colours, not {image.shape}.")
    finite = _without_missing(image)
    drawn = None if kind == "photograph" else read_drawing(finite, kind == "labels", objects)
    if drawn is None:
        return _photographed(image, min_area, split, diameter, objects, progress)
    if diameter:
        notify("The diameter was not used, since this is a mask or a label image.")
    may_split = split and kind == "auto" and drawn.kind == "mask"
    pieces, kept = _renumbered(
        split_clumps(drawn.objects) if may_split else drawn.objects, min_area
    )
    labels = [drawn.labels[k] for k in kept] if drawn.labels else None
    return Found(Segmentation(pieces, drawn.kind, labels), np.ones(len(kept)))


def _without_missing(image: np.ndarray) -> np.ndarray:
    if image.dtype.kind != "f" or (is_finite := np.isfinite(image)).all():
        return image
    notify(f"Masked {image.size - np.count_nonzero(is_finite):,} values that are not finite.")
    return np.where(is_finite, image, 0)


def _photographed(
    image: np.ndarray,
    min_area: int | None,
    split: bool,
    diameter: float | None,
    objects: str,
    progress: bool,
) -> Found:
    contours, probabilities = outlines_in(image, diameter, objects, progress)
    pieces = np.zeros(image.shape[:2], np.int32)
    for number, contour in enumerate(contours, 1):
        paint(pieces, contour, number)
    if not split:
        pieces, probabilities = _clumps(pieces, probabilities)
    pieces, kept = _renumbered(pieces, min_area)
    exact = [contours[k] for k in kept] if split else None
    return Found(Segmentation(pieces, "photograph"), probabilities[kept], exact)


def _clumps(pieces: np.ndarray, probabilities: Floats) -> tuple[np.ndarray, Floats]:
    """Join objects that touch. A clump is as likely as the likeliest of its parts."""
    # The outlines of objects that touch may miss each other by a pixel.
    is_inside = ndimage.minimum_filter(ndimage.maximum_filter(pieces > 0, 3), 3)
    clumps, count = ndimage.label(is_inside, np.ones((3, 3)))
    return clumps, np.array(
        ndimage.maximum(np.r_[0, probabilities][pieces], clumps, np.arange(1, count + 1))
    )


def _renumbered(pieces: np.ndarray, min_area: int | None) -> tuple[np.ndarray, np.ndarray]:
    """Number the large enough pieces in reading order. Return their old numbers, less 1, too."""
    firsts = []
    for index, box in enumerate(ndimage.find_objects(pieces)):
        if box and np.count_nonzero(own := pieces[box] == index + 1) >= (min_area or 1):
            firsts.append((box[0].start, box[1].start + own[0].argmax(), index))
    kept = np.array([index for *_, index in sorted(firsts)], np.intp)
    numbers = np.zeros(pieces.max() + 1, np.int32)
    numbers[kept + 1] = np.arange(1, len(kept) + 1)
    return numbers[pieces], kept
