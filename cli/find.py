"""cecx find"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import click

from .batch import Batch, Item, batch_options, files_argument
from .common import FOLDER, SEED, reader_options, say
from .pictures import PICTURE_FILES, first_suffixes, gather, image_options

if TYPE_CHECKING:
    from cecx.data.projection import LocalProjection
    from cecx.data.reading import ReadOptions
    from cecx.estimators.curve_finder import CurveFinder
    from cecx.report.curve_tables import Listing

_TABLES = ("curves.csv", "curves.json")
_OWN_FILES = ("points.csv", "model.json", "curves.png")
# What is taken from a folder. A file that is named may end in anything.
_SUFFIXES = (
    ".csv", ".tsv", ".txt", ".dat", ".xyz", ".pts", ".ply", ".las", ".laz", ".npy", ".npz", ".mat",
    ".xlsx", ".parquet", ".rda", ".rds", ".gz", ".bz2", ".xz", ".zip",
    ".e57", ".pcd", ".ptx", ".gpx", ".geojson", ".h5", ".hdf5",
)  # fmt: skip


class _Found(NamedTuple):
    """What one input gave: its curves, and the contents of its own outputs by name."""

    listing: Listing
    files: dict[str, str | bytes]


@click.command("find")
@files_argument
@click.option(
    "--shape",
    type=click.Choice(["auto", "circle", "ellipse", "curve"]),
    default="auto",
    show_default=True,
    help="With auto, each curve has the simplest shape that its points allow.",
)
@click.option(
    "--radius",
    type=(float, float),
    metavar="MIN MAX",
    help="Bounds on the radius, which is the length divided by 2 pi.",
)
@click.option("--noise", type=float, metavar="SIGMA", help="The scatter across a curve, if known.")
@click.option("--count", type=click.IntRange(1), metavar="N", help="How many curves, if known.")
@click.option(
    "--min-probability",
    type=click.FloatRange(0, 1),
    default=0.5,
    show_default=True,
    metavar="P",
    help="The least probability of a curve that is reported. --count overrides it.",
)
@click.option("--explain", is_flag=True, help="List and draw the near misses, with their reasons.")
@click.option(
    "--project/--no-project",
    default=True,
    help="Measure longitude and latitude in metres.  [default: project]",
)
@click.option("--seed", type=SEED, default=0, show_default=True, help="The random seed.")
@click.option("--out", type=FOLDER, help="Write the table, a picture, and the other outputs.")
@click.option("--json", "as_json", is_flag=True, help="Print the curves, with polygons, as JSON.")
@batch_options
@reader_options
@image_options
def command(
    files: tuple[Path, ...],
    shape: str,
    radius: tuple[float, float] | None,
    noise: float | None,
    count: int | None,
    min_probability: float,
    explain: bool,
    project: bool,
    seed: int,
    out: Path | None,
    as_json: bool,
    jobs: int | None,
    backend: str,
    **reading: Any,
) -> None:
    """Find and measure the circles, ellipses and free closed curves in points or an image.

    FILES are tables, scans or images, folders of them, or - for standard input. No count, size or
    unit is needed. On one table, --jobs gives threads, and the default is one.
    """
    from cecx.data.reading import ReadOptions
    from cecx.errors import InputError
    from cecx.estimators.curve_finder import CurveFinder
    from cecx.report.curve_tables import curves_csv, curves_json, curves_text, rejected_json
    from cecx.report.near_misses import best_near_miss, near_misses_text
    from cecx.support.outputs import OutputFolder

    finder = CurveFinder(shape, radius=radius, noise=noise, n_curves=count, random_state=seed)
    finder.set_params(min_probability=min_probability).check_settings()
    planes = {key: reading.pop(key) for key in ("channel", "frame", "series", "pixel_size")}
    options, batch = ReadOptions(**reading), _listed(files)
    is_image = partial(
        _is_image, has_planes=any(planes.values()), has_columns=options != ReadOptions()
    )
    are_images = [is_image(item.path) for item in batch.items]
    if not any(are_images) and any(planes.values()):
        raise InputError(
            "--channel, --frame, --series and --pixel-size are for images, and no file here is one."
        )
    if all(are_images) and options != ReadOptions():
        raise InputError("An image has no columns or rows to choose. It takes --channel.")
    if explain and any(are_images):
        say("Note: --explain lists the near misses in points, and not those in an image.")
    if batch.is_single:
        finder.set_params(n_jobs=jobs or 1)
    elif Path("-") in files:
        raise InputError("Standard input cannot be one of several files.")
    else:
        finder.set_params(verbose=False)  # The batch shows its own progress.
    if folder := OutputFolder(out) if out else None:
        outputs = [
            _place(batch, item, name)
            for item, is_picture in zip(batch.items, are_images, strict=True)
            for name in (PICTURE_FILES if is_picture else _OWN_FILES)
        ]
        folder.prepare(*_TABLES, *outputs)

    listings, names = [], dict.fromkeys(_TABLES)
    shared: dict[str, Any] = {"finder": finder, "with_files": bool(folder)}
    work = partial(
        _find,
        is_image=is_image,
        in_table=partial(
            _find_in_table, options=options, project=project, explain=explain, **shared
        ),
        in_image=partial(_find_in_image, planes=planes, **shared),
    )
    for item, (listing, contents) in batch.run(work, jobs, backend):
        listings.append(listing if batch.is_single else listing._replace(file=item.name))
        if not listing.curves and not batch.is_single:
            say(f"Note: no curve was found in {item.path}.")
        if not listing.curves and listing.rejected and not explain:
            say(f"Note: {best_near_miss(listing.rejected[0])}")
        for name, content in contents.items():
            assert folder
            folder.write(_place(batch, item, name), content)
            names[name if batch.is_single else f"*.{name}"] = None

    failed = {} if batch.is_single else {"failed": list(map(str, batch.failures))}
    rejected = {"rejected": rejected_json(listings)} if explain else {}
    text = (
        json.dumps({"curves": curves_json(listings), **rejected, **failed}) + "\n"
        if as_json or out
        else ""
    )
    if folder and listings:
        folder.write_all(_TABLES, curves_csv(listings), text)
    click.echo(text if as_json else curves_text(listings), nl=False)
    if explain and not as_json and not all(are_images):
        click.echo("\n" + near_misses_text(rejected["rejected"]), nl=False)
    if folder and listings:
        say(f"Wrote {', '.join(names)} to {out}.")
    batch.finish()


def _place(batch: Batch, item: Item, name: str) -> str:
    return name if batch.is_single else f"{item.stem}.{name}"


def _listed(files: tuple[Path, ...]) -> Batch:
    from cecx.data.reading.images import INSTRUMENT_SUFFIXES, SUFFIXES

    return Batch(files, first_suffixes(files, SUFFIXES, INSTRUMENT_SUFFIXES, _SUFFIXES))


def _is_image(path: Path, has_planes: bool, has_columns: bool) -> bool:
    """Go by the name too, so that a damaged image is refused as one.

    A plain array may be an image or a table. The options that were given then decide.
    """
    from cecx.data.reading import is_image
    from cecx.data.reading.images import SUFFIXES, UNSIGNED_SUFFIXES, array_content

    if content := array_content(path):
        return content != "table" and (has_planes or (content == "image" and not has_columns))
    return path.suffix.lower() in (*SUFFIXES, *UNSIGNED_SUFFIXES) or is_image(path)


def _find(
    path: Path,
    is_image: Callable[[Path], bool],
    in_table: Callable[[Path], _Found],
    in_image: Callable[[Path], _Found],
) -> _Found:
    return in_image(path) if is_image(path) else in_table(path)


def _find_in_image(
    path: Path, finder: CurveFinder, planes: dict[str, Any], with_files: bool
) -> _Found:
    from cecx.images.stacks import Selection, find_in_frames
    from cecx.report.curve_tables import Listing

    seed = cast(int, finder.random_state)
    frames = find_in_frames(path, Selection(**planes), finder.known(), seed)
    records, source, contents = gather(frames, with_files)
    return _Found(Listing(records, 2, source), dict(zip(PICTURE_FILES, contents, strict=False)))


def _find_in_table(
    path: Path,
    finder: CurveFinder,
    options: ReadOptions,
    project: bool,
    explain: bool,
    with_files: bool,
) -> _Found:
    import numpy as np
    from joblib import cpu_count
    from sklearn.base import clone

    from cecx.data.reading.coordinates import read_coordinates
    from cecx.estimators.base import NamedRows
    from cecx.experiments.running.compiling import compile_side_by_side
    from cecx.finding.warming import warming_tasks
    from cecx.report.curve_tables import Listing, curve_records, points_csv
    from cecx.report.near_misses import near_miss_records
    from cecx.storage import model_text

    dataset, kept, projection, degrees = read_coordinates(path, options, project)
    points, columns = dataset.points, dataset.columns
    compile_side_by_side(warming_tasks(finder.known().shape), cpu_count())
    finder = clone(finder).fit(NamedRows(points, columns) if columns else points)
    source = f"{len(points):,} points ({', '.join(columns or [f'{points.shape[1]} columns'])})"
    records, misses = (
        [_in_degrees(record, projection) if projection else record for record in part]
        for part in (curve_records(finder.curves_), near_miss_records(finder.rejected_))
    )
    listing = Listing(records, points.shape[1], source, columns=columns, rejected=misses)
    if not with_files:
        return _Found(listing, {})

    from cecx.report.curve_drawing import curves_figure
    from cecx.report.style import render, styled

    with styled():
        drawn = finder.rejected_ if explain else []
        figure = curves_figure(points, finder.labels_, finder.curves_, columns, drawn)
        picture = render(figure, "png")
    if degrees is not None:
        names = columns and ("longitude", "latitude", "east_m", "north_m", *columns[2:])
        dataset = replace(dataset, points=np.hstack([degrees, points]), columns=names)
    located = points_csv(dataset, kept, finder.labels_, finder.phases_, finder.distances_)
    # Threads and progress are no part of the result, so they must not change the file.
    model = model_text(finder.set_params(n_jobs=1, verbose=None))
    return _Found(listing, dict(zip(_OWN_FILES, (located, model, picture), strict=True)))


def _in_degrees(record: dict[str, Any], projection: LocalProjection) -> dict[str, Any]:
    """Give the centre and the polygon as longitude and latitude. Any height stays as it is."""
    import numpy as np

    places = np.array([record["centre"], *record["polygon"]])
    places[:, :2] = projection.to_degrees(places[:, :2])
    centre, *polygon = places.tolist()
    named = {"longitude": centre[0], "latitude": centre[1], "unit": "m"}
    return record | {"centre": centre, "polygon": polygon} | named
