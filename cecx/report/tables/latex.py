"""Tables as LaTeX that needs only booktabs, and longtable where a table outgrows a page.

A table with the methods across the top is scaled to the line, by graphicx.
"""

import re
import textwrap
import unicodedata
from itertools import accumulate, pairwise

from cecx.report.tables.layout import Entry, Line, Table, shown_stubs

# What a page of the article class holds beside a caption and notes.
_MOST_LINES_ON_A_PAGE = 34
# The characters that fit across a page of the article class, in each size of type.
_SIZES = {r"\small": 70, r"\footnotesize": 78, r"\scriptsize": 98, r"\tiny": 115}
# Half the gap between columns, in points.
_GAPS = {r"\small": 4, r"\footnotesize": 4, r"\scriptsize": 1.5, r"\tiny": 1}
# A scaled table stays legible up to this many characters, and a page then holds this many lines.
_MOST_SCALED, _MOST_SCALED_LINES = 170, 48
# Without graphicx, the table still compiles, at its natural width.
_SCALING = [r"\providecommand{\resizebox}[3]{#3}%", r"\resizebox{\linewidth}{!}{%"]
# A heading wraps at about a figure's width, and a name at twice _STUB_WIDTH.
_HEADER_WIDTH, _STUB_WIDTH = 9, 22

