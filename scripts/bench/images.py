"""`cecx outline`: its time on a megapixel, its growth to forty, and its time beside a watershed."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter

from cecx.data.registry import entry
from cecx.experiments.tasks.detection import Detector, detector_of, labelled_images
from cecx.fitting.image_scores import Matches, match
from cecx.images.measuring import outline_image
from scripts.bench.measure import Row, in_own_process, seconds

Collection = list[tuple[np.ndarray, np.ndarray]]

# The narrowest objects that the targets cover, which are the slowest, at 400 to a megapixel.
_DIAMETER, _PITCH = 20, 50


def rows() -> Iterator[Row]:
    image = _discs(1000)
    told = seconds(lambda: outline_image(image, diameter=_DIAMETER))
    untold = seconds(lambda: outline_image(image))
    yield Row("CPU seconds for 400 discs in a megapixel, told nothing", untold, 1.5)
    yield Row("The same with `--diameter`", told, 0.5)
    (spent, count), peak = in_own_process(partial(_timed, 6350))
    detail = f"{count:,} of {127**2:,} discs in {spent:.0f} s"
    yield Row("GB for 40 megapixels", peak / 1e9, 2, None, detail)
    yield Row("Their time for each pixel, over one megapixel's", spent / 6.35**2 / untold, 1.5)

    nuclei = _load("nuclei-tuning") + _load("nuclei-held-out")
    ours, peer = (_run(detector_of(method), nuclei) for method in ("outline", "watershed"))
    yield Row("Nuclei: F1 of `cecx outline`", ours[0], None, 0.85, f"watershed {peer[0]:.3f}")
    detail = f"{ours[1]:.3f} s, {peer[1]:.3f} s an image"
    yield Row("Its time over the watershed's", ours[1] / peer[1], None, None, detail)


def _discs(side: int) -> np.ndarray:
    y, x = np.mgrid[:_PITCH, :_PITCH] - _PITCH / 2
    cell = 70 + 100 * gaussian_filter(1.0 * (np.hypot(x, y) < _DIAMETER / 2), 1)
    image = np.tile(cell.astype(np.uint8), (side // _PITCH, side // _PITCH))
    return image + np.random.default_rng(0).integers(0, 16, image.shape, np.uint8)


def _timed(side: int) -> tuple[float, int]:
    outline_image(_discs(2 * _PITCH))
    image, start = _discs(side), time.process_time()
    count = len(outline_image(image).records)
    return time.process_time() - start, count


def _load(name: str) -> Collection:
    return list(labelled_images(entry(name).load()))


def _run(detect: Detector, images: Collection) -> tuple[float, float]:
    """Return the F1, and the CPU seconds from one image's pixels to its objects."""
    for image, _ in images[:3]:
        detect(image)
    start = time.process_time()
    found = [detect(image) for image, _ in images]
    each = (time.process_time() - start) / len(images)
    return Matches.total([match(f, t) for f, (_, t) in zip(found, images, strict=True)]).f1, each
