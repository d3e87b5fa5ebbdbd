"""A method with a ``sweep`` stands for one method at each point of its grid."""

from collections.abc import Mapping
from itertools import product
from math import prod
from string import Template
from typing import Any

from cecx.experiments.config.document import Document
from cecx.experiments.config.schema import Config, Method

#: Far more than a table can show. It stops a sweep that multiplies by mistake.
MAX_METHODS = 1000


def expand_methods(config: Config, document: Document) -> Document:
    """Return the document with each sweep of a method written out. Errors keep their lines."""
    if sum(prod(map(len, method.sweep.values())) for method in config.methods) > MAX_METHODS:
        raise document.error(("methods",), f"The methods are past the limit of {MAX_METHODS:,}.")
    methods: list[dict[str, Any]] = []
    expanded = Document(document.source, document.data | {"methods": methods}, {**document.origins})
    for index, (method, raw) in enumerate(
        zip(config.methods, document.data["methods"], strict=True)
    ):
        points = _grid(method, document, index) if method.sweep else [{}]
        for changes in points:
            expanded.copy_origins(document, ("methods", index), ("methods", len(methods)))
            methods.append(raw | changes)
    return expanded


def _grid(method: Method, document: Document, index: int) -> list[dict[str, Any]]:
    """Return the keys that differ from the method's own, for each combination of its values."""
    swept = method.model_dump(include={"method", "settings", "starts"})
    for key in method.sweep:
        if _substituted(swept, {key: None}) == swept:
            message = f"No setting uses ${key}. Write it in, as in settings: {{{key}: ${key}}}."
            raise document.error(("methods", index, "sweep", key), message)
    points: list[dict[str, Any]] = []
    for combination in product(*method.sweep.values()):
        values = dict(zip(method.sweep, combination, strict=True))
        changes = _substituted(swept, values)
        listed = (f"{key} = {value}" for key, value in values.items())
        plain = ", ".join([str(changes["method"]).rpartition(".")[2], *listed])
        name = Template(method.name).safe_substitute(values) if method.name else plain
        if any(name == point["name"] for point in points):
            key = next(iter(method.sweep))
            message = f"Two methods are named {name!r}. Put each swept value in it, as in ${key}."
            raise document.error(("methods", index, "name"), message)
        points.append(changes | {"name": name, "sweep": {}})
    return points


def _substituted(value: Any, values: Mapping[str, Any]) -> Any:
    """Replace these $values. Any others are left for each case to fill in."""
    if isinstance(value, dict):
        return {key: _substituted(item, values) for key, item in value.items()}
    if isinstance(value, list):
        return [_substituted(item, values) for item in value]
    is_reference = isinstance(value, str) and value.startswith("$")
    return values.get(value[1:], value) if is_reference else value