_SYMBOLS = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''", "`": r"\`{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}", "–": "--", "—": "---", "’": "'", "“": "``", "”": "''"}
    | {"−": "$-$", "×": r"$\times$", "±": r"$\pm$", "≤": r"$\le$", "≥": r"$\ge$", "·": r"$\cdot$"}
    | {"°": r"$^\circ$", "²": "$^2$", "³": "$^3$", "µ": r"$\mu$", "→": r"$\to$", "…": r"\dots{}"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}"}
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK_CAPITALS = {"GAMMA", "DELTA", "THETA", "LAMDA", "XI", "PI", "SIGMA", "PHI", "PSI", "OMEGA"}


def as_latex(table: Table) -> str:
    """Return one table, or several parts of it if it is too wide or too long for a page."""
    parts = [part for narrow in _narrow_parts(table) for part in _short_parts(narrow)]
    if len(parts) > 1:
        parts = [
            part._replace(
                label=table.label + f"-part-{n}" * (n > 1),
                title=f"{table.title.removesuffix('.')}. Part {n} of {len(parts)}.",
                notes=table.notes if n == len(parts) else [],
            )
            for n, part in enumerate(parts, 1)
        ]
    return "\n".join(map(_one_table, parts))


def _narrow_parts(table: Table) -> list[Table]:
    """Share the columns among as few tables as fit across a page. Each repeats the stubs."""
    spans = table.spans or (("", 1),) * (len(table.header) - table.n_stubs)
    edges = [0, *accumulate(size for _, size in spans)]

    def part(first: int, stop: int) -> Table:
        own = slice(edges[first], edges[stop])
        header = [*table.header[: table.n_stubs], *table.header[table.n_stubs :][own]]
        groups = [[x._replace(entries=x.entries[own]) for x in group] for group in table.groups]
        return table._replace(header=header, groups=groups, spans=table.spans[first:stop])

    most, parts = _MOST_SCALED if table.spans else _SIZES[r"\tiny"], [table]
    for count in range(2, len(spans) + 1):
        if all(_characters(own, _HEADER_WIDTH) <= most for own in parts):
            break
        parts = [
            part(*pair) for pair in pairwise(len(spans) * i // count for i in range(count + 1))
        ]
    return parts


def _short_parts(table: Table) -> list[Table]:
    """A scaled table cannot break across pages, so part its groups among several."""
    if not _is_scaled(table):
        return [table]
    most, pages = _MOST_SCALED_LINES, list[list[list[Line]]]([[]])
    for piece in (g[i : i + most] for g in table.groups for i in range(0, len(g), most)):
        pages += [[]] if sum(map(len, pages[-1])) + len(piece) > most else []
        pages[-1].append(piece)
    return [table._replace(groups=groups) for groups in pages]


def _is_scaled(table: Table) -> bool:
    return bool(table.spans) and _characters(table, _HEADER_WIDTH) > _SIZES[r"\scriptsize"]


def _one_table(table: Table) -> str:
    columns = "l" * table.n_stubs + "r" * (len(table.header) - table.n_stubs)
    headings = _row([_stacked(text, i, table) for i, text in enumerate(table.header)])
    head = [r"\toprule", *_span_rows(table), headings, r"\midrule"]
    is_scaled = _is_scaled(table)
    is_long = not is_scaled and sum(map(len, table.groups)) > _MOST_LINES_ON_A_PAGE
    body = _body(table, is_long)
    label = re.sub(r"[^A-Za-z0-9]+", "-", table.label)
    caption = rf"\caption{{{escape(table.title)}}}\label{{tab:{label}}}"
    size = r"\scriptsize" if is_scaled else _size(table)
    setup = [size, rf"\setlength{{\tabcolsep}}{{{_GAPS[size]}pt}}"]
    notes = [rf"\par\smallskip\noindent{{\footnotesize {' '.join(map(escape, table.notes))}\par}}"]
    if is_long:
        opening = [r"\begingroup", *setup, rf"\begin{{longtable}}{{{columns}}}", caption + r" \\"]
        opening += [*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endlastfoot"]
        lines = [*opening, *body, r"\end{longtable}", *notes, r"\endgroup"]
        needs = "{booktabs,longtable}, and two runs to align"
    else:
        tabular = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\bottomrule"]
        tabular.append(r"\end{tabular}" + "}" * is_scaled)
        inner = [r"\begin{center}", *setup, *_SCALING * is_scaled, *tabular, r"\end{center}"]
        lines = [r"\begin{table}[htbp]", caption, *inner, *notes, r"\end{table}"]
        needs = "{booktabs,graphicx}" if is_scaled else "{booktabs}"
    return "\n".join([rf"% Needs \usepackage{needs}", *lines]) + "\n"


def _body(table: Table, is_long: bool) -> list[str]:
    """In a long table, a page may end only between groups, unless one is too long for that."""
    body: list[str] = []
    for shown, group in zip(shown_stubs(table), table.groups, strict=True):
        body += [r"\midrule"] if body else []
        stays_whole = is_long and len(group) <= _MOST_LINES_ON_A_PAGE
        for stubs, line in zip(shown, group, strict=True):
            cells = [*map(_stub, stubs), *map(_entry, line.entries)]
            cells = [
                rf"\textit{{{cell}}}" if line.is_published and cell else cell for cell in cells
            ]
            body.append(_row(cells) + ("*" if stays_whole and line is not group[-1] else ""))
    return body


def _span_rows(table: Table) -> list[str]:
    cells, rules, first = [""] * table.n_stubs, "", table.n_stubs + 1
    for text, size in table.spans:
        heading = _box(_wrapped(text, _HEADER_WIDTH * size), "b", "c")
        cells.append(rf"\multicolumn{{{size}}}{{c}}{{{heading}}}")
        rules += rf"\cmidrule(lr){{{first}-{first + size - 1}}}"
        first += size
    return [_row(cells), rules] if table.spans else []


def escape(text: str) -> str:
    """Keep text as text. A character that pdfLaTeX has no glyph for shows as its code point."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))
    escaped = re.sub(r"(?<![^ (])''(?=\w)", "``", escaped)  # An opening quotation mark.
    return re.sub(r"(?<=-)-", "{}-", escaped) if "--" in text else escaped


def _character(character: str) -> str:
    if character in _SYMBOLS or (character.isascii() and character.isprintable()):
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha():
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}" if mark in _ACCENTS else base
        return base
    if greek := re.fullmatch(
        r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")
    ):
        name = greek[2].lower().replace("lamda", "lambda")
        if greek[1] == "SMALL" and "\u03b1" <= character <= "\u03c9" and name != "omicron":
            return f"$\\{name}$"
        if greek[2] in _GREEK_CAPITALS:
            return f"$\\{name.capitalize()}$"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False) or [""]


def _box(lines: list[str], position: str, side: str) -> str:
    stack = r" \\ ".join(map(escape, lines))
    return (
        stack
        if len(lines) == 1
        else rf"\begin{{tabular}}[{position}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
    )


def _stacked(text: str, column: int, table: Table) -> str:
    """Wrap a heading, but only if the table would be too wide otherwise."""
    is_narrow = _characters(table, 999) <= _SIZES[r"\small"]
    return _box(
        _wrapped(text, 999 if is_narrow else _HEADER_WIDTH),
        "b",
        "l" if column < table.n_stubs else "r",
    )


def _stub(text: str) -> str:
    return _box(_wrapped(text, 2 * _STUB_WIDTH), "t", "l")


def _entry(entry: Entry) -> str:
    text = escape(entry.text).replace("-", "$-$") or "--"
    return (
        rf"\textbf{{\boldmath {text}}}" if entry.is_best else text
    ) + "$^*$" * entry.is_unfinished


def _characters(table: Table, header_width: int) -> int:
    lines = [
        [*line.stubs, *(e.text for e in line.entries)] for group in table.groups for line in group
    ]
    header = [max(_wrapped(text, header_width), key=len) for text in table.header]
    columns = zip(header, *lines, strict=True)
    return sum(min(max(map(len, column)), 2 * _STUB_WIDTH) + 2 for column in columns)


def _size(table: Table) -> str:
    width = _characters(table, _HEADER_WIDTH)
    return next((size for size, most in _SIZES.items() if width <= most), r"\tiny")
