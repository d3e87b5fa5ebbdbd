"""From a config's cases to data: sweeps, $values, generators, public sets and files."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from itertools import product
from math import prod
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError

from cecx.data.dataset import Dataset
from cecx.data.generators import generate
from cecx.data.reading import ReadOptions, read_rows
from cecx.data.registry import MissingDataError, entry
from cecx.errors import InputError, MissingExtraError, SettingError, unknown_name
from cecx.experiments.config.document import Document, Place
from cecx.experiments.config.preparing import scaled, with_truth
from cecx.experiments.config.schema import Case, Config

#: Far more than a table can show. They stop a sweep that multiplies by mistake.
MAX_CASES, MAX_DRAWS = 1000, 20_000
# Generated data is digested in steps of this share of its largest value. Processors differ by
# about 1e-16 of it, so about one value in a thousand million falls on the other side of a step.
_DIGEST_STEP = 2.0**-22


class Draw(NamedTuple):
    """One repeat's data, with a digest that is the same on every processor."""

    dataset: Dataset
    digest: str


@dataclass(frozen=True)
class LoadedCase:
    """A case with its data for each repeat, or else the reason that it has to be left out."""

    name: str
    group: str
    values: dict[str, Any]
    place: Place
    draws: tuple[Draw, ...]
    left_out: str = ""
    is_generated: bool = False

    @property
    def dataset(self) -> Dataset | None:
        """The data of repeat 0."""
        return self.draws[0].dataset if self.draws else None


def load_cases(config: Config, document: Document, folder: Path) -> list[LoadedCase]:
    """Expand the sweeps and load the data. Files are relative to ``folder``."""
    count = sum(prod(map(len, case.sweep.values())) for case in config.cases)
    repeats = max(method.repeats or config.repeats for method in config.methods)
    if count > MAX_CASES:
        raise document.error(("cases",), f"The cases are past the limit of {MAX_CASES:,}.")
    if count * repeats > MAX_DRAWS:
        message = f"The cases times the repeats are past the limit of {MAX_DRAWS:,}."
        raise document.error(("repeats",), message)
    loaded: dict[str, LoadedCase] = {}
    drawer = _Drawer(document, folder)
    for index, case in enumerate(config.cases):
        place = ("cases", index)
        for combination in product(*case.sweep.values()):
            values = case.values | dict(zip(case.sweep, combination, strict=True))
            name, group = (
                Template(text).safe_substitute(values) for text in (case.name, case.group)
            )
            if name in loaded:
                hint = " Put each swept value in the name, as in $k." if case.sweep else ""
                raise document.error((*place, "name"), f"Two cases are named {name!r}.{hint}")
            raw = case.model_dump(include={"generator", "data", "file", "truth_file", "settings"})
            source = case.model_copy(update=filled(raw, values, document, place))
            seed = config.seed if case.seed is None else case.seed
            try:
                draws = tuple(drawer.draw(source, place, _seed(seed, r)) for r in range(repeats))
            except (MissingDataError, MissingExtraError) as error:
                loaded[name] = LoadedCase(name, group, values, place, (), str(error))
            else:
                is_generated = case.generator is not None
                loaded[name] = LoadedCase(name, group, values, place, draws, "", is_generated)
    return list(loaded.values())


def _seed(seed: int, repeat: int) -> int:
    """Repeat 0 has the case's own seed. A hash keeps the others apart from neighbouring seeds."""
    mixed = hashlib.sha256(f"{seed} {repeat}".encode()).hexdigest()
    return int(mixed[:15], 16) if repeat else seed


