"""What is no object: backgrounds, dust, fibres, lettering, scale bars and margins."""

import string
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
from numpy.random import Generator
from PIL import Image, ImageDraw, ImageFont

from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import textures
from cecx.simulation.pictures.layout import Packing, lay_out
from cecx.simulation.pictures.shapes import draw_shapes
from cecx.simulation.pictures.textures import Size, ramp

_FONTS = ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif", "STIXGeneralBol", "DejaVuSansMono")
_UNITS = ("nm", "µm", "mm", "cm", "kV", "x")


def background(rng: Generator, size: Size, width: float, strongest: float) -> np.ndarray:
    """Changes about 0, of up to about ``strongest``, under objects of this ``width``."""
    field = textures.grain(rng, size, rng.uniform(25, 64)) * rng.uniform(0, 1.2)
    field += textures.texture(rng, size, log_uniform(rng, 1, max(width / 3, 2))) * rng.random() ** 2
    if rng.random() < 0.3:  # Dust.
        specks = ramp((textures.grain(rng, size, rng.uniform(0.8, 2)) - rng.uniform(2.6, 3.6)) * 2)
        field += specks * rng.uniform(-10, 10)
    if rng.random() < 0.2:  # Smudges out of focus.
        smudges = textures.grain(rng, size, width * rng.uniform(0.2, 0.6)) - rng.uniform(1, 2)
        field += smudges.clip(0) * rng.uniform(-2.5, 2.5)
    if rng.random() < 0.25:  # The edge of a film, a dish or a tissue, as a step or as a line.
        land = textures.grain(rng, size, 45) + rng.uniform(0, 0.1) * textures.grain(rng, size, 6)
        land = (land - rng.normal()) * log_uniform(rng, 4, 40)
        field += (ramp(land) if rng.random() < 0.6 else ramp(1 - np.abs(land))) * rng.uniform(-4, 4)
    if rng.random() < 0.15:
        field += scratches(rng, size) * rng.uniform(-5, 5)
    return field * strongest * rng.random()


def debris(rng: Generator, size: Size, width: float) -> np.ndarray:
    """The opacity of ragged crumbs, which are much smaller than objects of this ``width``."""
    crumb = max(width * log_uniform(rng, 0.05, 0.22), 1.5)
    n = int(size[0] * size[1] / width**2 * log_uniform(rng, 0.05, 1.5)) + 2
    shapes = draw_shapes(rng, n, crumb, 0.35, {"rough": 0.5, "shard": 0.25, "blob": 0.25})
    labels = lay_out(rng, size, shapes, Packing(0.03, 0.2, 0.8, True)).labels
    strengths = rng.uniform(0.25, 1, n + 1).astype(np.float32) * rng.uniform(0.3, 1)
    return strengths[labels] * (labels > 0) * (1 - 0.4 * textures.spots(rng, size, crumb / 4))


def scratches(rng: Generator, size: Size) -> np.ndarray:
    """Long thin lines, which are straight, ruled or wandering."""
    image = Image.new("L", size[::-1])
    pen, heading = ImageDraw.Draw(image), rng.uniform(0, 2 * np.pi)
    wander, is_ruled = rng.choice([0, 0.08, 0.25]), rng.random() < 0.3
    for _ in range(rng.integers(1, 9)):
        heading += np.pi / 2 if is_ruled else rng.uniform(0, 2 * np.pi)
        path = np.cumsum(
            max(size) / 25 * np.exp(1j * (heading + wander * rng.normal(size=40).cumsum()))
        )
        path += rng.uniform(0, size[1]) + 1j * rng.uniform(0, size[0]) - path[20]
        pen.line(
            [(z.real, z.imag) for z in path], int(rng.integers(90, 256)), int(rng.integers(1, 5))
        )
    return np.asarray(image, np.float32) / 255


def captions(rng: Generator, size: Size) -> tuple[np.ndarray, np.ndarray]:
    """A panel's letter, a scale bar or an instrument's data bar: its shades and its opacity."""
    image = Image.new("LA", size[::-1])
    pen, (height, width) = ImageDraw.Draw(image), size
    for _ in range(rng.integers(1, 3)):
        font = _font(str(rng.choice(_FONTS)), 2 * round(log_uniform(rng, 2.6, 32)))
        ink, kind = int(rng.choice([0, 255])), rng.choice(["letter", "scale", "data"])
        text = _words(rng, kind)
        _, _, right, bottom = pen.textbbox((0, 0), text, font)
        pad = font.size * rng.uniform(0.1, 0.5)
        bar = font.size * rng.uniform(0.1, 0.6) * (kind == "scale")
        # They sit in a corner, unless the picture is a part of a larger one.
        x, y = rng.choice([0, 1, rng.random()], 2) * (
            width - right - 2 * pad,
            height - bottom - 3 * pad - bar,
        )
        box = [x, y, x + right + 2 * pad, y + bottom + 3 * pad + bar]
        if kind == "data":
            box[0], box[2] = 0, width
        if kind == "data" or rng.random() < 0.4:
            pen.rectangle(box, (255 - ink, 255))
        pen.text((x + pad, y + pad / 2), text, (ink, 255), font)
        if bar:
            end = x + pad + right * rng.uniform(0.6, 1.6)
            pen.rectangle(
                [x + pad, y + bottom + 2 * pad, end, y + bottom + 2 * pad + bar], (ink, 255)
            )
    shades, opacity = np.moveaxis(np.asarray(image, np.float32) / 255, -1, 0)
    return shades, opacity


def margin(rng: Generator, size: Size) -> np.ndarray:
    """The opacity of a frame, a round field stop, or what lies around a dish."""
    rows, columns = (np.linspace(-1, 1, n, dtype=np.float32) for n in size)
    if rng.random() < 0.5:
        x, y = (rng.normal(size=2) * rng.choice([0.03, 0.3])).tolist()
        reach = np.hypot(columns - x, rows[:, None] - y) - rng.uniform(0.7, 1.25)
        return ramp(reach * log_uniform(rng, 5, 100))
    left, right, top, bottom = 1 - rng.uniform(0, 0.5, 4) * (rng.random(4) < 0.7)
    is_outside = ((rows < -top) | (rows > bottom))[:, None] | (columns < -left) | (columns > right)
    return is_outside.astype(np.float32)


def _words(rng: Generator, kind: str) -> str:
    letter = rng.choice(list("abcdeABCDEOQ08" + string.ascii_letters))
    amount = f"{rng.choice([1, 2, 5, 10, 20, 50, 100, 200, 500])} {rng.choice(_UNITS)}"
    if kind == "letter":
        return str(rng.choice(["{}", "({})", "{})"])).format(letter)
    signs = list(string.ascii_letters + 3 * string.digits + " " * 22 + "=.:")
    lines = ("".join(row) for row in rng.choice(signs, (rng.integers(1, 4), rng.integers(8, 40))))
    return amount if kind == "scale" else f"{amount}   " + "\n".join(lines)


@cache
def _font(name: str, size: int) -> ImageFont.FreeTypeFont:
    """One of the fonts that come with matplotlib, so that every machine draws the same."""
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf"), size)
