"""Run the trained network over an image at one zoom, a tile at a time."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cecx.errors import import_extra

WEIGHTS = Path(__file__).with_name("network.onnx")
# The network halves its input four times, so tiles begin and end on multiples of this.
_STRIDE = 16
# An object belongs to the tile that holds its centre. With this margin the tile holds all of it,
# and enough around it that the network's answer is that of the whole image.
_MARGIN = 80
# A tile of this side takes about 250 MB, and spends a quarter of its time on margins.
_TILE = 1280


class Tile(NamedTuple):
    """The network's answer for a part of the image. Places are [x, y] in the zoomed image."""

    log_odds: np.ndarray  #: That a pixel is in an object.
    depths: np.ndarray  #: From 0 at an object's edge to 1 at its deepest.
    planes: np.ndarray  #: The brightness and the colours that the network saw.
    corner: np.ndarray
    owned: np.ndarray  #: The least and the greatest place that no other tile answers for.


def tiles_of(planes: list[np.ndarray], polarity: float) -> Iterator[Tile]:
    """Yield the answers for normalised planes, which together cover the image once."""
    for top, bottom, y0, y1 in _spans(planes[0].shape[0]):
        for left, right, x0, x1 in _spans(planes[0].shape[1]):
            seen = np.array([plane[top:bottom, left:right] for plane in planes])
            log_odds, depths = _answer(seen, polarity)
            yield Tile(
                log_odds, depths, seen, np.array([left, top]), np.array([[x0, y0], [x1, y1]])
            )


def _spans(length: int) -> list[tuple[int, int, float, float]]:
    count = max(-(-(length - 2 * _MARGIN) // (_TILE - 2 * _MARGIN)), 1)
    cuts = [_STRIDE * round(length * k / count / _STRIDE) for k in range(count)] + [length]
    return [
        (max(start - _MARGIN, 0), min(end + _MARGIN, length), start - 0.5, end - 0.5)
        for start, end in pairwise(cuts)
    ]


def _answer(planes: np.ndarray, polarity: float) -> np.ndarray:
    n_planes, height, width = planes.shape
    padded = np.pad(planes, [(0, 0), (0, -height % _STRIDE), (0, -width % _STRIDE)], "symmetric")
    inputs = np.zeros((1, 4, *padded.shape[1:]), np.float32)
    inputs[0, :n_planes], inputs[0, 3] = padded, polarity
    maps = _session(WEIGHTS).run(None, {"planes": inputs})[0]
    return np.ascontiguousarray(maps[0, :, :height, :width])


@cache
def _session(weights: Path) -> Any:
    runtime = import_extra("onnxruntime", "images")
    options = runtime.SessionOptions()
    # Several images are spread over workers, and a pool of threads does not survive a fork.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    # Each zoom has another size, so a plan of memory would never be used twice.
    options.enable_mem_pattern = False
    return runtime.InferenceSession(weights.read_bytes(), options, ["CPUExecutionProvider"])
