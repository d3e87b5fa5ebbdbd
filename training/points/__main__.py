"""Train the judge of curves in points, and write its weights into the package.

The first examples are fits from the true curves and from random proposals. The judge that learns
from them then leads whole searches, learns from its own mistakes, and is calibrated on new scenes.
"""

from collections.abc import Iterable
from pathlib import Path

import click
import numpy as np
import torch
from tqdm import tqdm

import cecx.finding.learned.judge
from training.points.calibration import calibrated
from training.points.examples import joined, sampled_examples, searched_examples
from training.points.fitting import train
from training.points.model import Network

_SHIPPED = Path(cecx.finding.learned.judge.__file__).with_name("weights.npz")
# The scenes of each stage, and the passes over all examples so far.
_SAMPLED_SCENES, _SEARCHED_SCENES, _CALIBRATION_SCENES = 3506, 524, 51
_FIRST_EPOCHS, _LAST_EPOCHS = 6, 5
# The last passes refine what has been learned, and so take smaller steps.
_FIRST_RATE, _LAST_RATE = 4e-3, 3e-3


@click.command(help=__doc__)
@click.option("--seed", default=0, show_default=True)
@click.option("--scale", default=1.0, show_default=True, help="A factor on the numbers of scenes.")
@click.option("--out", type=click.Path(path_type=Path), default=_SHIPPED, help="An .npz file.")
def main(seed: int, scale: float, out: Path) -> None:
    def seeds(stage: int, n_scenes: int) -> Iterable[list[int]]:
        return tqdm([[seed, stage, i] for i in range(round(scale * n_scenes))], disable=None)

    torch.manual_seed(seed)
    torch.set_num_threads(1)  # More would change the order of sums, and gain little.
    torch.set_flush_denormal(True)
    network = Network()
    parts = list(filter(None, map(sampled_examples, seeds(0, _SAMPLED_SCENES))))
    train(network, joined(parts), _FIRST_EPOCHS, _FIRST_RATE)
    weights = network.weights()
    parts += filter(None, (searched_examples(s, weights) for s in seeds(1, _SEARCHED_SCENES)))
    train(network, joined(parts), _LAST_EPOCHS, _LAST_RATE)
    weights = calibrated(network.weights(), seeds(2, _CALIBRATION_SCENES))
    halves = {name: part.astype(np.float16) for name, part in weights.items()}
    np.savez_compressed(out, allow_pickle=False, **halves)
    click.echo(f"Wrote {out.stat().st_size:,} bytes to {out}.")


if __name__ == "__main__":
    main()
