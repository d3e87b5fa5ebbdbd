"""From pixels as a camera or a detector wrote them to planes of numbers, with a mask."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cecx.errors import InputError
from cecx.support.arrays import Bools

Singles = NDArray[np.float32]

# Quantiles are taken from about this many pixels.
_SAMPLE = 20_000
# Pilatus and Eiger detectors mark gaps and bad pixels with the few values at an end of the type.
_N_SENTINELS = 4
# In a photograph the brightest pixels are within a few times the spread of the rest. Counts that
# reach this many times beyond it would hide every fainter edge.
_LONG_TAIL = 8.0


class Planes(NamedTuple):
    """An image of one or three channels. A masked pixel holds the nearest valid one's value."""

    values: Singles  #: (n_channels, height, width), proportional to the light
    compressed: Singles  #: The same, on a logarithmic scale if the range of values is huge.
    is_valid: Bools  #: (height, width)
    step: float  #: The rounding step of ``compressed``, or 0 if that is negligible.
    is_frame: bool = False  #: Whether it has one channel of over 8 bits, as a detector's frame has.


def planes_of(pixels: np.ndarray) -> Planes:
    """Take an array of shape (height, width) or (height, width, n_channels). NaN is masked."""
    if pixels.ndim not in (2, 3) or pixels.dtype.kind not in "buif":
        raise InputError(
            "An image is an array of numbers of shape (height, width) or (height, width, 3), "
            f"not of {pixels.dtype} and shape {pixels.shape}."
        )
    channels = np.moveaxis(np.atleast_3d(pixels), -1, 0)
    channels = channels[: 3 if len(channels) >= 3 else 1]
    if all(np.array_equal(channels[0], other) for other in channels[1:]):
        channels = channels[:1]
    if pixels.dtype.itemsize == 1:
        values = np.ascontiguousarray(channels, np.float32)
        is_rounded = values.size > 0 and np.ptp(values) > 16  # Fewer values are a drawing's.
        return Planes(values, values, np.ones(values.shape[1:], bool), float(is_rounded))
    is_valid = np.isfinite(channels).all(axis=0)
    if len(channels) == 1 and is_valid.any():
        is_valid &= ~_sentinels(channels[0], is_valid)
    if not is_valid.any():
        values = np.zeros(channels.shape, np.float32)
        return Planes(values, values, is_valid, 0.0)
    channels = _filled(channels, is_valid)
    low, middle, high, top = np.quantile(
        thinned(channels[:, is_valid]).astype(float), [0.05, 0.5, 0.95, 0.9995]
    )
    # The offset and the scale go before single precision can lose the detail, or overflow.
    unit = top - low or float(channels.max()) - float(channels.min()) or 1.0
    values = np.ascontiguousarray(((channels - middle) / unit).clip(-1e9, 1e9), np.float32)
    compressed = values
    if high > low and top - middle > _LONG_TAIL * (high - low):
        compressed = np.arcsinh(values * np.float32(unit / (high - low)))
    return Planes(values, compressed, is_valid, 0.0, len(values) == 1)


def thinned(array: np.ndarray, size: int = _SAMPLE) -> np.ndarray:
    """Return about ``size`` evenly spread values. The stride is odd, unlike most images' widths."""
    return array.reshape(-1)[:: array.size // size | 1]


def _sentinels(plane: np.ndarray, is_finite: Bools) -> Bools:
    """Mark the values that stand for no measurement, which lie apart from all measured ones."""
    is_marked = np.zeros(plane.shape, bool)
    sample = thinned(plane[is_finite]).astype(float)
    if len(np.unique(sample)) <= 4 * _N_SENTINELS:  # A mask or a drawing has no measured values.
        return is_marked
    # Counts are never negative, and noise about zero would take many negative values, with zero
    # commoner than any of them.
    negative = sample[sample < 0]
    if len(np.unique(negative)) <= _N_SENTINELS and (
        len(negative) == 0
        or np.unique(negative, return_counts=True)[1].max() > np.count_nonzero(sample == 0)
        or (negative >= -2).all()
    ):
        is_marked |= plane < 0
    for bits in (16, 31, 32):
        is_top = (plane >= 2.0**bits - _N_SENTINELS) & (plane <= 2.0**bits)
        # A saturated highlight is at the top too, but the values around it lead up to it.
        n_below = np.count_nonzero((plane > 2.0 ** (bits - 1)) & ~is_top) if is_top.any() else 0
        if 20 * n_below < np.count_nonzero(is_top):
            is_marked |= is_top
    # Some detectors write zero between their modules, along whole rows and columns.
    is_empty = (plane == 0) | is_marked | ~is_finite
    for axis in (0, 1):
        is_gap = is_empty.all(axis=axis, keepdims=True)
        if is_gap.any() and is_empty[~np.broadcast_to(is_gap, plane.shape)].mean() < 0.2:
            is_marked |= is_gap
    return is_marked


def _filled(channels: np.ndarray, is_valid: Bools) -> np.ndarray:
    if is_valid.all():
        return channels
    from scipy import ndimage

    rows, columns = ndimage.distance_transform_edt(
        ~is_valid, return_distances=False, return_indices=True
    )
    return channels[:, rows, columns]
