"""Things with depth and shine: bored holes, and the slabs and flanges that have them.

A person marks the rim of a hole or a face once. The far end of its wall, its bevel and its
highlights are edges too, and are left unmarked.
"""

import numpy as np
from scipy.spatial import ConvexHull

from cecx.simulation.draws import log_uniform
from cecx.simulation.ellipses import things
from cecx.simulation.ellipses.canvas import Canvas, Shader
from cecx.simulation.ellipses.things import CIRCLE, Pose
from cecx.simulation.pictures.textures import ramp


def _sheen(canvas: Canvas, strength: float) -> Shader:
    """Bands of reflected light, as a function with a period of 2π."""
    orders = np.arange(1, canvas.rng.integers(3, 10))
    sizes = canvas.rng.normal(size=len(orders)) / orders ** canvas.rng.uniform(0.3, 1.3)
    angles = np.linspace(0, 2 * np.pi, 128)
    waves = sizes @ np.cos(orders[:, None] * angles + canvas.rng.uniform(0, 7, (len(orders), 1)))
    table = strength * waves / waves.std()
    return lambda at: np.interp(at % (2 * np.pi), angles, table)


def _rim(canvas: Canvas, pose: Pose, colour: np.ndarray, shine: float) -> None:
    """Paint a bevel round a rim. It catches the light on some sides only."""
    width = min(canvas.rng.uniform(0.8, 2 + 0.05 * pose.minor) / pose.minor, 0.2)
    sheen, lift = _sheen(canvas, shine), canvas.rng.normal(0.05, 0.12)
    points = pose.of((1 + width) * CIRCLE)
    canvas.shade(points, lambda at: colour + lift + sheen(np.angle(pose.local(at))))


def hole(canvas: Canvas, pose: Pose, colour: np.ndarray, style: int) -> None:
    """Bore a hole in a face of this colour. Holes of one ``style`` look alike."""
    rng, shared = canvas.rng, np.random.default_rng(style)
    depth = log_uniform(shared, 0.1, 3) * np.sqrt(1.1 - (pose.minor / pose.major) ** 2)
    shift = 1j * depth * shared.choice([-1, 1]) * np.exp(1j * shared.normal(0, 0.3))
    wall = colour * shared.uniform(0.1, 1.1)
    beyond = shared.choice([0.03, 0.95, shared.random()], p=[0.4, 0.25, 0.35])
    sheen = _sheen(canvas, wall.mean() * log_uniform(shared, 0.08, 0.6))
    fading, phase = shared.uniform(0, 0.7), shared.uniform(0, 7)
    threads = (shared.random() < 0.2) * shared.uniform(0.02, 0.12)
    pitch = shared.uniform(3, 8) / pose.minor
    if shared.random() < 0.4:
        _rim(canvas, pose, colour, shared.uniform(0.03, 0.2))

    def paint(at: np.ndarray) -> np.ndarray:
        local = pose.local(at)
        turned = local * abs(shift) / shift  # Its real part runs down the wall.
        down = turned.real + np.sqrt((1 - turned.imag**2).clip(0))
        inside = (wall + sheen(1.5 * turned.imag + phase)) * np.exp(-fading * down)
        inside = inside + threads * np.sin(2 * np.pi * down / pitch)
        return inside + ramp((1 - abs(local - shift)) * pose.minor) * (beyond - inside)

    rim = pose.of(things.wobbly(rng, log_uniform(rng, 0.001, min(0.4 / pose.minor, 0.05))))
    canvas.shade(rim, paint)
    canvas.mark(rim, True)
    if shared.random() < 0.15 and pose.minor > 9:  # A counterbore, or a screw's head.
        size = shared.uniform(0.4, 0.7)
        inner = Pose(pose.of(0.1 * shift / abs(shift)), *pose.scaled(size)[1:])
        canvas.fill(pose.of(0.95 * CIRCLE), wall, 0.3, opacity=0.9)
        hole(canvas, inner, wall + 0.1, style + 1)


def _face(
    canvas: Canvas, pose: Pose, shape: np.ndarray, colour: np.ndarray, depth: complex
) -> None:
    """Paint a slab's side, which reaches ``depth`` behind its face, and then the face."""
    rng, shine = canvas.rng, log_uniform(canvas.rng, 0.02, 0.2)
    both = np.r_[shape, shape * rng.uniform(0.9, 1.1 + canvas.chance(0.2) * 0.3) + depth]
    side = both[ConvexHull(np.c_[both.real, both.imag]).vertices]
    bands, dim = _sheen(canvas, shine), colour * rng.uniform(0.3, 1.1)
    if canvas.chance(0.4):
        canvas.fill(pose.of(1.05 * side + 0.3 * depth), 0 * colour, opacity=rng.uniform(0.1, 0.5))
    canvas.shade(pose.of(side), lambda at: dim + bands(2 * pose.local(at).real))
    if shape is CIRCLE and canvas.chance(0.5):
        _rim(canvas, pose, colour, shine)
    rays = _sheen(canvas, shine * rng.random())
    canvas.shade(pose.of(shape), lambda at: colour + rays(2 * np.angle(pose.local(at))))
    if canvas.chance(0.5):
        canvas.fill(pose.of(shape), colour, rng.uniform(0.1, 0.7), opacity=0.5)
    canvas.mark(pose.of(shape), shape is CIRCLE)


def part(canvas: Canvas, pose: Pose) -> None:
    """A flange with a ring of holes, a hub and a bore, or a slab with scattered holes and slots."""
    rng = canvas.rng
    colour = rng.uniform(0.15, 0.85) + 0.04 * rng.normal(size=(3, 1, 1))
    depth = 1j * log_uniform(rng, 0.03, 0.9) * rng.choice([-1, 1])
    is_round = canvas.chance(0.55)
    _face(canvas, pose, CIRCLE if is_round else things.other_shape(rng), colour, depth)
    size, style = max(log_uniform(rng, 0.04, 0.16), 3.5 / pose.minor), int(rng.integers(2**31))
    if is_round:
        turns = np.linspace(0, 2 * np.pi, rng.integers(3, int(4 + 1 / size)), endpoint=False)
        places = (0.92 - size) * rng.uniform(0.85, 1) * np.exp(1j * (turns + rng.random()))
    else:
        places = 0.6 * (rng.uniform(-1, 1, (rng.integers(2, 12), 2)) @ [1, 1j])
    for number, place in enumerate(places):
        if size > 0.25 or (abs(places[:number] - place) < 2.4 * size).any():
            continue
        small = pose.scaled(size)._replace(centre=pose.of(place))
        if is_round or canvas.chance(0.7):
            hole(canvas, small, colour, style + 2 * canvas.chance(0.15))
        else:
            slot = small.scaled(1.8).of(things.other_shape(rng))
            canvas.fill(slot, colour * rng.uniform(0.1, 0.8), 0.4)
            canvas.mark(slot, False)
    if is_round and pose.minor > 20:
        pose = pose.scaled(rng.uniform(0.3, 0.6))
        if canvas.chance(0.5):
            depth *= log_uniform(rng, 0.1, 1) / abs(depth)
            pose = pose._replace(centre=pose.of(-depth))
            _face(canvas, pose, CIRCLE, colour + rng.normal(0, 0.1), depth)
            pose = pose.scaled(rng.uniform(0.45, 0.8))
        hole(canvas, pose, colour, style + 4)
