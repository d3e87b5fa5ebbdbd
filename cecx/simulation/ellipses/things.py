"""The things in a scene: round ones, and others that have round parts but are no ellipses."""

import string
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from cecx.simulation.draws import log_uniform
from cecx.simulation.ellipses.canvas import Canvas
from cecx.simulation.pictures import textures

_ANGLES = np.linspace(0, 2 * np.pi, 96, endpoint=False)
CIRCLE = np.exp(1j * _ANGLES)


class Pose(NamedTuple):
    """Where a thing of radius 1 lies in the picture, and how it is foreshortened."""

    centre: complex
    major: float
    minor: float
    angle: float

    def of(self, points: Any) -> Any:
        stretched = self.major * points.real + 1j * self.minor * points.imag
        return self.centre + np.exp(1j * self.angle) * stretched

    def local(self, points: np.ndarray) -> np.ndarray:
        """The inverse of ``of``."""
        turned = (points - self.centre) * np.exp(-1j * self.angle)
        return turned.real / self.major + 1j * turned.imag / self.minor

    def scaled(self, factor: float) -> "Pose":
        return self._replace(major=self.major * factor, minor=self.minor * factor)


def any_pose(canvas: Canvas, least: float, most: float, margin: float = 0.0) -> Pose:
    rng = canvas.rng
    flatness = rng.uniform(0.9, 1) if canvas.chance(0.35) else 1 - 0.8 * rng.beta(1.2, 1.6)
    major = log_uniform(rng, least, most * canvas.zoom)
    return Pose(canvas.place(margin), major, max(major * flatness, 0.6 * least), rng.uniform(0, 7))


def wobbly(rng: Generator, depth: float, orders: range = range(3, 9)) -> np.ndarray:
    """A circle whose radius varies by ``depth``, as a standard deviation."""
    harmonics = np.array(orders)[:, None]
    sizes = rng.normal(size=harmonics.shape) / harmonics ** rng.uniform(1, 2.5)
    waves = (sizes * np.cos(harmonics * _ANGLES + rng.uniform(0, 7, harmonics.shape))).sum(axis=0)
    return CIRCLE * np.exp(depth * waves / waves.std())


def other_shape(rng: Generator) -> np.ndarray:
    """A closed curve that is plainly no ellipse."""
    match rng.integers(5):
        case 0:
            return wobbly(rng, rng.uniform(0.09, 0.25), range(3, rng.integers(4, 9)))
        case 1:  # A rectangle with round corners.
            power = log_uniform(rng, 3.5, 20)
            return CIRCLE / (abs(CIRCLE.real) ** power + abs(CIRCLE.imag) ** power) ** (1 / power)
        case 2:  # A regular polygon.
            side = 2 * np.pi / rng.choice([3, 4, 4, 6])
            return CIRCLE / np.cos(_ANGLES % side - side / 2) * np.exp(1j * rng.uniform(0, 7)) * 0.8
        case 3:  # A capsule, or an arch with a flat foot.
            points = CIRCLE + np.sign(CIRCLE.real) * rng.uniform(0.7, 2.5)
            points = points.real.clip(rng.choice([-9, -rng.random()])) + 1j * points.imag
            return points.real / points.real.max() + 1j * points.imag * 0.6
        case _:  # A leaf, a drop or a bean.
            x, y = CIRCLE.real, CIRCLE.imag
            y = y * rng.choice([abs(y), 0.65 * (1 + 0.8 * x), 0.5 + 0 * x])
            return x + 1j * (y + rng.uniform(0.4, 0.8) * (np.ptp(y) == 1) * (x * x - 0.5))


