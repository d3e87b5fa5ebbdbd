"""Which columns are a point's place, and what becomes of longitude and latitude."""

import json
import warnings
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyproj
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from cecx import CurveFinder
from cecx.data.reading import ReadOptions, read_rows
from cecx.data.reading.coordinates import read_coordinates
from cecx.errors import InputError

POINTS = np.random.default_rng(0).normal([20, 50, 5], 3, (40, 3)).round(3)
X, Y, Z = POINTS.T
EARTH = pyproj.Geod(ellps="WGS84")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def places(name, project=True, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = read_coordinates(name, ReadOptions(**options), project)
    places.notes = "\n".join(str(warning.message) for warning in caught)
    return found.dataset.points


def ring(longitude, latitude, n=120):
    """Places that are 100 m from this one, along the ellipsoid."""
    centre = np.full(n, longitude), np.full(n, latitude)
    return np.column_stack(EARTH.fwd(*centre, np.arange(n) * 360 / n, np.full(n, 100.0))[:2])


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("x", "y"),
        ("x [nm]", "y [nm]"),
        ("POSITION_X", "POSITION_Y"),
        ("Xc", "Yc"),
        ("X_um", "Y_um"),
    ],
)
def test_plain_coordinates_are_taken_in_their_order(x, y):
    pd.DataFrame({"photons": Z, y: Y, "sigma_x": Z / 2, x: X}).to_csv("a.csv", index=False)
    assert_array_equal(places("a.csv"), POINTS[:, :2])
    assert "left out 'photons', 'sigma_x'" in places.notes
    assert_array_equal(places("a.csv", columns=(y, x)), POINTS[:, 1::-1])


def test_two_sets_of_coordinates_are_not_chosen_between():
    columns = {"nose.x": X, "nose.y": Y, "tail.x": Z, "tail.y": X + Y}
    pd.DataFrame(columns).to_csv("a.csv", index=False)
    assert places("a.csv").shape == (40, 4)


@pytest.mark.parametrize(
    "header",
    [
        "! a b c",
        "!a b c\n# GHz S RI R 50",
        "% a b c\n% -----",
        "#Fields: a b c",
        "VARIABLES = a b c",
        "//a b c\n40",
    ],
)
def test_a_headers_mark_is_no_name(header):
    np.savetxt("a.txt", POINTS, "%.3f", header=header, comments="")
    assert_array_equal(places("a.txt", columns=("b", "c")), POINTS[:, 1:])


@pytest.mark.parametrize("separator", " ,")
@pytest.mark.parametrize("count", ["", "\n40"])
def test_cloudcompares_colours_are_no_coordinates(separator, count):
    header = "//" + separator.join("XYZRGB") + count
    np.savetxt("a.xyz", np.c_[POINTS, POINTS.round()], "%g", separator, header=header, comments="")
    with pytest.warns(UserWarning, match="left out"):
        assert_array_equal(read_rows("a.xyz", ReadOptions()).dataset.points, POINTS)


def test_infinite_points_are_left_out_of_a_cloud_and_on_request_of_a_table():
    rows = "".join(f"{x} {y} {z}\n" for x, y, z in [(np.inf, 0, -np.inf), *POINTS])
    fields = "".join(f"property double {axis}\n" for axis in "xyz")
    Path("a.ply").write_text(
        f"ply \nformat ascii 1.0\nelement vertex 41\n{fields}end_header\n{rows}"
    )
    assert_array_equal(places("a.ply"), POINTS)
    assert "left out 1 vertices" in places.notes
    Path("a.txt").write_text(rows)
    with pytest.raises(InputError, match="--drop-missing"):
        places("a.txt")
    assert_array_equal(places("a.txt", drop_missing=True), POINTS)


def write_matlab_73(name, variables):
    with h5py.File(name, "w", userblock_size=512) as file:
        for path, values in variables.items():
            file[path] = np.atleast_2d(values).T
            file[path].attrs["MATLAB_class"] = np.bytes_("double")
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def test_long_vectors_win_over_a_small_matrix():
    fields = {"x": X, "y": Y, "calibration": np.eye(3)}
    savemat("a.mat", {"data": fields})
    write_matlab_73("b.mat", {f"data/{name}": values for name, values in fields.items()})
    np.savez("c.npz", **{f"data.{name}": values for name, values in fields.items()})
    for name in ("a.mat", "b.mat", "c.npz"):
        assert_array_equal(places(name), POINTS[:, :2])
        assert_array_equal(places(name, columns=("data.y", "data.x")), POINTS[:, 1::-1])
        assert_array_equal(places(name, sheet="data.calibration"), np.eye(3))


