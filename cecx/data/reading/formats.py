"""Tell a file's format from its bytes, whatever its name, and read it as raw columns."""

import codecs
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from itertools import chain
from pathlib import Path, PurePosixPath

from cecx.data.reading.body import text_table
from cecx.data.reading.options import ReadOptions, choose_part
from cecx.data.reading.readers.arrays import read_npy, read_npz
from cecx.data.reading.readers.e57 import open_e57
from cecx.data.reading.readers.frames import read_parquet, read_r
from cecx.data.reading.readers.gpx import read_gpx
from cecx.data.reading.readers.hdf5 import read_hdf5
from cecx.data.reading.readers.json_tables import is_json, read_json
from cecx.data.reading.readers.las import open_las
from cecx.data.reading.readers.matlab import read_mat
from cecx.data.reading.readers.pcd import open_pcd
from cecx.data.reading.readers.ply import read_ply
from cecx.data.reading.readers.ptx import open_ptx
from cecx.data.reading.readers.workbook import read_workbook
from cecx.data.reading.scans import Chunk, Scan, scan_table
from cecx.data.reading.signatures import refuse_foreign
from cecx.data.reading.source import MAX_UNPACKED_BYTES, Source, source_name
from cecx.data.reading.table import RawTable
from cecx.data.text import decode_chunks
from cecx.errors import InputError

__all__ = [
    "MAX_UNPACKED_BYTES",
    "is_whole_format",
    "open_scan",
    "read_raw",
    "read_source",
    "source_name",
]

_NUMBER = rb"[ \t]*[-+]?[\d.][\d.eE+-]*+"
_LINE_END = rb"[ \t]*\r?\n"
_SIGNATURES = {
    "zip or xlsx": rb"PK\x03\x04|PK\x05\x06",
    "LAS": rb"LASF",
    "E57": rb"ASTM-E57",
    "PCD": rb"(#.*\n)*(VERSION|FIELDS) .*\n(.*\n){3,12}?DATA (ascii|binary)",
    "PTX": rb"(\s*\d+%b){2}((%b){3}%b){4}((%b){4}%b){4}" % (_LINE_END, *(_NUMBER, _LINE_END) * 2),
    "PLY": rb"ply[ \t]*[\n\r]",
    "MATLAB": rb"MATLAB 5\.0",
    "HDF5": rb"\x89HDF\r\n\x1a\n|MATLAB 7\.3",
    "GPX": rb"(?s)\s*(?><\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^\[>]*(\[.*?\])?>\s*)*<gpx\b",
    "Parquet": rb"PAR1",
    "npy": rb"\x93NUMPY",
    "R": rb"RD[XA][23]\n|X\n\0\0",
}
#: These can be read in chunks, also when the whole would not fit in memory.
SCAN_FORMATS: dict[str, Callable[[Source], AbstractContextManager[Scan]]] = {
    "LAS": open_las,
    "E57": open_e57,
    "PCD": open_pcd,
    "PTX": open_ptx,
}
_READERS: dict[str, Callable[[Source, ReadOptions], RawTable]] = {
    "Parquet": read_parquet,
    "npy": read_npy,
    "PLY": read_ply,
    "MATLAB": read_mat,
    "R": read_r,
    "HDF5": read_hdf5,
    "GPX": read_gpx,
}
_PAPERS = ("readme", "license", "licence", "copying", "citation", "changelog", "metadata", "notes")
_PAPER_SUFFIXES = (".md", ".pdf", ".html", ".xml", ".docx", ".png", ".jpg", ".prj", ".names")


def read_raw(path: str | Path, options: ReadOptions) -> RawTable:
    """Read a file, or standard input for "-"."""
    return read_source(Source.at(path), options)


def read_source(
    source: Source, options: ReadOptions, expected: Sequence[str] | None = None
) -> RawTable:
    """Read any format. A reader may skip the columns that no option and no model asks for."""
    with _refusing_damage(source, "compressed"):
        source = source.unpacked()
        head = source.head()
    if (kind := _kind(head)) is None:
        refuse_foreign(head, source.name)
        with _refusing_damage(source, "compressed") if source.packings else nullcontext():
            return _text(source, options)
    with _refusing_damage(source, kind):
        if kind in _READERS:
            return _READERS[kind](source, options)
        if kind in SCAN_FORMATS:
            with SCAN_FORMATS[kind](source) as scan:
                return scan_table(scan, source, options, expected)
        return _zip(source, options, expected)


