"""The keys of an experiment's config. docs/configs.md describes each of them."""

from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from cecx.errors import InputError, unknown_name
from cecx.experiments.config.document import Document, Place
from cecx.experiments.results.reading import TOLERANCE
from cecx.support.bundled import bundled

#: A start's number fills the low 32 bits of its seed.
MAX_STARTS = 2**32
#: Every draw is held in memory, and an interval narrows little past this.
MAX_REPEATS = 1000


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _not_a_flag(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
Names = Annotated[list[str], BeforeValidator(_listed)]
Seed = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(_not_a_flag)]
Starts = Annotated[int, Field(ge=1, le=MAX_STARTS), BeforeValidator(_not_a_flag)]
Repeats = Annotated[int, Field(ge=1, le=MAX_REPEATS), BeforeValidator(_not_a_flag)]
Settings = Annotated[dict[str, Any], BeforeValidator(lambda value: value or {})]

Sweep = dict[str, Annotated[list[Any], Field(min_length=1)]]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


class Case(_Section):
    """Data, from one of ``generator``, ``data`` and ``file``."""

    name: Name
    generator: str | None = None
    data: str | None = None
    file: str | None = None
    settings: Settings = {}
    seed: Seed | None = None
    values: Settings = {}
    sweep: Sweep = {}
    group: str = ""
    shuffle: bool = False
    truth_file: str | None = None
    scale: Literal["standard", "range"] | None = None


class Method(_Section):
    method: str
    name: Name | None = None
    settings: Settings = {}
    starts: Any = None  # A number or a $value, which each case fills in and checks.
    repeats: Repeats | None = None
    groups: Names | None = None
    parameters_per_cluster: Annotated[int, Field(ge=1)] | None = None
    sweep: Sweep = {}


class Chart(_Section):
    kind: Literal[
        "starts", "pictures", "lines", "bars", "iterations", "windows", "traces", "outlines",
        "densities", "effort", "ranks", "findings",
    ]  # fmt: skip
    metrics: Names | None = None
    against: str | None = None
    log: bool = False
    iterations: list[Annotated[int, Field(ge=0)]] | None = None
    cases: Names | None = None
    methods: Names | None = None
    figure: str = ""
    published: bool = False


class Claim(_Section):
    claim: str
    method: str
    metrics: Names
    beats: Names = []
    at_least: float | None = None
    at_most: float | None = None
    margin: float = 0.0
    cases: Names | None = None
    rival_cases: Names | None = None
    starts: Starts | None = None
    holds_in: Literal["all", "most"] = "all"
    over_repeats: Literal["most", "all", "mean"] = "most"
    verdict: Literal["holds", "fails", "contradicted", "not reproduced"] = "holds"
    reason: str = ""
    section: str = ""


class Target(_Section):
    """The cost that a start must reach: by default, the lowest that the ``methods`` find."""

    cost: Any = None  # A number or a $value.
    tolerance: Annotated[float, Field(ge=0)] = TOLERANCE
    methods: Names | None = None


class Config(_Section):
    extends: str | None = None
    title: str = ""
    paper: str = ""
    table: str = ""
    table_by_starts: str = ""
    notes: Names = []
    task: str = "clustering"
    task_settings: Settings = {}
    seed: Seed = 0
    starts: Any = 16
    repeats: Repeats = 1
    target: Target | None = None
    presets: dict[str, Settings] = {}
    cases: Annotated[list[Case], Field(min_length=1)]
    methods: Annotated[list[Method], Field(min_length=1)]
    metrics: Annotated[Names, Field(min_length=1)] = ["mle", "bic", "aic", "rand", "jaccard"]
    charts: list[Chart] = [Chart(kind="starts"), Chart(kind="pictures")]
    published: str | None = None
    claims: list[Claim] = []


def shipped_configs() -> dict[str, Path]:
    folder = bundled("configs")
    return {
        file.relative_to(folder).with_suffix("").as_posix(): file for file in folder.rglob("*.yaml")
    }


def find_config(name: str) -> Path:
    """Find a config by its path, or a shipped one by its name."""
    if (path := Path(name)).exists() and not path.is_dir():
        return path
    shipped = shipped_configs()
    if (key := name.removesuffix(".yaml")) in shipped:
        return shipped[key]
    if path.is_dir():
        raise InputError(f"{name} is a folder, not a config.")
    raise InputError(
        f"There is no file {name}. {unknown_name('shipped config', path.stem, shipped)}"
    )


def validate(document: Document) -> Config:
    """Check the keys and types, and point at the first that is wrong."""
    if not isinstance(document.data, dict):
        raise document.error((), "A config needs the keys `cases` and `methods`.")
    try:
        return Config.model_validate(document.data)
    except ValidationError as error:
        # A misspelt key also leaves the right one missing, and the spelling is the cause.
        problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        place, kind = problem["loc"], problem["type"]
        key = next(part for part in reversed(place) if isinstance(part, str))
        if kind == "extra_forbidden":
            message = unknown_name("key", key, _section_at(place[:-1]).model_fields)
        elif kind == "missing":
            message = f"The key {key!r} is missing."
        elif kind == "model_type":
            subject = key if key == place[-1] else f"Each item of {key}"
            message = f"{subject} must be a mapping of keys to values."
        else:
            message = f"{key}: {problem['msg']}, not {problem['input']!r:.60}."
        raise document.error(place, message) from error


def _section_at(place: Place) -> type[BaseModel]:
    return get_args(Config.model_fields[str(place[0])].annotation)[0] if place else Config
