"""Laser scans: what their formats say of a point, and reading them in chunks."""

import sys

import laspy
import numpy as np
import pye57
import pyproj
import pytest
from laspy.vlrs.vlrlist import VLRList
from numpy.testing import assert_allclose, assert_array_equal
from pypcd4 import Encoding, PointCloud

from cecx.data.reading import ReadOptions, read_rows, scans
from cecx.data.reading.formats import open_scan
from cecx.data.reading.readers import las
from cecx.errors import InputError, Notice

POINTS = np.random.default_rng(0).normal([20, 50, 5], 3, (30, 3)).round(3)
# A quarter turn about z, and then this shift.
SHIFT = np.array([100.0, 200.0, 3.0])
POSED = POINTS[:, [1, 0, 2]] * [-1, 1, 1] + SHIFT


@pytest.fixture(autouse=True)
def _small_chunks(monkeypatch):
    monkeypatch.setattr(scans, "CHUNK_POINTS", 7)
    monkeypatch.setattr(las, "_CHUNK_BYTES", 2000)


def write_las(path, point_format=6, crs=None, **dimensions):
    data = laspy.LasData(laspy.LasHeader(point_format=point_format, version="1.4"))
    data.header.scales = np.full(3, 0.001)
    if crs:
        data.header.add_crs(pyproj.CRS(crs))
    data.x, data.y, data.z = POINTS.T
    for name, values in dimensions.items():
        data[name] = values
    data.write(path, laz_backend=laspy.LazBackend.Lazrs)
    return data


def write_e57(path):
    with pye57.E57(str(path), mode="w") as file:
        fields = {f"cartesian{axis}": POINTS[:, i].copy() for i, axis in enumerate("XYZ")}
        file.write_scan_raw(fields)
        turn = np.sqrt([0.5, 0, 0, 0.5])
        state = {"cartesianInvalidState": np.int8(2 * (np.arange(30) < 4))}
        file.write_scan_raw(fields | state, rotation=turn, translation=SHIFT)


def write_pcd(path, encoding=Encoding.BINARY):
    points = np.vstack([np.tile(POINTS, (9, 1)), np.full((2, 3), np.nan)])
    PointCloud.from_xyz_points(points).save(path, encoding)


def write_ptx(path):
    axes = ["0 1 0", "-1 0 0", "0 0 1"]
    header = ["4", "8", "100 200 3", *axes, *(f"{axis} 0" for axis in axes), "100 200 3 1"]
    rays = [f"{x} {y} {z} 0.5" for x, y, z in POINTS] + ["0 0 0 0.5"] * 2
    path.write_text("\n".join(2 * (header + rays)) + "\n")


WRITERS = {"las": write_las, "laz": write_las, "e57": write_e57, "pcd": write_pcd, "ptx": write_ptx}


@pytest.mark.parametrize(("suffix", "point_format"), [("las", 3), ("laz", 6)])
def test_withheld_points_are_left_out_and_noise_is_named(tmp_path, suffix, point_format):
    withheld, classes = np.arange(30) < 5, np.where(np.arange(30) % 10, 2, 7)
    path = tmp_path / f"a.{suffix}"
    write_las(path, point_format, withheld=withheld, classification=classes)
    with pytest.warns(Notice) as notes:
        dataset, kept = read_rows(path, ReadOptions())
    assert_array_equal(dataset.points, POINTS[5:])
    assert_array_equal(kept, ~withheld)
    said = " ".join(str(note.message) for note in notes)
    assert "left out 5 withheld" in said
    assert "2 points are classed as noise" in said
    asked = read_rows(path, ReadOptions(ranges=(("withheld", 1, 1),)))
    assert_array_equal(asked.dataset.points, POINTS[:5])


def test_the_scans_of_an_e57_file_are_moved_by_their_poses(tmp_path):
    write_e57(path := tmp_path / "a.e57")
    with pytest.warns(Notice, match="left out 4 rays"):
        points = read_rows(path, ReadOptions()).dataset.points
    assert_allclose(points, np.vstack([POINTS, POSED[4:]]), atol=1e-4)


@pytest.mark.parametrize("encoding", [Encoding.ASCII, Encoding.BINARY, Encoding.BINARY_COMPRESSED])
def test_pcd_is_read_without_its_empty_pixels(tmp_path, encoding):
    write_pcd(path := tmp_path / "a.pcd", encoding)
    with pytest.warns(Notice, match="left out 2 rays"):
        points = read_rows(path, ReadOptions()).dataset.points
    assert_allclose(points, np.tile(POINTS, (9, 1)), atol=1e-4)


def test_a_text_pcd_keeps_every_digit_and_needs_no_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypcd4", None)
    header = "VERSION .7\nFIELDS normal x y z\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 2 1 1 1\n"
    rows = "".join(f"0 1 {x} {y} {z} \n" for x, y, z in POINTS + 5e6)
    (tmp_path / "a.pcd").write_text(f"{header}WIDTH 30\nHEIGHT 1\nPOINTS 30\nDATA ascii\n{rows}\n")
    assert_array_equal(read_rows(tmp_path / "a.pcd", ReadOptions()).dataset.points, POINTS + 5e6)


def test_the_scans_of_a_ptx_file_are_moved_by_their_poses(tmp_path):
    write_ptx(path := tmp_path / "a.ptx")
    with pytest.warns(Notice, match="left out 4 rays"):
        assert_allclose(read_rows(path, ReadOptions()).dataset.points, np.vstack([POSED] * 2))


@pytest.mark.parametrize("suffix", WRITERS)
def test_chunks_can_be_read_twice_and_are_the_table(tmp_path, suffix):
    WRITERS[suffix](path := tmp_path / f"a.{suffix}")
    whole = read_rows(path, ReadOptions()).dataset.points
    with open_scan(path) as scan:
        for _ in range(2):
            parts = [np.c_[v["x"], v["y"], v["z"]][~bad] for v, bad, _ in scan.chunks([*"xyz"])]
            assert_array_equal(np.vstack(parts), whole)


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("share", [0.3, 0.9])
def test_a_scan_that_is_cut_short_is_refused(tmp_path, suffix, share):
    WRITERS[suffix](path := tmp_path / f"a.{suffix}")
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=path.name):
        read_rows(path, ReadOptions())
    with pytest.raises(InputError, match=path.name), open_scan(path) as scan:
        list(scan.chunks([*"xyz"]))


@pytest.mark.parametrize("is_extended", [False, True])
def test_a_scan_keeps_its_reference_system(tmp_path, monkeypatch, is_extended):
    monkeypatch.setattr(las, "_CHUNK_BYTES", 10_000)
    data = write_las(path := tmp_path / "a.laz", crs="EPSG:32633")
    if is_extended:
        data.evlrs = VLRList([data.vlrs.pop(0)])
        data.write(path, laz_backend=laspy.LazBackend.Lazrs)
    with open_scan(path) as scan:
        assert (pyproj.CRS(scan.crs).to_epsg(), scan.is_in_degrees) == (32633, False)
        assert_array_equal(next(scan.chunks(["x"])).values["x"], POINTS[:, 0])


def test_a_table_is_no_scan_and_the_callers_error_is_no_damage(tmp_path):
    np.savetxt(tmp_path / "a.csv", POINTS)
    with open_scan(tmp_path / "a.csv") as scan:
        assert scan is None
    write_las(tmp_path / "a.las")
    with pytest.raises(KeyError), open_scan(tmp_path / "a.las"):
        raise KeyError
