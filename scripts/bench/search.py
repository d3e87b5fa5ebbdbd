"""The default searches beside the first release. The sets and scenes need $CECX_DATA."""

import os
from collections.abc import Iterator
from pathlib import Path

from cecx.data.registry import entry
from scripts.bench.measure import Row, gmm_seconds
from scripts.bench.release import CHECKOUT, FIRST_RELEASE, released, run_in

# Each program runs in both trees, so it uses only what the release offered.
_CAT = """
import json, sys, time, numpy as np
from cecx import CEC
from cecx.data.registry import entry
copies, n_init, seeds = map(int, sys.argv[1:])
points = np.tile(entry("cat").load().points, (copies, 1))
if copies > 1:  # Equal rows would be merged into one.
    points += np.random.default_rng(0).normal(0, 0.002, points.shape) * points.std(axis=0)
CEC(3, n_init=1).fit(points[:200])
began = time.process_time()
costs = [CEC(35, n_init=n_init, random_state=seed).fit(points).cost_ for seed in range(seeds)]
print(json.dumps([(time.process_time() - began) / seeds, np.median(costs)]))
"""
_SCENES = """
import csv, json, sys, time, numpy as np
from cecx import MCEC
folder, kind = sys.argv[1:]
MCEC(1, order=1, n_init=1).fit(np.random.default_rng(0).random((50, 2)))
began, gaps = time.process_time(), []
for row in csv.DictReader(open(f"{folder}/index.csv")):
    if row["kind"] == kind:
        points = np.loadtxt(f"{folder}/{row['file']}", delimiter=",", skiprows=1)[:, :2]
        model = MCEC(int(row["curves"]), order=int(row["order"]), n_init=1, random_state=0)
        gaps.append(model.fit(points).cost_ - float(row["reference_cost"]))
print(json.dumps([sum(gap <= 0.01 for gap in gaps), len(gaps), time.process_time() - began]))
"""


def rows() -> Iterator[Row]:
    if entry("cat").is_present():
        yield from _cat("`cat`, 16 starts", copies=1, n_init=16, seeds=3)
        yield from _cat("ten jittered copies of `cat`, 4 starts", copies=10, n_init=4, seeds=1)
    scenes = Path(os.environ.get("CECX_DATA", "."), "..", "scenes").resolve()
    for kind, target in (("apart", 44), ("crossing", 22)) if scenes.is_dir() else ():
        (ours, count, time), (theirs, _, their_time) = (
            run_in(tree, ["-c", _SCENES, str(scenes), kind]).figures
            for tree in (CHECKOUT, released(FIRST_RELEASE))
        )
        yield Row(
            f"Practice scenes, {kind}, that one default MCEC start recovers, of {count}",
            ours,
            at_least=target,
            detail=f"in {time:.1f} s; {FIRST_RELEASE} recovers {theirs} in {their_time:.1f} s",
        )


def _cat(name: str, copies: int, n_init: int, seeds: int) -> Iterator[Row]:
    arguments = ["-c", _CAT, str(copies), str(n_init), str(seeds)]
    for tree in (CHECKOUT, released(FIRST_RELEASE)):  # Compiling would count toward the memory.
        run_in(tree, ["-c", _CAT, "1", "1", "1"])
    ours, theirs = run_in(CHECKOUT, arguments), run_in(released(FIRST_RELEASE), arguments)
    (time, cost), (their_time, their_cost) = ours.figures, theirs.figures
    detail = (
        f"{time:.2f} s, {their_time:.2f} s; {ours.peak / 1e6:.0f} MB, {theirs.peak / 1e6:.0f} MB"
    )
    if copies == 1:
        detail += f"; GMM time {gmm_seconds(entry('cat').load().points, 35, n_init):.2f} s"
    work = f"Default CEC from 35 clusters on {name}: time over {FIRST_RELEASE}"
    yield Row(work, time / their_time, 0.333 if copies == 1 else 1, detail=detail)
    detail = f"{cost:.4f}, {their_cost:.4f}" + (f"; medians of {seeds} seeds" if seeds > 1 else "")
    yield Row(f"Its cost less that of {FIRST_RELEASE}", cost - their_cost, 0.002, detail=detail)
