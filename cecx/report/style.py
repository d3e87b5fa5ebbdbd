"""The look that every chart shares, and its bytes in each file format."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from io import BytesIO
from itertools import count
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import hsv_to_rgb, to_rgb
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

Colour = tuple[float, float, float]

DPI = 150
# Okabe and Ito's colours, which colour-blind readers can tell apart, and then some of Tol's.
_PALETTE = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
    "#56b4e9", "#882255", "#999933", "#332288", "#8c564b",
)  # fmt: skip
# The methods that stand in several experiments keep one look, which is numbered as the palette.
_METHOD_NUMBERS = {
    "MCEC": 0, "afCEC": 1, "afCEC Hartigan": 1, "CEC": 2, "GMM": 3, "MCEC random starts": 4,
    "MCEC random start": 4, "afCEC Lloyd": 5, "Spectral": 6, "k-means": 7, "U-EM": 8, "UCEC": 9,
    "UCEC-r": 10, "UCEC-m": 11, "UCEC-m+": 12, "CurveFinder": 6, "cecx find": 6,
    "RANSAC told": 1, "RANSAC untold": 4, "DBSCAN and fit": 2,
}  # fmt: skip
# Methods past the palette: far from it and from each other, where clusters' hues need not be.
_MORE_METHODS = ("#44aa99", "#ee3377", "#222222", "#aa4499", "#117733", "#777777")
_CLUTTER = "#a0a0a0"
_MARKERS = "osD^vPX<>*"
_LINES = ("-", "--", "-.", ":")
_GOLDEN_TURN = 0.381966

_SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # A dollar sign in a name is text.
    "font.size": 8,
    "axes.titlesize": 8.5,
    "figure.titlesize": 10,
    "figure.labelsize": 8,
    "figure.dpi": DPI,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": cycler(color=_PALETTE),
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # Journals refuse the default, Type 3.
    "svg.hashsalt": "cecx",
    "savefig.dpi": 300,
}
_NO_DATE: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def styled() -> AbstractContextManager[None]:
    """Apply cecx's look, whatever the user's own matplotlib settings are."""
    return matplotlib.style.context(_SETTINGS, after_reset=True)


def cluster_colour(label: int) -> Colour:
    """Return a cluster's colour, which is grey for clutter."""
    if label < 0:
        return to_rgb(_CLUTTER)
    if label < len(_PALETTE):
        return to_rgb(_PALETTE[label])
    red, green, blue = hsv_to_rgb((label * _GOLDEN_TURN % 1, 0.7, 0.65 + 0.2 * (label % 2)))
    return red, green, blue


def style_numbers(methods: Sequence[str]) -> dict[str, int]:
    """Give each method its usual number for ``method_style``, or else the first that is free."""
    numbers: dict[str, int] = {}
    for method in methods:
        if (usual := _METHOD_NUMBERS.get(method)) is not None and usual not in numbers.values():
            numbers[method] = usual
    taken = set(numbers.values())
    free = (number for number in count() if number not in taken)
    return {method: numbers[method] if method in numbers else next(free) for method in methods}


def method_style(index: int) -> dict[str, Any]:
    """Return the keywords for a method's line, which stays distinct when printed in grey."""
    colours = (*_PALETTE, *_MORE_METHODS)
    return {
        "color": to_rgb(colours[index]) if index < len(colours) else cluster_colour(index),
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _LINES[index % len(_LINES)],
        "markersize": 3.2 if index else 5.5,  # The first still shows where another covers it.
    }


def render(figure: Figure, file_format: str, is_photograph: bool = False) -> bytes:
    """Return a png, pdf or svg file. The same figure always gives the same bytes."""
    file = BytesIO()
    if file_format == "png" and is_photograph:
        figure.savefig(file, format="png", dpi=figure.dpi)
    elif file_format == "png":
        _paletted(figure).save(file, "png", dpi=(figure.dpi, figure.dpi))
    else:
        figure.savefig(file, format=file_format, metadata=_NO_DATE[file_format])
    return file.getvalue()


def _paletted(figure: Figure) -> Image.Image:
    """Draw the figure in 256 colours, which takes about a third of the space of full colour."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Each entry is a mean over similar pixels, which would leave the paper slightly grey.
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    palette[palette.min(axis=1) >= 252] = 255
    image.putpalette(palette.ravel().tolist())
    return image
