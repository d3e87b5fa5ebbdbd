"""The results of an experiment, in one SQLite file. Only the standard library is imported here.

The store holds the latest plan, the plans that it replaced, and chunks of starts filed under their
cell's fingerprint. Only the chunks of one plan's own fingerprints are ever read together.
"""

import json
import sqlite3
import struct
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from cecx.errors import InputError, RunError
from cecx.experiments.results.records import PlanRecord

FILE_NAME = "store.sqlite"
FORMAT_VERSION = 2
_APPLICATION_ID = 0x63656378  # "cecx"
# A write holds the file for milliseconds, and a large table's read for seconds.
_WAIT_SECONDS = 30
_SCHEMA = f"""
BEGIN;
CREATE TABLE documents (name TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE chunks (
    fingerprint TEXT NOT NULL, first INTEGER NOT NULL, stop INTEGER NOT NULL,
    criterion REAL, mean_criterion REAL, failures INTEGER NOT NULL, error TEXT,
    seconds REAL NOT NULL, figures BLOB, details BLOB, unconverged INTEGER, criteria BLOB,
    PRIMARY KEY (fingerprint, first)
);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_FROM_VERSION_1 = """
BEGIN;
ALTER TABLE chunks ADD COLUMN unconverged INTEGER;
ALTER TABLE chunks ADD COLUMN criteria BLOB;
PRAGMA user_version = 2;
COMMIT;
"""
# Reading changes no file, so this view, which lives in memory, stands before the old table.
_AS_IF_VERSION_2 = """
CREATE TEMP VIEW chunks AS SELECT *, NULL AS unconverged, NULL AS criteria FROM main.chunks
"""


class Chunk(NamedTuple):
    """The starts from ``first`` up to ``stop``, which never span a power of two.

    ``criterion`` is their lowest. A chunk that an earlier one beats has no figures or details.
    ``criteria`` has each start's. It and ``unconverged`` are None from format version 1.
    """

    fingerprint: str
    first: int
    stop: int
    criterion: float | None
    mean_criterion: float | None
    failures: int
    error: str | None
    seconds: float
    figures: bytes | None = None
    details: bytes | None = None
    unconverged: int | None = None
    criteria: bytes | None = None


def pack(value: Any) -> bytes:
    """Compress JSON. zlib's checksum then tells damage from data."""
    return zlib.compress(json.dumps(value).encode())


def unpack(packed: bytes) -> Any:
    return json.loads(zlib.decompress(packed))


