"""YAML to plain values that remember their lines, within limits on size, depth and aliases."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from cecx.data.text import read_text
from cecx.errors import InputError, unknown_name

# Each is about a hundred times what the largest shipped config needs, or five times its depth.
MAX_BYTES = 250_000
MAX_DEPTH = 20
MAX_VALUES = 100_000

#: The keys and list indices that lead to a value.
Place = tuple[str | int, ...]

# These hold text even where it looks like a number or a flag, such as a case named 007 or "no".
_TEXT_KEYS = {
    "name", "title", "text", "claim", "reason", "file", "group", "truth", "sheet", "truth_file",
    "extends", "section",
}  # fmt: skip
_WORDS: dict[str, Any] = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **dict.fromkeys(("null", "~", "")),
}
_WHOLE = re.compile(r"[-+]?\d+(_\d{3})*", re.ASCII)
_REAL = re.compile(r"[-+]?(\d+(_\d{3})*\.?\d*|\.\d+)(?P<exponent>[eE][-+]?\d+)?", re.ASCII)


class Inherited(NamedTuple):
    """A line of a config that this one extends."""

    path: Path
    line: int

    def __str__(self) -> str:
        return f"line {self.line} of {self.path}"


@dataclass
class Document:
    """A YAML file's values, and the line of each, or else the option that set it."""

    source: str
    data: Any
    origins: dict[Place, int | str | Inherited]

    @classmethod
    def read(cls, path: Path) -> "Document":
        if path.is_file() and path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than a config's limit of {MAX_BYTES:,} bytes.")
        return cls.parse(read_text(path).replace("\u00a0", " "), str(path))

    @classmethod
    def parse(cls, text: str, source: str) -> "Document":
        document = cls(source, None, {})
        try:
            _check_depth(text, source)
            root = yaml.compose(text, yaml.SafeLoader)
        except yaml.YAMLError as error:
            raise InputError(_syntax_message(error, text, source)) from error
        if root is not None:
            document.origins[()] = root.start_mark.line + 1
            document.data = _Converter(document).convert(root, ())
        return document

    def error(self, place: Place, message: str) -> InputError:
        """Make an error that points at the value, or at the nearest one that encloses it."""
        origin = self.origin(place)
        where = f"line {origin}" if isinstance(origin, int) else origin
        return InputError(f"{self.source}, {where}: {message}")

    def origin(self, place: Place) -> int | str | Inherited:
        """Say where the value comes from, or else the nearest one that encloses it."""
        known = (self.origins.get(place[:size]) for size in range(len(place), -1, -1))
        return next(filter(None, known), 1)

    def folder(self, place: Place, own: Path) -> Path:
        """Return the folder that a path is relative to: that of the config which names it."""
        origin = self.origin(place)
        return origin.path.parent if isinstance(origin, Inherited) else own

    def copy_origins(self, other: "Document", old: Place, new: Place) -> None:
        """Record that the value at ``new`` is the one at ``old`` in another document."""
        self._forget(new)
        inside = {p: o for p, o in other.origins.items() if p[: len(old)] == old}
        self.origins |= {(*new, *p[len(old) :]): o for p, o in inside.items()}
        self.origins[new] = other.origin(old)

    def _forget(self, place: Place) -> None:
        self.origins = {p: o for p, o in self.origins.items() if p[: len(place)] != place}

    def assign(self, assignment: str) -> None:
        """Apply ``--set a.b.c=VALUE``. A list's item is named by its name, its index, or *."""
        path, value = parse_assignment(assignment)
        self.set(path, value, f"--set {assignment}")

    def set(self, path: str, value: Any, origin: str) -> None:
        self._assign(self.data, (), path, value, origin)

    def _assign(self, parent: Any, place: Place, path: str, value: Any, origin: str) -> None:
        head, _, rest = path.partition(".")
        keys: list[Any] = [head]
        if isinstance(parent, list):
            names = list(map(item_name, parent))
            head = next((str(n) for n in names if n and f"{path}.".startswith(f"{n}.")), head)
            rest = path[len(head) + 1 :]
            keys = [i for i, name in enumerate(names) if head in (name, "*")]
            keys = keys or [i for i in range(len(names)) if head == str(i)]
            if not keys:
                raise InputError(f"{origin}: {unknown_name('item', head, map(str, names))}")
        elif not isinstance(parent, dict):
            raise InputError(f"{origin}: there is nothing named {head!r} to set there.")
        for key in keys:
            if rest and (isinstance(parent, list) or key in parent):
                self._assign(parent[key], (*place, key), rest, value, origin)
                continue
            inside = (*place, key)
            self._forget(inside)
            parent[key], self.origins[inside] = {} if rest else value, origin
            if rest:
                self._assign(parent[key], inside, rest, value, origin)


