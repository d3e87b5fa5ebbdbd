"""From a config to its cells: each method on each repeat of each case, checked beforehand."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cecx.data.dataset import Dataset
from cecx.errors import InputError, Notice, SettingError
from cecx.experiments.config.cases import LoadedCase, filled, load_cases
from cecx.experiments.config.document import Document, Place
from cecx.experiments.config.extending import read_config
from cecx.experiments.config.grids import expand_methods
from cecx.experiments.config.references import check_references
from cecx.experiments.config.schema import MAX_STARTS, Config, find_config, validate
from cecx.experiments.results.code import Code, CodeFinder
from cecx.experiments.results.published import read_published
from cecx.experiments.results.records import CaseRecord, CellRecord, PlanRecord, Published
from cecx.experiments.running.identity import cell_seed, code_of, digest, settings_digest
from cecx.experiments.tasks import find_task
from cecx.experiments.tasks.base import Recipe
from cecx.fitting.scores import OPTIONAL_SCORES
from cecx.support import checks

_RUNNER_SETTINGS = {"n_init", "random_state", "n_jobs"}


class Kept(NamedTuple):
    """Stored results that stand in for a cell's, with their modules' digests if those are known."""

    fingerprint: str
    modules: dict[str, str] | None
    reason: str


@dataclass(frozen=True, eq=False)
class Cell:
    """One method on one repeat of a case. ``settings`` and ``data`` are digests."""

    case: str
    method: str
    recipe: Recipe
    dataset: Dataset
    starts: int
    seed: int
    place: Place
    repeat: int
    settings: str
    data: str
    code: Code
    kept: Kept | None = None

    @cached_property
    def fingerprint(self) -> str:
        """It changes whenever the cell's figures could, and is the same on every machine."""
        names = [self.case, self.method, self.repeat]
        return digest([names, self.seed, self.settings, self.data, self.code.digest])

    @property
    def filed_under(self) -> str:
        return self.kept.fingerprint if self.kept else self.fingerprint

    def record(self) -> CellRecord:
        record: CellRecord = {
            "case": self.case,
            "method": self.method,
            "starts": self.starts,
            "fingerprint": self.filed_under,
            "repeat": self.repeat,
            "points": len(self.dataset.points),
            "settings": self.settings,
            "data": self.data,
            "code": self.code.digest,
        }
        if self.kept:
            record["code"], record["kept"] = digest(self.kept.modules), self.kept.reason
        return record


@dataclass(frozen=True)
class Plan:
    name: str
    config: Config
    document: Document
    cases: list[LoadedCase]
    cells: list[Cell]
    published: Published | None

    def record(self) -> PlanRecord:
        """Return all that the reports need to know, as JSON values."""
        current = {cell.code.digest: cell.code for cell in self.cells if not cell.kept}
        kept = [cell.kept.modules for cell in self.cells if cell.kept]
        sources = {name: s for code in current.values() for name, s in code.sources.items()}
        return {
            "name": self.name,
            "config": self.config.model_dump(exclude_none=True),
            "cases": [self._case_record(case) for case in self.cases],
            "cells": [cell.record() for cell in self.cells],
            "published": self.published,
            "code": {key: code.digests for key, code in current.items()}
            | {digest(modules): modules for modules in kept if modules},
            "sources": {name: list(source) for name, source in sorted(sources.items())},
        }

    def _case_record(self, case: LoadedCase) -> CaseRecord:
        record: CaseRecord = {
            "name": case.name,
            "group": case.group,
            "values": case.values,
            "left_out": case.left_out,
        }
        if case.dataset:
            record["digest"], record["points"] = case.draws[0].digest, len(case.dataset.points)
            record["columns"] = list(case.dataset.columns) if case.dataset.columns else None
            record["is_generated"] = case.is_generated
            record["target"] = _target(self.config, self.document, case)
        return record


def make_plan(
    config_name: str,
    assignments: Sequence[str] = (),
    starts: int | None = None,
    seed: int | None = None,
    allowed: Collection[str] = (),
    preset: str | None = None,
    repeats: int | None = None,
) -> Plan:
    """Read and check a config, and load its data. The arguments beat the file."""
    path = find_config(config_name)
    document = read_config(path)
    if preset is not None:
        presets = validate(document).presets
        for key, value in presets[checks.one_of("preset", preset, presets)].items():
            document.set(key, value, f"--preset {preset}")
    for assignment in assignments:
        document.assign(assignment)
    if isinstance(document.origin(("extends",)), str):
        raise document.error(("extends",), "Only the file itself can say what it extends.")
    _note_overrides(document, {"starts": starts, "repeats": repeats, "seed": seed})
    if seed is not None:
        document.assign(f"seed={seed}")
    document = expand_methods(validate(document), document)
    config = validate(document)
    for method in config.methods:
        method.name = method.name or method.method
        method.starts = starts or method.starts
        method.repeats = None if repeats else method.repeats
    config.repeats = repeats or config.repeats
    _check_task(config, document)
    cases = load_cases(config, document, path.parent)
    check_references(config, cases, document)
    maker = _CellMaker(config, document, tuple(allowed))
    cells = [cell for case in cases if case.dataset for cell in maker.cells(case)]
    folder = document.folder(("published",), path.parent)
    try:
        published = read_published(config.published, folder) if config.published else None
    except InputError as error:
        raise document.error(("published",), str(error)) from error
    return Plan(path.stem, config, document, cases, cells, published)


