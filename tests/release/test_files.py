"""One file of each kind that each release could write. Never remake them."""

import json
import shutil
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest

from cecx import load_model
from cecx.experiments.results import Results
from cecx.storage import encode


@pytest.fixture(params=["0.1.0", "0.2.0"])
def folder(request):
    return Path(__file__).parents[1] / "fixtures" / request.param


@pytest.fixture
def known(folder):
    return json.loads((folder / "expected.json").read_text())


@pytest.fixture(params=["model file", "pickle"])
def load(request, folder):
    if request.param == "pickle":
        return joblib.load(folder / "pickled.joblib").get
    return lambda name: load_model(folder / f"{name}.json")


def test_models_give_the_answers_that_they_gave(load, known):
    for name, answers in known["models"].items():
        model, rows = load(name), np.array(known["new"])
        rows = pd.DataFrame(rows, columns=["x", "y"]) if name == "cec-named" else rows
        assert type(model).__name__ in repr(model)
        for method, expected in answers.items():
            assert getattr(model, method)(rows).tolist() == pytest.approx(expected), name


def test_streams_carry_on(load, known):
    for name, labels in known["streams"].items():
        assert load(name).partial_fit(known["points"]).labels_.tolist() == labels, name


def holds(now, then):
    """Whether all that was stored is still there. A later release may store more."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def test_nothing_in_a_model_file_is_lost(folder, known):
    for name in known["models"] | known["streams"]:
        path = folder / f"{name}.json"
        assert holds(encode(load_model(path)), json.loads(path.read_text())["model"]), name


def test_a_store_gives_its_figures_and_every_model(cecx, folder, known):
    shutil.copytree(folder / "results", "results")
    # An interval is computed, not stored, and SciPy 1.13 has the t quantile to only ten digits.
    table = [
        row | {key: pytest.approx(row[key], 1e-9) for key in row if key.endswith(("_low", "_high"))}
        for row in known["table"]
    ]
    assert holds(json.loads(cecx("table", "results", "--format", "json").stdout), table)
    results = Results.read("results")
    for case in ("rings", "blobs"):
        for method in ("MCEC", "afCEC", "UCEC", "GMM"):
            mixture = results.details(case, method)["mixture"]
            likelihood = mixture.log_density(results.data(case)["points"]).sum()
            assert likelihood == pytest.approx(results.cells[case, method].figures()["mle"])
