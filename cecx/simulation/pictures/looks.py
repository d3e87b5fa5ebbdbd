"""How objects appear under each way of imaging.

A look returns the picture, of shape (3, height, width) and about 0 to 1, without a camera's faults.
"""

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import clutter, textures
from cecx.simulation.pictures.surfaces import Surfaces
from cecx.simulation.pictures.textures import ramp


def tint(rng: Generator, strength: float) -> np.ndarray:
    """Three factors with a mean of 1."""
    factors = np.exp(strength * rng.normal(size=(3, 1, 1))).astype(np.float32)
    return factors / factors.mean()


def plain(s: Surfaces) -> np.ndarray:
    """Even shapes on an even ground, as in back light or a drawing."""
    face = s.each(1 - s.rng.uniform(0, 0.5), 1) * s.inside
    face *= 1 - s.rng.uniform(0, 0.5) * s.chance(0.5) * s.rim(s.rng.uniform(1, 2.5))
    step = s.rng.uniform(0.3, 0.7) * tint(s.rng, 0.4)
    return 0.15 + step * face if s.chance(0.5) else 0.9 - step * face


def clear(s: Surfaces) -> np.ndarray:
    """One of the looks in which objects stand out plainly from their ground."""
    return (plain, plain, glowing, absorbing, solid)[s.rng.integers(5)](s)


def glowing(s: Surfaces) -> np.ndarray:
    """Fluorescence and dark field: bright bodies of very different strength, with some haze."""
    rng = s.rng
    spread = rng.uniform(0.1, 0.8)
    face = np.exp(s.each(-spread, spread)) * _inner_detail(s)
    face *= 1 + rng.uniform(-0.3, 1) * s.dome() + s.chance(0.2) * rng.uniform(0, 1) * s.rim(3)
    if s.chance(0.12):  # A dim body in a bright skin, which holds several bright organs.
        face *= 1 + rng.uniform(1, 5) * s.organs() + rng.uniform(0.5, 3) * s.rim(0.08 * s.width)
    face *= (1 - rng.uniform(0, 0.6) * s.rim(rng.uniform(1, 3))) * s.inside
    face *= 1 + rng.uniform(0, 0.6) * (s.layout.layers > 1)
    face /= face.max() + 1e-6
    haze = ndimage.uniform_filter(face, 1 + int(s.width * rng.uniform(0.3, 1.5)))
    ground = clutter.background(rng, s.size, s.width, 0.05) + rng.uniform(0, 0.5) * haze
    return 0.08 + 0.8 * face * _colours(s, 0.8, 0.4) + ground * tint(rng, 0.6)


def absorbing(s: Surfaces) -> np.ndarray:
    """Bright field, stains and transmitted electrons: bodies that take light away."""
    rng = s.rng
    spread = rng.uniform(0.05, 0.6)
    body = np.exp(s.each(-spread, spread)) * _inner_detail(s)
    body *= 1 + rng.uniform(-0.4, 1.2) * s.dome() * s.chance(0.7)
    body += s.chance(0.5) * rng.uniform(0, 1) * s.rim(log_uniform(rng, 1, 4))
    body *= s.inside * (1 + rng.uniform(0, 0.8) * (s.layout.layers > 1))
    body -= s.chance(0.3) * rng.uniform(0, 0.5) * s.halo(rng.uniform(1, 4))
    density = body * _colours(s, 0.45, 0.2)
    if s.chance(0.25):  # A counterstain: the tissue around nuclei, with clefts in it.
        tissue = ramp(textures.clouds(rng, s.size, 2, 2 * s.width) * rng.uniform(0.3, 3) + 1)
        tissue *= 1 + 0.25 * textures.texture(rng, s.size, s.width / 5)
        density = density + rng.uniform(0.15, 0.6) * tissue * tint(rng, 0.6)
    density += clutter.background(rng, s.size, s.width, 0.16) * tint(rng, 0.3)
    return 0.9 * tint(rng, 0.08) * np.exp(-log_uniform(rng, 0.2, 1.6) * density)


def stained(s: Surfaces) -> np.ndarray:
    """An organ or an embryo, whose stain is far stronger in some parts than in others."""
    rng = s.rng
    stain = rng.uniform(0.2, 0.6) * textures.clouds(rng, s.size, s.width / 20, s.width / 4)
    density = np.exp(stain + s.texture(0.4)) * _inner_detail(s) * s.inside * _colours(s, 0.5, 0)
    density += clutter.background(rng, s.size, s.width, 0.04)
    light = np.exp(-rng.uniform(0.4, 1.4) * density)
    return 0.95 * light if s.chance(0.6) else 1 - 0.95 * light


