"""The tables and charts that a run leaves in its folder."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cecx.errors import InputError
from cecx.experiments.results import Results
from cecx.report.charts import Chart, draw_charts
from cecx.report.tables import format_effort, format_tables
from cecx.support.outputs import LEDGER, ForeignFileError, OutputFolder, write_atomically

#: The ledger's lines for the tables that are worth committing. The whole ledger also covers last
#: digits, which differ between machines, and so it stays out of version control.
SHARED_LEDGER = ".cecx-tables"
#: The same for the PNG charts. They change with matplotlib's version, so they are listed apart.
CHART_LEDGER = ".cecx-charts"
_SHARED = {
    SHARED_LEDGER: ("table.md", "table-published.md", "table-wide.md"),
    CHART_LEDGER: ("charts/*.png",),
}
_TABLE_FORMATS = {"markdown": "md", "latex": "tex", "csv": "csv"}
_CHARTS = "charts"

#: A file that was written, or the refusal to replace one that is not cecx's own.
Written = list[Path | ForeignFileError]


def write_tables(results: Results) -> Written:
    """Write the tables. A file that is not cecx's own is left, and its refusal is returned."""
    kinds: dict[str, dict[str, bool]] = {"table": {}}
    if any(chart["kind"] == "starts" for chart in results.config["charts"]):
        kinds["table-by-starts"] = {"by_starts": True}
        kinds["table-wide"] = {"wide": True}
    if results.plan["published"]:
        kinds["table-published"] = {"published": True}
    texts = {
        f"{stem}.{suffix}": format_tables(results, name, **options)
        for stem, options in kinds.items()
        for name, suffix in _TABLE_FORMATS.items()
    }
    if results.n_repeats > 1:
        texts["table-by-repeat.csv"] = format_tables(results, "csv", by_repeat=True)
    for name, suffix in _TABLE_FORMATS.items() if "target" in results.config else ():
        with suppress(InputError):  # Results kept from 0.1.0 have no cost for each start.
            texts[f"table-effort.{suffix}"] = format_effort(results, name)
    with _sharing(results.folder, SHARED_LEDGER):
        return _replace(results.folder, {n: text.encode() for n, text in texts.items()}, "table*")


def write_charts(results: Results, file_format: str = "png", jobs: int = 1) -> Written:
    """Write the config's charts, on up to ``jobs`` cores, and delete any that it no longer has."""
    files = _files(draw_charts(results, file_format, jobs))
    with _sharing(results.folder, CHART_LEDGER):
        return _replace(results.folder, files, f"{_CHARTS}/*.{file_format}")


def add_charts(folder: Path, charts: Iterable[Chart]) -> Written:
    """Write further charts. The next run deletes them, since it may outdate them."""
    return _replace(folder, _files(charts), None)


def remove_stale(folder: Path) -> None:
    """Delete cecx's own tables and charts. A run does not: it replaces them when it is done."""
    _replace(folder, {}, "table*")
    _replace(folder, {}, f"{_CHARTS}/*")


def _files(charts: Iterable[Chart]) -> dict[str, bytes]:
    return {f"{_CHARTS}/{chart.file_name}": chart.content for chart in charts}


def _replace(folder: Path, files: dict[str, bytes], pattern: str | None) -> Written:
    """Write the files, and delete any others of cecx's own that match the pattern."""
    output, outcomes = OutputFolder(folder), Written()
    for name, content in files.items():
        try:
            outcomes.append(output.write(name, content))
        except ForeignFileError as refusal:
            outcomes.append(refusal)
    for name in output.names() if pattern else ():
        if name not in files and Path("/", name).match(f"/{pattern}"):
            output.remove(name)
    output.compact()
    return outcomes


@contextmanager
def _sharing(folder: Path, ledger: str) -> Iterator[None]:
    """Recognise the files that a clone or a pull has brought, and afterwards list them anew."""

    def shared(name: str) -> list[str]:
        paths = {line: Path("/", line.partition(" ")[2]) for line in _lines(folder / name)}
        patterns = [f"/{pattern}" for pattern in _SHARED[ledger]]
        return sorted(
            (x for x in paths if any(map(paths[x].match, patterns))), key=paths.__getitem__
        )

    known = _lines(folder / LEDGER)
    if new := [line for line in shared(ledger) if line not in known]:
        write_atomically(folder / LEDGER, "".join(f"{line}\n" for line in [*known, *new]))
    yield
    if (lines := shared(LEDGER)) != _lines(folder / ledger):
        write_atomically(folder / ledger, "".join(f"{line}\n" for line in lines))


def _lines(path: Path) -> list[str]:
    return path.read_text("utf-8", "replace").splitlines() if path.is_file() else []
