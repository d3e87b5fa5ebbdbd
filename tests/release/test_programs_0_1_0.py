"""Programs written from the manual of release 0.1.0. They pass on that release: never edit them."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import cecx as library
from cecx import families
from cecx.data.generators import generate
from cecx.errors import DataWarning, InputError
from cecx.experiments.results import Results

TRUTH = np.repeat([0, 1], 40)
POINTS = np.random.default_rng(0).normal(np.repeat([[0, 0], [20, 20]], 40, axis=0))
CENTRES = [[0, 0], [20, 20]]
SHARED = {"min_cluster_size": 5, "max_iter": 50, "tol": 1e-5, "n_jobs": 1}
SETTINGS = [
    ("CEC", {"family": "diagonal", "algorithm": "lloyd", "init": "k-means", "snapshots": True}),
    ("CEC", {"family": "spherical", "split_merge": False, "init": CENTRES}),
    ("CEC", {"family": ["full", families.FixedRadius(radius=1.0)], "init": TRUTH}),
    ("CEC", {"family": {"name": "fixed-radius", "radius": 1.0}, "init": "random"}),
    ("CEC", {"family": families.FixedCovariance(covariance=np.eye(2))}),
    ("CEC", {"family": families.FixedEigenvalues(eigenvalues=[1, 2])}),
    ("CEC", {"family": [families.FixedMean(mean=[0, 0]), families.Box()], "init": TRUTH}),
    ("AfCEC", {"basis": "full-quadratic", "algorithm": "lloyd", "split_merge": False}),
    ("AfCEC", {"basis": [lambda others: np.sin(others[:, 0])]}),
    ("MCEC", {"order": 1, "segments": 8, "background": False, "init": "random"}),
    ("UCEC", {"moves": "single", "n_kicks": 2, "split_merge": False}),
    ("UniformEM", {}),
    ("GMM", {"covariance": "tied"}),
    (
        "GMM",
        {"weights_init": [0.5, 0.5], "means_init": CENTRES, "covariances_init": [np.eye(2)] * 2},
    ),
]


@pytest.mark.parametrize(("name", "settings"), SETTINGS)
def test_a_density_model(name, settings):
    model = getattr(library, name)(2, n_init=2, random_state=0, **SHARED, **settings)
    model.fit(POINTS, sample_weight=np.ones(80))
    assert adjusted_rand_score(TRUTH, model.labels_) == 1
    assert (model.n_clusters_, len(model.start_criteria_), model.start_error_) == (2, 2, None)
    assert model.cost_history_[-1] == pytest.approx(model.cost_)
    assert model.n_clusters_history_[-1] == len(model.weights_)
    assert bool(model.snapshots_) == settings.get("snapshots", False)
    assert np.array_equal(model.predict(POINTS), model.predict_proba(POINTS).argmax(axis=1))
    assert model.score(POINTS) == pytest.approx(model.score_samples(POINTS).mean())
    penalty = model.n_parameters_ * (np.log(80) - 2)
    assert model.bic(POINTS) - model.aic(POINTS) == pytest.approx(penalty)
    assert model.sample(5)[0].shape == (5, 2)
    density = model.mixture_.densities[0]
    assert np.isfinite(density.log_density(density.sample(3, np.random.default_rng(0)))).all()
    assert (len(density.describe()["centre"]), density.outline()[0].shape[1]) == (2, 2)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "pam", "metric": "sqeuclidean", "eager": False, "init": [3, 4]},
        {"method": "clara", "sample_size": 20},
        {"method": "clarans", "neighbour_share": 0.5},
    ],
)
def test_medoids(settings):
    model = library.KMedoids(n_clusters=2, random_state=0, **settings).fit(POINTS)
    assert adjusted_rand_score(TRUTH, model.labels_) == 1
    assert np.array_equal(POINTS[model.medoid_indices_], model.cluster_centers_)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("StreamCEC", {"family": "full", "half_life": 100, "adaptive": True}),
        ("RecursiveUniformMixture", {"n_prior": 40, "epsilon": 0.1, "step": 0.01, "patience": 20}),
    ],
)
def test_a_stream(name, settings):
    model = getattr(library, name)(2, random_state=0, **settings)
    for seed in range(3):
        model.partial_fit(np.random.default_rng(seed).permutation(POINTS))
    assert adjusted_rand_score(TRUTH, model.predict(POINTS)) > 0.8


def test_curves_are_measured_and_saved(tmp_path):
    points = generate("curves", seed=0, settings={"curves": 1, "order": 1}).points
    model = library.MCEC(n_init=1, random_state=0).fit(points)
    curve = model.mixture_.densities[0]
    assert curve.describe()["area"] == pytest.approx(np.pi * np.prod(curve.describe()["axes"]))
    assert (curve.trace(100).shape, curve.sigma) == ((100, 2), pytest.approx(0.005, rel=0.3))
    library.save_model(model, tmp_path / "model.json")
    assert library.load_model(tmp_path / "model.json").score(points) == model.score(points)


def test_errors_and_warnings():
    with pytest.raises(InputError):
        library.CEC(family="nothing").fit(POINTS)
    with pytest.warns(DataWarning):
        library.CEC(1, n_init=1).fit(np.c_[POINTS, np.ones(80)])


def test_modules_are_attributes_of_their_packages():
    code = """
