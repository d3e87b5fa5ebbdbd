"""The steps from a photograph to its objects' outlines."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage
from tqdm import tqdm

from cecx.images.photographs.candidates import Candidates
from cecx.images.photographs.judge import judged
from cecx.images.photographs.overlaps import overlaps_of
from cecx.images.photographs.planes import POLARITIES, cleaned, planes_of
from cecx.images.photographs.pyramid import Pyramid, enlargements, first_zooms
from cecx.images.photographs.refining import refined
from cecx.images.photographs.selection import best_set
from cecx.support.arrays import Bools, Floats

# The F1 score is greatest if objects are kept from a probability of half that score, near 0.9.
MIN_PROBABILITY = 0.45
# The judge saw too few mistakes among the surest candidates to tell higher odds apart.
_SUREST = 0.999
# With a told diameter, objects may be this many times as large, or as small.
_SIZE_RANGE = 2.2
# A narrower image cannot hold an object with anything around it.
_LEAST_SIDE = 4
# The network parts objects worse below this width, so an image is enlarged while more than this
# share of its objects are narrower at the last zoom.
_SMALL_WIDTH, _SMALL_SHARE = 12.0, 0.15
# With a told diameter, finer zooms are tried until over half of the candidates are this sure.
_SURE, _SURE_SHARE = 0.9, 0.5


class Outlines(NamedTuple):
    """The likeliest object comes first."""

    contours: list[Floats]  #: [x, y] in pixels.
    probabilities: Floats


class _Told(NamedTuple):
    diameter: float | None
    polarity: float
    is_masked: Bools | None


def outlines_in(
    image: np.ndarray, diameter: float | None = None, objects: str = "auto", progress: bool = False
) -> Outlines:
    """Outline the objects of a grey or colour image. Pixels that are not finite are masked."""
    planes, is_masked = cleaned(planes_of(image))
    shape, told = planes.shape[1:], _Told(diameter, POLARITIES[objects], is_masked)
    if min(shape) < _LEAST_SIDE or not planes.any():
        return Outlines([], np.empty(0))
    zooms = first_zooms(shape, diameter)
    work = round(planes[0].size * sum(zoom**2 for zoom in zooms))
    style = {"unit": "px", "unit_scale": True, "delay": 3, "leave": False}
    with tqdm(desc="Finding objects", total=work, disable=not progress, **style) as bar:
        pyramid = Pyramid(planes, told.polarity, bar.update)
        for zoom in zooms:
            pyramid.look_at(zoom)
        found, probabilities = _objects(pyramid, told)
        for zoom in enlargements(shape, zooms[-1]):
            if not _needs_a_closer_look(found, probabilities, pyramid, told):
                break
            bar.total += round(planes[0].size * zoom**2)
            pyramid.look_at(zoom)
            found, probabilities = _objects(pyramid, told)
    parts = zip(found.outlines, found.is_free, found.zooms, strict=True)
    return Outlines([refined(planes, *each) for each in parts], probabilities)


def has_small_objects(widths: Floats, zoom: float) -> bool:
    return bool(np.count_nonzero(widths * zoom < _SMALL_WIDTH) > _SMALL_SHARE * len(widths))


def _needs_a_closer_look(
    found: Candidates, probabilities: Floats, pyramid: Pyramid, told: _Told
) -> bool:
    if not told.diameter:
        return has_small_objects(found.widths, pyramid.zooms[-1])
    seen = pyramid.candidates
    is_latest = (seen.zooms == pyramid.zooms[-1]) & (seen.trait("n_parts") == 1)
    n_seen = np.count_nonzero(is_latest & _fits_what_is_told(seen, *told))
    return bool(np.count_nonzero(probabilities > _SURE) <= _SURE_SHARE * n_seen)


def _objects(pyramid: Pyramid, told: _Told) -> tuple[Candidates, Floats]:
    found = pyramid.candidates
    found = found.chosen(_fits_what_is_told(found, *told))
    if not len(found.zooms):
        return found, np.empty(0)
    overlaps = overlaps_of(found.outlines)
    probabilities, qualities = judged(found, overlaps, pyramid.zooms, bool(told.diameter))
    gains, is_clump = probabilities - MIN_PROBABILITY, found.trait("n_parts") > 1
    taken = best_set(overlaps, gains, qualities, found.diameters, is_clump)
    return found.chosen(taken), probabilities[taken].clip(max=_SUREST)


def _fits_what_is_told(
    found: Candidates, diameter: float | None, polarity: float, is_masked: Bools | None
) -> Bools:
    fits = found.trait("contrast") * polarity >= 0
    if diameter:
        fits &= np.abs(np.log(found.diameters / diameter)) < np.log(_SIZE_RANGE)
    if is_masked is not None:
        places = np.moveaxis(found.outlines[..., ::-1], -1, 0)
        is_hidden = ndimage.map_coordinates(is_masked, places, order=0, mode="nearest")
        fits &= is_hidden.mean(axis=1) < 0.5
    return fits
