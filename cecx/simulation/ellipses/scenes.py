"""Kinds of scene: still lifes, machined parts, drawings, targets, plain shapes and bare textures.

The ranges of the random settings are meant to be wider than what real images show.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from cecx.simulation.draws import log_uniform
from cecx.simulation.ellipses import solids, things
from cecx.simulation.ellipses.canvas import Canvas, Outline
from cecx.simulation.ellipses.things import CIRCLE, any_pose
from cecx.simulation.pictures import camera, textures


class Scene(NamedTuple):
    pixels: np.ndarray  #: Bytes, of shape (height, width) or (height, width, 3).
    outlines: list[Outline]


def draw_scene(rng: Generator, kind: str | None = None) -> Scene:
    """Draw a scene of a kind in ``KINDS``, which is chosen at random by default."""
    name = kind or str(rng.choice(list(KINDS), p=[share for share, _ in KINDS.values()]))
    height, width = rng.integers(160, 300, 2) * (2 if rng.random() < 0.1 else 1)
    if name == "discs":
        height, width = rng.integers(40, 60, 2) * rng.choice([1, 1, 2, 3])
    canvas = Canvas(rng, (int(height), int(width)), np.zeros((3, 1, 1)))
    canvas.image += canvas.colour()
    image = KINDS[name][1](canvas)
    return Scene(camera.stored(rng, image), canvas.outlines)


def _still_life(canvas: Canvas) -> np.ndarray:
    rng, relief, mess = canvas.rng, canvas.rng.uniform(0.15, 1), canvas.rng.random()
    if canvas.chance(0.75):
        for _ in range(rng.integers(1, 4)):
            wall = any_pose(canvas, 100, 300).of(things.other_shape(rng))
            canvas.fill(wall, canvas.colour(), relief)
    if canvas.chance(0.25):
        things.backdrop(canvas)
    kinds = np.repeat([0, 1, 2], rng.poisson([4, 1 + 6 * mess, 1 + 14 * mess]))
    # Round things tend to be in front, since they are why the picture was taken.
    for kind in kinds[np.argsort(rng.random(len(kinds)) + 0.45 * (kinds == 0))]:
        if kind == 0:
            pose = any_pose(canvas, 6, 120, 0.08)
            for _ in range(rng.integers(2, 6) if pose.major < 30 and canvas.chance(0.3) else 1):
                things.round_thing(canvas, pose, relief)
                step = pose.major * rng.uniform(1, 3.5) * np.exp(1j * rng.uniform(0, 7))
                pose = pose._replace(centre=pose.centre + step)
        elif kind == 1:
            things.other_thing(canvas, any_pose(canvas, 6, 90), relief)
        else:
            things.clutter(canvas, relief)
    if canvas.chance(0.1):
        things.glow(canvas)
    return _photograph(canvas, 1.3)


def _workshop(canvas: Canvas) -> np.ndarray:
    """Machined parts on a bench."""
    rng = canvas.rng
    if canvas.chance(0.5):
        bench = any_pose(canvas, 250, 400).of(things.other_shape(rng))
        canvas.fill(bench, canvas.colour(), rng.uniform(0.1, 0.8))
    for _ in range(rng.poisson(1.5)):
        things.clutter(canvas, 0.4)
    for _ in range(rng.integers(1, 4)):
        pose = any_pose(canvas, 45, 150, 0.25)
        solids.part(canvas, pose._replace(minor=max(pose.minor, 0.35 * pose.major)))
    if canvas.chance(0.3):
        things.clutter(canvas, 0.4)
    return _photograph(canvas, 1.6)


def _drawing(canvas: Canvas) -> np.ndarray:
    """Ellipses in ink, which cross, hide each other, merge, or lie one within another."""
    rng = canvas.rng
    paper, ink = rng.permutation([rng.uniform(0, 0.2), rng.uniform(0.8, 1)])[:, None, None, None]
    canvas.image[:] = paper
    width = 1.0 if canvas.chance(0.5) else rng.uniform(0.7, 4)
    style, largest = rng.choice(["crossing", "hiding", "merging", "nested"]), rng.uniform(30, 110)
    shapes = []
    for _ in range(
        rng.integers(1, 4) if style == "nested" else rng.integers(2, int(1400 / largest))
    ):
        pose = any_pose(canvas, max(largest / 4, 5 * width), largest, 0.1)
        is_ellipse = canvas.chance(0.88)
        shape = CIRCLE if is_ellipse else things.other_shape(rng)
        for _ in range(rng.integers(2, 10) if style == "nested" else 1):
            shapes.append((pose.of(shape), is_ellipse))
            step = width + log_uniform(rng, 2.5, 18)
            pose = pose._replace(
                major=pose.major + step * rng.uniform(1, 1.5), minor=pose.minor + step
            )
    for points, is_ellipse in shapes:
        if style == "hiding":
            canvas.fill(points, paper)
        line = np.r_[points, points[:2]]
        cuts = np.sort(rng.integers(0, len(line), 2 * rng.integers(1, 5) * canvas.chance(0.12)))
        parts = [part for part in np.split(line, cuts)[::2] if len(part) > 1]
        canvas.stroke(parts or [line], ink, width * (1 + (style == "merging")))
        canvas.mark(points, is_ellipse, width * (1 + (style == "merging")))
    for points, _ in shapes if style == "merging" else []:
        canvas.fill(points, paper)
    for _ in range(rng.integers(6) * canvas.chance(0.3)):
        canvas.stroke([things.wire(canvas)], ink, width)
    image: np.ndarray = canvas.image[:1]
    if canvas.chance(0.3):
        return camera.photographed(rng, image, 1.2)
    if canvas.chance(0.7):  # Drawn without smoothing.
        is_inked = abs(image - paper) > 0.45 * abs(ink - paper)
        image = np.asarray(np.where(is_inked, ink, paper))
    if canvas.chance(0.2):  # Salt and pepper.
        is_hit = rng.random(image.shape) < log_uniform(rng, 0.003, 0.15)
        image = np.where(is_hit, rng.integers(2, size=image.shape), image)
    return image


def _plate(canvas: Canvas) -> np.ndarray:
    """A grid of dots, rings or holes, seen at a slant. Here even the smallest are meant."""
    rng = canvas.rng
    ground, dot = rng.permutation([rng.uniform(0.05, 0.3), rng.uniform(0.45, 0.95)])
    paper, ink = np.full((3, 1, 1), ground), np.full((3, 1, 1), dot)
    canvas.fill(any_pose(canvas, 200, 400, 0.3).of(things.other_shape(rng)), paper, 0.15)
    pose = any_pose(canvas, 3.5, 24, 0.3)
    pose = pose._replace(minor=max(pose.minor, 0.4 * pose.major))
    pitch, hole = rng.uniform(2.2, 4.5), rng.uniform(0.2, 0.65) * canvas.chance(0.5)
    tilt, is_ellipse = complex(*rng.normal(0, 0.0012, 2)) * pose.major, canvas.chance(0.85)
    shape = CIRCLE if is_ellipse else things.other_shape(rng)
    for row, column in np.ndindex(*rng.integers(2, 9, 2)):
        node = pitch * complex(column - 3, row - 3)
        for size, colour in [(1.0, ink), (hole, paper)][: 1 + (hole * pose.minor > 1.1)]:
            points = pose.of((node + size * shape) / (1 + ((node + size * shape) * tilt).real))
            canvas.fill(points, colour)
            canvas.mark(points, is_ellipse)
    for _ in range(rng.integers(3)):
        things.clutter(canvas, 0.3) if canvas.chance(0.3) else None
    return _photograph(canvas, 1.6)


def _plain(canvas: Canvas) -> np.ndarray:
    """Flat shapes that may overlap: as a mask, or blurred and in heavy noise."""
    rng, largest = canvas.rng, log_uniform(canvas.rng, 8, 110)
    ground = float(canvas.image.mean())
    shade = np.full((3, 1, 1), ground + rng.uniform(0.25, 0.5) * np.sign(0.5 - ground))
    is_uniform = canvas.chance(0.6)
    for _ in range(int(log_uniform(rng, 1, 2 + 600 / largest))):
        is_ellipse = canvas.chance(0.75)
        pose = any_pose(canvas, max(largest / 3, 5), largest, 0.05)
        points = pose.of(CIRCLE if is_ellipse else things.other_shape(rng))
        canvas.fill(points, shade if is_uniform else canvas.colour())
        canvas.mark(points, is_ellipse)
    image = canvas.image[:1] - canvas.image[0, 0, 0] + canvas.image[:, 0, 0].mean()
    if is_uniform and canvas.chance(0.35):
        return 1.0 * (image > (image.min() + image.max()) / 2)
    image = ndimage.gaussian_filter(image, (0, *[rng.uniform(0.3, min(largest / 3, 3.5))] * 2))
    return image + np.ptp(image) * log_uniform(rng, 0.005, 0.3) * rng.normal(size=image.shape)


def _discs(canvas: Canvas) -> np.ndarray:
    """One disc or a few, cropped closely, as out of focus and as noisy as can still be measured."""
    rng, (y, x) = canvas.rng, np.ogrid[: canvas.size[0], : canvas.size[1]]
    radius, cover = log_uniform(rng, 5, min(canvas.size) / 3), np.zeros(canvas.size)
    centres: list[complex] = []
    for _ in range(1 if canvas.chance(0.6) else rng.integers(2, 12)):
        centre = canvas.place(min(0.5, (radius + 5) / min(canvas.size)))
        if all(abs(centre - other) > 2 * radius + 2 for other in centres):
            centres.append(centre)
            cover += textures.ramp(radius - abs(x + 1j * y - centre))
            canvas.mark(centre + radius * CIRCLE, True)
    cover = ndimage.gaussian_filter(cover, rng.uniform(0.3, min(radius / 2, 3.5)))
    cover += rng.uniform(0, 0.2) * rng.normal(size=canvas.size)
    return 0.5 + rng.choice([-1, 1]) * rng.uniform(0.15, 0.6) * (cover[None] - 0.5)


def _specks(canvas: Canvas) -> np.ndarray:
    """Points of light, like stars or a crystal's reflections, which only the blur makes round."""
    rng, light = canvas.rng, np.zeros(canvas.size)
    n, blur = int(log_uniform(rng, 3, 150)), rng.uniform(0.6, 1.6)
    light[rng.integers(canvas.size[0], size=n), rng.integers(canvas.size[1], size=n)] = (
        rng.lognormal(0, 1, n)
    )
    light = ndimage.gaussian_filter(light, blur) * blur**2 * log_uniform(rng, 50, 1000)
    light = np.arcsinh((light + rng.normal(size=canvas.size)) / log_uniform(rng, 4, 100))
    return (light[None] - light.min()) / np.ptp(light)


