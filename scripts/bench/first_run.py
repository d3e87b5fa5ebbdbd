"""Commands with an empty cache of kernels and with a full one, beside the last release."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cecx.data.generators import generate
from scripts.bench.measure import Row
from scripts.bench.release import CHECKOUT, COMMAND, LAST_RELEASE, released, run_in

# A command may be a fifth slower than it was.
_AT_MOST = 1.2


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # A copy, so that the checkout's own cache is neither used nor lost.
        tree, old_tree = Path(folder), released(LAST_RELEASE)
        for name in ("cecx", "cli", "datasets"):
            shutil.copytree(CHECKOUT / name, tree / name)
        (tree / "cecx_cli").symlink_to("cli")
        points = generate("field", seed=0, settings={"kind": "half-circles"}).points
        np.savetxt(table := tree / "arcs.csv", points, delimiter=",", header="x,y", comments="")
        for name, arguments in {
            # The release's config, so that both do the same work.
            "run configs/exp2.yaml": ["run", str(old_tree / "configs/exp2.yaml")],
            "find arcs.csv": ["find", str(table)],
        }.items():
            for path in (*tree.rglob("*.nb[ic]"), *old_tree.rglob("*.nb[ic]")):
                path.unlink()
            for state in ("an empty", "a full"):
                ours, theirs = _seconds(tree, arguments), _seconds(old_tree, arguments)
                work = f"`cecx {name}` with {state} kernel cache, over {LAST_RELEASE}"
                yield Row(work, ours / theirs, _AT_MOST, detail=f"{ours:.1f} s, {theirs:.1f} s")


def _seconds(tree: Path, arguments: list[str]) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = [*COMMAND, *arguments, "--out", f"{out}/results"]
        return run_in(tree, command, NUMBA_CACHE_DIR="").seconds
