"""Part the touching objects of a mask, and leave a lobed one whole.

Where two objects meet, their outline has a sharp notch, and a lobed object only a smooth bay. A
clump with a notch is parted at its narrow necks by a watershed. Each part is then cut along the
straight line that leaves the best two ellipses, for as long as the evidence is for a cut.
"""

import numpy as np
from scipy import ndimage
from skimage.measure import label
from skimage.segmentation import watershed

from cecx.geometry.conic_fit import conic_through
from cecx.images.basins import basins_of
from cecx.images.moments import N_SUMS, add_pixel, slack, slacks
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import kernel

# Two discs whose centres are one radius apart have a slack of 0.009. Rounder clumps are one object.
_LEAST_SLACK = 0.009
# A notch is judged after a blur of this share of the clump's half-width, or enough to hide pixels.
_NOTCH_BLUR, _LEAST_BLUR = 0.05, 1.5
# There, curvature times blur is above this where outlines meet at 60° or more.
_LEAST_NOTCH = 0.25
# A neck under this share of the thinner part's width needs no other evidence.
_NARROW_NECK = 0.7
# A part has at least this share of what is cut, and enough pixels to have a shape.
_LEAST_SHARE, _LEAST_PIXELS = 0.15, 12
# Cuts are tried every 11°, which misses the best by less than a pixel on a cell's neck.
_DIRECTIONS = 16
# A cut must be this much shorter than the parts are wide: more than the pixels' own raggedness.
_LEAST_NECK = 0.04
# The evidence for a cut weighs the fall in slack, the slack that remains, and the neck's depth. The
# weights are rounded from the log odds of true cuts between labelled nuclei.
_GAIN, _REMAINDER, _NECK = 30.0, 20.0, 2.0
# A mask has only shape to go by, so most of its parts must follow an ellipse, to within this share
# of their radius or this many pixels. A rectangle misses by twice as much.
_MOST_PARTS, _MISS_SHARE, _MISS_PIXELS = 0.6, 0.045, 0.45
# The gap between touching objects has hollow sides, and so more slack than a hole in one object.
_GAP_SLACK = 0.025


def split_clumps(clumps: np.ndarray) -> np.ndarray:
    """Return labels in which each clump's parts have numbers of their own."""
    objects, count = clumps.astype(np.int32), int(clumps.max())
    is_round = slacks(clumps) < _LEAST_SLACK
    for number, box in enumerate(ndimage.find_objects(clumps), 1):
        if box is None or is_round[number]:
            continue
        box = tuple(slice(max(side.start - 1, 0), side.stop + 1) for side in box)
        own = clumps[box] == number
        if (parts := _parts(_with_holes_filled(own))) is not None:
            objects[box][own] = count + parts[own]
            count += int(parts.max())
    return objects


def _with_holes_filled(pixels: Bools) -> Bools:
    """Fill the holes in objects, and not the gaps between them."""
    holes, count = ndimage.label(~pixels)
    is_filled = np.ones(count + 1, bool)
    for side in (holes[0], holes[-1], holes[:, 0], holes[:, -1]):
        is_filled[side] = False
    for number, box in enumerate(ndimage.find_objects(holes), 1):
        if is_filled[number]:
            hole = holes[box] == number
            if hole.sum() >= _LEAST_PIXELS:
                is_filled[number] = slacks(ndimage.binary_fill_holes(hole))[1] < _GAP_SLACK
    return pixels | is_filled[holes]


def _are_ellipses(parts: np.ndarray) -> bool:
    """Judge each part by its free rim, where it meets the background."""
    rim = parts * ndimage.binary_dilation(parts == 0)
    areas, n_good = np.bincount(parts.ravel()), 0
    for number, (y, x) in ndimage.value_indices(rim, ignore_value=0).items():
        bound = max(_MISS_SHARE * np.sqrt(areas[number] / np.pi), _MISS_PIXELS)
        conic = conic_through(np.c_[x, y].astype(np.float64))
        n_good += bool(conic and np.mean(conic[1] ** 2) < bound**2)
    return bool(n_good >= _MOST_PARTS * np.count_nonzero(np.unique(rim)))


def _parts(pixels: Bools) -> np.ndarray | None:
    """Label a clump's parts, or return None if it is one object."""
    depth = ndimage.distance_transform_edt(pixels)
    parts = _cut(_between_necks(depth))
    blur = max(_NOTCH_BLUR * depth.max(), _LEAST_BLUR)
    if parts.max() == 1 or _sharpest_notch(pixels, blur) < _LEAST_NOTCH:
        return None
    return _connected(parts) if _are_ellipses(parts) else None


