"""A store's figures, as the reports read them. Only the standard library is imported here."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from cecx.errors import InputError
from cecx.experiments.results.intervals import Estimate, estimate
from cecx.experiments.results.records import CaseRecord, CellRecord, Json, PlanRecord, RunRecord
from cecx.experiments.results.store import Chunk, Store, reading, unpack

#: A case's name and a method's.
Key = tuple[str, str]

#: How far above the lowest cost a start may end and still reach the target, in nats per point.
#: One misplaced curve of eight costs several times as much, and a few misplaced points less.
TOLERANCE = 0.01


class Best(NamedTuple):
    """The best of the first ``starts`` starts, and the chunk that holds it."""

    starts: int
    figures: Json
    chunk: int


@dataclass(frozen=True)
class CellResult:
    """One method on one repeat of a case.

    ``prefixes`` has the best at each power of two, and then the best of all that are done.
    ``unconverged`` counts the starts that ``max_iter`` stopped, and ``lowest`` is the best
    criterion. ``kept`` says why the cell is out of date, if the user chose to keep it.
    """

    case: str
    method: str
    fingerprint: str
    starts: int
    done: int
    failures: int
    error: str | None
    seconds: float
    prefixes: list[Best]
    repeat: int = 0
    unconverged: int = 0
    lowest: float | None = None
    kept: str = ""
    points: int | None = None

    @property
    def is_finished(self) -> bool:
        return self.done >= self.starts

    def figures(self, starts: int | None = None) -> Json:
        """Return the figures of the best of all starts, or of the first ``starts``."""
        found = [best for best in self.prefixes if starts in (None, best.starts)]
        return found[-1].figures if found else {}


@dataclass(frozen=True)
class Results:
    """An experiment's results. ``cells`` has repeat 0, and ``further`` the others, in order."""

    folder: Path
    plan: PlanRecord
    runs: list[RunRecord]
    cells: dict[Key, CellResult]
    further: dict[Key, list[CellResult]] = field(default_factory=dict)

    @classmethod
    def read(cls, folder: Path | str, earlier: int = 0) -> "Results":
        """Read the latest results, or with ``earlier`` those that so many changes replaced."""
        with reading(Path(folder)) as store:
            plan = store.plan(earlier)
            if plan is None:
                count = store.count_earlier_plans()
                raise InputError(f"Sets of earlier results in {folder}: {count}, not {earlier}.")
            results = cls(Path(folder), plan, store.document("runs") or [], {})
            for record in plan["cells"]:
                cell = _summarise(record, store.chunks(record["fingerprint"], record["starts"]))
                if cell.repeat:
                    results.further.setdefault((cell.case, cell.method), []).append(cell)
                else:
                    results.cells[cell.case, cell.method] = cell
            if "target" in results.config:
                _add_reached(results, store)
            return results

    @property
    def config(self) -> Json:
        return self.plan["config"]

    @property
    def title(self) -> str:
        return self.config["title"] or self.plan["name"]

    @property
    def cases(self) -> dict[str, CaseRecord]:
        """The cases that had data, by name."""
        return {case["name"]: case for case in self.plan["cases"] if not case["left_out"]}

    @property
    def left_out(self) -> dict[str, str]:
        return {case["name"]: case["left_out"] for case in self.plan["cases"] if case["left_out"]}

    @property
    def methods(self) -> list[str]:
        return [method["name"] for method in self.config["methods"]]

    @property
    def n_repeats(self) -> int:
        """The most repeats of any method."""
        return 1 + max(map(len, self.further.values()), default=0)

    def repeats(self, case: str, method: str) -> list[CellResult]:
        """Return the method's cell for each repeat of the case, or none if it is not run there."""
        first = self.cells.get((case, method))
        return [first, *self.further.get((case, method), ())] if first else []

    def all_cells(self) -> Iterator[CellResult]:
        return (cell for key in self.cells for cell in self.repeats(*key))

    def values(
        self, case: str, method: str, metric: str, starts: int | None = None
    ) -> list[float | None]:
        """Return a metric's value in each repeat, with None where it is missing."""
        return [cell.figures(starts).get(metric) for cell in self.repeats(case, method)]

    def estimate(
        self, case: str, method: str, metric: str, starts: int | None = None
    ) -> Estimate | None:
        """Return a figure's mean over the repeats and its 95% interval, if the method has it."""
        return estimate(self.values(case, method, metric, starts))

    def figure(self, case: str, method: str, metric: str, starts: int | None = None) -> Any:
        """Return one figure, as the mean over any repeats, or None if the method lacks it."""
        found = self.estimate(case, method, metric, starts)
        return found.mean if found else None

    def target(
        self, case: str, repeat: int, cost: float | None = None, tolerance: float | None = None
    ) -> float | None:
        """Return the criterion that a start must reach. The arguments beat the config.

        Without a given cost, it is the lowest that any method found on that repeat of the case.
        """
        spec = self.config.get("target", {})
        cost = self.cases[case].get("target") if cost is None else cost
        if cost is None:
            cells = (self.repeats(case, method)[repeat : repeat + 1] for method in self.rivals)
            cost = min(
                (c.lowest for own in cells for c in own if c.lowest is not None), default=None
            )
        margin = spec.get("tolerance", TOLERANCE) if tolerance is None else tolerance
        return None if cost is None else cost + margin

    @property
    def rivals(self) -> list[str]:
        """The methods whose criteria are set against one target."""
        return self.config.get("target", {}).get("methods") or self.methods

    def data(self, case: str) -> dict[str, Any]:
        """Return repeat 0's ``points``, ``truth`` and extras. Large data is thinned."""
        with reading(self.folder) as store:
            return _decoded(store.document(self.cases[case]["digest"]))

    def details(self, case: str, method: str) -> dict[str, Any]:
        """Return the ``labels``, ``mixture`` and other arrays of repeat 0's best start."""
        cell = self.cells.get((case, method))
        if cell is None or not cell.prefixes:
            return {}
        with reading(self.folder) as store:
            return _decoded(store.details(cell.fingerprint, cell.prefixes[-1].chunk))


