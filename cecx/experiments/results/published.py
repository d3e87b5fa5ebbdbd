"""A paper's own figures, from a CSV file with a column for each metric."""

import csv
from pathlib import Path

from cecx.data.text import read_text
from cecx.errors import InputError, unknown_name
from cecx.experiments.results.columns import METRICS
from cecx.experiments.results.records import Published
from cecx.support.bundled import bundled


def read_published(name: str, folder: Path) -> Published:
    """Read a shipped table by its name, or a file relative to ``folder``.

    Lines that begin with "# source:" and "# note:" say where the figures are from.
    """
    shipped = {path.stem: path for path in (bundled("datasets") / "published").glob("*.csv")}
    path = shipped.get(name, folder / name)
    if not path.is_file():
        raise InputError(unknown_name("file of published values,", name, shipped))
    lines = read_text(path).split("\n")
    remarks = dict(line[1:].strip().partition(":")[::2] for line in lines if line.startswith("#"))
    try:
        rows = [
            {"case": row["case"], "method": row["method"], "starts": int(row.get("starts") or 0)}
            | {key: float(row[key]) for key in METRICS if row.get(key)}
            for row in csv.DictReader(line for line in lines if not line.startswith("#"))
        ]
    except (KeyError, ValueError, csv.Error) as error:
        raise InputError(
            f"{path} needs the columns case and method, and numbers: {error}"
        ) from error
    source, note = (remarks.get(key, "").strip() for key in ("source", "note"))
    return {"source": source, "note": note, "rows": rows}