def _between_necks(depth: Floats) -> np.ndarray:
    height, inside = ndimage.gaussian_filter(depth, 1.0).ravel(), np.flatnonzero(depth)
    order = inside[np.argsort(-height[inside], kind="stable")]
    return basins_of(height, order, depth.shape[1], _NARROW_NECK).reshape(depth.shape)


def _cut(basins: np.ndarray) -> np.ndarray:
    """Cut each basin for as long as the evidence is for it."""
    pending = list(ndimage.value_indices(basins, ignore_value=0).values())
    parts, count = np.zeros(basins.shape, np.int32), 0
    while pending:
        y, x = pending.pop()
        evidence, side = _best_cut(x - x.mean(), y - y.mean())
        if evidence > 0:
            pending += [(y[side], x[side]), (y[~side], x[~side])]
        else:
            parts[y, x] = count = count + 1
    return parts


def _sharpest_notch(pixels: Bools, blur: float) -> float:
    """The greatest inward curvature of the blurred outline, times the blur."""
    margin = int(3 * blur) + 1
    smooth = ndimage.gaussian_filter(np.pad(pixels, margin, "edge"), blur, output=np.float32)
    dy, dx = np.gradient(smooth)
    steepness = np.hypot(dy, dx) + 1e-9
    bend = np.gradient(dy / steepness, axis=0) + np.gradient(dx / steepness, axis=1)
    # The band is a pixel wide, since a blurred step has a slope of 0.4 over the blur.
    return blur * float(bend[np.abs(smooth - 0.5) < 0.2 / blur].max(initial=0))


def _connected(parts: np.ndarray) -> np.ndarray:
    """Give the scraps that a straight cut took from across a bay to the nearest part."""
    pieces = label(parts)
    if pieces.max() == parts.max():
        return parts
    areas, owners = np.bincount(pieces.ravel()), np.zeros(pieces.max() + 1, np.intp)
    owners[pieces] = parts
    largest = np.zeros(parts.max() + 1, np.intp)
    np.maximum.at(largest, owners, areas)
    is_main = (areas == largest[owners])[pieces]
    return watershed(np.zeros(parts.shape), parts * is_main, 2, mask=parts > 0)


@kernel
def _best_cut(x: Floats, y: Floats) -> tuple[float, Bools]:
    """Return the best straight cut's evidence, and one side's pixels. These are centred on 0."""
    n, reach = len(x), int(np.sqrt((x * x + y * y).max())) + 2
    best, side = -np.inf, np.zeros(n, np.bool_)
    whole, rest = np.zeros(N_SUMS), np.zeros(N_SUMS)
    for i in range(n):
        add_pixel(whole, x[i], y[i])
    strips = np.zeros(n, np.int64)
    for direction in range(_DIRECTIONS):
        angle = np.pi * direction / _DIRECTIONS
        cos, sin = np.cos(angle), np.sin(angle)
        # Line j parts strip j - 1 from strip j. A pixel is shared by the two lines beside it.
        sums = np.zeros((2 * reach + 1, N_SUMS))
        widths = np.zeros(2 * reach + 1)
        for i in range(n):
            place = x[i] * cos + y[i] * sin + reach
            strips[i] = j = int(place)
            add_pixel(sums[j], x[i], y[i])
            for line, share in ((j, j + 1 - place), (j + 1, place - j)):
                widths[line] += share
        passed, best_line = np.zeros(N_SUMS), -1
        for line in range(1, 2 * reach):
            for term in range(N_SUMS):
                passed[term] += sums[line - 1, term]
                rest[term] = whole[term] - passed[term]
            if min(passed[0], rest[0]) < max(_LEAST_SHARE * n, _LEAST_PIXELS) or not widths[line]:
                continue
            neck = 1 - widths[line] / min(widths[:line].max(), widths[line + 1 :].max())
            remainder = (passed[0] * slack(passed) + rest[0] * slack(rest)) / n
            if neck < _LEAST_NECK or remainder >= slack(whole):
                continue
            evidence = _GAIN * (slack(whole) - remainder) - _REMAINDER * remainder + _NECK * neck
            if evidence > best:
                best, best_line = evidence, line
        if best_line >= 0:
            side = strips >= best_line
    return best, side
