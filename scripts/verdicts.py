"""Write the tables of docs/verdicts.md: every recorded claim, and how often it holds over repeats.

The repeats run cut-down configs, so that they take minutes. Their stores stay in results/verdicts,
and a second run computes only what has changed.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click

from cecx.experiments.config import find_config
from cecx.experiments.config.document import Document
from cecx.experiments.config.schema import Claim, validate
from cecx.experiments.results import Results, store
from cecx.experiments.results.claims import judge
from cecx.experiments.running.backends import Backend
from cecx.experiments.running.plan import make_plan
from cecx.experiments.running.runner import run

_PAGE = Path(__file__).parents[1] / "docs" / "verdicts.md"
_TABLES = re.compile(r"(?<=<!-- verdicts -->\n).*(?=<!-- end -->)", re.DOTALL)


class Trial(NamedTuple):
    """The part of a config that is repeated: the methods in ``starts``, each with so many starts.

    A claim is repeated if all its methods are. Without ``starts``, its verdict is only listed.
    """

    config: str
    starts: dict[str, int] | None = None


def _equal(starts: int, *methods: str) -> dict[str, int]:
    return dict.fromkeys(methods, starts)


# The paper's four methods have equal starts, and our own search has far fewer.
_MCEC = ("MCEC random starts", "afCEC Hartigan", "CEC", "GMM")
_STARTS = (
    "Mid-point", "Mid-point, best of 10", "K-means start", "Average", "Min-max",
    "Min-max, slow forgetting", "Mid-point from k-means++", "Automatic count",
)  # fmt: skip
PAPERS = {
    "The MCEC paper": [
        Trial("exp1", {"MCEC": 1} | _equal(16, *_MCEC)),
        Trial("exp2", {"MCEC": 4} | _equal(64, *_MCEC)),
        Trial("exp3"),
        Trial("exp4", {"MCEC": 4} | _equal(256, *_MCEC)),
        Trial("good", {"MCEC random start": 1}),
        Trial("densities"),
        Trial("dodecahedron"),
    ],
    "The afCEC paper": [
        Trial("afcec-2d"),
        Trial("afcec-3d"),
        Trial("afcec-reduction", {"afCEC Hartigan": 16}),
        Trial("afcec-rivals"),
        Trial("afcec-times"),
        Trial("streams", {"The paper's afCEC": 1}),
    ],
    "The UCEC paper": [
        Trial("ucec-letters"),
        Trial("ucec-uci"),
    ],
    "The recursive paper": [Trial("recursive", _equal(1, *_STARTS))],
    "The lecture": [
        Trial("lecture-em", {"GMM": 16}),
        Trial("lecture-medoids"),
    ],
}


def claims_of(config: str) -> list[Claim]:
    return validate(Document.read(find_config(config))).claims


def recorded_cells(config: str, claim: Claim) -> list[str]:
    verdict = claim.verdict if claim.verdict == "holds" else f"**{claim.verdict}**"
    return [config, claim.claim, claim.section or "ours", verdict]


def _repeated(trial: Trial, folder: Path, repeats: int, jobs: int | None) -> dict[str, list[str]]:
    """For each claim that is repeated, say how often it holds, and with how many starts."""
    if not (starts := trial.starts):
        return {}
    claims = [c for c in claims_of(trial.config) if {c.method, *c.beats} <= starts.keys()]
    config = Document.read(find_config(trial.config)).data
    named = {method["name"]: method for method in config["methods"]}
    config["methods"] = [named[name] | {"starts": count} for name, count in starts.items()]
    config["claims"] = [claim.model_dump(exclude_defaults=True) for claim in claims]
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{trial.config}.yaml"
    path.write_text(json.dumps(config | {"charts": []}, indent=1))
    with store.writing(folder) as opened:
        run(make_plan(str(path), repeats=repeats), opened, Backend(jobs=jobs))
    found = {}
    for claim, judgement in zip(claims, judge(Results.read(folder)), strict=True):
        if not judgement.repeats:
            raise click.ClickException(f"{trial.config}: {judgement.claim} {judgement.figure}")
        counts = dict.fromkeys(claim.starts or starts[m] for m in (claim.method, *claim.beats))
        held = f"{judgement.held} of {judgement.repeats}"
        found[claim.claim] = [held, " against ".join(map(str, counts))]
    return found


def _section(paper: str, out: Path, repeats: int, jobs: int | None) -> Iterator[str]:
    yield f"\n## {paper}\n"
    yield "| Config | Claim | Source | Verdict | Repeats that hold | Their starts |"
    yield "|---|---|---|---|--:|--:|"
    failed: dict[tuple[str, str, str], list[str]] = {}
    for trial in PAPERS[paper]:
        repeated = _repeated(trial, out / trial.config, repeats, jobs)
        for claim in claims_of(trial.config):
            cells = recorded_cells(trial.config, claim) + repeated.get(claim.claim, ["", ""])
            yield f"| {' | '.join(cells)} |"
            if claim.verdict != "holds":
                key = (claim.verdict, claim.claim, claim.reason)
                failed.setdefault(key, []).append(trial.config)
    for (verdict, text, reason), configs in failed.items():
        yield f'\n**{verdict.capitalize()} in {", ".join(configs)}: "{text}"** {reason}'


@click.command(help=__doc__)
@click.option("--repeats", type=click.IntRange(10), default=10, show_default=True)
@click.option("--jobs", type=click.IntRange(1), help="Workers.  [default: every core]")
@click.option("--out", type=click.Path(path_type=Path), default="results/verdicts")
def main(repeats: int, jobs: int | None, out: Path) -> None:
    lines = [line for paper in PAPERS for line in _section(paper, out, repeats, jobs)]
    tables = "\n".join([*lines, "", ""])
    _PAGE.write_text(_TABLES.sub(lambda _: tables, _PAGE.read_text()))


if __name__ == "__main__":
    main()
