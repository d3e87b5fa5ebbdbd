"""In someone else's program, cecx changes nothing but itself, and shows its names and errors."""

import importlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fabio.edfimage import EdfImage

import cecx

ROOT = Path(__file__).parents[1]
# The libraries come first where their own import has effects, so that any change is cecx's.
GUEST = """
import gc, logging, signal, sys, types, warnings
import matplotlib, numpy as np, PIL.Image, tifffile

def state():
    loggers = map(logging.getLogger, ["", "tifffile", "fabio", "PIL", "numba", "matplotlib"])
    return {
        "loggers": [(log.level, log.disabled, log.filters[:], log.handlers[:1] * (not log.parent))
                    for log in loggers],
        "collector": (gc.get_threshold(), gc.isenabled()),
        "signal": signal.getsignal(signal.SIGINT),
        "numpy": (np.geterr(), np.get_printoptions(), np.random.get_state()[1].tolist()),
        "charts": dict(dict.items(matplotlib.rcParams)),
        "pillow": PIL.Image.MAX_IMAGE_PIXELS,
        "warnings": warnings.showwarning,
    }

def stand_ins():
    held = [value for module in list(sys.modules.values()) for value in vars(module).values()
            if isinstance(module, types.ModuleType)]
    return [one for one in [*sys.modules.values(), *held] if type(one).__name__ == "_StandIn"]

before = state()
import cecx
cecx.CEC, cecx.MCEC, cecx.CurveFinder
assert not stand_ins()
tifffile.imwrite("a.tif", np.pad(np.ones((20, 20), "u1"), 9))
from cecx.data.reading.images import read_image
assert read_image("a.edf").shape == (2, 2)
assert cecx.outline_image("a.tif")._repr_png_()
changed = [name for name, value in state().items() if value != before[name]]
assert not changed, changed
"""
SCRIPT = """
from cecx import MCEC, CurveFinder, Nonsense, outline_image
from cecx.families import Curve
reveal_type(MCEC(n_clusters=3))
reveal_type(CurveFinder())
reveal_type(Curve())
reveal_type(outline_image("a.tif"))
"""


def test_importing_and_calling_change_no_global_state(tmp_path):
    EdfImage(data=np.ones((2, 2))).write(tmp_path / "a.edf")
    done = subprocess.run([sys.executable, "-c", GUEST], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_a_type_checker_sees_real_types_and_refuses_an_unknown_name(tmp_path):
    # Checking NumPy and the other libraries would take half a minute, and show nothing more.
    options = ["--no-site-packages", "--follow-imports=silent", "--cache-dir", tmp_path]
    command = [sys.executable, "-m", "mypy", *options, "-c", SCRIPT]
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nmypy_path = {ROOT}\n")
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"error: (.*?)  \[", printed) == ['Module "cecx" has no attribute "Nonsense"']
    types = re.findall(r'Revealed type is ".*\.(\w+)\]?"', printed)
    assert types == ["MCEC", "CurveFinder", "Curve", "Measured"]


@pytest.mark.parametrize("package", ["cecx", "cecx.families", "cecx.baselines"])
def test_completion_lists_every_public_name(package):
    module = importlib.import_module(package)
    assert {"CurveFinder", "Curve", "KMeans"} & set(module.__all__)
    assert set(module.__all__) <= set(dir(module))
    assert all(getattr(module, name) for name in module.__all__)


def test_a_failed_import_shows_its_cause(monkeypatch):
    def broken(name):
        raise AttributeError("a library has changed")

    monkeypatch.delitem(vars(cecx), "UCEC", raising=False)
    monkeypatch.setattr(importlib, "import_module", broken)
    with pytest.raises(ImportError, match="a library has changed"):
        from cecx import UCEC  # noqa: F401
