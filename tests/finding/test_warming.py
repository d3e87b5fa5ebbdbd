import subprocess
import sys

PROGRAM = """
import sys
from cecx import CurveFinder
from cecx.data.generators import generate
from cecx.finding.warming import warming_tasks

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("cecx.")]
    kernels = {v for m in modules for v in vars(m).values() if type(v).__name__ == "Kernel"}
    return {(kernel.__name__, str(types)) for kernel in kernels for types in kernel.signatures}

points = generate("field", seed=0, settings={"kind": "lobed", "curves": 2}).points
for task in warming_tasks("auto"):
    task()
warmed = loaded()
CurveFinder().fit(points)
print(len(warmed) > 10, loaded() - warmed)
"""


def test_the_two_halves_hold_every_kernel_of_a_search():
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True
    )
    assert done.stdout == "True set()\n"
