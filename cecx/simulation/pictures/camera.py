"""What a lens, a sensor and a file do to a picture, which has its channels first."""

import io

import numpy as np
from numpy.random import Generator
from PIL import Image
from scipy import ndimage

from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import textures


def photographed(rng: Generator, image: np.ndarray, most_blur: float) -> np.ndarray:
    """Add uneven light, blur, noise and a sensor's limits to values of about 0 to 1."""
    size = image.shape[1:]
    image = image * np.exp(rng.uniform(0, 0.25) * rng.random() * textures.grain(rng, size, 32))
    blur = log_uniform(rng, 0.25, max(most_blur * rng.random() ** 0.5, 0.4))
    sharp = ndimage.gaussian_filter(image, (0, blur, blur))
    if rng.random() < 0.15:  # Some parts are out of focus.
        share = textures.ramp(textures.grain(rng, size, 16))
        sharp += share * (ndimage.gaussian_filter(image, (0, most_blur, most_blur)) - sharp)
    elif rng.random() < 0.15:  # Sharpening, which leaves fringes.
        sharp += rng.uniform(0.3, 1.2) * (sharp - ndimage.uniform_filter(sharp, (1, 3, 3)))
    return with_noise(rng, sharp)


def with_noise(rng: Generator, image: np.ndarray) -> np.ndarray:
    size, span = image.shape[1:], float(np.ptp(image.mean(axis=0)))
    noise = rng.standard_normal(image.shape if rng.random() < 0.4 else size, np.float32)
    if rng.random() < 0.3:  # As after enlarging, or behind a scintillator.
        noise = 0.7 * textures.grain(rng, size, rng.uniform(0.6, 1.5))
    if rng.random() < 0.4:  # Counts of photons.
        noise = noise * np.sqrt(image.clip(0.01) / image.mean().clip(0.1))
    image = image + noise * span * log_uniform(rng, 0.002, 0.13)
    if rng.random() < 0.15:  # Exposed too long, or with too high a black level.
        image = image * rng.uniform(1, 1.4) if rng.random() < 0.6 else image - rng.uniform(0, 0.12)
    return image.clip(0, 1) ** log_uniform(rng, 0.7, 1.4)


def stored(rng: Generator, image: np.ndarray) -> np.ndarray:
    """Round to bytes, with the channels last, and sometimes go through JPEG."""
    pixels = np.moveaxis(np.rint(255 * image.clip(0, 1)).astype(np.uint8), 0, -1)
    pixels = pixels[..., 0] if len(image) == 1 else pixels
    if rng.random() < 0.2:
        Image.fromarray(pixels).save(
            file := io.BytesIO(), "JPEG", quality=int(rng.integers(35, 95))
        )
        return np.array(Image.open(file))
    return pixels
