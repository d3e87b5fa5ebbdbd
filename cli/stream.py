"""cecx stream"""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from cecx.errors import InputError

from .common import FILE, SEED, read_settings, say, set_option, text_options

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@click.command("stream")
@click.argument("file", type=FILE, default="-")
@click.option(
    "--method",
    required=True,
    type=click.Choice(["stream-cec", "recursive-uniform"]),
    help="Gaussian or bent clusters that drift, or boxes that a system switches between.",
)
@click.option(
    "-k", "--clusters", "n_clusters", metavar="N|auto", help="The largest number of clusters."
)
@click.option("--seed", type=SEED, help="The random seed.  [default: 0]")
@set_option("A setting of the estimator, as in half_life=500.")
@click.option(
    "--state",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Carry on from this file, and save to it.",
)
@click.option(
    "--save-every",
    type=click.FloatRange(0),
    default=5.0,
    show_default=True,
    metavar="SECONDS",
    help="How often to save --state.",
)
@text_options
def command(
    file: Path,
    method: str,
    n_clusters: str | None,
    seed: int | None,
    assignments: tuple[str, ...],
    state: Path | None,
    save_every: float,
    **reading: Any,
) -> None:
    """Label the rows of FILE, or of standard input, as they come.

    Each row gets one line: its cluster's id, -1 for noise, or nothing if the row is malformed or
    outside a range.
    """
    from cecx.data.reading import ReadOptions
    from cecx.data.reading.live import LiveReader
    from cecx.data.reading.source import source_name
    from cecx.fitting.datasets import column_names, label_batch
    from cecx.storage import save_model
    from cecx.support.compiled import announcing_compilation

    model = _open_model(
        method, read_settings(assignments, n_clusters=n_clusters, random_state=seed), state
    )
    options = ReadOptions(**reading)
    reader = LiveReader(
        source_name(file), options, column_names(model), getattr(model, "n_features_in_", None)
    )
    saved_at = time.monotonic()
    for number in _SIGNALS:
        signal.signal(number, signal.default_int_handler)
    try:
        with announcing_compilation():
            for rows in reader.batches(file):
                for problem in filter(None, (row.problem for row in rows)):
                    say(problem)
                with _uninterrupted():
                    sys.stdout.write(label_batch(model, [row.values for row in rows], reader.names))
                    sys.stdout.flush()
                if state and time.monotonic() - saved_at >= save_every:
                    save_model(model, state)
                    saved_at = time.monotonic()
    except KeyboardInterrupt:
        raise click.exceptions.Exit(130) from None
    finally:
        if state:
            with _uninterrupted():
                save_model(model, state)


def _open_model(method: str, settings: dict[str, Any], state: Path | None) -> Any:
    """Load the state if there is one. Otherwise save a new one now, to find a bad place early."""
    from cecx.fitting.methods import build
    from cecx.storage import load_model, save_model
    from cecx.support.outputs import make_folder

    model = build(method, {"random_state": 0} | settings)
    if state is None:
        return model
    if not state.exists():
        make_folder(state.parent)
        save_model(model, state)
        return model
    saved = load_model(state)
    if type(saved) is not type(model):
        raise InputError(f"{state} holds a {type(saved).__name__}, which is not {method}.")
    if not hasattr(saved, "n_seen_"):
        return model
    for key, value in settings.items():
        if getattr(saved, key) != value:
            raise InputError(
                f"{state} has {key}={getattr(saved, key)!r}. To use {value!r}, start a new state."
            )
    return saved


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold signals back, so that the model has learnt exactly the rows that were labelled."""
    received: list[int] = []
    handlers = [signal.signal(n, lambda number, _: received.append(number)) for n in _SIGNALS]
    try:
        yield
    finally:
        for number, handler in zip(_SIGNALS, handlers, strict=True):
            signal.signal(number, handler)
    if received:
        raise KeyboardInterrupt
