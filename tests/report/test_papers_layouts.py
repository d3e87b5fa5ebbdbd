"""The papers' own layouts, their verdicts, and colours that stay with a cluster or a method."""

import csv
import io
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from cecx.experiments.results import Results
from cecx.experiments.running.plan import make_plan
from cecx.report.charts import figures
from cecx.report.charts.request import Request
from cecx.report.matching import followed_colours
from cecx.report.style import style_numbers, styled

PUBLISHED = "case,method,starts,mle\ntwo,GMM,1,-12.5\ntwo,GMM,4,-11.25\ntwo,CEC,4,-10\n"


@pytest.fixture
def run(cecx, config):
    def make(**keys):
        Path("paper.csv").write_text(PUBLISHED)
        cecx("run", config(published="paper.csv", **keys), "--out", "out", "--jobs", 1)
        return lambda *flags: cecx("table", "out", *flags).stdout

    return make


def test_the_wide_table_has_the_long_ones_values_with_the_methods_across(run):
    table = run(starts=4, paper="Someone", table_by_starts="Table 7", table="Table 2")
    long = list(csv.DictReader(io.StringIO(table("--by-starts", "--format", "csv"))))
    wide = {(r["case"], r["starts"]): r for r in json.loads(table("--wide", "--format", "json"))}
    assert list(wide) == [(case, starts) for case in ("two", "three") for starts in (1, 2, 4)]
    markdown = table("--wide", "--published", "--format", "markdown")
    for row in long:
        value = wide[row["case"], int(row["starts"])][f"{row['method']}: mle"]
        assert value == pytest.approx(float(row["mle"]))
        assert f"{value:.2f}" in markdown
    assert "| Case | Starts | CEC: MLE | GMM: MLE |" in markdown
    assert re.search(r"4, published\W+-10 .*-11\.25", markdown)
    assert "After Table 7 of Someone." in markdown
    assert "After Table 2 of Someone." in table("--format", "latex")


def test_no_latex_table_overflows_its_page(run, needs):
    grid = {"method": "gmm", "name": "A mixture of $k", "settings": {"n_clusters": "$k"}}
    case = {"name": "$n points", "generator": "blobs", "settings": {"points": "$n"}}
    table = run(
        starts=8,
        methods=[grid | {"sweep": {"k": list(range(1, 9))}}],
        cases=[case | {"sweep": {"n": list(range(100, 113))}}],
    )
    tables = [table("--format", "latex", *flags) for flags in ([], ["--wide"], ["--by-starts"])]
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable,graphicx}\begin{document}"
    Path("paper.tex").write_text("\n".join([preamble, *tables, r"\end{document}"]))
    command = [needs("pdflatex"), "-halt-on-error", "paper.tex"]
    log = subprocess.check_output(command, text=True, errors="replace")
    assert not re.findall(r"Overfull.*|Float too large.*", log)


def test_a_failed_claim_takes_its_recorded_kind_and_says_whose_it_is(cecx, run):
    false = {"method": "GMM", "metrics": "ari", "at_least": 2, "reason": "No index passes 1."}
    claims = [
        false | {"claim": "Theirs.", "verdict": "not reproduced", "section": "section 5"},
        false | {"claim": "Mine.", "verdict": "contradicted"},
    ]
    run(starts=1, paper="Someone", claims=claims)
    text = cecx("check", "out", "--strict").stdout
    assert "[not reproduced] Theirs. (published, section 5)" in text
    assert "[contradicted] Mine. (ours, not the paper's)" in text
    run(starts=1, claims=[claims[0] | {"at_least": -1}])
    assert '[holds, BUT RECORDED AS "not reproduced"]' in cecx("check", "out", status=1).stdout


def test_published_curves_lie_behind_ours_in_the_same_colour(run):
    run(starts=4, metrics=["mle"])
    with styled():
        _, _, figure = next(figures.against_starts(Request(Results.read("out"), {"published": 1})))
    lines = figure.axes[0].lines
    theirs = next(line for line in lines if list(line.get_ydata()) == [-12.5, -11.25])
    ours = next(line for line in lines if line.get_label() == "GMM")
    assert list(theirs.get_xdata()) == [0, 2]
    assert theirs.get_color() == ours.get_color()
    assert theirs.get_zorder() < ours.get_zorder()


def test_a_cluster_keeps_its_colour_when_an_earlier_one_is_removed():
    steps = [np.array([0, 1, 1, 2, 2, 2]), np.array([1, 0, 0, 1, 1, 1]), np.zeros(6, int)]
    assert followed_colours(steps, [3, 2, 1]) == [{0: 0, 1: 1, 2: 2}, {0: 1, 1: 2}, {0: 2}]


def test_a_papers_method_has_one_colour_in_every_shipped_config():
    configs = (make_plan(name).config for name in ("exp2", "crossing", "torus", "ucec-uci"))
    numbers = [style_numbers([method.name for method in config.methods]) for config in configs]
    assert all(len(set(own.values())) == len(own) for own in numbers)
    for name in ("MCEC", "afCEC", "CEC", "GMM"):
        assert len({own[name] for own in numbers if name in own}) == 1
