"""Measurements as flat rows, with one column for each number."""

from collections.abc import Mapping, Sequence

from cecx.support.axes import axis_letters

Row = dict[str, str | int | float | None]


def table_columns(n_features: int, names: Sequence[str] | None = None) -> list[str]:
    """The columns of a table of curves, which are the same whatever was found.

    Of the ``names`` of the points' columns, any that is x, y or z gives its axis that name.
    """
    axes = axis_letters(names, n_features)
    in_plane = ["area", "roundness", "major", "minor", "angle"]
    in_space = ["major", "minor", *(f"normal_{axis}" for axis in axes if n_features == 3)]
    return [
        *("label", "shape", "order", *(f"centre_{axis}" for axis in axes), "radius", "length"),
        *(in_plane if n_features == 2 else in_space),
        *("sigma", "coverage", "n_points", "evidence"),
        *(*(f"centre_se_{axis}" for axis in axes), "radius_se", "probability"),
    ]


def table_rows(
    descriptions: Sequence[Mapping[str, object]],
    n_features: int,
    names: Sequence[str] | None = None,
) -> list[Row]:
    """Flatten what ``FoundCurve.describe`` gives. What a shape lacks is None."""
    columns, rows = table_columns(n_features, names), []
    axes = [name.removeprefix("centre_se_") for name in columns if name.startswith("centre_se_")]
    for label, description in enumerate(descriptions):
        cells: dict[str, object] = {"label": label}
        for key, value in description.items():
            if isinstance(value, list):
                parts = ["major", "minor"] if key == "axes" else [f"{key}_{a}" for a in axes]
                cells |= zip(parts, value, strict=False)
            else:
                cells[key] = value
        rows.append({name: _cell(cells.get(name)) for name in columns})
    return rows


def _cell(value: object) -> str | int | float | None:
    return value if isinstance(value, str | int | float) else None
