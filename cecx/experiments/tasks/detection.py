"""Find the objects of a collection of images, and count those that match its labels."""

from collections.abc import Callable, Iterator, Sequence
from inspect import signature

import numpy as np

from cecx.data.dataset import Dataset
from cecx.errors import SettingError, import_extra, unknown_name
from cecx.experiments.tasks.base import Description, Outcome, Recipe, Task
from cecx.support import checks
from cecx.support.arrays import Floats

#: From an image and its settings to polygons, or to a label image.
Detector = Callable[..., list[Floats] | np.ndarray]


def _outline(
    image: np.ndarray,
    order: int = 8,
    split: bool = True,
    diameter: float | None = None,
    objects: str = "auto",
) -> list[Floats]:
    from cecx.images.measuring import outline_image

    return outline_image(
        image, order=order, split=split, diameter=diameter, objects=objects
    ).polygons


def _find(image: np.ndarray, shape: str = "auto") -> list[Floats]:
    from cecx.estimators.curve_finder import CurveFinder
    from cecx.images.measuring import find_in_image

    return find_in_image(image, known=CurveFinder(shape).known()).polygons


def detector_of(method: str) -> Detector:
    import_extra("skimage", "images")
    from cecx.baselines import image_peers as peers

    detectors: dict[str, Detector] = {
        "outline": _outline,
        "find": _find,
        "watershed": peers.watershed_objects,
        "edge-drawing": peers.edge_drawing_ellipses,
    }
    return detectors[checks.one_of("method for detection,", method, tuple(detectors))]


def labelled_images(dataset: Dataset) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield each image with its labels: a label image, or rows of ellipses as floats."""
    extras = dataset.extras
    for suffix in (key.removeprefix("image") for key in extras if key.startswith("image")):
        yield extras[f"image{suffix}"], extras[f"labels{suffix}"]


class DetectionTask(Task):
    """A method sees only the images. The figures count over all objects of the collection."""

    needs = ("image", "labels")

    def check(self, recipe: Recipe) -> None:
        known = list(signature(detector_of(recipe.method)).parameters)[1:]
        for key in set(recipe.settings) - set(known):
            raise SettingError(unknown_name("setting", key, known), key)
        if recipe.method == "edge-drawing":
            import_extra("cv2", "bench")

    def run(self, recipe: Recipe, dataset: Dataset, seeds: Sequence[int]) -> Outcome:
        from cecx.fitting.image_scores import Matches, match, polygons_of

        detect, counts, shown = detector_of(recipe.method), list[Matches](), list[Floats]()
        for image, labels in labelled_images(dataset):
            found = detect(image, **recipe.settings)
            shown = shown if counts else polygons_of(found)
            counts.append(match(found, labels, float(dataset.extras.get("overlap", 0))))
        total = Matches.total(counts)
        figures = {
            "f1": total.f1,
            "precision": total.matched / max(total.reported, 1),
            "recall": total.matched / max(total.labelled, 1),
            "objects": total.reported,
        }
        return Outcome(
            np.zeros(len(seeds)), None, lambda: Description(figures, {"polygons": shown})
        )

    def warm_up_data(self, dataset: Dataset) -> Dataset:
        """The corner of the first image, which has enough in it to load the kernels."""
        image = dataset.extras["image"][:256, :256]
        labels = np.zeros(image.shape[:2], np.uint8)
        return Dataset(dataset.points, extras={"image": image, "labels": labels})


TASK = DetectionTask()