def _noise(canvas: Canvas) -> np.ndarray:
    """Smoothed noise, whose peaks are round blobs."""
    rng = canvas.rng
    noise = ndimage.gaussian_filter(rng.normal(size=canvas.size), log_uniform(rng, 0.7, 8))
    noise = noise / noise.std() + canvas.chance(0.4) * 0.3 * rng.random() * rng.normal(
        size=canvas.size
    )
    return 0.5 + log_uniform(rng, 0.02, 0.16) * noise[None]


def _bullseye(canvas: Canvas) -> np.ndarray:
    """Bands of two shades in turn, as on a target, a washer or a tube's end."""
    rng, pose = canvas.rng, any_pose(canvas, 30, 110, 0.35)
    pose = pose._replace(minor=max(pose.minor, 0.6 * pose.major))
    ground = canvas.image[:, :1, :1].copy()
    shades = (ground + rng.uniform(0.3, 0.6) * np.sign(0.5 - ground.mean()), ground)
    for band in range(rng.integers(2, 10)):
        if pose.minor > 4:
            canvas.fill(pose.of(CIRCLE), shades[band % 2])
            canvas.mark(pose.of(CIRCLE), True)
            pose = pose.scaled(1 - log_uniform(rng, 5, 16) / pose.minor)
    return _photograph(canvas, 1.3)