def _note_overrides(document: Document, flags: dict[str, int | None]) -> None:
    """Say so if a flag replaces a value that --set or --preset gave."""
    for key, value in flags.items():
        if value is None or not isinstance(data := document.data, dict):
            continue
        methods = data["methods"] if isinstance(data.get("methods"), list) else []
        places: list[Place] = [(key,)] * (key in data)
        places += [("methods", i, key) for i, m in enumerate(methods) if _has_key(m, key)]
        for origin in dict.fromkeys(map(document.origin, places)):
            if isinstance(origin, str):
                warnings.warn(f"--{key} {value} overrides the {key} of {origin}.", Notice, 1)


def _has_key(item: object, key: str) -> bool:
    return isinstance(item, dict) and key in item


def _optional_scores(config: Config) -> tuple[str, ...]:
    """The scores that are computed only because a table, a chart or a claim names them."""
    parts = [config.metrics, *(chart.metrics or [] for chart in config.charts)]
    parts += [claim.metrics for claim in config.claims]
    return tuple(key for key in OPTIONAL_SCORES if any(key in part for part in parts))


def _check_task(config: Config, document: Document) -> None:
    try:
        defaults = find_task(config.task).defaults
    except InputError as error:
        raise document.error(("task",), str(error)) from error
    for key, value in config.task_settings.items():
        try:
            default = defaults[checks.one_of("task setting", key, defaults)]
            (checks.flag if isinstance(default, bool) else checks.whole_number)(key, value)
        except InputError as error:
            raise document.error(("task_settings", key), str(error)) from error
    config.task_settings = defaults | config.task_settings


class _CellMaker:
    def __init__(self, config: Config, document: Document, allowed: tuple[str, ...]) -> None:
        self._config, self._document, self._allowed = config, document, allowed
        self._finder, self._code = CodeFinder(allowed), dict[str, Code]()

    def cells(self, case: LoadedCase) -> Iterator[Cell]:
        config = self._config
        self._check_data(case)
        _target(config, self._document, case)
        for index, method in enumerate(config.methods):
            if method.groups is not None and case.group not in method.groups:
                continue
            name, recipe = str(method.name), self._recipe(case, index)
            starts = _starts(config, self._document, case, index)
            if recipe.method not in self._code:
                self._code[recipe.method] = code_of(recipe, self._finder)
            for repeat, draw in enumerate(case.draws[: method.repeats or config.repeats]):
                yield Cell(
                    case=case.name,
                    method=name,
                    recipe=recipe,
                    dataset=draw.dataset,
                    starts=starts,
                    seed=cell_seed(config.seed, case.name, name, repeat),
                    place=("methods", index),
                    repeat=repeat,
                    settings=settings_digest(config.seed, recipe),
                    data=draw.digest,
                    code=self._code[recipe.method],
                )

    def _check_data(self, case: LoadedCase) -> None:
        name, dataset = self._config.task, case.draws[0].dataset
        needs = find_task(name).needs
        for key in needs:
            if key not in dataset.extras and getattr(dataset, key, None) is None:
                raise self._document.error(case.place, f"The {name} task needs data with {key}.")
        if "image" in dataset.extras and "image" not in needs:
            raise self._document.error(case.place, "An image needs `task: outline`.")

    def _recipe(self, case: LoadedCase, index: int) -> Recipe:
        config, method, place = self._config, self._config.methods[index], ("methods", index)
        settings = filled(method.settings, case.values, self._document, (*place, "settings"))
        count = method.parameters_per_cluster
        recipe = Recipe(
            config.task,
            method.method,
            settings,
            config.task_settings,
            count,
            self._allowed,
            _optional_scores(config),
        )
        try:
            if "." not in method.method and (taken := _RUNNER_SETTINGS & set(settings)):
                name = min(taken)
                advice = "Use `starts`, `seed` and --jobs."
                raise SettingError(f"The runner sets {name}. {advice}", name)
            find_task(config.task).check(recipe)
        except InputError as error:
            key = ("settings", error.key or "") if isinstance(error, SettingError) else ("method",)
            raise self._document.error((*place, *key), str(error)) from error
        return recipe


def _starts(config: Config, document: Document, case: LoadedCase, index: int) -> int:
    own = config.methods[index].starts
    place: Place = ("starts",) if own is None else ("methods", index, "starts")
    starts = filled(config.starts if own is None else own, case.values, document, place)
    try:
        return checks.whole_number("starts", starts, most=MAX_STARTS)
    except InputError as error:
        raise document.error(place, str(error)) from error


def _target(config: Config, document: Document, case: LoadedCase) -> float | None:
    place = ("target", "cost")
    cost = filled(config.target.cost if config.target else None, case.values, document, place)
    if cost is not None and type(cost) not in (int, float):
        raise document.error(place, f"cost must be a number, not {cost!r:.60}.")
    return cost
