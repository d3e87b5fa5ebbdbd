"""Make the judge's weights: python -m training.ellipses"""

import argparse
from pathlib import Path

import numpy as np

from cecx.images.rings import judge
from training.ellipses.examples import examples
from training.ellipses.network import trained

_N_TEST_SCENES = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--scenes", type=int, default=4000)
    parser.add_argument("--epochs", type=int, default=10)
    parser.add_argument("--out", type=Path, default=Path(judge.__file__).with_suffix(".npz"))
    options = parser.parse_args()

    seen = examples(options.seed, range(options.scenes))
    weights = trained(seen, options.seed, options.epochs)
    np.savez(options.out, allow_pickle=False, **weights)
    print(f"Trained on {len(seen.targets):,} candidates, and wrote {options.out}.")

    unseen = examples(options.seed, range(options.scenes, options.scenes + _N_TEST_SCENES))
    chances = 1 / (1 + np.exp(-judge.judged(unseen.sectors, unseen.summaries, weights)[:, 0]))
    print(f"In {_N_TEST_SCENES} other scenes:")
    for low, high in [(0, 0.1), (0.1, 0.3), (0.3, 0.5), (0.5, 0.7), (0.7, 0.9), (0.9, 1)]:
        real = unseen.targets[(low < chances) & (chances <= high), 0]
        print(f"  probability {low} to {high}: {len(real):,} candidates, {real.mean():.0%} real")


if __name__ == "__main__":
    main()