def _decoded(encoded: Json) -> dict[str, Any]:
    from cecx.storage import decode  # It imports NumPy, which a table does without.

    return {key: decode(value) for key, value in encoded.items()}


def _summarise(cell: CellRecord, chunks: list[Chunk]) -> CellResult:
    """Read the unbroken run of chunks from the first start, so that every figure is a prefix's."""
    done, best, prefixes = 0, None, []
    failures, unconverged, error, seconds = 0, 0, None, 0.0
    for chunk, following in zip(chunks, [*chunks[1:], None], strict=False):
        if chunk.first != done:
            break
        done, failures, seconds = chunk.stop, failures + chunk.failures, seconds + chunk.seconds
        error, unconverged = error or chunk.error, unconverged + (chunk.unconverged or 0)
        if (
            chunk.figures
            and chunk.criterion is not None
            and (best is None or chunk.criterion < best[0])
        ):
            best = chunk.criterion, unpack(chunk.figures), chunk.first
        if best and (done.bit_count() == 1 or following is None or following.first != done):
            prefixes.append(Best(done, best[1] | {"seconds": seconds / done}, best[2]))
    return CellResult(
        case=cell["case"],
        method=cell["method"],
        fingerprint=cell["fingerprint"],
        starts=cell["starts"],
        done=done,
        failures=failures,
        error=error,
        seconds=seconds,
        prefixes=prefixes,
        repeat=cell.get("repeat", 0),
        unconverged=unconverged,
        lowest=best[0] if best else None,
        kept=cell.get("kept", ""),
        points=cell.get("points"),
    )


def _add_reached(results: Results, store: Store) -> None:
    """Give each prefix the share of its starts that reach the target, which needs every cell."""
    for cell in results.all_cells():
        target = results.target(cell.case, cell.repeat)
        if cell.method not in results.rivals or target is None:
            continue
        criteria = store.criteria(cell.fingerprint, cell.done)
        for best in cell.prefixes if criteria else ():
            hits = sum(criterion <= target for criterion in criteria[: best.starts])
            best.figures["reached"] = hits / best.starts
