"""What the names of columns say about their axes: x, y and z, or longitude and latitude."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

AXES = ("x", "y", "z")

_BRACKETED = re.compile(r"[(\[]([^)\]]*)[)\]]")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_UNIT = re.compile(r"[pnuµμmck]?m|px|pix|pixels?|microns?|met(er|re)s?|ft|deg|degrees?|dd")
# Words that leave a column a place. With any other, as in "sigma x", it is something else.
_PLACE = re.compile(
    r"pos|position|coord(inate)?s?|cent(er|re|roid)|loc|location|point|c|cartesian|"
    r"gps|geo|decimal|wgs|84"
)
_AXIS_OF_WORD = {
    **{word: axis for axis in AXES for word in (axis, f"{axis}c", f"{axis}pos", f"pos{axis}")},
    **dict.fromkeys(("lon", "lng", "long", "longitude"), "longitude"),
    **dict.fromkeys(("lat", "latitude"), "latitude"),
}


class AxisName(NamedTuple):
    """Columns that belong together have the same ``stem``, which is the rest of their names."""

    axis: str
    stem: str
    unit: str


def parse_axis(name: str) -> AxisName | None:
    """Read a column's name as a coordinate, if it plainly is one.

    >>> parse_axis("Position X [nm]")
    AxisName(axis='x', stem='position', unit='nm')
    >>> parse_axis("sigma_x") is None
    True
    """
    units = _BRACKETED.findall(name)
    parts = re.split(r"[./]", _BRACKETED.sub("", name).strip(". "))
    if len(parts) > 1 and _UNIT.fullmatch(parts[-1].strip()):  # As in "x / mm", and R's "x..mm.".
        units.append(parts.pop().strip())
    *path, last = [part for part in parts if part] or [""]
    words = [word.lower() for word in _WORD.findall(last)]
    units += filter(_UNIT.fullmatch, words)
    rest = [word for word in words if word not in _AXIS_OF_WORD and not _UNIT.fullmatch(word)]
    axes = [_AXIS_OF_WORD[word] for word in words if word in _AXIS_OF_WORD]
    if len(axes) != 1 or not all(map(_PLACE.fullmatch, rest)):
        return None
    spelling = [word.replace(axes[0], "") for word in words if word[:1] in AXES or "pos" in word]
    stem = dict.fromkeys(w for w in (*path, *rest, *spelling) if w and not _UNIT.fullmatch(w))
    return AxisName(axes[0], " ".join(stem), " ".join(units))


def has_coordinates(names: Iterable[str]) -> bool:
    """Whether x and y, or longitude and latitude, are among these names."""
    axes = {found.axis for found in map(parse_axis, names) if found}
    return {"x", "y"} <= axes or {"longitude", "latitude"} <= axes


def axis_letters(names: Sequence[str] | None, n_features: int) -> list[str]:
    """Name each column's axis. One that is called x, y or z keeps that name.

    >>> axis_letters(["x", "z"], 2), axis_letters(["time", "x"], 2), axis_letters(None, 4)
    (['x', 'z'], ['y', 'x'], ['1', '2', '3', '4'])
    """
    if n_features > len(AXES):
        return [str(number) for number in range(1, n_features + 1)]
    parsed = [parse_axis(name) for name in ([""] * n_features if names is None else names)]
    own = [found.axis if found and found.axis in AXES else None for found in parsed]
    own = [axis if own.count(axis) == 1 else None for axis in own]
    spare = (axis for axis in AXES if axis not in own)
    return [axis or next(spare) for axis in own]
