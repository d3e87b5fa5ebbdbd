"""Train the judge on the network's candidates in whole pictures, with objects of every size."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import nn
from torch.nn import functional

from cecx.geometry.depth import relative_depths
from cecx.images.photographs import judge
from cecx.images.photographs.candidates import Candidates
from cecx.images.photographs.overlaps import Overlaps, overlaps_of
from cecx.images.photographs.planes import cleaned, planes_of
from cecx.images.photographs.pyramid import Pyramid, enlargements, first_zooms
from cecx.images.photographs.search import has_small_objects
from cecx.images.rasters import covered
from cecx.simulation.draws import log_uniform
from cecx.simulation.pictures import textures
from cecx.simulation.pictures.scenes import draw_picture
from cecx.support.arrays import Floats
from training.objects.examples import Labelled, one_of

# As for the network, more of the real nuclei would make a specialist.
_SOURCES = {
    "drawn": 0.64,
    "assorted": 0.11,
    "touching": 0.06,
    "specimen": 0.06,
    "nuclei": 0.08,
    "texture": 0.05,
}
# The share of the pictures whose objects' size is told.
_TOLD_SHARE = 0.15
# The perceptrons are small, so that they cannot learn the simulator's quirks.
_HIDDEN, _N_STEPS, _BATCH, _RATE, _DECAY = 48, 5000, 512, 0.01, 0.05
# Measured images differ from drawn ones, so the evidence is shaken by this share of its spread.
_JITTER = 0.12
# This share of the evidence, at each end of its range, is too rare to learn from.
_OUTLYING = 0.003


class Lesson(NamedTuple):
    found: Candidates
    overlaps: Overlaps
    zooms: list[float]
    truth: Floats  #: Each candidate's greatest intersection over union with a true object.


def lesson(rng: Generator, nuclei: list[Labelled]) -> Lesson:
    pixels, labels = _picture(rng, nuclei)
    areas, widths = np.bincount(labels.ravel()), relative_depths(labels)[1]
    diameter, pyramid = None, Pyramid(cleaned(planes_of(pixels))[0])
    if labels.any() and rng.random() < _TOLD_SHARE:
        usual = np.median(areas[1:][areas[1:] > 0])
        diameter = 2 * np.sqrt(usual / np.pi) * log_uniform(rng, 0.8, 1.25)
    for zoom in first_zooms(labels.shape, diameter):
        pyramid.look_at(zoom)
    for zoom in [] if diameter else enlargements(labels.shape):
        # In use, the judge decides this itself, so it must see both choices, and mistaken ones.
        is_needed = has_small_objects(widths[widths > 0], pyramid.zooms[-1])
        if rng.random() > (0.6 if is_needed else 0.06):
            break
        pyramid.look_at(zoom)
    found = pyramid.candidates
    truth = np.array([_best_overlap(outline, labels, areas) for outline in found.outlines])
    return Lesson(found, overlaps_of(found.outlines), pyramid.zooms, truth)


def _picture(rng: Generator, nuclei: list[Labelled]) -> Labelled:
    source, width = rng.choice(list(_SOURCES), p=list(_SOURCES.values())), log_uniform(rng, 5, 70)
    side = int(np.clip(width * log_uniform(rng, 3, 20), 96, 352))
    if source == "nuclei":
        return one_of(rng, nuclei)
    if source == "texture":
        pixels = textures.texture(rng, (side, side), log_uniform(rng, 0.7, 24))
        return pixels, np.zeros((side, side), np.int32)
    if source == "assorted":
        width, side = log_uniform(rng, 16, 45), int(rng.integers(200, 352))
    elif source != "drawn":
        side = min(side, 224)
        width = side * rng.uniform(0.15, 0.35)
    picture = draw_picture(rng, (side, side), width, None if source == "drawn" else source)
    return picture.pixels, picture.labels


def train(lessons: list[Lesson], seed: int, path: Path) -> None:
    """Fit both perceptrons, and write them to ``path``."""
    torch.manual_seed(seed)
    lessons = [each for each in lessons if len(each.truth)]
    truth = np.concatenate([each.truth for each in lessons])
    # A crowded picture counts for more than a sparse one, but not in proportion.
    weights = np.concatenate([np.full(len(e.truth), (len(e.truth) + 20) ** -0.5) for e in lessons])
    own = [judge.own_evidence(each.found) for each in lessons]
    alone = _fit(np.vstack(own), truth, weights)
    together = [
        judge.all_evidence(
            each.found, each.overlaps, each.zooms, judge.verdicts(alone, evidence)[:, 1]
        )
        for each, evidence in zip(lessons, own, strict=True)
    ]
    np.savez(path, *alone, *_fit(np.vstack(together), truth, weights))


def _best_overlap(outline: np.ndarray, labels: np.ndarray, areas: np.ndarray) -> float:
    x, y = np.floor(outline.min(axis=0)).clip(0).astype(int)
    right, bottom = np.ceil(outline.max(axis=0)).astype(int) + 1
    box = labels[y:bottom, x:right]
    shared = np.bincount(
        box[covered(outline - np.array([x, y], np.float64), *box.shape)], minlength=1
    )
    return float(
        (shared / (areas[: len(shared)] + shared.sum() - shared).clip(1))[1:].max(initial=0)
    )


def _fit(evidence: Floats, truth: Floats, weights: Floats) -> list[Floats]:
    """Return a perceptron, as ``judge.verdicts`` takes it."""
    bounds = np.quantile(evidence, [_OUTLYING, 1 - _OUTLYING], axis=0)
    evidence = evidence.clip(*bounds)
    mean, scale = evidence.mean(axis=0), evidence.std(axis=0) + 1e-6
    inputs = torch.tensor((evidence - mean) / scale, dtype=torch.float32)
    targets = torch.tensor(np.column_stack([truth > 0.5, truth]), dtype=torch.float32)
    layers = [nn.Linear(len(mean), _HIDDEN), nn.Linear(_HIDDEN, _HIDDEN), nn.Linear(_HIDDEN, 2)]
    model = nn.Sequential(layers[0], nn.ReLU(), layers[1], nn.ReLU(), layers[2])
    optimiser = torch.optim.AdamW(model.parameters(), _RATE, weight_decay=_DECAY)
    batches = torch.multinomial(torch.tensor(weights), _N_STEPS * _BATCH, True).view(_N_STEPS, -1)
    for step, rows in enumerate(batches):
        optimiser.param_groups[0]["lr"] = _RATE * (1 - step / _N_STEPS)
        optimiser.zero_grad()
        outputs = model(inputs[rows] + _JITTER * torch.randn(_BATCH, len(mean)))
        functional.binary_cross_entropy_with_logits(outputs, targets[rows]).backward()
        optimiser.step()
    first, *others = (torch.vstack([each.weight.T, each.bias]).detach().numpy() for each in layers)
    first[:-1] /= scale[:, None]
    first[-1] -= mean @ first[:-1]
    return [bounds, first, *others]
