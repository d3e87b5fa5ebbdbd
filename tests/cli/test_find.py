import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from PIL import Image

from cecx import CurveFinder
from cecx.report.curve_drawing import curves_figure
from cecx.report.curve_tables import fixed

CENTRE = np.array([512_345.678, 6_789_012.345])


def arc(share=1.0, n=150):
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi * share, n)
    return rng.normal(0.2 * np.column_stack([np.cos(angles), np.sin(angles)]), 0.002)


def save(name, points, header="x,y"):
    np.savetxt(name, points, "%.4f", ",", header=header, comments="")
    return name


def test_a_slice_of_map_coordinates_keeps_its_digits_in_every_output(cecx):
    points = np.column_stack([arc(n=300) + CENTRE, np.arange(300) % 2])
    slicing = ("--range", "z", "0.5", "1.5", "--columns", "x,y")
    printed = cecx("find", save("plot.csv", points, "x,y,z"), *slicing, "--out", "out").stdout
    assert "512345.67" in printed
    assert "6789012.34" in printed
    table, located = pd.read_csv("out/curves.csv"), pd.read_csv("out/points.csv")
    np.testing.assert_allclose(table[["centre_x", "centre_y"]], [CENTRE], atol=1e-3, rtol=0)
    np.testing.assert_allclose(located[["x", "y"]], points[located.row - 1, :2], atol=1e-4, rtol=0)
    assert located.row.tolist() == list(range(2, 301, 2))
    own = located[located.label == 0]
    radii = np.hypot(own.x - table.centre_x[0], own.y - table.centre_y[0])
    np.testing.assert_allclose(own.distance, abs(radii - table.radius[0]), atol=1e-7)
    (curve,) = json.loads(Path("out/curves.json").read_text())["curves"]
    np.testing.assert_allclose(np.hypot(*(curve["polygon"] - CENTRE).T), 0.2, atol=2e-3)
    predicted = pd.read_csv(io.StringIO(cecx("predict", "out", "plot.csv", *slicing).stdout))
    assert predicted.label.dropna().tolist() == located.label.tolist()
    assert Image.open("out/curves.png").width > 500


def test_finding_nothing_is_a_result(cecx):
    blob = save("blob.csv", np.random.default_rng(0).normal(size=(100, 2)), "label,y")
    printed = cecx("find", blob, "--columns", "label,y", "--out", "out").stdout
    assert printed == "No closed curve was found in 100 points (label, y).\n"
    table = pd.read_csv("out/curves.csv")
    assert (len(table), "radius" in table) == (0, True)
    assert Path("out/points.csv").read_text().startswith("row,label_input,y,label,phase,distance\n")
    assert json.loads(Path("out/curves.json").read_text()) == {"curves": []}


def test_near_misses_are_named_listed_and_drawn(cecx):
    bounded = "find", save("a.csv", arc()), "--shape", "circle", "--radius", "0.1", "0.199"
    result = cecx(*bounded, "--out", "plain")
    assert "nearest miss is the circle of radius 0.200" in result.stderr
    assert "Widen the bounds" in result.stderr
    assert "R0" in cecx(*bounded, "--explain", "--out", "explained").stdout
    assert Path("plain/curves.png").read_bytes() != Path("explained/curves.png").read_bytes()
    strict = cecx(
        "find", "a.csv", "--shape", "circle", "--min-probability", "1", "--explain", "--json"
    ).stdout
    assert json.loads(strict)["curves"] == []
    assert json.loads(strict)["rejected"][0]["reason"] == "threshold"


def test_a_bad_file_does_not_end_a_batch(cecx):
    Path("bad.csv").write_text("x,y\n1,2\n3,oops\n5,6\n")
    files = save("=a.csv", arc()), "bad.csv", save("b.csv", 2 * arc())
    result = cecx("find", *files, "--shape", "circle", "--out", "out", "--json", status=2)
    assert "oops" in result.stderr
    assert json.loads(result.stdout)["failed"] == ["bad.csv"]
    table = pd.read_csv("out/curves.csv")
    assert table.file.tolist() == ["'=a.csv", "b.csv"]
    assert table.radius.tolist() == pytest.approx([0.2, 0.4], rel=0.01)
    assert Path("out/b.points.csv").exists()


def test_threads_do_not_change_the_output(cecx):
    one, two = (cecx("find", save("a.csv", arc()), "--json", "--jobs", n).stdout for n in "12")
    assert one == two
    assert len(json.loads(one)["curves"]) == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--radius", "2", "1"], "radius"),
        (["--noise", "0"], "noise"),
        (["--columns", "x"], "two columns"),
    ],
)
def test_a_mistake_is_named(cecx, flags, cause):
    assert cause in cecx("find", save("a.csv", arc()), *flags, status=2).stderr


def test_the_bridged_half_of_a_circle_is_dashed():
    finder = CurveFinder("circle").fit(points := arc(0.5))
    (ax,) = curves_figure(points, finder.labels_, finder.curves_).axes
    solid, dashed = (c for c in ax.collections if isinstance(c, LineCollection))
    assert solid.get_linestyle()[0][1] is None
    assert dashed.get_linestyle()[0][1]
    assert np.vstack(solid.get_segments())[:, 1].min() > -0.03
    assert np.vstack(dashed.get_segments())[:, 1].max() < 0.03


def test_numbers_are_written_down_to_their_error():
    assert fixed(6_789_012.34567, 3) == "6789012.346"
    assert fixed(1.23456e-20, 23) == "1.235e-20"