def round_thing(canvas: Canvas, pose: Pose, relief: float) -> None:
    """A ball, a coin, a plate, a wheel, a sign or a can."""
    rng, colour = canvas.rng, canvas.colour()
    rim = wobbly(rng, log_uniform(rng, 0.001, 0.045))
    if canvas.chance(0.3):
        shift = pose.minor * rng.uniform(0.05, 0.4) * np.exp(1j * rng.uniform(0, 7))
        canvas.fill(pose.of(rim) + shift, np.zeros((3, 1, 1)), opacity=rng.uniform(0.05, 0.3))
    if canvas.chance(0.2):  # The side of a cylinder. Its far end is only half an ellipse.
        lower = CIRCLE[:49] * rng.uniform(0.7, 1) + 1j * log_uniform(rng, 0.15, 3)
        side = colour + rng.normal(0, 0.2)
        canvas.fill(pose.of(np.r_[1, lower, -1]), side, relief)
    if canvas.chance(0.1):  # A hoop, through which the background shows.
        width = rng.uniform(0.8, min(4, 0.8 + pose.minor / 5))
        canvas.stroke([pose.of(np.r_[rim, rim[:2]])], colour, width)
        canvas.mark(pose.of(rim), True, width)
        return
    if canvas.chance(0.07) and pose.minor > 12:  # A spoked wheel, or a torus.
        inner = rng.uniform(0.6, 0.9) * rim
        ends = inner[:: rng.integers(3, 24)] if canvas.chance(0.7) else inner[:1]
        canvas.stroke([pose.of(np.array([0, end])) for end in ends], canvas.colour(), 0.7)
        canvas.fill(pose.of(np.r_[rim, rim[0], inner[0], inner[::-1]]), colour, relief)
        canvas.mark(pose.of(rim), True)
        canvas.mark(pose.of(inner), True)
        return
    canvas.fill(pose.of(rim), colour, relief)
    if canvas.chance(0.2):  # A ball, whose far side is dark.
        lamp, gloom = 0.6 * np.exp(1j * rng.uniform(0, 7)), rng.uniform(0.1, 0.4)
        canvas.shade(
            pose.of(rim), lambda at: colour * (1.2 - gloom * abs(pose.local(at) - lamp) ** 2)
        )
    canvas.mark(pose.of(rim), True)
    size, shift, lean = 1.0, 0j, 1j * rng.normal(0, 0.4) * canvas.chance(0.5)
    for _ in range(rng.choice(5, p=[0.45, 0.25, 0.15, 0.1, 0.05])):
        step = size * rng.uniform(0.06, 0.6)
        size, shift = size - step, shift + lean * step
        if size * pose.minor < 3.5:
            break
        inner = pose.of(size * rim + shift)
        canvas.fill(inner, canvas.colour() if canvas.chance(0.7) else colour, relief)
        canvas.mark(inner, True)
    _decorate(canvas, pose.scaled(size), relief)
    if canvas.chance(0.2):  # A handle, a stalk or a hand.
        at = pose.of(CIRCLE)[rng.integers(len(CIRCLE))]
        reach = pose.major * rng.uniform(0.2, 0.8)
        part = Pose(at, reach, reach * rng.uniform(0.2, 0.7), rng.uniform(0, 7))
        canvas.fill(
            part.of(other_shape(rng)), colour if canvas.chance(0.5) else canvas.colour(), relief
        )


def _decorate(canvas: Canvas, pose: Pose, relief: float) -> None:
    rng = canvas.rng
    match rng.integers(8):
        case 0:
            canvas.write(
                words(rng, 2), pose.centre, pose.minor * rng.uniform(0.6, 1.2), canvas.colour()
            )
        case 1:
            ends = np.exp(1j * np.linspace(0, 2 * np.pi, rng.integers(4, 24)))
            spokes = [pose.of(np.array([0.15, 1.0]) * end) for end in ends]
            canvas.stroke(spokes, canvas.colour(), rng.uniform(0.5, 1 + pose.minor / 12))
        case 2:
            glint = pose.of(rng.uniform(0.08, 0.2) * wobbly(rng, 0.12) + rng.uniform(-0.6, 0.6))
            canvas.fill(glint, np.ones((3, 1, 1)), opacity=rng.uniform(0.5, 0.99))
        case 3:
            canvas.fill(pose.of(rng.uniform(0.3, 0.7) * other_shape(rng)), canvas.colour(), relief)


def other_thing(canvas: Canvas, pose: Pose, relief: float) -> None:
    shape, colour = other_shape(canvas.rng), canvas.colour()
    canvas.fill(pose.of(shape), colour, relief)
    canvas.mark(pose.of(shape), False)
    if canvas.chance(0.25) and pose.minor > 8:
        inner = pose.of(shape * canvas.rng.uniform(0.6, 0.9))
        canvas.fill(inner, canvas.colour(), relief)
        canvas.mark(inner, False)
    if canvas.chance(0.4):
        _decorate(canvas, pose, relief)


