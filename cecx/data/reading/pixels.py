"""From a decoded plane to the pixels that are measured: colours, opacity, palettes and gaps."""

from typing import Literal

import numpy as np

from cecx.data.reading.options import notify
from cecx.data.reading.rasters.series import Plane
from cecx.errors import InputError

COLOURS = ("red", "green", "blue")
#: A channel or page by its number from 1, or one of ``COLOURS``.
Channel = int | str | None
#: What to take of a palette image. "auto" takes its indices if they are labels.
Palette = Literal["auto", "indices", "colours"]

# Of a label's pixels, most equal the next to the right and below. Of a shade in a photograph or
# along a smoothed edge, few do.
_LEAST_FLATNESS = 0.5


def plain_pixels(plane: Plane, channel: Channel, palette: Palette, source: str) -> np.ndarray:
    """Return shape (height, width) or (height, width, 3), with NaN where a pixel is missing."""
    pixels, indices = plane.pixels, plane.indices
    if pixels.dtype.kind not in "biuf" or not pixels.size:
        raise InputError(f"{source} holds no real numbers as its pixels.")
    if indices is not None and channel is None and palette != "colours":  # noqa: SIM102
        if palette == "indices" or _are_labels(indices):
            return np.ascontiguousarray(indices)
    pixels = pixels.astype(np.uint8) * 255 if pixels.dtype == bool else pixels
    pixels = pixels.astype(pixels.dtype.newbyteorder("="), copy=False)
    if plane.no_data and (is_missing := pixels == plane.no_data).any():
        pixels = np.where(is_missing, np.float32(np.nan), pixels)
    if pixels.dtype.kind == "f":
        pixels = pixels.astype(np.promote_types(pixels.dtype, np.float32), copy=False)
        pixels = np.where(np.isinf(pixels), np.nan, pixels)
    has_alpha = pixels.ndim == 3 and pixels.shape[2] in (2, 4)
    if has_alpha and not isinstance(channel, int):
        pixels = _flattened(pixels[..., :-1], pixels[..., -1], source)
    if channel is not None:
        pixels = _one_sample(pixels, channel, source)
    if pixels.ndim == 3 and (pixels == pixels[..., :1]).all():
        pixels = pixels[..., 0]
    return np.ascontiguousarray(pixels)


def filled(pixels: np.ndarray, source: str) -> np.ndarray:
    """Give each missing pixel the median of the others."""
    if pixels.dtype.kind != "f" or (is_finite := np.isfinite(pixels)).all():
        return pixels
    known = pixels[is_finite]
    # Where every known pixel is the same, the missing ones are a mask's background.
    level = np.median(known) if len(known) and np.ptp(known) else 0
    count = pixels.size - len(known)
    notify(f"{source} has {count:,} values that are not finite, read as {level:g}.")
    return np.where(is_finite, pixels, level)


def _are_labels(indices: np.ndarray) -> bool:
    """Whether index 0 is a background, and most other indices in use fill solid regions."""
    counts = np.bincount(indices.ravel())
    border = np.concatenate([indices[0], indices[-1], indices[:, 0], indices[:, -1]])
    # Cells may fill the field, but two colours are a drawing whose paper may be either.
    if not counts[0] or (np.count_nonzero(counts) <= 2 and np.bincount(border).argmax()):
        return False
    here = indices[:-1, :-1]
    is_flat = (here == indices[1:, :-1]) & (here == indices[:-1, 1:])
    flat = np.bincount(here[is_flat], minlength=len(counts))
    is_solid = (flat >= _LEAST_FLATNESS * counts)[counts > 0]
    is_paper_elsewhere = 2 * np.bincount(border, minlength=2)[1:].max() > len(border)
    return bool(is_solid.mean() > 0.5 and not is_paper_elsewhere)


def _one_sample(pixels: np.ndarray, channel: int | str, source: str) -> np.ndarray:
    number = COLOURS.index(channel) + 1 if isinstance(channel, str) else channel
    count = pixels.shape[2] if pixels.ndim == 3 else 1
    if count == 1 and channel != 1:
        raise InputError(f"{source} is grey, and has no channel {channel}. Channels count from 1.")
    if not 1 <= number <= count:
        raise InputError(
            f"{source} has {count} channels, so --channel is from 1 to {count}, not {channel}."
        )
    return pixels[..., number - 1] if pixels.ndim == 3 else pixels


def _flattened(colours: np.ndarray, alpha: np.ndarray, source: str) -> np.ndarray:
    """Lay the image over black or white, whichever is further from what it shows."""
    alpha = np.nan_to_num(alpha)
    if alpha.min() == alpha.max():
        return colours
    last = colours.shape[2] + 1
    notify(f"{source}: channel {last} is taken as opacity. --channel 1 to {last} reads one alone.")
    top = np.iinfo(colours.dtype).max if colours.dtype.kind in "iu" else 1.0
    opacity = (alpha / np.float32(alpha.max()))[..., None]
    shown = colours[alpha == alpha.max()]
    backdrop = 0 if shown.mean() > top / 2 or shown.max() == top > shown.min() > 0 else top
    return (
        np.rint(colours * opacity + backdrop * (1 - opacity)).astype(colours.dtype)
        if top > 1
        else colours * opacity
    )
