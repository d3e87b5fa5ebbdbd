"""Finders that release 0.2.0 saved. Never remake them."""

import json
from pathlib import Path

import joblib
import numpy as np
import pytest
from sklearn.base import clone

from cecx import load_model

FOLDER = Path(__file__).parents[1] / "fixtures" / "0.2.0"
EXPECTED = json.loads((FOLDER / "finders-expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
@pytest.mark.parametrize("is_pickle", [False, True])
def test_an_old_finder_gives_the_answers_that_it_gave(name, is_pickle):
    expected = EXPECTED[name]
    if is_pickle:
        finder = joblib.load(FOLDER / "finders.joblib")[name]
    else:
        finder = load_model(FOLDER / f"{name}.json")
    located = np.nan_to_num(finder.locate(expected["new"]), nan=-1)
    np.testing.assert_allclose(located, expected["located"], atol=1e-9)
    for curve, then in zip(finder.curves_, expected["curves"], strict=True):
        now = curve.describe()
        assert all(now[key] == pytest.approx(value) for key, value in then.items())
    assert finder.table_["probability"].min() > 0.99
    assert clone(finder).min_probability == 0.5
