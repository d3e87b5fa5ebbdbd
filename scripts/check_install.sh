#!/usr/bin/env bash
# Install cecx in a clean environment outside the checkout, and use it as a stranger would.
#   wheel    from a built wheel
#   git      from this repository's git URL, and so from what is committed
#   lowest   from a wheel, with the lowest declared version of every dependency
# Each is tried with no extras, and then with the one for images.
set -euo pipefail
python=${PYTHON:-python3}
source=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'chmod -R u+w "$work"; rm -rf "$work"' EXIT
cd "$work"
"$python" -m venv env

has_rows() {
    [[ $(wc -l < "$2") == $(($1 + 1)) ]] || { echo "$2 should have $1 rows" >&2; exit 1; }
}

if [[ $1 == git ]]; then
    # The pip of Python 3.11 takes a URL after an extra only if it has a host.
    requirements=("git+file://localhost$source")
    with_images="cecx[images] @ ${requirements[0]}"
else
    "$python" -m build --outdir dist "$source" > build.log 2>&1 || { cat build.log; exit 1; }
    requirements=(dist/*.whl)
    with_images="${requirements[0]}[images]"
fi
if [[ $1 == lowest ]]; then
    # The extras are left to pip, since each has lowest versions of its own.
    mapfile -t pins < <(sed -n '/^dependencies/,/^]/s/.*"\(.*\)>=\(.*\)".*/\1==\2/p' "$source/pyproject.toml")
    requirements+=("${pins[@]}")
fi
env/bin/pip install --quiet "${requirements[@]}"

# Root ignores permissions, so a file takes the place of each folder that numba could cache in.
find env/lib/*/site-packages/cecx -type d -name __pycache__ -prune -exec rm -r {} \; -exec touch {} \;
chmod -R a-w env
export XDG_CACHE_HOME=$work/cache

env/bin/cecx run exp2
env/bin/cecx table results/exp2 --format latex > table.tex
grep -q toprule table.tex
env/bin/cecx check results/exp2
env/bin/cecx report results/exp2
env/bin/cecx data make blobs | env/bin/cecx fit - --method ucec --truth truth --out fitted
env/bin/cecx data make field --set kind=arcs --set curves=3 > arcs.csv
env/bin/cecx find arcs.csv --columns x,y --out arcs
has_rows 3 arcs/curves.csv
env/bin/cecx data make forest > plot.csv
env/bin/cecx tubes plot.csv --ground --at 1.3 --json > tubes.json
env/bin/python -c "import json; assert len(json.load(open('tubes.json'))['tubes']) == 6"
test -f env/lib/*/site-packages/cecx/py.typed

env/bin/python - <<'END'
from PIL import Image, ImageDraw

image = Image.new("L", (220, 120))
for box in (20, 20, 100, 100), (130, 30, 200, 90):
    ImageDraw.Draw(image).ellipse(box, fill=255)
image.save("cells.png")
END
if env/bin/cecx outline cells.png 2> refusal.txt; then
    echo "outline ran without its extra" >&2
    exit 1
fi
grep 'pip install.*\[images\]' refusal.txt

chmod -R u+w env
find env/lib/*/site-packages/cecx -type f -name __pycache__ -delete
env/bin/pip install --quiet "$with_images"
env/bin/cecx outline cells.png --out outlined
has_rows 2 outlined/measurements.csv
env/bin/cecx outline cells.png --kind photograph --out by-network
has_rows 2 by-network/measurements.csv
env/bin/cecx find cells.png --out edges
has_rows 2 edges/curves.csv
echo "cecx works when installed by: $1"
