"""`cecx tubes`, and the files that it writes for other programs."""

import json

import ezdxf
import laspy
import numpy as np
import pandas as pd
import pyproj
import pytest

from cecx.simulation.scans import draw_stubs

PLACE = np.array([470_000, 3_810_000, 2280])
POINTS = draw_stubs(np.random.default_rng(0), [0.1, 0.2], 1.0, 0.003, 600).points + PLACE


def test_a_scan_is_written_back_whole_with_its_tubes(cecx):
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.scales, header.offsets = np.full(3, 0.001), PLACE
    header.add_crs(pyproj.CRS(32612))
    scan = laspy.LasData(header)
    scan.x, scan.y, scan.z = POINTS.T
    scan.intensity = np.arange(len(POINTS))
    scan.write("plot.laz")
    printed = cecx(
        "tubes", "plot.laz", "--shape", "circle", "--step", 0.25, "--json", "--out", "out"
    )
    tubes = json.loads(printed.stdout)["tubes"]
    assert [tube["radius"] for tube in tubes] == pytest.approx([0.1, 0.2], abs=0.001)
    assert tubes[0]["centre"][::2] == pytest.approx([470_000, 2280.5], abs=0.02)

    written = laspy.read("out/points.laz")
    assert written.header.parse_crs().to_epsg() == 32612
    assert np.array_equal(written.xyz, scan.xyz)
    assert np.array_equal(written.intensity, scan.intensity)
    assert np.mean(written.tube == np.repeat([0, 1], 600)) > 0.98
    rings = [line for line in ezdxf.readfile("out/sections.dxf").modelspace() if line.is_closed]
    sections = pd.read_csv("out/sections.csv")
    assert len(rings) == len(sections)
    offsets = np.array(list(rings[0].points())) - sections.iloc[0, 1:4].to_numpy(float)
    assert np.linalg.norm(offsets, axis=1) == pytest.approx(sections.radius[0], abs=1e-4)

    again = cecx("tubes", "out/points.laz", "--shape", "circle", "--out", "again")
    assert "already has tube and height" in again.stderr


def test_many_files_give_one_table_and_a_bad_one_stops_no_other(cecx):
    np.savetxt("good.xyz", np.c_[POINTS, np.arange(len(POINTS)) % 7])
    np.savetxt("flat.xyz", POINTS[:, :2])
    np.savetxt("empty.xyz", np.random.default_rng(0).random((500, 3)))
    files = ("good.xyz", "flat.xyz", "empty.xyz")
    result = cecx("tubes", *files, "--shape", "circle", "--jobs", 1, "--out", "out", status=2)
    assert pd.read_csv("out/tubes.csv").file.tolist() == ["good.xyz"] * 2
    assert "three columns" in result.stderr
    assert "empty.xyz shows no tube" in result.stderr