def clutter(canvas: Canvas, relief: float) -> None:
    """Add something that nobody would mark: lettering, wires, bars, leaves or specks."""
    rng, centre, colour = canvas.rng, canvas.place(), canvas.colour()
    match rng.choice(6, p=[0.2, 0.2, 0.1, 0.2, 0.1, 0.2]):
        case 0:
            canvas.write(words(rng, 14), centre, log_uniform(rng, 7, 45), colour)
        case 1:
            canvas.stroke([wire(canvas) for _ in range(3)], colour, log_uniform(rng, 0.6, 6))
        case 2:
            step = log_uniform(rng, 4, 25) * np.exp(1j * rng.uniform(0, 7))
            n = int(rng.integers(2, 9))
            bars = [centre + step * (k + np.array([0, 1j * n])) for k in range(n)]
            bars += [centre + step * (1j * k + np.array([0, n])) for k in range(n)][
                : rng.integers(9)
            ]
            canvas.stroke(bars, colour, abs(step) * rng.uniform(0.1, 0.4))
        case 3:
            size = log_uniform(rng, 3, 14)
            for _ in range(rng.integers(4, 20)):
                at = centre + 2.5 * size * complex(*rng.normal(size=2))
                leaf = Pose(at, size, size * rng.uniform(0.3, 0.9), rng.uniform(0, 7))
                shade = colour + rng.normal(0, 0.2)
                canvas.fill(leaf.of(wobbly(rng, rng.uniform(0.08, 0.3))), shade)
        case 4:
            for _ in range(rng.integers(1, 8)):
                speck = any_pose(canvas, 1, 4.5).of(wobbly(rng, rng.uniform(0.02, 0.2)))
                canvas.fill(speck, canvas.colour(), opacity=0.9)
        case _:  # A large winding outline, like a figure's or a fold's.
            shape = wobbly(rng, rng.uniform(0.2, 0.45), range(2, 14))
            canvas.fill(any_pose(canvas, 25, 110).of(shape), colour, relief)


def backdrop(canvas: Canvas) -> None:
    """Turn what has been painted into distant foliage, out of focus, with glints of the sky."""
    rng, (y, x) = canvas.rng, np.ogrid[: canvas.size[0], : canvas.size[1]]
    leaves = textures.clouds(rng, canvas.size, 2, 16)
    canvas.image *= rng.uniform(0.4, 1) * np.exp(rng.uniform(0.1, 0.5) * leaves)
    radius, glints = log_uniform(rng, 2, 8), np.zeros(canvas.size)
    for _ in range(int(log_uniform(rng, 5, 90))):
        glints += log_uniform(rng, 0.08, 0.9) * (
            abs(x + 1j * y - canvas.place()) < radius * rng.uniform(0.7, 1.3)
        )
    blur = rng.uniform(0.6, 1.8)
    canvas.image = ndimage.gaussian_filter(canvas.image + np.float32(glints), (0, blur, blur))


def glow(canvas: Canvas) -> None:
    """Add a hill of light or a vignette, which is round but has no edge."""
    rng, pose = canvas.rng, any_pose(canvas, 12, 130, 0.15)
    y, x = np.ogrid[: canvas.size[0], : canvas.size[1]]
    squares = abs(pose.local(x + 1j * y)) ** 2
    hill = np.exp(-squares) if canvas.chance(0.7) else 1 / (1 + 2 * squares)
    canvas.image += log_uniform(rng, 0.08, 0.7) * np.sign(0.55 - canvas.image.mean()) * hill


def wire(canvas: Canvas) -> np.ndarray:
    """An open line, which is straight or bends by changing amounts."""
    rng = canvas.rng
    bends = rng.choice([0, 0.02, 0.06]) * rng.normal(size=40).cumsum()
    path = np.cumsum(log_uniform(rng, 1, 6) * np.exp(1j * (rng.uniform(0, 7) + bends.cumsum())))
    return path - path[20] + canvas.place()


def words(rng: Generator, longest: int) -> str:
    signs = list(string.ascii_letters + 2 * string.digits + "ooeeaOCGDQ0689   ")
    return "".join(rng.choice(signs, rng.integers(1, longest + 1)))