import cecx.experiments.runner, cecx.experiments.results
from cecx import MCEC
cecx.experiments.results.Results.read, cecx.experiments.store.Store, cecx.errors.InputError
cecx.checks.whole_number, cecx.families.fourier.basis, cecx.search.starts.best_of
cecx.estimators.mixtures.DensityModel
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


CONFIG = """
title: Blobs
notes: [A note.]
seed: 3
starts: 4
task: clustering
task_settings: {confusion: true}
metrics: [bic, ari, cost, clusters]
published: paper.csv
presets: {quick: {starts: 2}}
cases:
  - {name: $k blobs, generator: blobs, settings: {clusters: $k, points: 60}, sweep: {k: [2, 3]},
     seed: 1, group: made}
  - {name: mine, file: points.csv, values: {k: 2}, shuffle: true, group: read,
     settings: {columns: [x, y], truth: truth, drop_missing: true, header: true, separator: ",",
                decimal: ".", encoding: utf-8}}
methods:
  - {name: CEC, method: cec, settings: {n_clusters: $k}, parameters_per_cluster: 6}
  - {name: Ward, method: sklearn.cluster.AgglomerativeClustering, starts: 1, groups: [read],
     settings: {n_clusters: 3}}
charts:
  - {kind: lines, against: k, log: true, cases: [2 blobs, 3 blobs], methods: [CEC], metrics: [bic]}
claims:
  - {claim: It finds them., method: CEC, metrics: ari, at_least: 0.9, at_most: 1, cases: [mine],
     starts: 1, holds_in: most}
  - {claim: It wins by far., method: CEC, metrics: [ari], beats: [Ward], margin: 0.9, cases: [mine],
     rival_cases: [mine], verdict: fails, reason: Ward is close.}
"""


@pytest.fixture
def points_file(cecx):
    rows = (f"{x},{y},{truth}" for (x, y), truth in zip(POINTS, TRUTH, strict=True))
    Path("points.csv").write_text("\n".join(["x,y,truth", *rows]) + "\n")


def test_an_experiment(cecx, points_file):
    Path("mine.yaml").write_text(CONFIG)
    Path("paper.csv").write_text("# source: A paper\ncase,method,ari\nmine,CEC,0.77\n")
    change = "methods.CEC.settings.family=spherical"
    cecx("run", "mine.yaml", "--jobs", 1, "--preset", "quick", "--set", change, "--out", "out")
    assert Results.read("out").figure("mine", "CEC", "ari") == 1
    assert "0.77" in cecx("table", "out", "--published").stdout
    assert "Starts" in cecx("table", "out", "--by-starts").stdout
    assert "\\toprule" in cecx("table", "out", "--format", "latex").stdout
    assert len(cecx("table", "out", "--format", "csv").stdout.splitlines()) == 5
    assert "It wins by far." in cecx("check", "out").stdout
    cecx("plot", "out", "--format", "svg")
    assert list(Path("out/charts").glob("*.svg"))
    assert "Blobs" in Path(cecx("report", "out").stdout.strip()).read_text()


def test_a_users_points(cecx, points_file):
    cecx("fit", "points.csv", "--method", "gmm", "-k", 2, "--truth", "truth", "--out", "fitted")
    assert len(json.loads(Path("fitted/model.json").read_text())["clusters"]) == 2
    assert len(cecx("predict", "fitted/model.json", "points.csv").stdout.splitlines()) == 81
    stream = ["stream", "points.csv", "--method", "stream-cec", "-k", 2, "--columns", "x,y"]
    assert len(cecx(*stream, "--state", "state.json").stdout.splitlines()) == 80
    assert library.load_model("state.json").n_clusters_ >= 1
    assert len(cecx("data", "make", "blobs", "--set", "points=30").stdout.splitlines()) == 31
    assert "iris" in cecx("data", "list").stdout


def test_a_users_image(cecx):
    from PIL import Image, ImageDraw

    image = Image.new("L", (100, 80))
    ImageDraw.Draw(image).ellipse((20, 20, 70, 60), fill=255)
    image.save("cells.png")
    cecx("outline", "cells.png", "--order", 2, "--out", "outlined")
    assert any("area" in path.read_text() for path in Path("outlined").glob("*.csv"))