def _bare(canvas: Canvas) -> np.ndarray:
    """Noise, a texture, uneven light or a page of text, with nothing to mark."""
    rng = canvas.rng
    if canvas.chance(0.3):
        for _ in range(rng.integers(1, 4)):
            things.glow(canvas)
        return canvas.image[:1] + log_uniform(rng, 0.002, 0.04) * rng.normal(size=canvas.size)
    if canvas.chance(0.3):
        height, ink = log_uniform(rng, 9, 50), (canvas.image[:, :1, :1] + 0.5) % 1
        for y in np.arange(height, canvas.size[0], height * rng.uniform(1.3, 3)):
            canvas.write(things.words(rng, 25), complex(canvas.size[1] / 2, y), height, ink)
        return _photograph(canvas, 1.2)
    field = (
        textures.texture(rng, canvas.size, 12)
        if canvas.chance(0.85)
        else rng.normal(size=canvas.size)
    )
    return 0.5 + log_uniform(rng, 0.01, 0.2) * field[None]


def _photograph(canvas: Canvas, most_blur: float) -> np.ndarray:
    image = canvas.image.mean(axis=0, keepdims=True) if canvas.chance(0.35) else canvas.image
    if canvas.chance(0.55):  # Most photographs are well lit, and have little noise.
        blur = log_uniform(canvas.rng, 0.3, most_blur)
        image = ndimage.gaussian_filter(image, (0, blur, blur))
        if canvas.chance(0.3):  # Cameras sharpen, which leaves a fringe along each edge.
            image += canvas.rng.uniform(0.3, 1.5) * (
                image - ndimage.uniform_filter(image, (1, 5, 5))
            )
        grain = textures.grain(canvas.rng, canvas.size, log_uniform(canvas.rng, 0.5, 2))
        return image + log_uniform(canvas.rng, 0.002, 0.02) * grain
    return camera.photographed(canvas.rng, image.clip(0, 1), most_blur)


#: Each kind's share of the scenes, and what draws it.
KINDS: dict[str, tuple[float, Callable[[Canvas], np.ndarray]]] = {
    "still life": (0.41, _still_life),
    "workshop": (0.15, _workshop),
    "drawing": (0.09, _drawing),
    "plate": (0.05, _plate),
    "plain": (0.07, _plain),
    "bullseye": (0.02, _bullseye),
    "noise": (0.04, _noise),
    "discs": (0.1, _discs),
    "specks": (0.02, _specks),
    "bare": (0.05, _bare),
}
