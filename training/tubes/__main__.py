"""Train the judge of tubes on simulated scans, and write its weights into the package.

A first search keeps every candidate. Each later one is led by the judge that has learned from all
before it. The last judge is calibrated on whole surveys of new scans, and checked on yet others.
"""

import json
from collections.abc import Iterable
from pathlib import Path

import click
import numpy as np
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from cecx.support.arrays import Floats
from cecx.tubes.judging import SHIPPED, Judge
from cecx.tubes.traits import Traits
from training.tubes.examples import Example, reported_tubes, searched_examples
from training.tubes.fitting import calibrated, fit_judge, undecided_judge

_SEARCHED_SCENES, _CALIBRATION_SCENES, _CHECKED_SCENES = (12, 60, 360), 48, 48
_BANDS = (0.0, 0.2, 0.5, 0.9, 0.99, 1.0)


@click.command(help=__doc__)
@click.option("--seed", default=0, show_default=True)
@click.option("--scale", default=1.0, show_default=True, help="A factor on the numbers of scenes.")
@click.option("--out", type=click.Path(path_type=Path), default=SHIPPED, help="A .json file.")
def main(seed: int, scale: float, out: Path) -> None:
    def seeds(stage: int, n_scenes: int) -> Iterable[list[int]]:
        return tqdm([[seed, stage, i] for i in range(round(scale * n_scenes))], disable=None)

    def surveyed(stage: int, n_scenes: int) -> Floats:
        """Return the reported tubes' probabilities, and whether each is true."""
        pairs = [pair for s in seeds(stage, n_scenes) for pair in reported_tubes(s, judge)]
        return np.transpose([(tube.probability, truth is not None) for tube, truth in pairs])

    threadpool_limits(1)  # More would change the order of sums.
    judge, rng = undecided_judge(), np.random.default_rng(seed)
    examples: list[Example] = []
    for stage, n_scenes in enumerate(_SEARCHED_SCENES):
        examples += [one for s in seeds(stage, n_scenes) for one in searched_examples(s, judge)]
        judge = fit_judge(examples, rng)
    judge = calibrated(judge, *surveyed(len(_SEARCHED_SCENES), _CALIBRATION_SCENES))
    out.write_text(as_json(judge), "utf-8")
    click.echo(f"Wrote {out}, from {len(examples):,} examples. On new scans:")
    probabilities, is_tube = surveyed(len(_SEARCHED_SCENES) + 1, _CHECKED_SCENES)
    bands = np.digitize(probabilities, _BANDS[1:-1])
    for band in np.unique(bands):
        own = bands == band
        click.echo(
            f"{_BANDS[band]} to {_BANDS[band + 1]}: {own.sum()} tubes, of which "
            f"{probabilities[own].sum():.1f} should be true, and {is_tube[own].sum():.0f} are"
        )


def as_json(judge: Judge) -> str:
    """A line for each trait, so that people can read the weights."""

    def short(values: Iterable[float]) -> str:
        return json.dumps([round(float(value), 4) + 0.0 for value in values])

    lines = ",\n".join(
        f'  "{name}": {{"bounds": {short(bounds)}, "weights": {short(weights)}}}'
        for name, bounds, weights in zip(Traits._fields, judge.bounds.T, judge.weights, strict=True)
    )
    rest = f'"biases": {short(judge.biases)}, "calibration": {short(judge.calibration)}'
    return f'{{{rest}, "traits": {{\n{lines}\n}}}}\n'


if __name__ == "__main__":
    main()
