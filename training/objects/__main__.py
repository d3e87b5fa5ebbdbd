"""Make both of ``cecx outline``'s weight files: ``python -m training.objects NUCLEI``."""

from pathlib import Path

import click
import numpy as np
import torch
from tqdm import trange

from cecx.images.photographs.judge import WEIGHTS as JUDGE
from cecx.images.photographs.network import WEIGHTS as NETWORK
from training.objects import judge, network
from training.objects.examples import read_nuclei


@click.command()
@click.argument("nuclei", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--steps", default=17_000, show_default=True, help="Of the network's training.")
@click.option("--pictures", default=1500, show_default=True, help="For the judge to learn from.")
@click.option("--seed", default=0, show_default=True)
@click.option(
    "--checkpoint",
    type=click.Path(dir_okay=False, path_type=Path),
    default="results/objects-checkpoint.pt",
    show_default=True,
    help="Training goes on from this file if it exists.",
)
def main(nuclei: Path, steps: int, pictures: int, seed: int, checkpoint: Path) -> None:
    """Train on drawn pictures and on NUCLEI, a folder of NAME.png with NAME.labels.png."""
    torch.set_num_threads(1)  # With more, sums are rounded in an order that varies.
    images = read_nuclei(nuclei)
    checkpoint.parent.mkdir(parents=True, exist_ok=True)
    network.export(network.train(images, steps, seed, checkpoint), NETWORK)
    lessons = [judge.lesson(np.random.default_rng([seed, 2, k]), images) for k in trange(pictures)]
    judge.train(lessons, seed, JUDGE)
    click.echo(f"Wrote {NETWORK} and {JUDGE}.")


if __name__ == "__main__":
    main()