class _Drawer:
    """Loads each source once, however many cases and repeats share it."""

    def __init__(self, document: Document, folder: Path) -> None:
        self._document, self._folder, self._drawn = document, folder, dict[str, Draw]()

    def draw(self, case: Case, place: Place, seed: int) -> Draw:
        recipe = ""
        if case.generator is not None:
            recipe = json.dumps([case.generator, case.settings, seed], sort_keys=True)
        files = [self._path(case, place, key) for key in ("file", "truth_file")]
        key = repr((case.generator, case.data, files, case.settings, case.scale, recipe))
        if key not in self._drawn:
            seeded = case.model_copy(update={"seed": seed})
            draw = _digested(_load(seeded, self._document, place, *files), recipe)
            self._drawn[key] = self._scaled(draw, case.scale, place) if case.scale else draw
        draw = self._drawn[key]
        return _digested(draw.dataset.shuffled(seed), recipe) if case.shuffle else draw

    def _path(self, case: Case, place: Place, key: str) -> Path | None:
        if (name := getattr(case, key)) is None:
            return None
        return self._document.folder((*place, key), self._folder) / os.path.expanduser(str(name))

    def _scaled(self, draw: Draw, how: str, place: Place) -> Draw:
        """The digest goes by the data as it was read, since processors may round differently."""
        try:
            dataset = scaled(draw.dataset, how)
        except InputError as error:
            raise self._document.error((*place, "scale"), str(error)) from error
        return Draw(dataset, hashlib.sha256(f"{draw.digest} {how}".encode()).hexdigest())


def _digested(dataset: Dataset, recipe: str) -> Draw:
    """Read data is digested exactly. Generated data goes by its ``recipe`` and rounded values."""
    if not recipe:
        return Draw(dataset, dataset.digest())
    digest = hashlib.sha256(recipe.encode())
    for array in (dataset.points, dataset.truth, *dataset.extras.values()):
        if array is None:
            continue
        if array.dtype.kind != "f":
            digest.update(f"{array.shape}".encode() + array.tobytes())
            continue
        values = np.nan_to_num(np.asarray(array, np.float64))
        scale = np.abs(values).max(initial=0) or 1.0
        steps = np.rint(values / scale / _DIGEST_STEP).astype("<i4")
        digest.update(f"{steps.shape} {np.float32(scale)}".encode() + steps.tobytes())
    return Draw(dataset, digest.hexdigest())


def filled(value: Any, values: Mapping[str, Any], document: Document, place: Place) -> Any:
    """Replace each text of the form $name by the case's value of that name."""
    if isinstance(value, dict):
        return {key: filled(item, values, document, (*place, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [filled(item, values, document, (*place, i)) for i, item in enumerate(value)]
    if not (isinstance(value, str) and value.startswith("$") and value[1:].isidentifier()):
        return value
    if value[1:] not in values:
        raise document.error(
            place, f"{value} is not among the `values` of every case that uses it."
        )
    return values[value[1:]]


def _load(
    case: Case, document: Document, place: Place, file: Path | None, truth_file: Path | None
) -> Dataset:
    given = [key for key in ("generator", "data", "file") if getattr(case, key) is not None]
    if len(given) != 1:
        raise document.error(place, "A case needs exactly one of generator, data and file.")
    if truth_file and not file:
        raise document.error((*place, "truth_file"), "truth_file goes with a case's own `file`.")
    try:
        if case.generator is not None:
            return generate(str(case.generator), case.seed or 0, case.settings)
        if file and truth_file:
            options = _options(case.settings)
            rows, given = read_rows(file, replace(options, truth=None)), ["truth_file"]
            return with_truth(rows, truth_file, options.truth)
        if file:
            return read_rows(file, _options(case.settings)).dataset
        if case.settings:
            raise SettingError("A public data set takes no settings.")
        return entry(str(case.data)).load()
    except SettingError as error:
        raise document.error((*place, "settings", error.key or ""), str(error)) from error
    except InputError as error:
        if case.data is not None and isinstance(error, MissingDataError | MissingExtraError):
            raise
        raise document.error((*place, *given), str(error)) from error


def _options(settings: dict[str, Any]) -> ReadOptions:
    known = [option.name for option in fields(ReadOptions)]
    if unknown := [key for key in settings if key not in known]:
        raise SettingError(unknown_name("setting of a file,", unknown[0], known), unknown[0])
    if (columns := settings.get("columns")) is not None:
        listed = columns if isinstance(columns, list) else str(columns).split(",")
        settings = settings | {"columns": tuple(map(str, listed))}
    try:
        return TypeAdapter(ReadOptions).validate_python(settings)
    except ValidationError as error:
        problem = error.errors()[0]
        key = str(next(iter(problem["loc"]), "settings"))
        raise SettingError(f"{key}: {problem['msg']}", key) from error
