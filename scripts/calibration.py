"""Print how far the results of experiments 1 to 4 are from the MCEC paper's, as a table.

Each FOLDER holds a finished run, such as results/exp2 or results/verdicts/exp2. A difference is our
log-likelihood less the published one, in nats per point, as a mean over the cases and any repeats.
"""

from pathlib import Path
from statistics import fmean

import click

from cecx.experiments.results import Results
from cecx.report.tables.layout import published_rows

_PAPERS_MCEC = "MCEC random starts"
_METHODS = ("MCEC", "afCEC Hartigan", "CEC", "GMM")


def _cells(results: Results) -> list[str]:
    rows = sorted(published_rows(results), key=lambda row: row["starts"])
    final = {(row["case"], row["method"]): row["mle"] for row in rows}

    def difference(case: str, method: str) -> float:
        published = final[case, _PAPERS_MCEC if method == "MCEC" else method]
        ours = results.figure(case, method, "mle")
        return float((ours - published) / results.cells[case, method].points)

    cells = [f"{fmean(difference(case, m) for case in results.cases):+.2f}" for m in _METHODS]
    if not (several := list(results.cases)[1:]):  # One curve always has a Rand index of 1.
        return [*cells, ""]
    ours = fmean(results.figure(case, _PAPERS_MCEC, "rand", 1) for case in several)
    first = (row for row in rows if (row["method"], row["starts"]) == (_PAPERS_MCEC, 1))
    return [*cells, f"{ours:.2f} ({fmean(r['rand'] for r in first if r['case'] in several):.2f})"]


@click.command(help=__doc__)
@click.argument("folders", nargs=-1, required=True, type=click.Path(path_type=Path))
def main(folders: tuple[Path, ...]) -> None:
    header = ["Run", "Draws", *_METHODS, "Rand after one random start (published)"]
    click.echo(f"| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for results in map(Results.read, folders):
        cells = [results.plan["name"], str(results.n_repeats), *_cells(results)]
        click.echo(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
