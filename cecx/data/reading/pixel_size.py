"""The real size of an image's pixels, as a user or a TIFF file states it."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import NamedTuple
from xml.etree import ElementTree

from cecx.errors import InputError

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_SIZE = re.compile(rf"({_NUMBER})(?:\s*[x×]\s*({_NUMBER}))?\s*([^\W\d_]*)")
_MICRONS = ("um", "μm", "micron", "microns", "micrometer", "micrometre")
# The lengths that OME lists and that ImageJ's users type, in metres.
_METRES = {
    **{"pm": 1e-12, "Å": 1e-10, "angstrom": 1e-10, "nm": 1e-9, "µm": 1e-6, "mm": 1e-3},
    **{"cm": 1e-2, "dm": 0.1, "m": 1.0, "meter": 1.0, "metre": 1.0, "km": 1e3},
    **{"nanometer": 1e-9, "millimeter": 1e-3, "centimeter": 1e-2},
    **{"in": 0.0254, "inch": 0.0254, "inches": 0.0254, "ft": 0.3048},
}


class PixelSize(NamedTuple):
    """A pixel's width and height, in ``unit``."""

    width: float = 1.0
    height: float = 1.0
    unit: str = "px"

    @classmethod
    def parse(cls, text: str) -> "PixelSize":
        """Read a size with an optional height and unit.

        >>> PixelSize.parse("0.5x0.25 um")
        PixelSize(width=0.5, height=0.25, unit='µm')
        """
        found = _SIZE.fullmatch(text.strip())
        size = found and _checked(float(found[1]), float(found[2] or found[1]), found[3] or "units")
        if not size:
            raise InputError(
                f"{text!r} is not a pixel size. Write it as 0.65, 0.65um or 0.5x0.6mm."
            )
        return size

    @classmethod
    def of(cls, value: object) -> "PixelSize":
        """Check a size given as a number, as text, or as a width, a height and perhaps a unit."""
        if isinstance(value, str):
            return cls.parse(value)
        parts = tuple(value) if isinstance(value, Iterable) else (value, value)
        sides, unit = parts[:2], parts[2] if len(parts) == 3 else "units"
        are_numbers = all(isinstance(side, Real) and not isinstance(side, bool) for side in sides)
        is_whole = len(parts) in (2, 3) and are_numbers and isinstance(unit, str)
        if not (is_whole and (size := _checked(float(sides[0]), float(sides[1]), unit))):
            raise InputError(f"pixel_size is like 0.65, (0.5, 0.6) or '0.65um', not {value!r}.")
        return size


def imagej_size(
    unit: str, across: float, down: float, down_unit: str | None = None
) -> PixelSize | None:
    """Return the size that ImageJ means by a unit and the pixels in one such unit."""
    if unit.lower() in ("", "pixel", "pixels") or not across or not down:
        return None
    return _checked(1 / across, _ratio(down_unit or unit, unit) / down, unit)


def ome_size(xml: str, number: int = 0, name: str = "") -> PixelSize | None:
    """Return the size of a series in OME's metadata, whose default unit is the micron.

    Its ``number`` from 0 does not count images with no pixels here, so a ``name`` is surer.
    """
    images = ElementTree.fromstring(xml).findall(".//{*}Image")
    named = [image for image in images if image.get("Name") == name]
    stored = [image for image in images if image.find(".//{*}TiffData") is not None] or images
    found = named if len(named) == 1 else stored[number : number + 1]
    pixels = found[0].find("{*}Pixels") if found else None
    if pixels is None or not (width := pixels.get("PhysicalSizeX")):
        return None
    unit = pixels.get("PhysicalSizeXUnit", "µm")
    if not (height := pixels.get("PhysicalSizeY")):
        return _checked(float(width), float(width), unit)
    ratio = _ratio(pixels.get("PhysicalSizeYUnit", "µm"), unit)
    return _checked(float(width), float(height) * ratio, unit)


def _ratio(unit: str, other: str) -> float:
    """How many of the ``other`` make one ``unit``."""
    unit, other = _spelled(unit), _spelled(other)
    if unit == other:
        return 1.0
    if not {unit, other} <= _METRES.keys():
        raise ValueError(f"its width is in {other}, and its height in {unit}")
    return float(f"{_METRES[unit] / _METRES[other]:.12g}")


def _spelled(unit: str) -> str:
    """ImageJ writes whatever is not ASCII as an escape."""
    unit = re.sub(r"\\u([0-9a-fA-F]{4})", lambda escape: chr(int(escape[1], 16)), unit)
    return "µm" if unit.lower() in _MICRONS else unit.replace("\N{ANGSTROM SIGN}", "Å")


def _checked(width: float, height: float, unit: str) -> PixelSize | None:
    if not all(side > 0 and 0 < side * side < math.inf for side in (width, height)):
        return None
    return PixelSize(width, height, _spelled(unit))
