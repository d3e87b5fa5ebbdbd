"""The one convention for an ellipse's axes and angle."""

from typing import Any

import numpy as np

from cecx.support.arrays import Floats


def principal_axes(matrix: Floats, count: int | None = None) -> dict[str, Any]:
    """Describe the ellipse xᵀ matrix⁻¹ x = 1 by its semi-axes, longest first.

    In the plane, ``angle`` is in degrees from the first coordinate's axis toward the second's, to
    the longest axis, and lies in [0, 180).
    """
    squares, directions = np.linalg.eigh(matrix)
    facts: dict[str, Any] = {"axes": np.sqrt(squares[::-1][:count].clip(0)).tolist()}
    if len(matrix) == 2:
        degrees = np.degrees(np.arctan2(directions[1, -1], directions[0, -1]))
        facts["angle"] = round(float(degrees), 9) % 180
    return facts


def ellipse_polygon(x: float, y: float, a: float, b: float, angle: float, n: int = 64) -> Floats:
    """Trace an ellipse whose semi-axis ``a`` is turned by ``angle`` from x toward y."""
    turns = 2 * np.pi * np.arange(n) / n
    rim = (a * np.cos(turns) + 1j * b * np.sin(turns)) * np.exp(1j * angle)
    return np.c_[x + rim.real, y + rim.imag]
