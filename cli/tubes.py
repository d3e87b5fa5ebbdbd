"""cecx tubes"""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from .batch import Batch, Item, batch_options, files_argument, workers
from .common import FOLDER, SEED, reader_options, say

if TYPE_CHECKING:
    from cecx.data.reading import ReadOptions
    from cecx.data.reading.clouds import PointCloud
    from cecx.estimators.tube_finder import TubeFinder
    from cecx.report.tube_tables import TubeListing

_TABLES = ("tubes.csv", "sections.csv", "tubes.json")
# A scan's own outputs, each with the library that it needs beyond cecx's core.
_OWN_FILES = {"map.png": None, "taper.png": None, "points.laz": "laspy", "sections.dxf": "ezdxf"}
# What is taken from a folder. A file that is named may end in anything.
_SUFFIXES = (
    ".las", ".laz", ".e57", ".pcd", ".ptx", ".ply", ".pts", ".xyz", ".csv", ".tsv", ".txt", ".npy",
    ".npz", ".parquet", ".gz",
)  # fmt: skip


@click.command("tubes")
@files_argument
@click.option("--ground", is_flag=True, help="Find the terrain, and measure heights from it.")
@click.option(
    "--axis",
    type=click.Choice(["x", "y", "z"]),
    default="z",
    show_default=True,
    help="What the tubes run along, within 60 degrees. With --ground it points up.",
)
@click.option(
    "--at",
    type=float,
    metavar="HEIGHT",
    help="Where to take each diameter: above the ground, or else along the axis.  "
    "[default: the tube's middle]",
)
@click.option(
    "--step", type=float, metavar="S", help="Between sections.  [default: about a diameter]"
)
@click.option(
    "--shape",
    type=click.Choice(["auto", "circle", "ellipse", "curve"]),
    default="auto",
    show_default=True,
    help="With auto, sections are circles unless they are plainly not.",
)
@click.option("--radius", type=(float, float), metavar="MIN MAX", help="Bounds on the radius.")
@click.option(
    "--min-probability",
    type=float,
    default=0.5,
    show_default=True,
    metavar="P",
    help="Leave out the tubes that are less sure than this.",
)
@click.option("--seed", type=SEED, default=0, show_default=True, help="The random seed.")
@click.option("--out", type=FOLDER, help="Write the tables, a map, a taper chart, LAZ and DXF.")
@click.option("--json", "as_json", is_flag=True, help="Print the tubes, with sections, as JSON.")
@batch_options
@reader_options
def command(
    files: tuple[Path, ...],
    seed: int,
    out: Path | None,
    as_json: bool,
    jobs: int | None,
    backend: str,
    **given: Any,
) -> None:
    """Find and measure the stems, pipes, poles and tunnels in a scan.

    FILES are scans or tables of x, y and z, or folders of them. For a forest plot, give --ground
    --at 1.3. On one large scan, --jobs gives the workers for its tiles.
    """
    from cecx.data.reading import ReadOptions
    from cecx.estimators.tube_finder import TubeFinder
    from cecx.report.tube_tables import sections_csv, tubes_csv, tubes_json, tubes_text
    from cecx.support.outputs import OutputFolder

    keys = ("ground", "axis", "at", "step", "shape", "radius", "min_probability")
    finder = TubeFinder(**{key: given.pop(key) for key in keys}, random_state=seed)
    finder.check_settings()
    options, batch = ReadOptions(**given), Batch(files, _SUFFIXES)
    finder.set_params(**({"n_jobs": jobs or -1} if batch.is_single else {"verbose": False}))

    def place(item: Item, name: str) -> str:
        return name if batch.is_single else f"{item.stem}.{name}"

    own = _writable() if out else []
    if folder := OutputFolder(out) if out else None:
        folder.prepare(*_TABLES, *(place(item, name) for item in batch.items for name in own))
    listings = []
    work = partial(_survey, finder=finder, options=options, outputs=own, backend=backend)
    for item, (listing, contents) in batch.run(work, jobs, backend):
        listings.append(listing if batch.is_single else listing._replace(file=item.name))
        if not listing.tubes:
            say(f"Note: {item.path} shows no tube along {finder.axis}. {_advice(finder)}")
        for name, content in zip(own, contents, strict=True):
            assert folder
            folder.write(place(item, name), content)

    failed = {} if batch.is_single else {"failed": list(map(str, batch.failures))}
    text = json.dumps({"tubes": tubes_json(listings), **failed}) + "\n" if as_json or out else ""
    if folder and listings:
        folder.write_all(_TABLES, tubes_csv(listings), sections_csv(listings), text)
    click.echo(text if as_json else tubes_text(listings, _where(finder)), nl=False)
    if folder and listings:
        names = [*_TABLES, *(name if batch.is_single else f"*.{name}" for name in own)]
        say(f"Wrote {', '.join(names)} to {out}.")
    batch.finish()


def _writable() -> list[str]:
    from cecx.errors import MissingExtraError, import_extra

    names = []
    for name, library in _OWN_FILES.items():
        try:
            if library:
                import_extra(library, "scans")
            names.append(name)
        except MissingExtraError as error:
            say(f"Note: {name} is not written. {error}")
    return names


def _where(finder: TubeFinder) -> str:
    if finder.at is None:
        return "at each tube's middle"
    return (
        f"{finder.at:g} above the ground" if finder.ground else f"at {finder.axis} = {finder.at:g}"
    )


def _advice(finder: TubeFinder) -> str:
    return (
        "For lying pipes, or a scan with y up, give --axis."
        if finder.axis == "z"
        else "Check --axis."
    )


def _survey(
    path: Path, finder: TubeFinder, options: ReadOptions, outputs: Sequence[str], backend: str
) -> tuple[TubeListing, list[str | bytes]]:
    from joblib import effective_n_jobs
    from sklearn.base import clone

    from cecx.data.reading.clouds import read_cloud
    from cecx.data.reading.options import notify
    from cecx.report.tube_tables import TubeListing
    from cecx.tubes.tiling import count_tiles

    cloud, finder = read_cloud(path, options), clone(finder)
    if finder.ground and cloud.is_ground is not None:
        notify(f"{path}: the terrain is laid through the points that are classed as ground.")
    size = min(effective_n_jobs(finder.n_jobs), count_tiles(len(cloud.points)))
    with workers(backend, size) if size > 1 else nullcontext():
        finder.fit(cloud.points, is_ground=cloud.is_ground)
    listing = TubeListing([tube.describe() for tube in finder.tubes_], len(cloud.points))
    return listing, [_content(name, finder, cloud, path) for name in outputs]


def _content(name: str, finder: TubeFinder, cloud: PointCloud, path: Path) -> str | bytes:
    from cecx.report.style import render, styled
    from cecx.report.tube_drawing import map_figure, taper_figure
    from cecx.report.tube_exports import labelled_laz, sections_dxf

    if name == "points.laz":
        return labelled_laz(finder, cloud, path)
    if name == "sections.dxf":
        return sections_dxf(finder.tubes_)
    with styled():
        figure = map_figure(finder, cloud.points) if name == "map.png" else taper_figure(finder)
        return render(figure, "png")
