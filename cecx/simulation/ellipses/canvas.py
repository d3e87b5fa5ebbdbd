"""A picture that is painted from back to front, and remembers which outlines still show.

Points are complex numbers, x + iy, with the first pixel's centre at 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont

from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import textures
from cecx.simulation.pictures.textures import Size

# Shapes are drawn at this many times the resolution, so that their edges are smooth.
_FINE = 3
_FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif", "DejaVuSans-BoldOblique")

Box = tuple[slice, slice]
#: From places to the values there.
Shader = Callable[[np.ndarray], np.ndarray]


@dataclass
class Outline:
    """A closed curve that a person would mark."""

    points: np.ndarray
    is_ellipse: bool
    width: float  #: That of a line, or 0 for the edge of an area.
    shows: np.ndarray  #: For each point, whether nothing hides it.


class Canvas:
    """Three channels of values from 0 to 1."""

    def __init__(self, rng: Generator, size: Size, ground: np.ndarray) -> None:
        self.rng, self.size = rng, size
        self.image = np.broadcast_to(ground, (3, *size)).astype(np.float32)
        self.outlines: list[Outline] = []
        self.zoom = max(min(size) / 260, 1.0)  # A larger picture has larger things too.
        self.saturation = rng.uniform(0.02, 0.35)

    def chance(self, probability: float) -> bool:
        return bool(self.rng.random() < probability)

    def place(self, margin: float = 0.0) -> complex:
        x, y = self.rng.uniform(margin, 1 - margin, 2) * self.size[::-1]
        return complex(x, y)

    def colour(self) -> np.ndarray:
        grey = self.rng.beta(0.8, 0.8)
        return (grey + self.saturation * self.rng.normal(size=(3, 1, 1))).clip(0.02, 0.98)

    def mark(self, points: np.ndarray, is_ellipse: bool, width: float = 0.0) -> None:
        x, y = points.real, points.imag
        shows = (x > 0) & (y > 0) & (x < self.size[1] - 1) & (y < self.size[0] - 1)
        self.outlines.append(Outline(points, is_ellipse, width, shows))

    def fill(
        self, points: np.ndarray, colour: np.ndarray, relief: float = 0.0, opacity: float = 1.0
    ) -> None:
        """Paint a polygon. ``relief`` is the strength of its shading and texture."""
        if drawn := self._cover([points], 0.0):
            box, cover = drawn
            self._blend(box, cover * opacity, self._surface(cover.shape, colour, relief))
            if opacity == 1:
                self._hide(box, cover)

    def shade(self, points: np.ndarray, shader: Shader) -> None:
        """Paint a polygon with the colour that ``shader`` gives each point."""
        if drawn := self._cover([points], 0.0):
            box, cover = drawn
            y, x = np.ogrid[box]
            self._blend(box, cover, shader(x + 1j * y).clip(0, 1))
            self._hide(box, cover)

    def stroke(self, paths: list[np.ndarray], colour: np.ndarray, width: float) -> None:
        if drawn := self._cover(paths, width):
            self._blend(*drawn, colour)

    def write(self, text: str, centre: complex, height: float, colour: np.ndarray) -> None:
        font = _font(str(self.rng.choice(_FONTS)), 2 * max(round(height / 2), 3))
        image = Image.new("L", self.size[::-1])
        ImageDraw.Draw(image).text((centre.real, centre.imag), text, 255, font, anchor="mm")
        if self.chance(0.4):
            turn = self.rng.normal(0, 25)
            image = image.rotate(turn, Image.Resampling.BILINEAR, center=(centre.real, centre.imag))
        if bounds := image.getbbox():
            box = slice(bounds[1], bounds[3]), slice(bounds[0], bounds[2])
            self._blend(box, np.asarray(image, np.float32)[box] / 255, colour)

    def _cover(self, paths: list[np.ndarray], width: float) -> tuple[Box, np.ndarray] | None:
        """Return the share of each pixel that lines cover, or with no width their polygons."""
        points, pad = np.concatenate(paths), width + 2
        left, top = (max(int(part.min() - pad), 0) for part in (points.real, points.imag))
        right = min(int(points.real.max() + pad), self.size[1])
        bottom = min(int(points.imag.max() + pad), self.size[0])
        if right <= left or bottom <= top:
            return None
        image = Image.new("L", (_FINE * (right - left), _FINE * (bottom - top)))
        pen = ImageDraw.Draw(image)
        for path in paths:
            fine = ((path - complex(left - 0.5, top - 0.5)) * _FINE).view(float).tolist()
            if width:
                pen.line(fine, 255, max(round(_FINE * width), 1), "curve" if width > 2 else None)
            else:
                pen.polygon(fine, 255)
        cover = np.asarray(image.reduce(_FINE), np.float32) / 255
        return (slice(top, bottom), slice(left, right)), cover

    def _surface(self, size: tuple[int, ...], colour: np.ndarray, relief: float) -> np.ndarray:
        if not relief or min(size) < 2:
            return colour
        rng, (height, width) = self.rng, size
        y, x = np.linspace(-1, 1, height)[:, None], np.linspace(-1, 1, width)
        slope = rng.normal(0, 0.3, 2)
        shade = (
            slope[0] * x + slope[1] * y - self.chance(0.4) * rng.random() * (x * x + y * y - 0.5)
        )
        if self.chance(0.7):
            grain = textures.texture(rng, (height, width), max(min(size) / 6, 1))
            shade = shade + log_uniform(rng, 0.02, 0.5) * grain
        return colour.astype(np.float32) + (relief * 0.45 * shade).astype(np.float32)

    def _blend(self, box: Box, cover: np.ndarray, paint: np.ndarray) -> None:
        part = self.image[:, box[0], box[1]]
        part += cover * (paint.astype(np.float32) - part)

    def _hide(self, box: Box, cover: np.ndarray) -> None:
        height, width = cover.shape
        for outline in self.outlines:
            at = outline.points - complex(box[1].start - 0.5, box[0].start - 0.5)
            within = (at.real >= 0) & (at.real < width) & (at.imag >= 0) & (at.imag < height)
            if within.any():
                at = at[within]
                outline.shows[within] &= cover[at.imag.astype(int), at.real.astype(int)] < 0.98


@cache
def _font(name: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf"), size)
