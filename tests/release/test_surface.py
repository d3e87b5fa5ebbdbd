"""The names that each release offered, as that release listed them. Never remake a list.

A later list holds only the calls that were new or had changed.
In a call's parameters, ``*`` marks one that goes by keyword only, and ``=`` one with a default.
"""

import inspect
import json
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

from cecx_cli.main import main

# The steps of the hand-made segmentation, which no page of a manual named. A network replaced them.
REMOVED = {"cecx.images.bodies", "cecx.images.contrast", "cecx.images.level_sets"}
# The same holds for the finder's test of contrast and its repairs, which one judge replaced.
_RULES = (
    "completion contrast dependence evidence flanks lines proposals pruning rebuilding splitting"
)
REMOVED |= {f"cecx.finding.{name}" for name in _RULES.split()}


@pytest.fixture(params=["0.1.0", "0.2.0"])
def surface(request):
    return json.loads((Path(__file__).parent / f"surface-{request.param}.json").read_text())


def test_every_module_imports(surface):
    assert all(map(import_module, sorted(set(surface["modules"]) - REMOVED)))


def test_every_call_takes_its_arguments_in_their_places(surface):
    for path, listed in surface["calls"].items():
        module, name = path.split(":")
        function = attrgetter(name)(import_module(module))
        if not (words := listed.split()):
            continue
        signature = inspect.signature(function)
        by_place = [word.strip("=") for word in words if not word.startswith("*")]
        assert list(signature.parameters)[: len(by_place)] == by_place, path
        signature.bind(*by_place, **{word.strip("*="): 0 for word in words[len(by_place) :]})
        signature.bind(**{word.strip("*"): 0 for word in words if not word.endswith("=")})


def test_each_verb_keeps_its_flags(surface):
    for verb, listed in surface["flags"].items():
        command = main
        for word in verb.split():
            command = command.get_command(None, word)
        flags = {flag for option in command.params for flag in option.opts + option.secondary_opts}
        assert set(listed.split()) <= flags, verb


def test_a_config_keeps_its_keys(surface):
    for section, listed in surface["config_keys"].items():
        model = getattr(import_module("cecx.experiments.config"), section)
        assert set(listed.split()) <= set(model.model_fields), section
