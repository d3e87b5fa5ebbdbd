"""Tell a mask or a label image from a photograph, and read its objects."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from skimage.measure import label

from cecx.data.reading.options import notify
from cecx.images.rasters import border_of
from cecx.support.arrays import Bools

# In a label image, at least this share of the objects' pixels equal the next in their row.
_LEAST_FLATNESS = 0.6
# Two values are noise and no mask if fewer than this share of many pixels equal the next.
_SPECKLED, _SMALL_DRAWING = 0.7, 32 * 32
# Values name single objects if each has at most this many pieces on average. With more they name
# classes, or are the shades of a photograph or of smoothed edges.
_PIECES_PER_LABEL = 1.5
# A mask of classes that differ by one numbers them no higher than this.
_MOST_CLASSES = 8
# A thin piece that runs this far along the border is no speck. One as long as a side is a frame.
_LEAST_CUT = 5


class Drawing(NamedTuple):
    objects: np.ndarray  #: 0 for the background, and a number of its own for each object.
    kind: str  #: "mask" or "labels".
    labels: list[int] | None = None  #: The objects' values in the image, if they had their own.


def read_drawing(image: np.ndarray, is_certain: bool, objects: str) -> Drawing | None:
    """Read the image as flat colours, or return None if it is a photograph."""
    codes = _colour_codes(image)
    is_flat = codes[:, 1:] == codes[:, :-1]
    is_binary = ((codes == codes.min()) | (codes == codes.max())).all()
    if is_binary and not is_certain and codes.size > _SMALL_DRAWING and is_flat.mean() < _SPECKLED:
        return None
    if not (is_certain or is_binary or _flatness(codes, is_flat) > _LEAST_FLATNESS):
        return None
    is_object = codes != (background := _background_code(codes, objects))
    pieces = label(codes, background=background)
    if is_binary:
        return Drawing(_without_slivers(pieces, _is_solid(pieces) | _is_cut(pieces)), "mask")
    values, numbers = np.unique(codes[is_object], return_inverse=True)
    instances = np.zeros_like(pieces)
    instances[is_object] = numbers + 1
    if pieces.max() <= _PIECES_PER_LABEL * len(values) and (
        is_certain or _is_solid(instances)[1:].mean() >= 0.5
    ):
        are_numbers = image.ndim == 2 and np.array_equal(codes, image)
        return Drawing(instances, "labels", values.tolist() if are_numbers else None)
    # A dim photograph is flat too, but its shades change by one at a time.
    is_gradual = np.median(np.abs(np.diff(codes, axis=1)[~is_flat]).tolist() or [0]) == 1
    if not is_certain and is_gradual and values.max() > _MOST_CLASSES:
        return None
    return Drawing(_without_slivers(pieces, _is_solid(pieces)), "labels")


def _flatness(codes: np.ndarray, is_flat: Bools) -> float:
    """Leave out the border's commonest value and 0, since a photograph's ground may be flat too."""
    values, counts = np.unique(border_of(codes), return_counts=True)
    is_counted = (codes != values[counts.argmax()]) & (codes != 0)
    return float(is_flat[is_counted[:, 1:]].sum() / max(is_counted.sum(), 1))


def _colour_codes(image: np.ndarray) -> np.ndarray:
    """One whole number for each colour, with 0 for black."""
    if image.dtype.kind == "f" and not (image == np.rint(image)).all():
        image = image / np.abs(image).max() * 65535
    if image.ndim == 2:
        return (
            image.clip(-(2**62), 2**62).astype(np.int64)
            if image.dtype.kind == "f"
            else (image.astype(np.int32 if image.itemsize < 4 else np.int64))
        )
    codes = np.zeros(image.shape[:2], np.int32 if image.dtype == np.uint8 else np.int64)
    for channel in np.moveaxis(image, -1, 0):
        codes *= 256 if image.dtype == np.uint8 else 65536
        codes += channel.astype(codes.dtype)
    return codes


def _background_code(codes: np.ndarray, objects: str) -> int:
    """The background is 0, or a lone negative value, unless another is plainly the paper."""
    least, most = int(codes.min()), int(codes.max())
    if objects != "auto":
        return least if objects == "bright" else most
    if least < 0 and not ((codes > least) & (codes < 0)).any():
        return least
    values, counts = np.unique(border_of(codes), return_counts=True)
    paper = int(values[counts.argmax()])
    if paper == 0 or not (codes == 0).any():
        return paper if len(values) <= 2 or 2 * counts.max() >= counts.sum() else 0
    if paper != most and 0 in values:
        return 0
    pieces = border_of(ndimage.label(codes == paper)[0])
    if 2 * np.bincount(pieces)[1:].max() <= len(pieces):
        return 0
    notify(
        "Most of the border is one region that is not 0, so that was taken for the background. "
        "If 0 is the background, give --objects bright."
    )
    return paper


def _is_solid(pieces: np.ndarray) -> Bools:
    is_interior = ndimage.minimum_filter(pieces, 3) == ndimage.maximum_filter(pieces, 3)
    return np.bincount(pieces[is_interior], minlength=pieces.max() + 1) > 0


def _is_cut(pieces: np.ndarray) -> Bools:
    """Whether a piece is the last row of pixels of an object that lies beyond the border."""
    lengths = np.bincount(border_of(pieces), minlength=pieces.max() + 1)
    return (lengths >= _LEAST_CUT) & (lengths < min(pieces.shape))


def _without_slivers(pieces: np.ndarray, is_solid: Bools) -> np.ndarray:
    """Give the thin pieces of smoothed edges to the nearest solid one, or to the background."""
    is_solid[0] = True
    if is_solid.all():
        return pieces
    is_empty, pieces = pieces == 0, pieces.copy()
    for number, box in enumerate(ndimage.find_objects(pieces), 1):
        if not is_solid[number] and min(pieces[box].shape) > 4:  # It may be a pen's closed line.
            inside = ndimage.binary_fill_holes(line := pieces[box] == number) & ~line
            if inside.sum() > line.sum() / 2 and is_empty[box][inside].mean() > 0.5:
                pieces[box][inside & is_empty[box]], is_solid[number] = number, True
    is_thin = ~is_solid[pieces]
    groups, count = ndimage.label(pieces > 0, np.ones((3, 3)))
    if lone := count - np.count_nonzero(np.unique(groups[~is_thin])):
        notify(f"Left out {lone:,} specks or open lines that are under 3 pixels wide.")
    nearest = ndimage.distance_transform_cdt(is_thin, return_distances=False, return_indices=True)
    return pieces[tuple(nearest)]
