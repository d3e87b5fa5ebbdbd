"""`cecx find` on images: against EdgeDrawing, on a powder pattern, and on discs of known size."""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from cecx.data.registry import entry
from cecx.errors import Notice, import_extra
from cecx.experiments.tasks.detection import detector_of, labelled_images
from cecx.finding.known import Known
from cecx.fitting.image_scores import Matches, match
from cecx.geometry.projection import hausdorff
from cecx.images.curves import curves_in
from cecx.simulation.ellipses.exact import blurred_disc, powder_pattern
from scripts.bench.measure import Row, seconds

# Each collection, and the better of EdgeDrawing's and AAMED's F1 on it.
_PEERS = {"ellipses-prasad": 0.49, "ellipses-industry": 0.68, "ellipses-occluded": 0.76}
_POWDERS: dict[str, dict] = {
    "plain": {},
    "tilted by 30°": {"tilt": 30},
    "as faint as half the noise": {"height": 0.5},
    "tilted, of spots 15 pixels apart": {"spacing": 15, "tilt": 10},
    "with the beam in a corner": {"beam": 0.05 + 0.1j},
}
_N_DISCS, _N_POWDERS = 60, 5


def rows() -> Iterator[Row]:
    yield from _collections()
    yield from _discs()
    with warnings.catch_warnings(action="ignore", category=Notice):
        yield from _powders()


def _collections() -> Iterator[Row]:
    totals = np.zeros(3)
    find = partial(detector_of("find"), shape="ellipse")
    for name, least in (*_PEERS.items(), ("targets", 0.98)):
        dataset = entry(name).load()
        pairs, overlap = list(labelled_images(dataset)), float(dataset.extras.get("overlap", 0))
        peer = partial(detector_of("edge-drawing"), parameter_free=name == "targets")
        ours, theirs = (
            Matches.total([match(detect(image), truth, overlap) for image, truth in pairs]).f1
            for detect in (find, peer)
        )
        times = np.array(
            [
                sum(seconds(partial(detect, image), 1, warm_up=False) for image, _ in pairs)
                for detect in (_bare_edge_drawing, find, detector_of("find"))
            ]
        )
        totals += times * (name in _PEERS)
        each = times / len(pairs) * 1000
        detail = f"{each[1]:.0f} ms an image. EdgeDrawing: {theirs:.3f}, {each[0]:.1f} ms"
        yield Row(f"F1 on `{name}`", ours, None, least, detail)
    yield Row("Time over EdgeDrawing's, on the first three", totals[1] / totals[0], 10)
    yield Row("The same with no shape told, so with free curves", totals[2] / totals[0])


def _bare_edge_drawing(image: np.ndarray) -> None:
    """Only OpenCV's own calls, at their defaults, so that no work of ours counts against it."""
    cv2 = import_extra("cv2", "bench")
    detector = cv2.ximgproc.createEdgeDrawing()
    detector.detectEdges(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image)
    detector.detectEllipses()


def _discs() -> Iterator[Row]:
    rng, biases, held, n_missed = np.random.default_rng(0), [], [], 0
    for radius, blur in product((6, 12, 30), (0.5, 1.5, 2.5)):
        side = 2 * radius + 32
        centres = side / 2 * (1 + 1j) + rng.random((6, 2)) @ [1, 1j]
        discs = [blurred_disc((side, side), centre, radius, blur) for centre in centres]
        for noise in (1 / 40, 1 / 8):
            errors = []
            for number in range(_N_DISCS):
                shades = discs[number % len(discs)] + noise * rng.normal(size=(side, side))
                found = curves_in(np.rint(70 + 120 * shades).clip(0, 255).astype(np.uint8))
                n_missed += not found
                for curve in found[:1]:
                    errors.append(curve.length / (2 * np.pi) - radius)
                    held.append(abs(errors[-1]) < 1.96 * curve.radius_se)
            biases.append(abs(float(np.mean(errors))))
    detail = f"{len(biases)} settings of {_N_DISCS} discs, of which {n_missed} were missed in all"
    yield Row("Discs: the largest bias in radius, in pixels", max(biases), 0.05, None, detail)
    yield Row("The share of 95% intervals that hold it", float(np.mean(held)), 0.99, 0.88)


def _powders() -> Iterator[Row]:
    for name, settings in _POWDERS.items():
        n_found = n_true = n_reported = 0
        for seed in range(100, 100 + _N_POWDERS):
            pattern = powder_pattern(np.random.default_rng(seed), **settings)
            found = [curve.trace() for curve in curves_in(pattern.pixels, None, Known("ellipse"))]
            n_found += sum(any(_is_on(one, ring) for one in found) for ring in pattern.rings)
            n_true, n_reported = n_true + len(pattern.rings), n_reported + len(found)
        detail = f"of {n_true}, with {n_reported - n_found} wrong"
        yield Row(f"Powder rings found: {name}", n_found, detail=detail)


def _is_on(outline: np.ndarray, ring: np.ndarray) -> bool:
    """Within 2 pixels all round. Their boxes settle most pairs, and far more quickly."""
    is_near = np.abs(np.ptp(outline, axis=0) - np.ptp(ring, axis=0)).max() < 5
    return bool(is_near and hausdorff(outline, ring) < 2)
