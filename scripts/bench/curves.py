"""The chain kernel, one random start, and a million points."""

from collections.abc import Iterator

import numpy as np
from sklearn.datasets import load_wine

from cecx.data.dataset import Dataset
from cecx.data.generators import generate
from cecx.estimators.mcec import MCEC
from cecx.experiments.running.plan import make_plan
from cecx.families.chains import likelihood
from cecx.fitting.scores import agreement
from cecx.geometry import fourier
from scripts.bench.measure import Row, gmm_seconds, in_own_process, seconds


def rows() -> Iterator[Row]:
    yield _kernel()
    points = make_plan("exp2").cells[-1].dataset.points
    model = MCEC(4, order=2, init="random", n_init=128, random_state=0)
    ours, peer = seconds(lambda: model.fit(points)) / 128, gmm_seconds(points, 8, 32, 3) / 32
    detail = f"{1e3 * ours:.2f} ms, {1e3 * peer:.1f} ms"
    yield Row(
        "One random MCEC start on exp2's four curves, over GMM time at k = 8",
        ours / peer,
        0.3,
        detail=detail,
    )
    wine, default = load_wine().data, MCEC(n_clusters=3, random_state=0)
    elapsed = seconds(lambda: default.fit(wine), 1, warm_up=False)
    yield Row("Default `MCEC(n_clusters=3)` on wine, 178 × 13: CPU seconds", elapsed, 15)
    (ours, ari), peak = in_own_process(_million)
    peer = gmm_seconds(_ellipses().points, 16, 1)
    work = "Default MCEC, a million points on 8 ellipses"
    yield Row(
        f"{work}: one start, over GMM time at k = 16",
        ours / peer,
        1,
        detail=f"{ours:.1f} s, {peer:.1f} s",
    )
    yield Row(f"{work}: adjusted Rand", ari, at_least=0.999)
    yield Row(f"{work}: peak GB of the process", peak / 1e9, 2)


def _kernel() -> Row:
    rng, cells, n = np.random.default_rng(0), fourier.cells(2, 16), 4096
    state = likelihood.make_chain(rng.normal(size=(n, 2)), np.ones(n), np.empty(0), cells, 16)
    parameters, gradient = np.r_[rng.normal(size=10), -2.0], np.empty(11)
    values, out = -20 * rng.random(n), np.empty(n)
    ours = (
        seconds(lambda: [likelihood.evaluate(state, parameters, gradient) for _ in range(200)], 9)
        / 16
    )
    peer = seconds(lambda: [np.exp(values, out=out) for _ in range(200)], 9)
    detail = f"{ours / 200 / n * 1e9:.2f} ns, {peer / 200 / n * 1e9:.2f} ns"
    return Row(
        "Chain with gradient, per point and segment, over NumPy's `exp`",
        ours / peer,
        2.5,
        detail=detail,
    )


def _ellipses() -> Dataset:
    return generate("curves", 0, {"curves": 8, "order": 1, "points_per_curve": 125_000})


def _million() -> tuple[float, float]:
    data, model = _ellipses(), MCEC(8, order=1, n_init=1, random_state=0)
    model.fit(data.points[::1000])
    elapsed = seconds(lambda: model.fit(data.points), 1, warm_up=False)
    return elapsed, agreement(np.asarray(data.truth), model.labels_)["ari"]
