"""Run the examples of the manual and the docstrings, and follow the manual's links."""

import doctest
import importlib
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from cecx import __version__
from cecx.experiments.config.schema import Config
from cecx_cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, languages):
    return re.findall(rf"```({languages})\n(.*?)```", page.read_text(), re.DOTALL)


def pages_with(languages):
    pages = [page for page in PAGES if blocks(page, languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def run(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"


@pages_with("python|sh")
def test_a_pages_examples_run_in_order(page, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")  # The gallery's scripts are run from a clone.
    for language, code in blocks(page, "python|sh"):
        shell = ["bash", "-eo", "pipefail"]
        run([*([sys.executable] if language == "python" else shell), "-c", code], tmp_path)


@pages_with("console")
def test_commands_too_long_to_run_name_real_options_and_targets(page):
    text = "".join(code for _, code in blocks(page, "console"))
    for verb, rest in re.findall(r"^(?:\$ )?cecx (\w+)([^#\n]*)", text, re.MULTILINE):
        command = main.get_command(None, verb)
        commands = [command, *getattr(command, "commands", {}).values()]
        known = {name for c in commands for p in c.params for name in p.opts + p.secondary_opts}
        assert set(re.findall(r"--[\w-]+", rest)) <= known
    for target in re.findall(r"^make ([\w-]+)", text, re.MULTILINE):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()


def test_the_gallery_outlines_its_nuclei(public_data, tmp_path):
    image = public_data("measured/nuclei/4dbbb275.png")
    run([sys.executable, ROOT / "docs/gallery/nuclei.py", image], tmp_path)
    assert (tmp_path / "nuclei.png").exists()


def test_the_gallery_clusters_its_pebbles(public_data, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    for suffix in (".png", ".labels.png"):
        image = public_data(f"collections/objects/gravel/1_P1060330_1{suffix}")
        (tmp_path / f"gravel{suffix}").symlink_to(image)
    (code,) = (code for _, code in blocks(ROOT / "docs/gallery.md", "console") if "shapes" in code)
    run(["bash", "-ec", code], tmp_path)
    assert (tmp_path / "shapes.jpg").exists()


def test_every_config_key_is_explained():
    quoted = " ".join(re.findall(r"`([^`\n]+)`", (ROOT / "docs/configs.md").read_text()))
    schema = Config.model_json_schema()
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part["properties"]}
    assert keys <= set(re.findall(r"\w+", quoted))


@pytest.mark.parametrize("package", ["cecx", "cecx.baselines", "cecx.families"])
def test_the_reference_has_every_exported_name(package):
    reference = "".join(page.read_text() for page in (ROOT / "docs/reference").glob("*.md"))
    documented = re.findall(r"^::: .*\.(\w+)$", reference, re.MULTILINE)
    assert set(importlib.import_module(package).__all__) <= set(documented)


def test_the_citation_and_the_changelog_name_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__
    assert f"\n## {__version__}\n" in (ROOT / "CHANGELOG.md").read_text()


@pytest.mark.parametrize(
    "module",
    [
        "cecx.imaging",
        "cecx.support.axes",
        "cecx.support.outputs",
        "cecx.estimators.cec",
        "cecx.estimators.kmedoids",
    ],
)
def test_a_docstrings_example_holds(module):
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
