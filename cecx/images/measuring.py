"""From an image to its measured objects, in the image's own units."""

import warnings
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from skimage.measure import label

from cecx.data.reading.pixel_size import PixelSize
from cecx.errors import InputError, Notice
from cecx.finding.finder import Known
from cecx.geometry import closed
from cecx.images import exports, regions, tables
from cecx.images.curves import curves_in
from cecx.images.descriptors import HARMONICS, descriptor_columns, normalised_descriptors
from cecx.images.objects import Segmentation, detect
from cecx.images.outlines import outline_objects, shapes_of
from cecx.support import checks
from cecx.support.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

#: A pixel's side, that as text with a unit, or its width and height.
SizeLike = float | str | tuple[float, float] | PixelSize

# A polygon of this many vertices is within a tenth of a pixel of a circle of radius 300.
_LEAST_VERTICES = 128
_HIGHEST_ORDER = 64


class Measured(NamedTuple):
    """An image, and a record ready for JSON of each object or curve in it.

    A record's ``polygon`` and ``coefficients`` are in pixels, and its measurements in its ``unit``.
    ``labels`` gives each object's pixels its number, or is None where only curves were sought.
    """

    records: list[dict[str, Any]]
    pixels: np.ndarray
    pixel_size: PixelSize
    labels: np.ndarray | None = None

    @property
    def polygons(self) -> list[Floats]:
        return [np.array(record["polygon"]) for record in self.records]

    @property
    def diameter(self) -> float | None:
        """The median, in pixels, of the diameters of discs with the objects' areas."""
        areas = [record["pixels"] for record in self.records if "pixels" in record]
        return 2 * float(np.median(areas) / np.pi) ** 0.5 if areas else None

    @property
    def table(self) -> "pd.DataFrame":
        """One row for each object or curve, with the columns of the command's CSV file."""
        import pandas as pd  # Slow to import, and the command does without it.

        flatten = tables.curve_table if self.labels is None else tables.object_table
        columns, rows = flatten(self.records)
        frame = pd.DataFrame(rows, columns=columns)
        return frame.astype({key: float for key in columns if rows and frame[key].isna().all()})

    def __repr__(self) -> str:
        noun = "curve" if self.labels is None else "object"
        count = f"{len(self.records):,} {noun}{'s' * (len(self.records) != 1)}"
        return f"<Measured: {count} in pixels of shape {self.pixels.shape}. See .table>"

    def _repr_png_(self) -> bytes:
        """What a notebook shows: the image, with its outlines numbered."""
        return exports.overlay_png(self.pixels, self.polygons)


def outline_image(
    pixels: np.ndarray,
    pixel_size: SizeLike | None = None,
    *,
    order: int = 8,
    kind: str = "auto",
    min_area: int | None = None,
    split: bool = True,
    diameter: float | None = None,
    objects: str = "auto",
    progress: bool = False,
    intensity: np.ndarray | None = None,
    descriptors: bool = False,
) -> Measured:
    """Do the work of ``cecx.outline_image``, whose arguments these are, on one plane of pixels."""
    size, pixels = _size(pixel_size), np.asarray(pixels)
    checks.whole_number("order", order, 1, _HIGHEST_ORDER)
    min_area = None if min_area is None else checks.whole_number("min_area", min_area, 0)
    split, descriptors = checks.flag("split", split), checks.flag("descriptors", descriptors)
    if intensity is not None and intensity.shape[:2] != pixels.shape[:2]:
        raise InputError(
            f"The intensity image has {_sides(intensity)} pixels, but the image {_sides(pixels)}."
        )
    told: dict[str, Any] = {"diameter": diameter, "objects": objects, "progress": progress}
    found, probabilities, contours = detect(pixels, kind, min_area, split, **told)
    _mention_broken_labels(found)
    records = outline_objects(found.objects, order, found.kind != "photograph", contours)
    shapes = regions.shape_measures(found.objects, size)
    levels = None if intensity is None else regions.intensities(found.objects, intensity)
    for index, record in enumerate(records):
        record |= {} if size == PixelSize() else _in_units(record, size)
        record |= {"unit": size.unit} | ({"label": found.labels[index]} if found.labels else {})
        record |= {"probability": round(float(probabilities[index]), 3)}
        record |= next(shapes) | (next(levels) if levels else {})
        record |= _described(record["polygon"], size, max(order, HARMONICS)) if descriptors else {}
    return Measured(records, pixels, size, found.objects if contours else _filled(found.objects))


def find_in_image(
    pixels: np.ndarray,
    pixel_size: SizeLike | None = None,
    *,
    known: Known | None = None,
    seed: int = 0,
) -> Measured:
    """Do the work of ``cecx find`` on one plane of pixels. What is ``known`` is in real units."""
    size, known, pixels = _size(pixel_size), known or Known(), np.asarray(pixels)
    checks.whole_number("seed", seed, 0, 2**32 - 1)
    records = []
    for number, curve in enumerate(curves_in(pixels, size, known), 1):
        in_pixels = curve.coefficients / size[:2]
        polygon = closed.trace(in_pixels, max(_LEAST_VERTICES, 8 * len(in_pixels))).round(3)
        facts = {"label": number, **curve.describe(), "unit": size.unit}
        records.append(facts | {"polygon": polygon.tolist()})
    return Measured(records, pixels, size)


def _size(pixel_size: SizeLike | None) -> PixelSize:
    return PixelSize() if pixel_size is None else PixelSize.of(pixel_size)


def _sides(image: np.ndarray) -> str:
    return " × ".join(f"{side:,}" for side in image.shape[1::-1])


def _described(polygon: list[list[float]], size: PixelSize, harmonics: int) -> dict[str, Any]:
    """Return the descriptors, and the polygon begun where they begin."""
    values, start = normalised_descriptors(np.multiply(polygon, size[:2]), harmonics)
    named = zip(descriptor_columns(harmonics), values.ravel().tolist(), strict=True)
    return {"polygon": polygon[start:] + polygon[:start], **dict(named)}


def _in_units(record: dict[str, Any], size: PixelSize) -> dict[str, Any]:
    """Measure the stretched curve, since pixels need not be square."""
    sides = np.array(size[:2])
    coefficients = np.array(record["coefficients"]) * sides
    return {
        "centre": (record["centre"] * sides).tolist(),
        "length": closed.length(coefficients),
        "area": closed.area(coefficients),
        "sigma": record["sigma"] * float(sides.prod()) ** 0.5,
        **(closed.axes(coefficients) if "axes" in record else {}),
    }


def _filled(objects: np.ndarray) -> np.ndarray:
    """Fill the holes, as the measurements do. An object in another's hole keeps its pixels."""
    filled = objects.copy()
    shapes = sorted(enumerate(shapes_of(objects), 1), key=lambda pair: pair[1].pixels.size)
    for number, shape in shapes:
        (x, y), (height, width) = shape.corner.astype(int), shape.pixels.shape
        box = filled[y : y + height, x : x + width]
        box[shape.pixels & (box == 0)] = number
    return filled


def _mention_broken_labels(found: Segmentation) -> None:
    if found.kind == "labels" and (pieces := label(found.objects)).max() > found.objects.max():
        owners = np.zeros(pieces.max() + 1, np.intp)
        owners[pieces] = found.objects
        broken = np.flatnonzero(np.bincount(owners) > 1)
        warnings.warn(
            f"Labels in several pieces are each outlined by their longest: objects "
            f"{', '.join(map(str, broken[:10]))}{'...' * (len(broken) > 10)}.",
            Notice,
            stacklevel=2,
        )
