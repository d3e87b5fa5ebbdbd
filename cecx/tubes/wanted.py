"""What a search is for."""

from typing import NamedTuple

from cecx.tubes.ground import Terrain
from cecx.tubes.judging import Judge

#: A stem stands on the ground if at most this many radii of its foot are hidden.
HIDDEN_RADII = 40.0


class Wanted(NamedTuple):
    """With a ``terrain``, the tubes are stems: they stand on it, and thin as they rise."""

    shape: str
    radius: tuple[float, float]
    terrain: Terrain | None
    seed: int
    judge: Judge
