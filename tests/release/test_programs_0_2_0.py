"""Programs written from the manual of release 0.2.0. They pass on that release: never edit them."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy.ndimage import gaussian_filter

from cecx import CurveFinder, load_model, save_model
from cecx.data.generators import generate
from cecx.data.reading import ReadOptions, read_rows
from cecx.data.reading.pixel_size import PixelSize
from cecx.images.measuring import Known, find_in_image, outline_image
from cecx.images.objects import segment
from cecx.images.peers import watershed_objects
from cecx.images.scoring import ellipse_polygon, match
from cecx.report.curve_drawing import curves_figure

ANGLES = np.random.default_rng(0).uniform(0, 2 * np.pi, 300)
RING = np.random.default_rng(1).normal(np.c_[5 + 2 * np.cos(ANGLES), 2 * np.sin(ANGLES)], 0.04)
Y, X = np.mgrid[:100, :160]
LABELS = np.uint8((np.hypot(X - 40, Y - 45) < 20) + 2 * (np.hypot(X - 110, Y - 55) < 25))
GRAIN = np.random.default_rng(2).normal(0, 2, X.shape)
PHOTOGRAPH = np.uint8(60 + 120 * gaussian_filter(1.0 * (LABELS > 0), 1) + GRAIN)


def test_the_finder_and_its_curves(tmp_path):
    finder = CurveFinder("circle", radius=(1, 3), noise=0.04, n_curves=1, random_state=0).fit(RING)
    (curve,), row = finder.curves_, finder.table_.iloc[0]
    assert (finder.n_curves_, row["shape"], curve.trace(100).shape) == (1, "circle", (100, 2))
    assert row[["centre_x", "radius", "sigma"]].tolist() == pytest.approx([5, 2, 0.04], abs=0.02)
    assert min(row["radius_se"], row["evidence"], row["coverage"] - 0.9, row["n_points"]) > 0
    assert finder.distances_.shape == finder.phases_.shape == finder.labels_.shape == (300,)
    save_model(finder, tmp_path / "finder.json")
    assert load_model(tmp_path / "finder.json").predict([[7, 0], [5, 0]]).tolist() == [0, -1]
    assert curves_figure(RING, finder.labels_, finder.curves_).axes


def test_a_generated_field():
    points = generate("field", seed=0, settings={"kind": "half-circles"}).points
    assert CurveFinder().fit(points).n_curves_ == 8


def test_a_slice_of_a_users_points(cecx):
    heights = np.linspace(0, 2, 300)
    pd.DataFrame(np.c_[RING, heights], columns=list("xyz")).to_csv("scan.csv", index=False)
    assert read_rows(Path("scan.csv"), ReadOptions()).dataset.points.shape == (300, 3)
    told = ["--range", "z", 0.5, 1.5, "--columns", "x,y", "--shape", "circle", "--radius", 1, 3]
    (found,) = json.loads(cecx("find", "scan.csv", *told, "--json", "--out", "out").stdout)[
        "curves"
    ]
    assert [*found["centre"], found["radius"]] == pytest.approx([5, 0, 2], abs=0.02)
    assert {"curves.csv", "points.csv", "curves.png"} <= {p.name for p in Path("out").iterdir()}


@pytest.mark.parametrize("image", [LABELS, PHOTOGRAPH], ids=["labels", "photograph"])
def test_outlines_from_python(image):
    size = PixelSize.parse("0.5um")
    found = outline_image(image, size, order=4, kind="auto", min_area=50, split=True)
    records, _, pixel_size, labels = found
    assert [one["area"] for one in records] == pytest.approx([314, 491], rel=0.08)
    assert (pixel_size, labels.max(), match(found.polygons, LABELS).f1) == (size, 2, 1)
    objects, kind, _ = segment(image)
    assert (objects.max(), kind) == (2, "labels" if image is LABELS else "photograph")


def test_ellipses_and_a_peer_from_python():
    found = find_in_image(PHOTOGRAPH, known=Known(shape="circle"), seed=0)
    truth = np.array([[40, 45, 20, 20, 0], [110, 55, 25, 25, 0]], float)
    assert match(found.polygons, truth) == (2, 2, 2)
    assert match([ellipse_polygon(*row) for row in truth], LABELS).f1 == 1
    assert match(watershed_objects(PHOTOGRAPH), LABELS).f1 == 1


def test_a_folder_of_images(cecx):
    Path("images").mkdir()
    Image.fromarray(PHOTOGRAPH).save("images/a.png")
    cecx("outline", "images", "--pixel-size", "2mm", "--no-split", "--jobs", 1, "--out", "out")
    table = pd.read_csv("out/measurements.csv")
    first = "file object x y area length sigma pixels overlap on_border unit"
    assert list(table.columns[:11]) == first.split()
    assert table["x"].tolist() == pytest.approx([80, 220], abs=0.5)


def test_a_comparison_over_repeats(cecx, config):
    cecx("run", config(starts=2), "--repeats", 3, "--jobs", 1, "--out", "out")
    assert "GMM" in cecx("compare", "out").stdout
    assert "GMM" in cecx("table", "out", "--effort").stdout
