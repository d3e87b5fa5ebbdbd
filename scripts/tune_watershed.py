"""Tune the watershed for each case of configs/objects.yaml, and print its best settings.

It is tuned on the labels of the very collection that scores it, which favours it over cecx. The
settings are tried in turn, twice over, on the middles of a few of the images.
"""

from typing import Any

import click
import numpy as np

from cecx.baselines.image_peers import watershed_objects
from cecx.data.registry import entry
from cecx.experiments.tasks.detection import labelled_images
from cecx.fitting.image_scores import Matches, match_labels

_CHOICES: dict[str, tuple[Any, ...]] = {
    "objects": ("auto", "bright", "dark"),
    "spacing": (3, 5, 8, 13, 21, 34),
    "blur": (1.0, 2.0, 4.0, 8.0),
    "level": (0.5, 0.8, 1.0, 1.3, 0.3, 0.15),
    "min_area": (15, 40, 120, 400, 1200),
}
# So many pixels of each collection, from so many images at most, keep it to about a minute.
_PIXELS, _MOST_IMAGES = 1_500_000, 10


def _sample(name: str) -> list[tuple[np.ndarray, np.ndarray]]:
    pairs = list(labelled_images(entry(name).load()))
    pairs = pairs[:: -(-len(pairs) // _MOST_IMAGES)]
    side, middles = int((_PIXELS / len(pairs)) ** 0.5), []
    for image, labels in pairs:
        top, left = (max(length - side, 0) // 2 for length in labels.shape)
        box = np.s_[top : top + side, left : left + side]
        middles.append((image[box], labels[box]))
    return middles


def _tuned(pairs: list[tuple[np.ndarray, np.ndarray]]) -> tuple[dict[str, Any], float]:
    scores: dict[tuple[Any, ...], float] = {}

    def f1(settings: dict[str, Any]) -> float:
        if (key := tuple(settings.values())) not in scores:
            counts = [match_labels(watershed_objects(i, **settings), truth) for i, truth in pairs]
            scores[key] = Matches.total(counts).f1
        return scores[key]

    best = {key: values[1] for key, values in _CHOICES.items()}
    for key, values in 2 * list(_CHOICES.items()):
        best = max((best | {key: value} for value in values), key=f1)
    return best, f1(best)


@click.command(help=__doc__)
@click.argument("collections", nargs=-1, required=True)
def main(collections: tuple[str, ...]) -> None:
    for name in collections:
        settings, f1 = _tuned(_sample(name))
        click.echo(f"{name}: {settings}, F1 {f1:.2f} on the sample")


if __name__ == "__main__":
    main()
