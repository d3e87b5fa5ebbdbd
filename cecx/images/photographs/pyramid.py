"""Look for objects at every zoom, since the network knows only those of 4 to 44 pixels."""

from collections.abc import Callable

import numpy as np

from cecx.images.photographs.candidates import Candidates, candidates_in
from cecx.images.photographs.network import tiles_of
from cecx.images.photographs.planes import normalised, resized

#: Each zoom is this many times the last, so an object is seen well at three or four of them.
STEP = 2**0.5
# The coarsest zoom leaves an image this long, which an object that fills it needs.
_SHORTEST = 28
# An image is never enlarged past this many pixels, which bounds the memory.
_MOST_PIXELS = 24e6
# A told diameter is brought to between these sizes, where the network is at its best. The smaller
# serves wherever the larger would keep more than this share of the image's side, and so be slow.
_TOLD_SIZES, _QUICK_ZOOM = (12.0, 18.0), 0.6
# Enlarging by more than this shows nothing new.
_MOST_ZOOM = 4.0


def first_zooms(shape: tuple[int, ...], diameter: float | None) -> list[float]:
    """The zooms that are always tried, rising: two for a told diameter, or else all up to 1."""
    if diameter:
        most = min(_MOST_ZOOM, max((_MOST_PIXELS / np.prod(shape)) ** 0.5, 1))
        finest = min(float(np.clip(_QUICK_ZOOM, *np.divide(_TOLD_SIZES, diameter))), most)
        return [finest / STEP, finest]
    count = int(np.log(max(max(shape) / _SHORTEST, STEP)) / np.log(STEP))
    return [STEP**-k for k in range(count, -1, -1)]


def enlargements(shape: tuple[int, ...], finest: float = 1.0) -> list[float]:
    """The zooms past the finest that small or doubtful objects may call for."""
    zooms = (finest * STEP, finest * 2)
    return [z for z in zooms if z <= _MOST_ZOOM and np.prod(shape) * z**2 <= _MOST_PIXELS]


class Pyramid:
    """Gathers an image's candidates, a zoom at a time. ``report`` is told each tile's pixels."""

    def __init__(
        self, planes: np.ndarray, polarity: float = 0, report: Callable[[int], object] = int
    ) -> None:
        self._halves, self._polarity, self._report = [list(planes)], polarity, report
        self._shape, self._parts = np.array(planes.shape[1:]), list[Candidates]()
        self.zooms: list[float] = []

    @property
    def candidates(self) -> Candidates:
        return Candidates.joined(self._parts)

    def look_at(self, zoom: float) -> None:
        n_halvings = max(int(-np.log2(zoom) + 1e-9), 0)
        while len(self._halves) <= n_halvings:
            self._halves.append(self._resized(self._halves[-1], 0.5 ** len(self._halves)))
        planes = normalised(self._resized(self._halves[n_halvings], zoom))
        for tile in tiles_of(planes, self._polarity):
            self._parts += candidates_in(tile, zoom, (self._shape / planes[0].shape)[::-1])
            self._report(int(np.diff(tile.owned, axis=0).prod()))
        self.zooms.append(zoom)

    def _resized(self, planes: list[np.ndarray], zoom: float) -> list[np.ndarray]:
        height, width = np.maximum(np.rint(self._shape * zoom), 1).astype(int).tolist()
        return [resized(plane, (height, width)) for plane in planes]
