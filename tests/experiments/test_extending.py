"""A researcher's own comparison: extends, grids of methods, further scores and prepared cases."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from sklearn import metrics, preprocessing
from sklearn.cluster import AgglomerativeClustering

from cecx.errors import InputError, Notice
from cecx.experiments.running.plan import make_plan

WARD = """\
  - name: Ward $n
    method: sklearn.cluster.AgglomerativeClustering
    starts: 1
    settings: {n_clusters: $n}
    sweep: {n: [2, 3]}
"""
POINTS = "x,y\n1,500\n2,100\n4,300\n9,200\n"
OWN_FILE = "methods: [{method: kmeans}]\ncases:\n  - {name: mine, file: points.csv, %s}\n"


@pytest.fixture
def plan(tmp_path):
    def make(content, *arguments, files=None, **options):
        for name, text in ({"mine.yaml": content} | (files or {})).items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return make_plan(str(tmp_path / "mine.yaml"), *arguments, **options)

    return make


def test_extending_adds_methods_and_leaves_the_shipped_cells_as_they_are(plan):
    shipped, mine = make_plan("exp2"), plan(f"extends: exp2\nmethods:\n{WARD}")
    names = [method.name for method in shipped.config.methods]
    assert [method.name for method in mine.config.methods] == [*names, "Ward 2", "Ward 3"]
    inherited = [cell for cell in mine.cells if cell.method in names]
    for one, other in zip(shipped.cells, inherited, strict=True):
        assert (one.recipe, one.seed, one.starts) == (other.recipe, other.seed, other.starts)
        assert np.array_equal(one.dataset.points, other.dataset.points)
    assert mine.published == shipped.published


def test_an_item_is_replaced_by_name_and_a_parents_file_stays_beside_the_parent(plan):
    files = {"base/base.yaml": OWN_FILE % "group: a", "base/points.csv": POINTS}
    text = "extends: base/base.yaml\nmethods: [{method: kmeans, settings: {n_clusters: 2}}]"
    (cell,) = plan(text, files=files).cells
    assert (cell.recipe.settings, len(cell.dataset.points)) == ({"n_clusters": 2}, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extends: exp22", "line 1: There is no file .*Did you mean 'exp2'"),
        ("extends: mine.yaml", "line 1: .*extends itself"),
        ("extends: [exp1, exp2]", "line 1: extends takes one"),
        ("extends: bad.yaml", r"line 2 of .*bad\.yaml: Unknown key 'strats'"),
        ("extends: exp2\nmethods:\n" + WARD.replace("Ward $n", "Ward"), "line 3: Two methods"),
        ("extends: exp2\nmethods:\n" + WARD.replace("{n:", "{m:"), r"line 7: No setting uses \$m"),
        ("extends: exp2\nmethods:\n" + WARD.replace("n_clusters", "k"), "line [3-6]: .*'k'"),
    ],
    ids=lambda value: value[:24],
)
def test_a_mistake_names_the_file_and_line_that_hold_it(plan, text, message):
    with pytest.raises(InputError, match=message):
        plan(text, files={"bad.yaml": "extends: exp2\nstrats: 3"})


def test_further_scores_equal_scikit_learns_on_scaled_columns(cecx):
    rng = np.random.default_rng(0)
    truth = rng.integers(3, size=90)
    points = rng.normal(truth[:, None], 0.6, (90, 2)) * [1, 1000]
    np.savetxt("points.csv", points, delimiter=",")
    Path("kinds.txt").write_text("\n".join(np.array(["oak", "ash", "elm"])[truth]))
    case = "{name: mine, file: points.csv, truth_file: kinds.txt, scale: standard}"
    Path("mine.yaml").write_text(
        f"charts: []\nmetrics: [nmi, ami, silhouette]\ncases: [{case}]\nmethods:\n{WARD}"
    )
    cecx("run", "mine.yaml", "--jobs", 1)
    rows = csv.DictReader(io.StringIO(cecx("table", "results/mine", "--format", "csv").stdout))
    scaled = preprocessing.scale(points)
    for count, row in zip((2, 3), rows, strict=True):
        labels = AgglomerativeClustering(count).fit_predict(scaled)
        assert [float(row[key]) for key in ("nmi", "ami", "silhouette")] == pytest.approx(
            [
                metrics.normalized_mutual_info_score(truth, labels),
                metrics.adjusted_mutual_info_score(truth, labels),
                metrics.silhouette_score(scaled, labels),
            ]
        )
    assert "scaled to a mean of 0" in cecx("table", "results/mine").stdout


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("7\n7\n-1\n3\n", [1, 1, -1, 0]),
        ("b\na\nb\na\n", [1, 0, 1, 0]),
        ("kind\nb\na\nb\na\n", [1, 0, 1, 0]),
        ("kind\n2\n1\n2\n1\n", [1, 0, 1, 0]),
        ("b\na\n\nb\n  \na\n", [1, 0, 1, 0]),
        ("ros\u00e9\nred\nrose\u0301\nred\n", [1, 0, 1, 0]),
    ],
)
def test_true_classes_in_a_file_of_their_own(plan, labels, expected):
    made = plan(OWN_FILE % "truth_file: t.csv", files={"points.csv": POINTS, "t.csv": labels})
    assert made.cells[0].dataset.truth.tolist() == expected


@pytest.mark.parametrize("slip", ["Red", "red."])
def test_classes_that_look_alike_stay_apart_with_a_notice(plan, slip):
    labels = f"red\nwhite\n{slip}\nwhite\n"
    with pytest.warns(Notice, match="look alike, but count as two"):
        made = plan(OWN_FILE % "truth_file: t.csv", files={"points.csv": POINTS, "t.csv": labels})
    assert len(set(made.cells[0].dataset.truth)) == 3


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("1\n2\n1\n", "has 3 rows, but the data has 4"),
        ("1\n2\n1\n2\n1\n", "has 5 rows, but the data has 4"),
        ("a,b\n1,1\n2,1\n1,1\n2,1\n", "several columns"),
        ("1\n2\nNA\n2\n", "line 3: the class is missing"),
    ],
)
def test_true_classes_that_do_not_match_are_refused(plan, labels, message):
    with pytest.raises(InputError, match=message):
        plan(OWN_FILE % "truth_file: t.csv", files={"points.csv": POINTS, "t.csv": labels})


def test_columns_scale_to_a_unit_range(plan):
    (cell,) = plan(OWN_FILE % "scale: range", files={"points.csv": POINTS}).cells
    assert np.allclose(cell.dataset.points, [[0, 1], [1 / 8, 0], [3 / 8, 1 / 2], [1, 1 / 4]])


def test_a_flag_that_overrides_a_set_says_so():
    with pytest.warns(Notice, match=r"--starts 2 overrides the starts of --set methods\.CEC"):
        made = make_plan("exp2", ["methods.CEC.starts=9"], starts=2)
    assert {cell.starts for cell in made.cells} == {2}
