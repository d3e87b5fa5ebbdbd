"""What any verb prints, and what it loads to do so."""

import json
import os
import subprocess
import sys
import warnings

import numpy as np
import pytest

from cecx_cli.main import _show_warning

PROBE = """
import sys
from cecx_cli.main import main
for line in sys.argv[1:]:
    main(line.split(), standalone_mode=False)
print(*sys.modules)
"""


@pytest.fixture
def table(tmp_path):
    def write(name="points.csv", header="x,y", odd_rows=()):
        points = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 9]], 30, axis=0))
        rows = np.vstack([points, *odd_rows])
        np.savetxt(tmp_path / name, rows, "%.4f", ",", header=header, comments="", encoding="utf-8")
        return name

    return write


def test_a_narrow_code_page_gets_escapes_that_json_reads(table, spawn):
    names = ["σ é", "深さ\U0001f332"]
    fit = ("fit", table(header=",".join(names)), "--method", "gmm", "--json")
    process = spawn(*fit, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="cp1252")
    printed, errors = process.communicate()
    assert process.returncode == 0, errors
    assert json.loads(printed)["columns"] == names


def test_each_warning_is_one_plain_line(table, cecx, capsys):
    fit = ("fit", table(odd_rows=[[-9999, 3]]), "--method", "pam", "-k", 5, "--set", "max_iter=1")
    with warnings.catch_warnings(action="default"):
        lines = [line for line in cecx(*fit).stderr.splitlines() if "Compiling" not in line]
    assert [line.split()[0] for line in lines] == ["Warning:"] * 2
    assert "max_iter=1" in lines[0]
    assert "Row 61" in lines[1]
    assert "-9999 in column 'x'" in lines[1]
    _show_warning(UserWarning("From a library,\n  on two lines."))
    assert capsys.readouterr().err == "Warning: From a library, on two lines.\n"


def test_fit_predict_and_stream_load_only_what_they_use(table, cecx):
    cecx("fit", table(), "--method", "cec", "--out", "fitted")
    verbs = (
        "fit points.csv --method cec",
        "predict fitted points.csv",
        "stream points.csv --method stream-cec",
    )
    modules = set(subprocess.check_output([sys.executable, "-c", PROBE, *verbs], text=True).split())
    assert "sklearn.base" in modules
    assert not {"scipy.stats", "matplotlib"} & modules
    if heavy := {"scipy.optimize", "scipy.spatial"} & modules:  # scikit-learn 1.6 imports both.
        alone = (
            "import sys, unittest.mock; sys.modules['scipy.stats'] = unittest.mock.Mock();"
            "import sklearn.base; print(*sys.modules)"
        )
        assert heavy <= set(
            subprocess.check_output([sys.executable, "-c", alone], text=True).split()
        )


def test_scikit_learn_still_gets_the_modules_that_were_postponed():
    program = """
import sys, cecx.support.lazy
cecx.support.lazy.allow_postponing()
import cecx.estimators
assert "scipy.stats" not in sys.modules
from sklearn.neighbors import KNeighborsClassifier
from sklearn.utils import fixes
import pandas, scipy.stats
assert fixes.scipy.stats is scipy.stats
# From release 1.10, scikit-learn does not import pandas there.
assert not hasattr(fixes, "pd") or fixes.pd.DataFrame is pandas.DataFrame
"""
    subprocess.run([sys.executable, "-c", program], check=True)
