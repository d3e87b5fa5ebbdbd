"""Make the manual's pictures again: python -m scripts.manual.pictures [NAME]...

Each is what the commands beside it in the manual write. The nuclei, pebbles and laps are read
under $CECX_DATA. objects.jpg, a collage of three crops, is not made here.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).parents[2] / "docs"
_SAMPLE = "python -c \"from skimage import data, io; io.imsave('image.png', data.{}())\""
_GRAVEL = '"$CECX_DATA"/collections/objects/gravel/1_P1060330_1'
#: Each picture's commands, and the file that they write.
PICTURES = {
    "arcs.png": (
        "cecx data make field --set kind=arcs > a.csv; cecx find a.csv --columns x,y --out out",
        "out/curves.png",
    ),
    "coins.png": (
        f"{_SAMPLE.format('coins')}; cecx outline image.png --out out",
        "out/overlay.png",
    ),
    "cup.jpg": (
        f"{_SAMPLE.format('coffee')}; cecx find image.png --shape ellipse --out out",
        "out/overlay.png",
    ),
    "diffraction.jpg": ("python docs/gallery/diffraction.py", "diffraction.png"),
    "gait.png": ("python docs/gallery/gait.py", "gait.png"),
    "laps.png": (
        'cecx find "$CECX_DATA"/collections/points/bicycle-laps.csv --out out',
        "out/curves.png",
    ),
    "nuclei.png": (
        'python docs/gallery/nuclei.py "$CECX_DATA"/measured/nuclei/4dbbb275.png',
        "nuclei.png",
    ),
    "own-method.png": (
        "cecx run docs/gallery/own-method.yaml --allow-import linkage --jobs 1",
        "results/own-method/charts/pictures-4-crossing.png",
    ),
    "shapes.jpg": (
        f"cecx outline {_GRAVEL}.labels.png --descriptors --min-area 150 --out pebbles;"
        "cecx fit pebbles/descriptors.csv --method pam -k 3 --out kinds;"
        f"python docs/gallery/shapes.py pebbles kinds {_GRAVEL}.png",
        "shapes.jpg",
    ),
    "stems.png": ("python docs/gallery/stems.py", "stems.png"),
    "stream.png": ("python docs/gallery/stream.py", "stream.png"),
}


def make(name: str) -> None:
    commands, written = PICTURES[name]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "docs").symlink_to(DOCS)
        environment = os.environ | {"PATH": path}
        subprocess.run(["bash", "-euc", commands], cwd=folder, env=environment, check=True)
        source, target = Path(folder, written), DOCS / "pictures" / name
        if source.suffix == target.suffix:
            target.write_bytes(source.read_bytes())
        else:  # A photograph or a noisy frame is several times smaller as a JPEG.
            Image.open(source).convert("RGB").save(target, quality=85)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"There is no picture {min(unknown)}. Choose from {', '.join(PICTURES)}.")
    for name in sys.argv[1:] or PICTURES:
        make(name)