def pack_criteria(criteria: Sequence[float]) -> bytes:
    return zlib.compress(struct.pack(f"<{len(criteria)}d", *criteria))


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def document(self, name: str) -> Any:
        """Return "plan", "runs", or the data under a digest, or else None."""
        query = "SELECT content FROM documents WHERE name = ?"
        row = self._connection.execute(query, [name]).fetchone()
        return None if row is None else unpack(row[0])

    def has_document(self, name: str) -> bool:
        return bool(
            self._connection.execute("SELECT 1 FROM documents WHERE name = ?", [name]).fetchall()
        )

    def put_documents(self, documents: dict[str, Any]) -> None:
        with self._connection:
            rows = [(name, pack(content)) for name, content in documents.items()]
            self._connection.executemany("REPLACE INTO documents VALUES (?, ?)", rows)

    def count_earlier_plans(self) -> int:
        query = "SELECT count(*) FROM documents WHERE name GLOB 'plan [0-9]*'"
        return self._connection.execute(query).fetchone()[0]

    def plan(self, earlier: int = 0) -> PlanRecord | None:
        """Return the latest plan, or the one that so many changes have replaced."""
        number = self.count_earlier_plans() - earlier
        return self.document(f"plan {number}" if earlier else "plan")

    def plans(self) -> Iterator[PlanRecord]:
        """Yield the plans from the latest back."""
        return filter(None, map(self.plan, range(self.count_earlier_plans() + 1)))

    def put_plan(self, plan: PlanRecord, documents: dict[str, Any]) -> None:
        """Store a plan with its documents. The last is kept, if this one would hide its work."""
        if last := self.plan():
            shown = {cell["fingerprint"] for cell in plan["cells"]}
            hidden = (cell for cell in last["cells"] if cell["fingerprint"] not in shown)
            if any(self.count_done(cell["fingerprint"], cell["starts"]) for cell in hidden):
                documents = documents | {f"plan {self.count_earlier_plans()}": last}
        self.put_documents(documents | {"plan": plan})

    def chunks(self, fingerprint: str, starts: int) -> list[Chunk]:
        """Return the chunks within the first ``starts``, in order, without details or criteria."""
        columns = ", ".join("NULL" if f in ("details", "criteria") else f for f in Chunk._fields)
        query = f"SELECT {columns} FROM chunks WHERE fingerprint = ? AND stop <= ? ORDER BY first"
        return [Chunk(*row) for row in self._connection.execute(query, [fingerprint, starts])]

    def count_done(self, fingerprint: str, starts: int) -> int:
        """Count those of the first ``starts`` that have run, well or not."""
        return sum(chunk.stop - chunk.first for chunk in self.chunks(fingerprint, starts))

    def is_complete(self, fingerprint: str, starts: int) -> bool:
        """Say whether each of the first ``starts`` has run without failing."""
        chunks = self.chunks(fingerprint, starts)
        return sum(chunk.stop - chunk.first - chunk.failures for chunk in chunks) == starts

    def criteria(self, fingerprint: str, starts: int) -> list[float]:
        """Return each start's criterion, with NaN where it failed, or none if they are unknown."""
        query = "SELECT criteria FROM chunks WHERE fingerprint = ? AND stop <= ? ORDER BY first"
        parts = [row[0] for row in self._connection.execute(query, [fingerprint, starts])]
        content = b"".join(map(zlib.decompress, parts)) if all(parts) else b""
        return list(struct.unpack(f"<{len(content) // 8}d", content))

    def details(self, fingerprint: str, first: int) -> Any:
        query = "SELECT details FROM chunks WHERE fingerprint = ? AND first = ?"
        row = self._connection.execute(query, [fingerprint, first]).fetchone()
        return unpack(row[0]) if row and row[0] else {}

    def add(self, chunks: Sequence[Chunk]) -> None:
        with self._connection:
            marks = ", ".join("?" * len(Chunk._fields))
            self._connection.executemany(f"REPLACE INTO chunks VALUES ({marks})", chunks)

    def reopen(self, cells: Sequence[tuple[str, int]]) -> None:
        """Forget the chunks to run again: those with failures, or across the last start."""
        with self._connection:
            self._connection.executemany(
                "DELETE FROM chunks "
                "WHERE fingerprint = ?1 AND first < ?2 AND (stop > ?2 OR failures)",
                cells,
            )


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    """Open a store for one consistent view, also while a run is writing to it."""
    path = folder / FILE_NAME
    if not path.is_file():
        raise InputError(f"{folder} holds no results. `cecx run CONFIG` makes them.")
    with _explained(path), closing(sqlite3.connect(path, timeout=_WAIT_SECONDS)) as connection:
        connection.execute("PRAGMA temp_store = MEMORY")
        connection.execute("BEGIN")
        version = _format_version(connection, path)
        if not version or not Store(connection).has_document("plan"):
            raise InputError(f"{folder} holds no results yet.")
        if version == 1:
            connection.execute(_AS_IF_VERSION_2)
        yield Store(connection)


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """Open or create a store, and keep any other run out until the block ends."""
    path = folder / FILE_NAME
    with (
        _explained(path),
        _locked(folder),
        closing(sqlite3.connect(path, timeout=_WAIT_SECONDS)) as connection,
    ):
        if not (version := _format_version(connection, path)):
            connection.executescript(_SCHEMA)
        elif (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(verdict.replace("\n", " "))
        elif version == 1:
            connection.executescript(_FROM_VERSION_1)
        yield Store(connection)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold SQLite's lock on an empty file. The system frees it however the process ends."""
    with closing(
        sqlite3.connect(folder / f"{FILE_NAME}-lock", timeout=0, isolation_level=None)
    ) as lock:
        try:
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError(
                    f"Another run is writing to {folder}. Wait, or use --out."
                ) from error
            raise
        yield


def _format_version(connection: sqlite3.Connection, path: Path) -> int:
    """Return the version of a store that we can read, or 0 for an empty file, or else raise."""
    owner, version, size = (
        connection.execute(f"PRAGMA {name}").fetchone()[0]
        for name in ("application_id", "user_version", "page_count")
    )
    if size and owner != _APPLICATION_ID:
        raise InputError(f"{path} is not a cecx store, so it is left as it is. Use another folder.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, from a newer cecx. "
            f"This one reads up to version {FORMAT_VERSION}: upgrade cecx."
        )
    return version if size else 0


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.OperationalError as error:
        code = error.sqlite_errorcode & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            cause = "The disk may be full. Finished work is kept: make room, and run again"
        elif code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
            cause = "Check that you may write to it and to its folder"
        else:
            cause = "It may be damaged, or held by another program"
        raise RunError(f"Cannot use {path} ({error}). {cause}.") from error
    except (sqlite3.DatabaseError, zlib.error) as error:
        raise InputError(
            f"{path} is damaged, or is not a cecx store ({error}). It is left as it is: "
            "move it away to start afresh, or use another folder."
        ) from error
