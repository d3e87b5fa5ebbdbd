"""`help` on an estimator is complete and true, and every example in the package runs."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpydoc.docscrape import NumpyDocString

import cecx
from cecx import baselines

PUBLIC = [getattr(package, name) for package in (cecx, baselines) for name in package.__all__]
ESTIMATORS = [thing for thing in PUBLIC if isinstance(thing, type) and hasattr(thing, "fit")]
FUNCTIONS = [thing for thing in PUBLIC if inspect.isfunction(thing)]
ROOT = Path(cecx.__file__).parent
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in ROOT.rglob("*.py")
    if ">>> " in path.read_text("utf-8")
)


def sections(thing):
    return NumpyDocString(inspect.getdoc(thing))


def assert_parameters_are_documented(function, documented):
    parameters = {k: p for k, p in inspect.signature(function).parameters.items() if k != "self"}
    assert [entry.name for entry in documented] == list(parameters), function
    for name, kind, description in documented:
        assert description, name
        if (default := parameters[name].default) is not inspect.Parameter.empty:
            assert eval(re.search(r"default=(.+)$", kind)[1]) == default, name


@pytest.mark.parametrize("thing", ESTIMATORS + FUNCTIONS)
def test_every_parameter_is_documented_with_its_default(thing):
    assert_parameters_are_documented(thing, sections(thing)["Parameters"])
    assert ">>> " in "".join(sections(thing)["Examples"])


@pytest.mark.parametrize("cls", ESTIMATORS)
def test_every_method_documents_its_arguments_and_its_result(cls):
    assert "".join(sections(cls)["References"])
    for name, method in inspect.getmembers(cls, inspect.isfunction):
        if method.__module__.startswith("cecx.") and not name.startswith("_"):
            documented = sections(getattr(cls, name))
            assert_parameters_are_documented(method, documented["Parameters"])
            assert documented["Returns"] or not documented["Parameters"], name


@pytest.mark.filterwarnings("ignore::cecx.errors.DataWarning")
@pytest.mark.parametrize("cls", ESTIMATORS)
def test_the_documented_attributes_are_those_of_a_fit(cls):
    rng, model = np.random.default_rng(0), cls()
    angles = rng.uniform(0, 2 * np.pi, 320)
    table = pd.DataFrame(rng.normal(np.c_[np.cos(angles), np.sin(angles)], 0.03), columns=[*"xy"])
    if cls is cecx.TubeFinder:
        table["z"] = rng.uniform(0, 3, len(table))
    if hasattr(model, "n_init"):
        model.n_init = 1
    fitted = {name for name in dir(model.fit(table)) if re.fullmatch(r"[a-z]\w*_", name)}
    documented = {name for entry in sections(cls)["Attributes"] for name in entry.name.split(", ")}
    assert fitted == documented


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testmod(import_module(module), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert outcome.attempted
    assert not outcome.failed
