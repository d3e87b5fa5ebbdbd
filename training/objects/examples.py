"""The network's examples: drawn pictures and crops of the CC0 nuclei, with their targets."""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from PIL import Image

from cecx.geometry.depth import distances_to_edges, relative_depths
from cecx.images.photographs.planes import normalised, planes_of, resized
from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import camera, textures
from cecx.simulation.pictures.scenes import FINE, draw_picture

SIDE = 96
#: An example's planes: four inputs, whether a pixel is inside, its depth, and its weight.
N_PLANES = 7

# The usual widths of a picture's objects, as (share, least, most). The network is to find those of
# the first row. It sees the others in a pyramid's wrong levels, and is to report nothing there.
_WIDTHS = ((0.92, 7, 27), (0.03, 3, 6), (0.05, 40, 110))
# Objects narrower than the first width or wider than the last are background. Those between the
# middle two are objects, and the rest count neither way.
_TOO_NARROW, _NARROWEST, _WIDEST, _TOO_WIDE = 2.2, 3.2, 44, 64
# The nuclei are the only real pictures. More of them would make the network a specialist.
_NUCLEI_SHARE, _NOISE_SHARE = 0.14, 0.015

Labelled = tuple[np.ndarray, np.ndarray]


def read_nuclei(folder: Path) -> list[Labelled]:
    """Read each ``NAME.png`` with its ``NAME.labels.png``."""
    paths = sorted(folder.glob("*.labels.png"))
    if not paths:
        raise SystemExit(f"{folder} holds no file that ends in .labels.png.")
    images = (Image.open(p.with_name(p.name.replace(".labels", ""))).convert("RGB") for p in paths)
    labels = (np.array(Image.open(path), np.int32) for path in paths)
    return list(zip(map(np.array, images), labels, strict=True))


def one_of(rng: Generator, nuclei: list[Labelled]) -> Labelled:
    """Choose an image by the length of its side, since a larger one holds more to learn from."""
    sides = np.sqrt([labels.size for _, labels in nuclei])
    return nuclei[rng.choice(len(nuclei), p=sides / sides.sum())]


def example(rng: Generator, nuclei: list[Labelled]) -> np.ndarray:
    """Return an array of shape (N_PLANES, SIDE, SIDE)."""
    _, least, most = _WIDTHS[rng.choice(len(_WIDTHS), p=[row[0] for row in _WIDTHS])]
    width, source = log_uniform(rng, least, most), rng.random()
    if source < _NUCLEI_SHARE:
        planes, labels = _crop(rng, *one_of(rng, nuclei), width)
    elif source < _NUCLEI_SHARE + _NOISE_SHARE:
        planes = normalised([textures.texture(rng, (SIDE, SIDE), log_uniform(rng, 0.7, 12))])
        labels = np.zeros((FINE * SIDE, FINE * SIDE), np.int32)
    else:
        pixels, labels = draw_picture(rng, (SIDE, SIDE), width)
        planes = normalised(planes_of(pixels))
    result = np.zeros((N_PLANES, SIDE, SIDE), np.float32)
    result[: len(planes)] = planes
    result[4:] = _targets(labels)
    result[3] = _polarity(result[0], result[4])
    return result


def varied(rng: Generator, batch: np.ndarray) -> np.ndarray:
    """Turn a batch, and change its gain and its colours, so that an example can be used again."""
    batch = np.rot90(batch[..., :: rng.choice([-1, 1])], int(rng.integers(4)), (2, 3))
    batch = np.ascontiguousarray(batch, np.float32)
    for planes in batch:
        hue = (planes[1] + 1j * planes[2]) * np.exp(2j * np.pi * rng.random() + 0.4 * rng.normal())
        planes[1], planes[2] = hue.real, hue.imag
        # In a whole image, the range and the median are often set by something outside the crop.
        gain = log_uniform(rng, 0.12, 1) if rng.random() < 0.35 else log_uniform(rng, 0.7, 1.3)
        planes[:3] *= gain
        planes[0] += rng.normal() * 0.3 * rng.random() * max(1 - gain, 0.2)
        planes[3] *= rng.random() < 0.15  # Users seldom say whether objects are bright or dark.
    return batch


def _crop(
    rng: Generator, pixels: np.ndarray, labels: np.ndarray, width: float
) -> tuple[list[np.ndarray], np.ndarray]:
    areas = np.bincount(labels.ravel())[1:]
    zoom = min(width / np.sqrt(np.median(areas[areas > 0])), 3)
    reach = round(SIDE / zoom)
    # A crop that is larger than the image is filled with its mirror images.
    rows, columns = (
        np.pad(np.arange(n), (0, max(reach - n, 0)), "symmetric")[start : start + reach]
        for n in labels.shape
        for start in [rng.integers(max(n - reach, 0) + 1)]
    )
    image = np.array(
        [
            resized(p[np.ix_(rows, columns)] / np.float32(255), (SIDE, SIDE))
            for p in np.moveaxis(pixels, -1, 0)
        ]
    )
    if (is_grey := np.array_equal(image[0], image[1])) or rng.random() < 0.3:
        image = image.mean(axis=0, keepdims=True)
    if is_grey and rng.random() < 0.15:
        image = 1 - image
    if rng.random() < 0.3:
        image = camera.with_noise(rng, image)
    nearest = ((np.arange(FINE * SIDE) + 0.5) * reach / (FINE * SIDE)).astype(int)
    planes = planes_of(image[0] if len(image) == 1 else np.moveaxis(image, 0, -1))
    return normalised(planes), labels[np.ix_(rows[nearest], columns[nearest])]


def _targets(labels: np.ndarray) -> np.ndarray:
    depths, widths = relative_depths(labels)
    widths = widths / FINE
    is_object = (widths > _TOO_NARROW) & (widths < _TOO_WIDE)
    is_counted = ~is_object | ((widths > _NARROWEST) & (widths < _WIDEST))
    # A small object counts as much as a large one in a score, so its pixels weigh more.
    weights = np.where(is_object, np.sqrt(16 / widths.clip(4)), 1) * is_counted
    inside = is_object[labels]
    is_near = distances_to_edges(labels) < 2 * FINE
    fine = np.array([inside, depths * inside, weights[labels] * (1 + 0.5 * is_near)], np.float32)
    parts = [fine[:, i::FINE, j::FINE] for i in range(FINE) for j in range(FINE)]
    return sum(parts[1:], parts[0]) / FINE**2


def _polarity(brightness: np.ndarray, inside: np.ndarray) -> float:
    """What a user would say of the objects: 1 for bright, -1 for dark, or 0 if neither is plain."""
    if not 0 < inside.mean() < 1:
        return 0
    contrast = np.average(brightness, weights=inside) - np.average(brightness, weights=1 - inside)
    return float(np.sign(contrast) * (abs(contrast) > 0.1))