@contextmanager
def open_scan(path: str | Path) -> Iterator[Scan | None]:
    """Open a laser scan, to read it in chunks. A file of any other format gives None."""
    source = Source.at(path)
    with _refusing_damage(source, "compressed"):
        source = source.unpacked()
        kind = _kind(source.head())
    if kind not in SCAN_FORMATS:
        yield None
        return

    def chunks(names: Sequence[str]) -> Iterator[Chunk]:
        with _refusing_damage(source, kind):
            yield from scan.chunks(names)

    with ExitStack() as stack:  # An error in the caller's block is no damage to the file.
        with _refusing_damage(source, kind):
            scan = stack.enter_context(SCAN_FORMATS[kind](source))
        yield scan._replace(chunks=chunks)


def is_whole_format(head: bytes) -> bool:
    """Whether these bytes begin a format that cannot be read line by line."""
    return _kind(head) is not None


def _kind(head: bytes) -> str | None:
    head = head.removeprefix(codecs.BOM_UTF8)  # An editor may have saved a PLY file.
    return next((kind for kind, start in _SIGNATURES.items() if re.match(start, head)), None)


@contextmanager
def _refusing_damage(source: Source, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, Warning):
        raise
    except BaseException as error:
        # Each library has errors of its own, and a panic in one written in Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = " ".join(str(error).split()) or type(error).__name__
        raise InputError(
            f"{source.name} is a damaged or unsupported {kind} file: {cause:.200}"
        ) from error


def _text(source: Source, options: ReadOptions) -> RawTable:
    texts = decode_chunks(source.chunks(is_text=True), source.name, options.encoding)
    first = next(texts)
    if is_json(first) and options.separator is None:
        return read_json(chain([first], texts), source, options)
    return text_table(chain([first], texts), source, options)


def _zip(source: Source, options: ReadOptions, expected: Sequence[str] | None) -> RawTable:
    """Read a workbook, NumPy's arrays, or the one table of an archive. Nothing is extracted."""
    with source.seekable() as file, zipfile.ZipFile(file) as archive:
        members = {m.filename: m for m in archive.infolist() if not _is_clutter(m)}
        if any(member.flag_bits & 1 for member in members.values()):
            raise InputError(f"{source.name} is encrypted. Unpack it first.")
        # Python unpacks a block of these two whole, however large that turns out.
        if any(m.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA) for m in members.values()):
            raise InputError(f"{source.name} is a zip packed by bzip2 or LZMA. Unpack it first.")
        if "[Content_Types].xml" in members and any(name.endswith("book.xml") for name in members):
            source.check_unpacked(sum(member.file_size for member in members.values()))
            return read_workbook(file, source.name, options)
        if "[Content_Types].xml" in members or "mimetype" in members:
            raise InputError(
                f"{source.name} is an office document, but no xlsx workbook: cecx does not read "
                "that format. Save it as xlsx or CSV."
            )
        if members and all(name.endswith(".npy") for name in members):
            return read_npz(archive, source, options)
        tables = [name for name in members if not _is_paper(name)] or list(members)
        if len(tables) == 1 and options.sheet not in members:  # It may name a sheet further in.
            name = choose_part(tables, list(members), "file", source.name, ReadOptions())
        else:
            name = choose_part(tables, list(members), "file", source.name, options)
            options = replace(options, sheet=None)
        source.check_unpacked(members[name].file_size)
        shown = name if name.isprintable() else repr(name)
        inner = source.inner(f"{source.name}/{shown}", lambda: archive.open(members[name]))
        return read_source(inner, options, expected)


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    """Folders, and what macOS and Windows add to an archive unasked."""
    path = PurePosixPath(member.filename)
    is_hidden = path.name.startswith("._") or path.name in (".DS_Store", "Thumbs.db")
    return member.is_dir() or is_hidden or "__MACOSX" in path.parts


def _is_paper(name: str) -> bool:
    path = PurePosixPath(name.lower())
    return path.stem in _PAPERS or path.suffix in _PAPER_SUFFIXES
