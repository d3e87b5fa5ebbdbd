"""The bytes of a table, from a file, a pipe or inside a packing, and the limits on their size."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, cast

from cecx.data.reading.signatures import HEAD_BYTES
from cecx.data.text import read_bytes, unpacker
from cecx.errors import InputError
from cecx.support.memory import check_memory

# The first two keep the refusal of a small file that claims or unpacks to a great deal below 2 GB.
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_CELLS = 100_000_000
MAX_PACKINGS = 3  # A gzip in a zip in a zip. An archive can be made to hold itself.
MAX_NESTING = 20  # GeoJSON, the deepest layout in real use, has 8 levels.
#: Large enough to hide the cost of a call, and small enough to stay in the processor's cache.
CHUNK_BYTES = 2**20
# Numbers as text pack about 3 to 1. Past this ratio, the whole is measured before more is parsed.
_SUSPECT_RATIO = 20

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


def source_name(path: str | Path) -> str:
    return "standard input" if str(path) == "-" else str(path)


@dataclass(frozen=True)
class Source:
    """Bytes that can be opened again and again. ``stored`` is the size of the outermost file."""

    name: str
    open: Opener
    stored: int
    packings: int = 0
    #: Of a plain file, for a library that takes nothing else.
    path: str | None = None

    @classmethod
    def at(cls, path: str | Path) -> "Source":
        """A file, or standard input for "-". A pipe gives its bytes only once, so they are kept."""
        if str(path) == "-":
            return cls.of(sys.stdin.buffer.read(), source_name(path))
        try:
            if not Path(path).is_file():
                return cls.of(read_bytes(path), str(path))
            with open(path, "rb") as file:
                size = file.seek(0, io.SEEK_END)
            return cls(str(path), lambda: open(path, "rb"), size, path=str(path))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from error

    @classmethod
    def piped(cls, chunks: Iterable[bytes], name: str) -> "Source":
        """Keep bytes that come only once, and may have been unpacked on their way."""
        whole = io.BytesIO()
        for chunk in chunks:
            whole.write(chunk)
            cls.of(b"", name).check_unpacked(whole.tell())
        return cls.of(whole.getvalue(), name)

    @classmethod
    def of(cls, data: bytes, name: str) -> "Source":
        return cls(name, lambda: io.BytesIO(data), len(data))

    def head(self) -> bytes:
        with self.open() as file:
            return file.read(HEAD_BYTES)

    def inner(self, name: str, opener: Opener) -> "Source":
        """What this source holds in packed form."""
        if self.packings >= MAX_PACKINGS:
            raise InputError(f"{self.name} is packed past the limit of {MAX_PACKINGS} times over.")
        return replace(self, name=name, open=opener, packings=self.packings + 1, path=None)

    def unpacked(self) -> "Source":
        """Look through gzip, bzip2 and xz. Nothing is unpacked until it is read."""
        if (unpack := unpacker(self.head())) is None:
            return self

        @contextmanager
        def opener() -> Iterator[IO[bytes]]:
            with self.open() as file, unpack(file) as inside:
                yield cast(IO[bytes], inside)

        return self.inner(self.name, opener).unpacked()

    def chunks(self, is_text: bool = False) -> Iterator[bytes]:
        is_measured, n_bytes = not self.packings, 0
        suspect = min(_SUSPECT_RATIO * self.stored, MAX_UNPACKED_BYTES)
        with self.open() as file:
            while chunk := file.read(CHUNK_BYTES):
                n_bytes += len(chunk)
                if not is_measured and n_bytes > suspect:
                    is_measured = bool(self.size(is_text))
                yield chunk

    def size(self, is_text: bool = False) -> int:
        """Count the unpacked bytes without keeping them, and refuse too many, or too many cells."""
        with self.open() as file:
            if not self.packings:
                return file.seek(0, io.SEEK_END)
            n_bytes = n_cells = 0
            while chunk := file.read(CHUNK_BYTES):
                n_bytes += len(chunk)
                self.check_unpacked(n_bytes)
                if is_text:
                    n_cells += len(chunk) - len(chunk.translate(None, b"\n,;\t|"))
                    self.check_cells(n_cells)
            return n_bytes

    def seekable(self) -> AbstractContextManager[IO[bytes]]:
        """Open for a format that is not read from front to back, and so is unpacked in memory."""
        if not self.packings:
            return self.open()
        whole = io.BytesIO()
        for chunk in self.chunks():
            whole.write(chunk)
        whole.seek(0)
        return whole

    def check_unpacked(self, n_bytes: int) -> None:
        if n_bytes > MAX_UNPACKED_BYTES:
            raise InputError(f"{self.name} unpacks to more than the limit of 1 GB.")

    def check_cells(self, n_cells: int, advice: str = "Save a part of it.") -> None:
        """Refuse a table past the limit. A file with a byte for every cell overstates nothing."""
        if n_cells > max(MAX_CELLS, self.stored):
            raise InputError(f"{self.name} is past the limit of {MAX_CELLS:,} cells. {advice}")
        if n_cells > MAX_CELLS:
            check_memory(8 * n_cells, f"Reading {self.name}", advice)

    def cut_short(self, promise: str) -> InputError:
        return InputError(
            f"{self.name} is cut short or damaged: its header promises {promise}, "
            "which the file does not hold."
        )