def item_name(item: Any) -> str | None:
    """Return the name of a case or a method, as a config gives it."""
    name = item.get("name", item.get("method")) if isinstance(item, dict) else None
    return name if isinstance(name, str) else None


def parse_assignment(assignment: str) -> tuple[str, Any]:
    """Split KEY=VALUE, and read the value as YAML."""
    key, equals, text = assignment.partition("=")
    if not key.strip() or not equals:
        raise InputError(f"--set takes KEY=VALUE, not {assignment!r}.")
    if key.strip().rpartition(".")[2] in _TEXT_KEYS:
        return key.strip(), text
    return key.strip(), Document.parse(text, f"--set {key}").data


class _Converter:
    def __init__(self, document: Document) -> None:
        self._document, self._count = document, 0

    def convert(self, node: yaml.Node, place: Place) -> Any:
        self._spend(place, len(place))
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            raise self._document.error(place, f"The tag {node.tag} is not allowed.")
        if isinstance(node, yaml.ScalarNode):
            if place and (place[-1] in _TEXT_KEYS or "columns" in place[-2:]):
                return node.value
            value = _scalar(node.value)
            # Quotes make a word text, but a setting's number stays a number.
            is_number = "settings" in place and type(value) in (int, float)
            return node.value if node.style and not is_number else value
        if isinstance(node, yaml.SequenceNode):
            return [self._child(item, item, (*place, i)) for i, item in enumerate(node.value)]
        pairs = self._pairs(node, place, len(place))
        return {key: self._child(*pair, (*place, key)) for key, pair in pairs.items()}

    def _child(self, marker: yaml.Node, node: yaml.Node, place: Place) -> Any:
        self._document.origins[place] = marker.start_mark.line + 1
        return self.convert(node, place)

    def _pairs(self, node: yaml.Node, place: Place, depth: int) -> dict[str, tuple[Any, Any]]:
        """A mapping's own keys, over those that it merges in with <<."""
        if not isinstance(node, yaml.MappingNode):
            raise self._document.error(place, "<< can merge only mappings.")
        merged: dict[str, tuple[Any, Any]] = {}
        own: dict[str, tuple[Any, Any]] = {}
        for key, value in node.value:
            self._spend(place, depth)
            where = f"{self._document.source}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{where}: a key must be a plain name.")
            if key.value in own:
                first = own[key.value][0].start_mark.line + 1
                raise InputError(
                    f"{where}: the key {key.value!r} is given twice, first on line {first}."
                )
            if key.value != "<<":
                own[key.value] = key, value
                continue
            for part in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                self._spend(place, depth)
                merged = self._pairs(part, place, depth + 1) | merged
        return merged | own

    def _spend(self, place: Place, depth: int) -> None:
        self._count += 1
        if self._count > MAX_VALUES or depth > MAX_DEPTH:
            limit = f"{MAX_DEPTH} levels" if depth > MAX_DEPTH else f"{MAX_VALUES:,} values"
            raise self._document.error(
                place, f"With its aliases, the config is past the limit of {limit}."
            )


def _scalar(text: str) -> Any:
    """Read numbers as people mean them: 1e-5 is a number, and 010 is ten."""
    plain = text.replace("−", "-").strip()
    if _WHOLE.fullmatch(plain) and len(plain) < 100:
        return int(plain)
    if match := _REAL.fullmatch(plain):
        number = float(plain)
        is_count = match["exponent"] and number.is_integer() and 1 < abs(number) < 1e15
        return int(number) if is_count else number
    return _WORDS.get(plain.lower(), text)


def _check_depth(text: str, source: str) -> None:
    """The parser's events need no recursion, unlike building the tree."""
    depth = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            line = getattr(event.start_mark, "line", 0) + 1
            raise InputError(
                f"{source}, line {line}: nesting is past the limit of {MAX_DEPTH} levels."
            )


def _syntax_message(error: yaml.YAMLError, text: str, source: str) -> str:
    mark = getattr(error, "problem_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    problem = getattr(error, "problem", None) or getattr(error, "reason", error)
    hint = " Indent with spaces, not tabs." if "\\t" in str(problem) else ""
    if (context := getattr(error, "context_mark", None)) and context.line + 1 != line:
        hint += f" The part that it is in begins on line {context.line + 1}."
    return f"{source}, line {line}: this is not valid YAML ({problem}).{hint}"
