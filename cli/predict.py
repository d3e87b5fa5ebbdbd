"""cecx predict"""

from pathlib import Path
from typing import Any

import click

from .common import FILE, reader_options


@click.command("predict")
@click.argument("model_file", metavar="MODEL", type=click.Path(path_type=Path))
@click.argument("file", type=FILE)
@reader_options
def command(model_file: Path, file: Path, **reading: Any) -> None:
    """Print a saved model's label for each row of FILE.

    MODEL is a model.json, or the folder that holds it. Columns are matched by name.
    """
    from cecx.data.reading import ReadOptions
    from cecx.data.reading.coordinates import read_for_model
    from cecx.data.writing import labels_text
    from cecx.fitting.datasets import column_names, predict_dataset
    from cecx.storage import load_model
    from cecx.support.compiled import announcing_compilation

    model = load_model(model_file / "model.json" if model_file.is_dir() else model_file)
    dataset, kept = read_for_model(file, ReadOptions(**reading), column_names(model))
    with announcing_compilation():
        click.echo(labels_text(predict_dataset(model, dataset, str(file)), kept), nl=False)
