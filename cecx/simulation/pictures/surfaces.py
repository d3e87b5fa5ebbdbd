"""The parts from which an object's look is put together. Each is a map over the whole frame."""

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from cecx.geometry.depth import distances_to_edges, relative_depths
from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import textures
from cecx.simulation.pictures.layout import Layout
from cecx.simulation.pictures.textures import ramp


class Surfaces:
    """Draws random details for the objects of one layout, whose usual ``width`` is in pixels."""

    def __init__(self, rng: Generator, layout: Layout, width: float, is_piled: bool) -> None:
        self.rng, self.layout, self.width = rng, layout, width
        self.labels, self.size = layout.labels, layout.labels.shape
        self.inside = (self.labels > 0).astype(np.float32)
        self.to_edge = distances_to_edges(self.labels)
        depths, self.widths = relative_depths(self.labels)
        #: From 0 at an object's middle to 1 at its edge. A hidden object keeps its whole shape.
        self.radius = layout.radius.clip(max=1) if is_piled else 1 - depths
        light = rng.uniform(0, 2 * np.pi)
        self.light = (float(np.cos(light)), float(np.sin(light)))

    def each(self, low: float, high: float) -> np.ndarray:
        """One uniform number for each object."""
        return self.rng.uniform(low, high, len(self.widths)).astype(np.float32)[self.labels]

    def chance(self, probability: float) -> bool:
        return bool(self.rng.random() < probability)

    def texture(self, strongest: float) -> np.ndarray:
        """Detail well below the objects' size, which is stronger in some of them."""
        field = textures.texture(self.rng, self.size, self.width * self.rng.uniform(0.03, 0.12))
        return field * self.each(0.5, 1.3) * strongest * self.rng.random() ** 1.5

    def dome(self) -> np.ndarray:
        """The height of a rounded body."""
        return np.sqrt(1 - self.radius ** self.rng.uniform(1.5, 4))

    def side_light(self) -> np.ndarray:
        """From 1 on the side that faces the light, to -1 on the other."""
        facing = self.layout.normal_x * self.light[0] + self.layout.normal_y * self.light[1]
        return facing * self.radius ** self.rng.uniform(0.8, 3)

    def glint(self) -> np.ndarray:
        offset, size = self.rng.uniform(0, 0.6), self.rng.uniform(0.1, 0.3)
        x = self.layout.normal_x * self.radius - offset * self.light[0]
        y = self.layout.normal_y * self.radius - offset * self.light[1]
        return ramp((size - np.sqrt(x * x + y * y)) * self.rng.uniform(3, 12))

    def facets(self) -> np.ndarray:
        """Flat faces of a crystal or a broken stone, each with a shade from -1 to 1."""
        u, v = self.layout.along, self.layout.across
        sides = [u * self.each(-1, 1) + v * self.each(-1, 1) > self.each(-0.4, 0.4) for _ in "ab"]
        return sides[0] * self.each(-0.7, 0.7) + sides[1] * self.each(-0.7, 0.7)

    def core(self, size: float, offset: float) -> np.ndarray:
        """A nucleus, a pale centre or the inside of a shell, with ``size`` in radii."""
        radius = self.radius
        if offset:
            u, v = self.each(-offset, offset), self.each(-offset, offset)
            radius = np.sqrt((self.layout.along - u) ** 2 + (self.layout.across - v) ** 2)
        return ramp((size * self.each(0.85, 1.15) - radius) * log_uniform(self.rng, 2.5, 15))

    def organs(self) -> np.ndarray:
        """Several round bodies within each object, as in an egg chamber or a yeast cell."""
        size, u, v = self.rng.uniform(0.12, 0.26), self.layout.along, self.layout.across
        squares = [
            (u - self.each(-0.6, 0.6)) ** 2 + (v - self.each(-0.6, 0.6)) ** 2
            for _ in range(self.rng.integers(3, 9))
        ]
        return ramp((size - np.sqrt(np.min(squares, axis=0))) * self.rng.uniform(8, 25))

    def crease(self) -> np.ndarray:
        """A line along each object, as on a grain of wheat or a bean."""
        return ramp(1 - np.abs(self.layout.across - self.each(-0.4, 0.4)) * self.rng.uniform(6, 14))

    def granules(self) -> np.ndarray:
        scale = self.width * self.rng.uniform(0.03, 0.1)
        return textures.spots(self.rng, self.size, scale) * ramp((0.9 - self.radius) * 6)

    def rim(self, thickness: float) -> np.ndarray:
        """A line just inside each edge, which may be uneven."""
        return ramp((thickness - self.to_edge) / (1 + thickness / 2)) * self.inside * self.uneven()

    def halo(self, thickness: float) -> np.ndarray:
        """A glow that fades outside the edges."""
        return np.exp(-self.to_edge / thickness) * (1 - self.inside)

    def uneven(self) -> np.ndarray:
        """A factor near 1, which changes along an outline and may break it."""
        field = textures.grain(self.rng, self.size, self.width * self.rng.uniform(0.06, 0.4))
        return (1 + self.rng.uniform(0, 0.45) * field).clip(0)

    def shadow(self) -> np.ndarray:
        """What the objects cast on the ground, away from the light."""
        length = self.width * self.rng.uniform(0.02, 0.25)
        shift = [-round(length * part) for part in self.light[::-1]]
        cast = ndimage.shift(self.inside, shift, order=0, mode="nearest")
        blur = 1 + int(self.width * self.rng.uniform(0.05, 0.3))
        return ndimage.uniform_filter(cast, blur) * (1 - self.inside)

    def relief(self) -> np.ndarray:
        """The slope of the bodies toward the light, as in differential interference contrast."""
        down, across = np.gradient(ndimage.uniform_filter(self.dome() * self.inside, 3))
        slope = across * self.light[0] + down * self.light[1]
        return slope / (np.abs(slope).max() + 1e-6)
