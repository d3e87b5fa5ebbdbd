"""Put a picture together: shapes, their layout, a look, clutter, and the camera."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from cecx.geometry.depth import distances_to_edges
from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import camera, clutter, looks, textures
from cecx.simulation.pictures.layout import Layout, Packing, lay_out
from cecx.simulation.pictures.shapes import ANY_FAMILY, Shapes, draw_shapes
from cecx.simulation.pictures.surfaces import Surfaces
from cecx.simulation.pictures.textures import Size

#: Scenes are drawn at this many times the picture's resolution, so that edges are smooth.
FINE = 2


class Picture(NamedTuple):
    pixels: np.ndarray  #: Bytes, of shape (height, width) or (height, width, 3).
    fine_labels: np.ndarray  #: At ``FINE`` times the resolution. Some numbers may be unused.

    @property
    def labels(self) -> np.ndarray:
        return self.fine_labels[::FINE, ::FINE]


class _Kind(NamedTuple):
    share: float
    look: Callable[[Surfaces], np.ndarray]
    layouts: dict[str, float]
    families: dict[str, float] = ANY_FAMILY
    spreads: tuple[float, float] = (0.03, 0.5)


_LOOSE = {"scattered": 0.33, "clumped": 0.37, "packed": 0.2, "piled": 0.07, "grid": 0.03}
_HEAPED = {"scattered": 0.25, "clumped": 0.3, "packed": 0.17, "piled": 0.25, "grid": 0.03}
_RAGGED = {"blob": 0.4, "rough": 0.45, "shard": 0.15}
_CELLS = {"round": 0.35, "blob": 0.5, "shard": 0.15}
KINDS = {
    "plain": _Kind(0.04, looks.plain, {"scattered": 0.5, "clumped": 0.25, "grid": 0.25}),
    "glowing": _Kind(0.12, looks.glowing, _LOOSE),
    "absorbing": _Kind(0.2, looks.absorbing, _LOOSE),
    "transparent": _Kind(0.13, looks.transparent, _LOOSE),
    "solid": _Kind(0.18, looks.solid, _HEAPED),
    "stones": _Kind(
        0.12,
        looks.stones,
        {"bedded": 0.75, "piled": 0.25},
        {"blob": 0.6, "shard": 0.4},
        (0.3, 0.8),
    ),
    "walled": _Kind(0.11, looks.walled, {"mosaic": 0.8, "packed": 0.2}, _CELLS, (0.1, 0.7)),
    "sheathed": _Kind(
        0.1,
        looks.sheathed,
        {"packed": 0.65, "bedded": 0.2, "mosaic": 0.15},
        {"round": 0.1, "blob": 0.6, "rough": 0.2, "shard": 0.1},
        (0.2, 0.6),
    ),
    # These differ from the others only as whole pictures, so they are drawn on request alone: one
    # lobed specimen, a few objects that touch, and objects of very different sizes.
    "specimen": _Kind(0, looks.stained, {"lobed": 1}, _RAGGED, (0.15, 0.4)),
    "touching": _Kind(0, looks.clear, {"few": 1}, {"round": 0.5, "blob": 0.5}, (0.03, 0.3)),
    "assorted": _Kind(0, looks.clear, {"scattered": 0.8, "clumped": 0.2}, spreads=(0.6, 1)),
}


def draw_picture(rng: Generator, size: Size, width: float, kind: str | None = None) -> Picture:
    """Draw a picture of ``size`` (height, width), whose usual object is about ``width`` across.

    ``kind`` is a key of ``KINDS``, and is chosen at random by default. One picture in twenty is
    left without objects.
    """
    name = kind or str(rng.choice(list(KINDS), p=[each.share for each in KINDS.values()]))
    width *= FINE * (1.4 if name == "sheathed" else 1)  # The sheath is no part of the object.
    layout, packing = _arranged(rng, (FINE * size[0], FINE * size[1]), width, KINDS[name])
    surfaces = Surfaces(rng, layout, width, packing.is_piled)
    image = _coarse(KINDS[name].look(surfaces).astype(np.float32))
    labels = surfaces.labels
    if rng.random() < 0.3:
        image = _littered(rng, image, labels, width)
    if rng.random() < 0.5:
        image = image.mean(axis=0, keepdims=True)
    if name in ("plain", "transparent", "absorbing") and rng.random() < 0.12:
        image = 1 - image
    image = camera.photographed(rng, image, min(width / FINE / 9, 2.5))
    if rng.random() < 0.1:
        shade = rng.choice([0, 0, 1, rng.random()])
        image, labels = _covered(image, labels, shade, clutter.margin(rng, labels.shape))
    if rng.random() < 0.2:
        image, labels = _covered(image, labels, *clutter.captions(rng, labels.shape))
    return Picture(camera.stored(rng, image), labels)


def _arranged(rng: Generator, size: Size, width: float, kind: _Kind) -> tuple[Layout, Packing]:
    name = str(rng.choice(list(kind.layouts), p=list(kind.layouts.values())))
    packing, spread = _packing(rng, name, width), log_uniform(rng, *kind.spreads)
    # Six tries for each object that would fit leave few gaps.
    n = int(min(6 * size[0] * size[1] / width**2, 20_000)) + 20
    n = int(rng.integers(1, 4)) if name in ("lobed", "few") else n
    shapes = draw_shapes(rng, n, width, spread / 3 if packing.pitch else spread, kind.families)
    if name in ("mosaic", "packed", "bedded"):  # The first tries go by size, or no large one fits.
        order = np.r_[np.argsort(-shapes.axes[: n // 5, 1]), n // 5 : n]
        shapes = Shapes(*(part[order] for part in shapes))
    layout = lay_out(rng, size, shapes, packing)
    labels = layout.labels * (rng.random() > 0.05)
    if name == "lobed":
        labels = ndimage.label(labels)[0]
    if name in ("mosaic", "packed") and rng.random() < 0.25:  # The sample ends within the frame.
        is_bare = textures.grain(rng, size, 45) > rng.uniform(0, 1)
        shares = np.bincount(labels.ravel(), is_bare.ravel()) / np.bincount(labels.ravel()).clip(1)
        labels = labels * (shares < 0.5)[labels]
    if name == "mosaic" or (name == "packed" and rng.random() < 0.3):
        labels = _parted(
            labels, log_uniform(rng, 0.5, 0.09 * width + 0.6), rng.uniform(0, 0.3) * width
        )
    return layout._replace(labels=labels), packing


def _packing(rng: Generator, name: str, width: float) -> Packing:
    is_piled = bool(rng.random() < 0.4)
    match name:
        case "scattered":
            return Packing(log_uniform(rng, 0.015, 0.35), 0.1, rng.uniform(0.85, 1.3), is_piled)
        case "clumped":
            cover, clumping = log_uniform(rng, 0.06, 0.5), rng.uniform(0.4, 0.95)
            return Packing(cover, clumping, rng.uniform(0.7, 1.02), is_piled)
        case "packed":
            return Packing(rng.uniform(0.5, 0.95), 0.8, rng.uniform(0.7, 1.05), False)
        case "bedded":
            return Packing(rng.uniform(0.1, 0.7), 0.3, rng.uniform(0.8, 1.1), True)
        case "piled":
            return Packing(rng.uniform(0.5, 1), 0.5, rng.uniform(0.35, 0.8), True)
        case "mosaic":
            return Packing(1, 0.8, rng.uniform(0.7, 1), False, width * log_uniform(rng, 0.02, 0.5))
        case "few":
            return Packing(1, 1, rng.uniform(0.6, 1), False, reach=0.25)
        case "lobed":
            return Packing(1, 1, rng.uniform(0.45, 0.85), True, reach=0.15)
        case _:
            return Packing(1, 0, 0.5, False, pitch=rng.uniform(1, 1.8))


def _parted(labels: np.ndarray, gap: float, rounding: float) -> np.ndarray:
    """Open a gap between neighbours, and round their corners."""
    is_deep = distances_to_edges(labels) > gap + rounding / 2
    if not (is_deep := is_deep & (labels > 0)).any():
        return labels
    return labels * (ndimage.distance_transform_edt(~is_deep) <= rounding / 2)


def _littered(rng: Generator, image: np.ndarray, labels: np.ndarray, width: float) -> np.ndarray:
    """Strew debris between the objects. It is dark, bright, or of the objects' own stuff."""
    inside = _coarse((labels > 0).astype(np.float32))
    own = (image * inside).sum(axis=(1, 2), keepdims=True) / (inside.sum() + 1e-6)
    shade = own if rng.random() < 0.6 else np.float32(rng.choice([0.05, 0.95]))
    opacity = _coarse(clutter.debris(rng, labels.shape, width)) * (1 - inside)
    return image + opacity * (shade - image)


def _coarse(image: np.ndarray) -> np.ndarray:
    parts = [image[..., i::FINE, j::FINE] for i in range(FINE) for j in range(FINE)]
    return sum(parts[1:], parts[0]) / FINE**2


def _covered(
    image: np.ndarray, labels: np.ndarray, shades: np.ndarray | float, opacity: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Lay something over the picture. An object goes on under thin lettering."""
    is_hidden = ndimage.minimum_filter(opacity, 7) > 0.5
    is_hidden = ndimage.maximum_filter(is_hidden, 7)
    return image * (1 - _coarse(opacity)) + _coarse(shades * opacity), labels * ~is_hidden
