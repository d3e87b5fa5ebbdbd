"""Train the judge of curves in points, and write its weights into the package.

The first examples are fits from the true curves and from random proposals. The judge that learns
from them then leads whole searches, learns from its own mistakes, and is calibrated on new scenes.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

import click
import numpy as np
import torch
from joblib import Parallel, delayed
from tqdm import tqdm

import cecx.finding.judge
from training.points.calibration import calibrated, outcomes
from training.points.examples import joined, loop_examples, sampled_examples, searched_examples
from training.points.fitting import train
from training.points.model import Network, together

Result = TypeVar("Result")

_SHIPPED = Path(cecx.finding.judge.__file__).with_name("weights.npz")
# Each stage's scenes, and its passes over all examples so far. The first stage samples its fits,
# and the others search.
_STAGES = ((13_000, 4), (4000, 4), (6000, 3), (6000, 5))
# Measured scenes have more distractors than most simulated ones, so the last stage adds so many
# crowded scenes.
_CROWDED_SCENES = 1500
# A second network starts afresh on all of the examples, for so many passes.
_FRESH_EPOCHS = 5
# Both then get more free curves, from the loops of so many scenes, and a few last passes.
_LOOP_SCENES, _LAST_EPOCHS = 3000, 3
# These give about 1,000 curves, which fix a probability near 0.9 to about 0.02.
_CALIBRATION_SCENES = 400


@click.command(help=__doc__)
@click.option("--seed", default=0, show_default=True)
@click.option("--scale", default=1.0, show_default=True, help="A factor on the numbers of scenes.")
@click.option("--jobs", default=-1, show_default=True, help="Processes, or -1 for every core.")
@click.option("--out", type=click.Path(path_type=Path), default=_SHIPPED, help="An .npz file.")
def main(seed: int, scale: float, jobs: int, out: Path) -> None:
    def in_scenes(work: Callable[[list[int]], Result | None], stage: int, n: int) -> list[Result]:
        seeds = tqdm([[seed, stage, i] for i in range(round(scale * n))], disable=None)
        return list(filter(None, Parallel(jobs)(delayed(work)(each) for each in seeds)))

    torch.manual_seed(seed)
    torch.set_num_threads(1)  # More would change the order of sums, and gain little.
    torch.set_flush_denormal(True)
    network, parts = Network(), in_scenes(sampled_examples, 0, _STAGES[0][0])
    n_sampled = sum(len(part.verdicts) for part in parts)
    for stage, (n_scenes, n_epochs) in enumerate(_STAGES):
        search = partial(searched_examples, weights=network.weights(is_sampled=stage == 1))
        if stage:
            parts += in_scenes(search, stage, n_scenes)
        if stage == len(_STAGES) - 1:
            parts += in_scenes(partial(search, kind="crowded"), stage + 1, _CROWDED_SCENES)
        train(network, examples := joined(parts), n_sampled, n_epochs)
    train(fresh := Network(), examples, n_sampled, _FRESH_EPOCHS)
    weights = together([network.weights(), fresh.weights()])
    parts += in_scenes(partial(loop_examples, weights=weights), len(_STAGES) + 1, _LOOP_SCENES)
    for member in (network, fresh):
        train(member, joined(parts), n_sampled, _LAST_EPOCHS, is_last=True)
    # Halfway between the weights before and after those passes, the loss in new scenes is least.
    last = together([network.weights(), fresh.weights()])
    weights = {name: (weights[name] + last[name]) / 2 for name in last}
    found = in_scenes(partial(outcomes, weights=weights), len(_STAGES) + 2, _CALIBRATION_SCENES)
    weights = calibrated(weights, [outcome for scene in found for outcome in scene])
    halves = {name: part.astype(np.float16) for name, part in weights.items()}
    np.savez_compressed(out, allow_pickle=False, **halves)
    click.echo(f"Wrote {out.stat().st_size:,} bytes to {out}.")


if __name__ == "__main__":
    main()