def transparent(s: Surfaces) -> np.ndarray:
    """Droplets, bubbles and unstained cells, which show by their edges, halos or relief."""
    rng = s.rng
    change = rng.uniform(-0.45, 0.3) * s.each(0.4, 1.3) * s.chance(0.7) + s.texture(0.3)
    change += s.chance(0.35) * rng.uniform(-0.7, 0.7) * s.granules()
    change += s.chance(0.25) * rng.uniform(-0.4, 0.5) * s.core(rng.uniform(0.2, 0.5), 0.3)
    change *= s.inside
    thickness = log_uniform(rng, 1.2, max(0.16 * s.width, 2))
    match rng.choice(4, p=[0.42, 0.25, 0.18, 0.15]):
        case 0:
            change -= rng.uniform(0.4, 1) * s.rim(thickness)
            change += s.chance(0.5) * rng.uniform(0, 0.7) * s.halo(thickness)
            change += s.chance(0.4) * rng.uniform(0, 0.5) * s.rim(2.2 * thickness)
        case 1:
            change += rng.uniform(0.5, 1.2) * s.halo(1.5 * thickness) * s.uneven()
            change += rng.uniform(0.2, 0.7) * s.rim(1.2) - rng.uniform(0.1, 0.5) * s.inside
        case 2:  # A bubble in back light is black, but for the light through its middle.
            window = s.core(rng.uniform(0.15, 0.8), 0) * s.each(rng.uniform(0.3, 1), 1.1)
            change = 0.2 * change - rng.uniform(0.6, 1) * s.inside * (1 - window)
        case _:
            change = 0.6 * change + rng.uniform(0.8, 1.6) * s.relief()
            change -= rng.uniform(0, 0.4) * s.rim(thickness)
    change += clutter.background(rng, s.size, s.width, 0.09)
    return 0.55 * tint(rng, 0.1) + rng.uniform(0.2, 0.5) * change * tint(rng, 0.15)


def solid(s: Surfaces) -> np.ndarray:
    """Seeds, coins, fruit and powders: lit bodies that differ from a smooth ground."""
    rng = s.rng
    body, ground = rng.permutation([rng.uniform(0.05, 0.4), rng.uniform(0.5, 0.9)]).tolist()
    if ground > body and s.chance(0.35):  # Light on dark is commoner, as in electron scans.
        body, ground = ground, body
    floor = (ground + clutter.background(rng, s.size, s.width, 0.07)) * tint(rng, 0.3)
    spread = rng.uniform(0.03, 0.45)
    face = max(body, 0.15) * np.exp(s.each(-spread, spread)) * _colours(s, 0.35, 0.3)
    return _lit(s, face, floor)


def stones(s: Surfaces) -> np.ndarray:
    """Bodies of every shade, bedded in a rough ground of a middling one."""
    rng = s.rng
    coarsest = max(s.width * rng.uniform(0.02, 0.1), 1)
    sand = textures.clouds(rng, s.size, 0.7, coarsest) * rng.uniform(0.08, 0.4)
    sand += textures.clouds(rng, s.size, 3, s.width) * rng.uniform(0.03, 0.2)
    sand += rng.uniform(0, 0.7) * textures.spots(rng, s.size, coarsest)
    sand -= rng.uniform(0, 0.8) * textures.spots(rng, s.size, coarsest * rng.uniform(1, 2))
    floor = rng.uniform(0.2, 0.65) * np.exp(sand) * tint(rng, 0.16)
    floor *= 1 - rng.uniform(0, 0.8) * s.halo(rng.uniform(1.5, 5)) * s.uneven().clip(max=1.2)
    face = s.each(rng.uniform(0.15, 0.5), rng.uniform(0.7, 1)) * _colours(s, 0.05, 0.15)
    dust = ramp(s.radius * 2 - 2 + s.each(-0.5, 0.3) + 0.3 * textures.grain(rng, s.size, 4))
    face = face * np.exp(rng.uniform(0, 0.15) * s.each(0, 1) * sand / sand.std())
    return _lit(s, face + s.chance(0.4) * dust * (floor - face), floor)


def walled(s: Surfaces) -> np.ndarray:
    """Foams, pores and tissues: spaces that are parted by walls. The spaces are the objects."""
    rng = s.rng
    thickness = log_uniform(rng, 1.2, 5)
    wall = ramp((thickness - s.to_edge) / 2) * (1 - s.inside) + s.rim(rng.uniform(0.6, 1.5))
    between = rng.choice([0, rng.uniform(0.2, 1), 1], p=[0.25, 0.4, 0.35]).item()
    wall = np.maximum(wall, between * (1 - s.inside)) * s.uneven()
    fill = s.each(0, rng.uniform(0, 0.5)) + s.texture(0.15) + rng.uniform(0, 0.3) * s.radius**3
    fill += s.chance(0.25) * rng.uniform(0, 0.7) * s.granules()
    fill += s.chance(0.15) * rng.uniform(-0.3, 0.3) * s.side_light()
    level = wall * tint(rng, 0.3) + fill * s.inside * _colours(s, 0.4, 0.4)
    level += clutter.background(rng, s.size, s.width, 0.07)
    return 0.95 - 0.6 * level if s.chance(0.6) else 0.1 + 0.6 * level


