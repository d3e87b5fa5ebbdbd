"""Run the same command on this checkout and on a release, each in a new process."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

#: The commits of 0.1.0 and 0.2.0.
FIRST_RELEASE, LAST_RELEASE = "d5fc8af", "681107b"
CHECKOUT = Path(__file__).parents[2]
#: As the ``cecx`` command, from whichever tree is first on the path.
COMMAND = ["-c", "from cecx_cli.main import main; main()"]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Run(NamedTuple):
    """A finished process: its wall time, the most bytes resident in it, and its output."""

    seconds: float
    peak: int
    output: str

    @property
    def figures(self) -> Any:
        """The JSON that it printed."""
        return json.loads(self.output)


@cache
def _folder(commit: str) -> tempfile.TemporaryDirectory[str]:
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.check_output(["git", "archive", commit], cwd=CHECKOUT)
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    Path(folder.name, "cecx_cli").symlink_to("cli")
    return folder


def released(commit: str) -> Path:
    """A release's tree, taken from the history into a folder that lasts until the exit."""
    return Path(_folder(commit).name)


def run_in(tree: Path, arguments: list[str], **environment: str) -> Run:
    """Run Python with cecx imported from the tree."""
    variables = os.environ | _ONE_THREAD | {"PYTHONPATH": str(tree)} | environment
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=tree, env=variables, stdout=output, stderr=errors
        )
        peak = 0
        while process.poll() is None:
            peak = _peak(process.pid) or peak
            time.sleep(0.01)
        elapsed = time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"It failed in {tree}:\n{errors.read()}")
        return Run(elapsed, peak, output.read())


def _peak(pid: int) -> int:
    """Unlike getrusage, this figure does not inherit the parent's peak. It is 0 after the end."""
    words = Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()
    return 1024 * int(words[0]) if words else 0
