"""Tell from a file's first bytes that it is an image, or in a format that is not read."""

import re
from pathlib import Path

from cecx.errors import InputError

#: Enough for every signature, and for the first lines of the formats that are text.
HEAD_BYTES = 4096
FORMATS = (
    "delimited text, XYZ, JSON, JSON Lines, GeoJSON, GPX, xlsx, Parquet, npy, npz, mat, HDF5, "
    "rda, rds, LAS, LAZ, E57, PCD, PTX and PLY"
)
HDF5_STARTS = (b"\x89HDF\r\n\x1a\n", b"MATLAB 7.3")
#: The number 1234 in either byte order, and the maker's name after the binary header.
MAR345_START = rb"(\xd2\x04\0\0|\0\0\x04\xd2).{60,188}mar research"

_IMAGES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM....\0\0\0\0",
    "WebP": rb"RIFF....WEBP",
    "JPEG 2000": rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51",
    "HEIF": rb"....ftyp(heic|heix|mif1|avif)",
    "Netpbm": rb"P[1-6]\r?\n(#[^\n]*\n)*\d+ \d+\r?\n",
    "DICOM": rb".{128}DICM\x02\0",
    "MRC": rb".{12}([\0-\x0c]\0\0\0|\0\0\0[\0-\x0c]).{192}MAP[ \0]",
    # CBF, EDF, SMV and d*TREK, Bruker, R-AXIS, Oxford Diffraction and mar345.
    "detector": rb"###CBF|\s*\{\s*(EDF_\w+|HeaderID|HEADER_BYTES|(\w+ *=[^\n]*\n)*Dim_1) *=|"
    rb"FORMAT : *(86|100)|R-AXIS|OD SAPPHIRE|" + MAR345_START,
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_AS_CSV = "Save the table as CSV."
_UNPACK = "Unpack it first."
_AS_PLY = "Save its points as PLY, LAS or XYZ."
#: What each is called, its signature, and the way out.
_FOREIGN = (
    ("an old or encrypted Excel file", rb"\xd0\xcf\x11\xe0", "Save it as xlsx or CSV."),
    ("a classic netCDF file", rb"CDF[\x01\x02\x05]", _AS_CSV),
    ("a Python pickle, which could run code", rb"\x80[\x02-\x05]", _AS_CSV),
    ("a Feather or Arrow file", rb"ARROW1|FEA1", "Save it as Parquet."),
    ("an SQLite database or a GeoPackage", rb"SQLite format 3\0", _AS_CSV),
    ("an SPSS or Stata file", rb"\$FL[23]@|<stata_dta>", _AS_CSV),
    ("a shapefile", rb"\0\0\x27\x0a", "Save it as GeoJSON."),
    ("a PDF, PostScript or RTF document", rb"%PDF-|%!PS|\{\\rtf", _AS_CSV),
    ("packed by Zstandard or LZ4", rb"\x28\xb5\x2f\xfd|\x04\x22M\x18", _UNPACK),
    ("a 7z or RAR archive", rb"7z\xbc\xaf|Rar!\x1a", _UNPACK),
    ("a tar archive", rb".{257}ustar[\0 ]", _UNPACK),
    ("a VTK file", rb"# vtk DataFile", _AS_PLY),
    ("an STL or OFF mesh", rb"solid[^\n]*\n\s*facet|C?N?OFF\s+\d+ \d+ \d+", _AS_PLY),
    ("an OBJ mesh", rb"(?=(.*\n)?v +[-\d])(.*\n)?(f \d|v[nt] +[-\d]|mtllib )", _AS_PLY),
    ("a DXF drawing", rb"\s*0\r?\nSECTION", _AS_PLY),
    ("a Matrix Market file", rb"%%MatrixMarket", _AS_CSV),
    (
        "an XML or HTML document",
        rb"(\xef\xbb\xbf)?\s*<(\?xml|!(?i:doctype)|!--|(?i:html|table|svg)\b|\w+\b.*</\w+>)",
        _AS_CSV,
    ),
)


def image_kind(head: bytes) -> str | None:
    """Name the image format that begins with these bytes, if one does."""
    return next((kind for kind, start in _IMAGES.items() if re.match(start, head, re.S)), None)


def is_image(path: str | Path) -> bool:
    """Tell from its first bytes whether a file is an image.

    Parameters
    ----------
    path : str or Path
        The file. A pipe is not looked into, since that would use up its bytes.

    Returns
    -------
    bool
        False also for a pipe, and for a file that cannot be opened.
    """
    try:
        if str(path) == "-" or not Path(path).is_file():
            return False
        with open(path, "rb") as file:
            return image_kind(file.read(HEAD_BYTES)) is not None
    except OSError:
        return False


def refuse_foreign(head: bytes, source: str) -> None:
    """Raise if the bytes begin an image, or a known format that the reader does not take."""
    if kind := image_kind(head):
        raise InputError(
            f"{source} is {'an' if kind == 'MRC' else 'a'} {kind} image, not a table. "
            "`cecx find` and `cecx outline` take images."
        )
    for what, start, advice in _FOREIGN:
        if re.match(start, head, re.S):
            raise InputError(f"{source} is {what}: cecx does not read that format. {advice}")
    if _is_binary(head):
        raise InputError(
            f"{source} is not text, and is in an unknown format. cecx reads {FORMATS}."
        )


def _is_binary(head: bytes) -> bool:
    """Text has next to no control characters, in bytes or in the wider units of UTF-16 and 32."""
    for encoding in ("latin-1", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        text = head.decode(encoding, "ignore")
        is_shown = encoding == "latin-1" or len(re.findall(r"[ -~\n]", text)) > len(text) / 4
        if is_shown and len(_CONTROL.findall(text)) <= len(text) / 100:
            return False
    return True