def test_hdf5_tables_as_picasso_and_matlab_write_them():
    with h5py.File("locs.hdf5", "w") as file:
        file["locs"] = np.rec.fromarrays([np.arange(40) // 3, X, Y, Z], names="frame,x,y,photons")
    assert_array_equal(places("locs.hdf5"), POINTS[:, :2])
    write_matlab_73("a.mat", {"P": POINTS})
    assert_array_equal(places("a.mat"), POINTS)


def test_hdf5_is_refused_when_cut_short_or_past_the_limit():
    with h5py.File("a.h5", "w") as file:
        file.create_dataset("points", (10**9, 3), "f8", chunks=True)
    with pytest.raises(InputError, match="limit"):
        places("a.h5")
    write_matlab_73(path := Path("a.mat"), {"P": POINTS})
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match=r"a\.mat"):
        places(path)


def write_track(name, degrees):
    if name.endswith("csv"):
        columns = {"Latitude": degrees[:, 1], "speed": 3.0, "Longitude": degrees[:, 0]}
        pd.DataFrame(columns).to_csv(name, index=False)
    elif name.endswith("gpx"):
        fixes = "".join(f'<trkpt lat="{y}" lon="{x}"><ele>9</ele></trkpt>' for x, y in degrees)
        Path(name).write_text(
            '<?xml version="1.0"?>\n<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">'
            f'<wpt lat="1" lon="2"/><trk><trkseg>{fixes}</trkseg></trk></gpx>'
        )
    else:
        line = degrees.tolist()
        kinds = {"LineString": line, "Polygon": [line + line[:1]], "MultiPoint": line}
        geometry = {"type": Path(name).stem, "coordinates": kinds[Path(name).stem]}
        Path(name).write_text(json.dumps({"type": "Feature", "geometry": geometry}))


@pytest.mark.parametrize("centre", [(10, 60), (-70, -33), (180, 5), (30, 89.9995)])
@pytest.mark.parametrize(
    "name", ["a.csv", "a.gpx", "LineString.json", "Polygon.json", "MultiPoint.json"]
)
def test_degrees_become_true_metres_anywhere(name, centre):
    write_track(name, degrees := ring(*centre))
    metres = places(name)
    assert "projected to metres" in places.notes
    assert_allclose(np.hypot(*(metres - metres.mean(axis=0)).T), np.full(120, 100), atol=1e-3)
    if name != "a.csv":
        assert_allclose(places(name, project=False), degrees, rtol=1e-14)


def test_the_verbs_that_do_not_project_say_so():
    write_track("a.csv", ring(10, 60))
    with pytest.warns(UserWarning, match="used as they stand"):
        read_rows("a.csv")


def test_what_is_not_in_degrees_is_not_projected():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}
    geometry = {"type": "MultiPoint", "coordinates": POINTS[:, :2].tolist(), "crs": crs}
    Path("a.geojson").write_text(json.dumps(geometry))
    assert_array_equal(places("a.geojson"), POINTS[:, :2])
    pd.DataFrame({"lon": X + 5e5, "lat": Y + 6e6}).to_csv("a.csv", index=False)
    assert_allclose(places("a.csv"), POINTS[:, :2] + [5e5, 6e6], rtol=1e-14)
    assert "too large to be degrees" in places.notes


def test_a_geometry_of_an_unknown_type_is_not_passed_over():
    parts = [{"type": kind, "coordinates": POINTS.tolist()} for kind in ("LineString", "Line")]
    Path("a.json").write_text(json.dumps({"type": "GeometryCollection", "geometries": parts}))
    with pytest.raises(InputError, match="unknown type 'Line'"):
        places("a.json")


def test_a_damaged_gpx_file_is_refused():
    write_track("a.gpx", ring(10, 60))
    Path("a.gpx").write_text(Path("a.gpx").read_text()[:-50])
    with pytest.raises(InputError, match=r"a\.gpx"):
        places("a.gpx")


def test_find_gives_lengths_in_metres_and_places_in_degrees(cecx):
    write_track("a.csv", ring(10, 60) + np.random.default_rng(0).normal(0, [4e-6, 2e-6], (120, 2)))
    (curve,) = json.loads(cecx("find", "a.csv", "--json", "--out", "out").stdout)["curves"]
    assert pd.read_csv("out/curves.csv").latitude.tolist() == pytest.approx([60])
    assert (curve["shape"], curve["unit"]) == ("circle", "m")
    assert curve["radius"] == pytest.approx(100, abs=0.1)
    assert_allclose(curve["centre"], [10, 60], atol=3e-6, rtol=0)
    around = np.transpose(curve["polygon"])
    assert_allclose(EARTH.inv(*around, 0 * around[0] + 10, 0 * around[0] + 60)[2], 100, atol=0.3)
    write_track("b.gpx", np.vstack([ring(10, 60)[:5], ring(10.01, 60)[:9]]))
    assert cecx("predict", "out", "b.gpx").stdout.split() == ["label", *["0"] * 5, *["-1"] * 9]
    plain = cecx("find", "a.csv", "--json", "--no-project", "--columns", "Longitude,Latitude")
    assert [curve["shape"] for curve in json.loads(plain.stdout)["curves"]] == ["ellipse"]


def test_a_centre_keeps_the_names_of_its_axes(cecx):
    angles = np.linspace(0, 6.2, 90)
    circle = np.random.default_rng(0).normal(np.c_[np.cos(angles), np.sin(angles)], 0.01)
    table = pd.DataFrame({"z": 30 + circle[:, 0], "x": 100 + circle[:, 1]})
    table.to_csv("a.csv", index=False)
    for columns in ("x,z", "z,x"):
        cecx("find", "a.csv", "--columns", columns, "--out", "out")
        assert_allclose(pd.read_csv("out/curves.csv")[["centre_x", "centre_z"]], [[100, 30]], 1e-3)
    assert_allclose(CurveFinder().fit(table).table_[["centre_x", "centre_z"]], [[100, 30]], 1e-3)
