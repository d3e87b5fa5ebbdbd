"""A config that ``extends`` another: its methods and cases are added, and its other keys win."""

import os
from pathlib import Path

from cecx.errors import InputError, unknown_name
from cecx.experiments.config.document import Document, Inherited, item_name
from cecx.experiments.config.schema import shipped_configs

# Far more than anyone can follow, and far fewer than Python's limit on recursion.
_MOST_ANCESTORS = 20
_BY_NAME, _BY_KEY = ("cases", "methods"), ("presets", "task_settings")


def read_config(path: Path, descendants: tuple[Path, ...] = ()) -> Document:
    """Read a config, together with all that it inherits."""
    own = Document.read(path)
    if not isinstance(own.data, dict) or own.data.get("extends") is None:
        return own
    lineage = (*descendants, path.resolve())
    parent_path = _find_parent(own, path.parent)
    if parent_path.resolve() in lineage:
        raise own.error(("extends",), f"{parent_path} extends itself, directly or not.")
    if len(lineage) > _MOST_ANCESTORS:
        raise own.error(("extends",), f"More than {_MOST_ANCESTORS} configs extend each other.")
    try:
        parent = read_config(parent_path, lineage)
    except InputError as error:
        raise own.error(("extends",), str(error)) from error
    if not isinstance(parent.data, dict):
        raise own.error(("extends",), f"{parent_path} is not a config.")
    return _merged(parent, own)


def _find_parent(document: Document, folder: Path) -> Path:
    name = document.data["extends"]
    if not isinstance(name, str) or "\0" in name:
        raise document.error(("extends",), "extends takes one shipped config's name, or a path.")
    if os.path.isfile(path := folder / os.path.expanduser(name)):
        return path
    if found := shipped_configs().get(name.removesuffix(".yaml")):
        return found
    hint = unknown_name("shipped config", Path(name).stem, shipped_configs())
    raise document.error(("extends",), f"There is no file {path}. {hint}")


def _merged(parent: Document, own: Document) -> Document:
    inherited = {
        place: Inherited(Path(parent.source), origin) if isinstance(origin, int) else origin
        for place, origin in parent.origins.items()
    }
    merged = Document(own.source, parent.data, inherited | {(): own.origins[()]})
    for key, value in own.data.items():
        old = merged.data.get(key)
        if key in _BY_NAME and isinstance(value, list) and isinstance(old, list):
            # Each inherited item is replaced at most once, so that a name given twice is noticed.
            places = {item_name(item): i for i, item in enumerate(old) if item_name(item)}
            for index, item in enumerate(value):
                if (place := places.pop(item_name(item), len(old))) == len(old):
                    old.append(item)
                old[place] = item
                merged.copy_origins(own, (key, index), (key, place))
        elif key in _BY_KEY and isinstance(value, dict) and isinstance(old, dict):
            old |= value
            for name in value:
                merged.copy_origins(own, (key, name), (key, name))
        else:
            merged.data[key] = value
            merged.copy_origins(own, (key,), (key,))
    return merged
