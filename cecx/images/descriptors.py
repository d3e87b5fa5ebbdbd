"""Elliptic Fourier descriptors (Kuhl and Giardina, 1982), which describe a shape alone."""

import numpy as np

from cecx.support.arrays import Floats

#: The usual count in morphometrics.
HARMONICS = 10
#: Normalisation makes these 1, 0 and 0 for every shape.
CONSTANT_COLUMNS = ("efd_a1", "efd_b1", "efd_c1")


def descriptor_columns(harmonics: int = HARMONICS) -> list[str]:
    return [f"efd_{letter}{n}" for n in range(1, harmonics + 1) for letter in "abcd"]


def normalised_descriptors(polygon: Floats, harmonics: int = HARMONICS) -> tuple[Floats, int]:
    """Return rows of a, b, c and d that do not depend on size, turn, start or direction.

    The second value is the vertex nearest to where the normalised outline starts.
    """
    steps = np.roll(polygon, -1, axis=0) - polygon
    lengths, n = np.hypot(*steps.T), np.arange(1, harmonics + 1)
    phases = 2 * np.pi * np.r_[0, lengths.cumsum()] / lengths.sum()
    # Row n holds a - ib and c - id, integrated exactly along each side.
    directions = steps / np.where(lengths > 0, lengths, 1)[:, None]
    series = np.diff(np.exp(-1j * np.outer(n, phases))) @ directions
    series *= (lengths.sum() / (2 * np.pi**2 * n**2))[:, None]

    # Start at an end of the first ellipse's major axis, and turn that axis onto x.
    start = -np.angle((series[0] ** 2).sum()) / 2
    series *= np.exp(1j * n * start)[:, None]
    major = series[0].real
    series = series @ np.array([major, [-major[1], major[0]]]).T / (major @ major)
    series = series.conj() if series[0, 1].imag > 0 else series  # Counter-clockwise.
    if _is_turned_about(series):
        series[1::2] *= -1
        start += np.pi
    nearest = np.cos(phases[:-1] - start).argmax()
    return np.stack([series.real, -series.imag], axis=2).reshape(harmonics, 4), int(nearest)


def _is_turned_about(series: np.ndarray) -> bool:
    """Choose between the axis's two ends, which the paper leaves open, by the outline's skew.

    A shape with a mirror line has skew along one axis only, so the larger of the two decides.
    """
    phases = np.linspace(0, 2 * np.pi, 4 * len(series), endpoint=False)
    outline = (np.exp(1j * np.outer(phases, np.arange(1, len(series) + 1))) @ series).real
    skews = (outline**3).mean(axis=0) / outline.std(axis=0) ** 3
    return bool(skews[np.abs(skews).argmax()] < 0)
