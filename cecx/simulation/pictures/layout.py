"""Lay shapes out in a frame: apart, in clumps, on a grid, piled up, or pressed into a mosaic."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from cecx.simulation.pictures.shapes import N_ANGLES, Shapes
from cecx.simulation.pictures.textures import Size
from cecx.support.arrays import Floats
from cecx.support.compiled import inner_kernel, kernel


class Packing(NamedTuple):
    cover: float  #: Objects are added until they cover this share of the frame.
    clumping: float  #: The chance that an object is set against an earlier one.
    closeness: float  #: This share of an object's radius must be free of the others.
    is_piled: bool  #: Whether earlier objects hide later ones. Otherwise they flatten each other.
    growth: float = 0.0  #: How far, in pixels, the objects then swell into the space between them.
    pitch: float = 0.0  #: If not 0, the objects lie on a grid with these gaps, in their lengths.
    reach: float = 0.54  #: How far from the middle they may lie, as a share of the frame.


class Layout(NamedTuple):
    """What each pixel shows. Positions are in the object's own frame, where its radius is 1."""

    labels: np.ndarray
    radius: np.ndarray
    along: np.ndarray
    across: np.ndarray
    normal_x: np.ndarray
    normal_y: np.ndarray
    layers: np.ndarray  #: How many objects cover the pixel.


def lay_out(rng: Generator, size: Size, shapes: Shapes, packing: Packing) -> Layout:
    n = len(shapes.axes)
    places = rng.uniform(0.5 - packing.reach, 0.5 + packing.reach, (n, 2)) * size[::-1]
    if packing.pitch:
        grid = _grid(rng, size, 2 * float(np.median(shapes.axes[:, 0])) * packing.pitch)[:n]
        places, n = grid, len(grid)
    # A chance to join a clump, the member to lie against, and the side of it.
    chances = rng.random((n, 3))
    chances[:, 0] = chances[:, 0] < packing.clumping
    frames = np.column_stack([places, shapes.axes[:n], shapes.bends[:n], shapes.angles[:n]])
    labels, maps = np.zeros(size, np.int32), np.zeros((7, *size), np.float32)
    rules = (
        packing.cover * labels.size,
        packing.closeness,
        float(packing.is_piled),
        packing.growth,
    )
    _place(frames, shapes.radii, chances, np.array(rules, np.float64), labels, maps)
    return Layout(labels, *maps[:6])


def _grid(rng: Generator, size: Size, step: float) -> Floats:
    reach = int(max(size) / step) + 1
    rows, columns = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    nodes = columns + rows * (1j if rng.random() < 0.5 else np.exp(1j * np.pi / 3))
    nodes = nodes * np.exp(1j * rng.uniform(0, np.pi) * rng.integers(2)) + rng.random() * (1 + 1j)
    places = step * np.column_stack([nodes.real, nodes.imag]) + np.array(size[::-1]) / 2
    places += rng.normal(size=places.shape) * step * rng.uniform(0, 0.04)
    return places[((places > -step / 3) & (places < np.array(size[::-1]) + step / 3)).all(axis=1)]


@kernel
def _place(
    frames: Floats,
    radii: Floats,
    chances: Floats,
    rules: Floats,
    labels: np.ndarray,
    maps: np.ndarray,
) -> None:
    goal, closeness, is_piled, growth = rules[0], rules[1], rules[2] > 0, rules[3]
    placed, count, covered = np.empty(len(frames), np.int64), 0, 0
    for i in range(len(frames)):
        frame = frames[i]
        if count and chances[i, 0]:
            # It slides out from an earlier object, until it first has room.
            other, side = frames[placed[int(chances[i, 1] * count)]], 2 * np.pi * chances[i, 2]
            distance = 0.5 * (other[3] + frame[3])
            while distance < 1.6 * (other[2] + frame[2]):
                frame[0] = other[0] + distance * np.cos(side)
                frame[1] = other[1] + distance * np.sin(side)
                if _has_room(frame, radii[i], closeness, maps[5]):
                    break
                distance += 0.1 * frame[3] + 0.3
        if _has_room(frame, radii[i], closeness, maps[5]):
            placed[count] = i
            count += 1
            covered += _paint(frame, radii[i], count, is_piled, growth, labels, maps)
            if covered >= goal:
                return


@inner_kernel
def _has_room(frame: Floats, radii: Floats, closeness: float, layers: np.ndarray) -> bool:
    height, width = layers.shape
    cos, sin, is_seen = np.cos(frame[5]), np.sin(frame[5]), False
    for share in (0.0, 0.5 * closeness, closeness):
        for k in range(0, N_ANGLES, 4 if share else N_ANGLES):
            angle = 2 * np.pi * k / N_ANGLES
            u, v = share * radii[k] * np.cos(angle), share * radii[k] * np.sin(angle)
            u, v = u * frame[2], v * frame[3] + frame[4] * frame[2] * u * u
            x, y = int(frame[0] + u * cos - v * sin), int(frame[1] + u * sin + v * cos)
            if 0 <= x < width and 0 <= y < height:
                is_seen = True
                if layers[y, x]:
                    return False
    return is_seen


@inner_kernel
def _paint(
    frame: Floats,
    radii: Floats,
    label: int,
    is_piled: bool,
    growth: float,
    labels: np.ndarray,
    maps: np.ndarray,
) -> int:
    """Add one object, and count the pixels that it is the first to cover."""
    height, width = labels.shape
    long, short, cos, sin = frame[2], frame[3], np.cos(frame[5]), np.sin(frame[5])
    furthest, gained = 0.0, 0
    for radius in radii:
        furthest = max(furthest, radius * (1 + growth / short))
    reach = furthest * long * (1 + abs(frame[4]))
    for y in range(max(int(frame[1] - reach), 0), min(int(frame[1] + reach) + 2, height)):
        for x in range(max(int(frame[0] - reach), 0), min(int(frame[0] + reach) + 2, width)):
            u = ((x - frame[0]) * cos + (y - frame[1]) * sin) / long
            v = ((y - frame[1]) * cos - (x - frame[0]) * sin - frame[4] * long * u * u) / short
            if u * u + v * v > furthest * furthest:
                continue
            place = (np.arctan2(v, u) / (2 * np.pi) + 1) * N_ANGLES
            k, part = int(place), place - int(place)
            edge = radii[k % N_ANGLES] * (1 - part) + radii[(k + 1) % N_ANGLES] * part
            radius = np.sqrt(u * u + v * v) / edge
            outside = (radius - 1) * short
            if outside < 0:
                gained += maps[5, y, x] == 0
                maps[5, y, x] += 1
            if outside < growth and (
                not labels[y, x] or (not is_piled and outside < maps[6, y, x])
            ):
                scale = 1 / (np.sqrt((u / long) ** 2 + (v / short) ** 2) + 1e-9)
                labels[y, x], maps[6, y, x] = label, outside
                maps[0, y, x], maps[1, y, x], maps[2, y, x] = radius, u, v
                maps[3, y, x] = (u / long * cos - v / short * sin) * scale
                maps[4, y, x] = (u / long * sin + v / short * cos) * scale
    return gained
