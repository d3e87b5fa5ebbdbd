#!/usr/bin/env bash
# Run the tests in a fresh environment, made by uv with the interpreter in $PYTHON.
#   lowest   every extra, with the lowest declared version of each dependency
#   newest   every extra, with the newest versions
#   core     the tests that need no images or scans, for a Python so new that those lack wheels
# Any further arguments go to pytest. To keep the environment, give an absolute path in $KEEP.
set -euo pipefail
cd "$(dirname "$0")/.."
mode=$1
shift
work=${KEEP:-$(mktemp -d)}
[[ -n ${KEEP:-} ]] || trap 'rm -rf "$work"' EXIT
export VIRTUAL_ENV=$work/env NUMBA_CACHE_DIR=$work/kernels
uv venv --quiet --clear --python "${PYTHON:-python3}" "$VIRTUAL_ENV"

tools=(hypothesis numpydoc pytest pytest-xdist)
tests=(tests)
case $mode in
    lowest)
        pins() { uv pip compile --quiet --resolution lowest-direct --only-binary :all: pyproject.toml "$@"; }
        pins --extra cluster --extra detectors --extra formats > "$work/lowest.txt"
        uv pip install --quiet --requirements "$work/lowest.txt" --editable . \
            "${tools[@]}" import-linter mypy pyefd
        # river comes alone, since it would raise SciPy and pandas above their own bounds.
        uv pip install --quiet --no-deps "$(pins --extra streams | grep '^river==')"
        ;;
    newest) uv pip install --quiet --editable '.[dev]' ;;
    core)
        uv pip install --quiet --editable '.[streams]' rdata "${tools[@]}"
        tests=(tests/{estimators,families,geometry,report,search,storage,test_kernels.py})
        tests+=(tests/cli/test_{find,fit,main,run,stream}.py)
        tests+=(--deselect 'tests/estimators/test_docstrings.py::test_the_examples_run[cecx.imaging]')
        ;;
    *) echo "Give lowest, newest or core." >&2; exit 2 ;;
esac
"$VIRTUAL_ENV/bin/python" -m scripts.compile_kernels
"$VIRTUAL_ENV/bin/pytest" --numprocesses auto --dist worksteal "${tests[@]}" "$@"
