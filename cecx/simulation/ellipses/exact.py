"""Pictures whose sizes are known exactly: blurred discs, and powder diffraction patterns."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage, special

from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures.textures import Size
from cecx.support.arrays import Floats


def blurred_disc(size: Size, centre: complex, radius: float, blur: float) -> Floats:
    """A disc of 1 on a ground of 0, under a Gaussian blur, as square pixels average it."""
    fine = (np.arange(3 * max(size)) - 1) / 3
    distances = abs(fine[: 3 * size[1]] + 1j * fine[: 3 * size[0], None] - centre)
    knots = np.arange(0, radius + 6 * blur, 0.02)
    # This is the chance that a point, moved by the blur, falls in the disc.
    profile = special.chndtr((radius / blur) ** 2, 2, (knots / blur) ** 2)
    return np.interp(distances, knots, profile).reshape(size[0], 3, size[1], 3).mean(axis=(1, 3))


class Powder(NamedTuple):
    pixels: np.ndarray  #: Counts, with -1 in the gaps between the detector's modules.
    rings: list[Floats]  #: Each ring's whole outline.


def powder_pattern(
    rng: Generator,
    side: int = 512,
    *,
    beam: complex = 0.5 + 0.5j,
    tilt: float = 0.0,
    width: float = 1.2,
    height: float = 10.0,
    spacing: float = 0.0,
    n_rings: int = 10,
) -> Powder:
    """Draw rings on a diffuse background, behind a beamstop, with gaps and stray reflections.

    ``beam`` is in shares of the side, and ``tilt`` in degrees. A ring's ``width`` is its standard
    deviation in pixels, and its ``height`` is about so many times the background's noise. With a
    ``spacing``, it is made of spots that lie so many pixels apart on average.
    """
    y, x = np.ogrid[:side, :side]
    centre, lean = side * beam + complex(*rng.random(2)), np.exp(2j * np.pi * rng.random())
    at, distance, tilt = (x + 1j * y - centre) / lean, 1.2 * side, np.radians(tilt)
    # Rays leave the sample at an angle 2θ to the beam. A radius is the distance times its tangent.
    across = at.real * np.cos(tilt) + 1j * at.imag
    radii = distance * abs(across) / (distance + at.real * np.sin(tilt))

    def outline(radius: float, turns: Floats) -> np.ndarray:
        size = radius / (1 - radius * np.cos(turns) * np.tan(tilt) / distance)
        return centre + lean * size * (np.cos(turns) / np.cos(tilt) + 1j * np.sin(turns))

    level = log_uniform(rng, 5, 300)
    light = level * (0.5 + 2 * np.exp(-radii / (0.3 * side)))
    low, high = np.quantile(radii, [0.03, 0.97])
    steps = np.cumsum(rng.uniform(0.4, 1, n_rings))
    grains, rings = np.zeros((side, side)), []
    for radius in low + (high - low) * steps / steps[-1]:
        peak = height * np.sqrt(level) * log_uniform(rng, 1, 4)
        if spacing:
            spots = outline(radius, rng.uniform(0, 2 * np.pi, int(2 * np.pi * radius / spacing)))
            _add_spots(grains, spots, peak * rng.lognormal(0, 1, len(spots)))
        else:
            light += peak * np.exp(-0.5 * ((radii - radius) / width) ** 2)
        rings.append(outline(radius, np.linspace(0, 2 * np.pi, 256, endpoint=False)))
    _add_spots(grains, side * (rng.random((12, 2)) @ [1, 1j]), level * rng.lognormal(4, 1, 12))
    light += 2 * np.pi * width**2 * ndimage.gaussian_filter(grains, width)
    arm = at * np.exp(2j * np.pi * rng.random())
    is_shaded = (abs(at) < 0.025 * side) | ((arm.real > 0) & (abs(arm.imag) < 0.012 * side))
    counts = rng.poisson(light * np.where(is_shaded, 0.05, 1)).astype(np.int32)
    counts[(y % 212 > 194) | (x % 494 > 486)] = -1
    return Powder(counts, [np.c_[ring.real, ring.imag] for ring in rings])


def _add_spots(image: Floats, places: np.ndarray, heights: Floats) -> None:
    """Share each spot among its four pixels, so that its centre is kept."""
    for corner in (0, 1, 1j, 1 + 1j):
        cells = np.floor(places.real) + 1j * np.floor(places.imag) + corner
        shares = (1 - abs((places - cells).real)) * (1 - abs((places - cells).imag))
        rows, columns = cells.imag.astype(int), cells.real.astype(int)
        inside = (np.minimum(rows, columns) >= 0) & (np.maximum(rows, columns) < len(image))
        np.add.at(image, (rows[inside], columns[inside]), (shares * heights)[inside])
