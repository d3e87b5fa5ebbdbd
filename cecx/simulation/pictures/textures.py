"""Random fields, from which surfaces and backgrounds are made. Lengths are in pixels."""

from functools import cache

import numpy as np
from numpy.random import Generator

from cecx.simulation.draws import log_uniform

Size = tuple[int, int]

# Textures are cut from periodic fields of this side, which is a hundred times as fast as filtering
# fresh noise, and still gives a quarter of a million different cuts of each.
_SIDE = 512
_N_DIRECTIONS = 8


def ramp(values: np.ndarray) -> np.ndarray:
    """A soft step from 0 to 1, as the values go from -0.5 to 0.5."""
    return np.clip(values + np.float32(0.5), 0, 1)


def grain(rng: Generator, size: Size, scale: float) -> np.ndarray:
    """Noise of unit variance, blurred by about ``scale``."""
    return _cut(rng, size, _field(_half_octaves(scale), 1, 0))


def streaks(rng: Generator, size: Size, scale: float) -> np.ndarray:
    """As ``grain``, but drawn out in one direction, like brushed metal or fibres."""
    direction = int(rng.integers(_N_DIRECTIONS))
    return _cut(rng, size, _field(2 * (_half_octaves(min(scale, 6)) // 2), 8, direction))


def clouds(rng: Generator, size: Size, finest: float, coarsest: float) -> np.ndarray:
    """Noise of unit variance with detail at every scale between two."""
    scales = np.geomspace(finest, coarsest, 2 + int(abs(np.log2(coarsest / finest)) / 1.5))
    weights = scales ** rng.uniform(-0.4, 0.7)
    weights /= np.linalg.norm(weights)
    layers = (float(w) * grain(rng, size, s) for w, s in zip(weights, scales, strict=True))
    return sum(layers, np.zeros(size, np.float32))


def spots(rng: Generator, size: Size, scale: float) -> np.ndarray:
    """Scattered patches, which are 1 on a ground of 0."""
    return ramp((grain(rng, size, scale) - rng.uniform(0.8, 2.2)) * rng.uniform(1, 4))


def texture(rng: Generator, size: Size, coarsest: float) -> np.ndarray:
    """One of the kinds above, with a variance near 1 and no detail larger than ``coarsest``."""
    coarsest = max(coarsest, 0.8)
    scale = log_uniform(rng, 0.7, coarsest)
    match rng.choice(6, p=[0.25, 0.35, 0.08, 0.12, 0.1, 0.1]):
        case 0:
            return grain(rng, size, scale)
        case 1:
            return clouds(rng, size, 0.7, coarsest)
        case 2:
            return streaks(rng, size, scale)
        case 3:
            return spots(rng, size, scale) * float(rng.choice([-3, 3]))
        case 4:  # Wrinkles.
            return (np.abs(clouds(rng, size, scale, coarsest)) - 0.8) * float(rng.choice([-2, 2]))
        case _:  # A rough surface, lit from one side.
            slope = np.gradient(clouds(rng, size, scale, coarsest), axis=int(rng.integers(2)))
            return slope / slope.std()


def _half_octaves(scale: float) -> int:
    return int(np.clip(round(2 * np.log2(scale)), -2, 12))


@cache
def _field(half_octaves: int, stretch: int, direction: int) -> np.ndarray:
    noise = np.random.default_rng([half_octaves + 2, direction]).normal(size=(_SIDE, _SIDE))
    down, across = np.fft.fftfreq(_SIDE)[:, None], np.fft.rfftfreq(_SIDE)
    angle = np.pi * direction / _N_DIRECTIONS
    along = (across * np.cos(angle) + down * np.sin(angle)) * stretch
    athwart = down * np.cos(angle) - across * np.sin(angle)
    gain = np.exp(-2 * np.pi**2 * 2.0**half_octaves * (along**2 + athwart**2))
    field = np.fft.irfft2(np.fft.rfft2(noise) * gain)
    return ((field - field.mean()) / field.std()).astype(np.float32)


def _cut(rng: Generator, size: Size, field: np.ndarray) -> np.ndarray:
    rows, columns = (rng.integers(_SIDE) + rng.choice([-1, 1]) * np.arange(n) for n in size)
    return field.take(rows, 0, mode="wrap").take(columns, 1, mode="wrap")
