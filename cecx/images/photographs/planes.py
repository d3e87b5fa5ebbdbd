"""An image as the network takes it: at any zoom, as brightness and two planes of colour."""

from collections.abc import Sequence

import numpy as np
from PIL import Image
from scipy import ndimage

from cecx.support.arrays import Bools
from cecx.support.compiled import kernel

#: The value of the network's last plane, for each setting of ``objects``.
POLARITIES = {"auto": 0.0, "bright": 1.0, "dark": -1.0}
# The range of an image leaves out this share of its pixels at each end, but no more than a third
# of a small object's, so that a lone object in a wide field still sets the range.
_OUTLYING_SHARE, _MOST_OUTLYING = 0.002, 60
# No normalised value is larger than this, which half precision holds with room to spare.
_MOST_VALUE = 100
# From red, green and blue to three planes. The rows are orthogonal, and equally long.
_COLOURS = (np.array([[1, 1, 1], [1, -1, 0], [1, 1, -2]]) / np.sqrt([[9], [6], [18]])).astype(
    np.float32
)
# A hot pixel lies this many times its neighbours' range from them, which noise all but never does.
_SPIKE = 3.0
# Enough values for a median, and few enough rows that their copy takes little memory.
_SAMPLE, _ROWS = 100_000, 256


def planes_of(image: np.ndarray) -> np.ndarray:
    """Return the brightness, and for a colour image two differences of its colours as well."""
    if image.ndim == 3 and _is_grey(image):
        image = image[..., 0]
    if image.dtype.itemsize > 2:  # Single precision has to hold it, whatever its unit and offset.
        known = image[np.isfinite(image)]
        usual = float(np.median(known[:: 1 + known.size // _SAMPLE])) if known.size else 0.0
        span = max(float(known.max(initial=usual)) - usual, usual - float(known.min(initial=usual)))
        image = (image - usual) / (span or 1)
    if image.ndim == 2:
        return image.astype(np.float32)[None]
    planes = np.empty((3, *image.shape[:2]), np.float32)
    for top in range(0, len(image), _ROWS):
        planes[:, top : top + _ROWS] = np.moveaxis(
            image[top : top + _ROWS, :, :3] @ _COLOURS.T, -1, 0
        )
    return planes


def _is_grey(image: np.ndarray) -> bool:
    first, *others = np.moveaxis(image, -1, 0)[:3]
    return len(others) < 2 or all(np.array_equal(first, each, equal_nan=True) for each in others)


def cleaned(planes: np.ndarray) -> tuple[np.ndarray, Bools | None]:
    """Fill in masked pixels, take out hot ones, and start from 0. Return the mask, if any, too."""
    is_masked = ~np.isfinite(planes).all(axis=0)
    if is_masked.all():
        return np.zeros_like(planes), is_masked
    if is_masked.any():
        nearest = ndimage.distance_transform_cdt(
            is_masked, return_distances=False, return_indices=True
        )
        planes[:, is_masked] = planes[:, nearest[0][is_masked], nearest[1][is_masked]]
    for plane in planes:
        _remove_spikes(plane)
        plane -= plane[0, 0]
    return planes, is_masked if is_masked.any() else None


@kernel
def _remove_spikes(plane: np.ndarray) -> None:
    """Replace each pixel that lies far outside the range of its eight neighbours."""
    height, width = plane.shape
    for y in range(height if min(height, width) > 1 else 0):
        up, down = abs(y - 1), y + 1 if y + 1 < height else y - 1
        for x in range(width):
            left, right = abs(x - 1), x + 1 if x + 1 < width else x - 1
            low, high = min(plane[up, x], plane[down, x]), max(plane[up, x], plane[down, x])
            for row in (up, y, down):
                low = min(low, plane[row, left], plane[row, right])
                high = max(high, plane[row, left], plane[row, right])
            if abs(plane[y, x] - (low + high) / 2) > _SPIKE * (high - low):
                plane[y, x] = (low + high) / 2


def resized(plane: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Resample to ``size``, as (height, width), without aliasing. The frame stays where it is."""
    if plane.shape == size:
        return plane
    return np.asarray(Image.fromarray(plane).resize(size[::-1], Image.Resampling.BICUBIC))


def normalised(planes: Sequence[np.ndarray] | np.ndarray) -> list[np.ndarray]:
    """Move each plane's median to 0, and divide all by the widest of their ranges."""
    n = planes[0].size
    rank = min(int(_OUTLYING_SHARE * n), _MOST_OUTLYING)
    marks = [0, rank, n // 2, n - 1 - rank, n - 1]
    least, lows, middles, highs, most = np.array(
        [np.partition(plane.ravel(), marks)[marks] for plane in planes]
    ).T
    # Neither a speck on an even image, nor the rounding in its resampling, may be blown up.
    floor = max((most - least).max() / _MOST_VALUE, 1e-5 * np.abs(middles).max(), 1e-30)
    span = np.float32(max((highs - lows).max(), floor))
    return [(plane - middle) / span for plane, middle in zip(planes, middles, strict=True)]