def sheathed(s: Surfaces) -> np.ndarray:
    """Fibres and vessels in section. Each object is the space inside a thick sheath."""
    rng = s.rng
    thickness = (s.width * rng.uniform(0.08, 0.2) + s.widths * rng.uniform(0, 0.12))[s.labels]
    thickness = thickness * s.each(0.8, 1.25)
    thickness *= 1 + rng.uniform(0, 0.25) * textures.grain(rng, s.size, s.width / 10)
    space = ramp(s.to_edge - thickness) * s.inside
    sheath = s.each(rng.uniform(0.5, 0.9), 1) * s.uneven() ** 0.6 * (1 + s.texture(0.2))
    sheath *= 1 - rng.uniform(0, 0.6) * s.rim(rng.uniform(1, 3))
    sheath *= 1 + rng.uniform(-0.3, 0.3) * (s.to_edge / thickness).clip(0, 1)
    fill = s.each(0, rng.uniform(0.05, 0.5)) + s.texture(0.15)
    fill += s.chance(0.4) * rng.uniform(0, 0.35) * ramp((s.to_edge - thickness - 3) / 3)
    ground = rng.uniform(0, 0.6) + rng.uniform(0.02, 0.2) * textures.texture(rng, s.size, 5)
    level = ground * (1 - s.inside) + sheath * (s.inside - space) + fill * space
    s.labels = s.labels * (space > 0.5)
    level = level * tint(rng, 0.3)
    return 0.08 + 0.7 * level if s.chance(0.7) else 0.9 - 0.7 * level


def _inner_detail(s: Surfaces) -> np.ndarray:
    """A factor for what lies within a cell or a particle."""
    rng = s.rng
    detail = np.exp(s.texture(0.45))
    if s.chance(0.3):
        detail *= 1 + rng.uniform(-0.8, 1.5) * s.granules()
    if s.chance(0.13):
        detail *= 1 + rng.uniform(-0.8, 1.5) * s.core(rng.uniform(0.25, 0.5), 0.3)
    elif s.chance(0.17):
        detail *= 1 + rng.uniform(-0.85, 1.2) * s.core(rng.uniform(0.4, 0.8), 0)
    elif s.chance(0.07):
        detail *= 1 + rng.uniform(-0.8, 1.5) * s.organs()
    if s.chance(0.12):
        detail *= 1 + rng.uniform(0.1, 0.5) * s.facets()
    return detail


def _colours(s: Surfaces, shared: float, own: float) -> np.ndarray:
    """The objects' common tint, with some of each one's own."""
    own *= s.rng.random()
    factors = np.exp(own * s.rng.normal(size=(3, len(s.widths)))).astype(np.float32)
    return (factors / factors.mean(axis=0)).take(s.labels, axis=1) * tint(s.rng, shared)


def _lit(s: Surfaces, face: np.ndarray, floor: np.ndarray) -> np.ndarray:
    rng = s.rng
    shade = np.exp(s.texture(0.3)) * (1 + rng.uniform(0, 0.6) * s.chance(0.7) * s.side_light())
    if s.chance(0.8):
        shade *= 1 - rng.uniform(0, 0.65) * (1 - s.dome())
    else:  # Secondary electrons escape best from steep sides.
        shade *= 0.7 + rng.uniform(0.2, 0.9) * s.radius ** rng.uniform(2, 8)
    if s.chance(0.25):
        shade *= 1 + rng.uniform(0.1, 0.6) * s.facets()
    if s.chance(0.1):
        shade *= 1 + rng.uniform(-0.6, 0.4) * s.crease()
    elif s.chance(0.1):  # Ridges, scales or petals, which show more than the body does.
        ridges = ramp(1 - 2.5 * np.abs(textures.grain(rng, s.size, s.width * 0.09)))
        shade *= 0.5 + rng.uniform(0.3, 1.2) * np.maximum(ridges, s.rim(2))
    if s.chance(0.2):
        shade *= 1 + rng.uniform(-0.7, 0.8) * s.core(rng.uniform(0.15, 0.5), 0.6)
    if s.chance(0.3):  # Later objects lie deeper in the pile.
        shade *= 1 - rng.uniform(0, 0.6) * s.labels.astype(np.float32) / len(s.widths)
    shade *= 1 - rng.uniform(0, 0.6) * s.rim(rng.uniform(1, 3))
    face = face * shade + s.chance(0.25) * rng.uniform(0.2, 0.8) * s.glint()
    if s.chance(0.7):
        floor = floor * (1 - rng.uniform(0.1, 0.8) * s.shadow() * s.uneven().clip(max=1.2))
    return face * s.inside + floor * (1 - s.inside)
