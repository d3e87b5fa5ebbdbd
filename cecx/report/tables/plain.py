"""Tables as aligned text, and as Markdown."""

import re
import textwrap
import unicodedata

from cecx.report.tables.layout import Entry, Table, shown_stubs

_MARKDOWN_SPECIALS = re.compile(r"[\\`*\[\]<>|~$#]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")


def as_text(table: Table) -> str:
    groups = [
        [
            [*stubs, *map(_entry_text, line.entries)]
            for stubs, line in zip(shown, group, strict=True)
        ]
        for shown, group in zip(shown_stubs(table), table.groups, strict=True)
    ]
    rows = [table.header, *(row for group in groups for row in group)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    spans = _span_lines(table, widths) if table.spans else []

    def aligned(row: list[str]) -> str:
        gaps = (" " * (width - _width(text)) for text, width in zip(row, widths, strict=True))
        cells = enumerate(zip(row, gaps, strict=True))
        return "  ".join(
            t + gap if i < table.n_stubs else gap + t for i, (t, gap) in cells
        ).rstrip()

    rule = "-" * (sum(widths) + 2 * len(widths) - 2)
    lines = [textwrap.fill(table.title, max(len(rule), 100)), "", *spans, aligned(table.header)]
    for group in groups:
        lines += [rule, *map(aligned, group)]
    notes = [textwrap.fill(note, max(len(rule), 80)) for note in table.notes]
    return "\n".join([*lines, rule, *notes]) + "\n"


def _span_lines(table: Table, widths: list[int]) -> list[str]:
    """Return the headings over several columns and their rules, and widen columns to hold them."""
    first = table.n_stubs
    names = rules = " " * (sum(widths[:first]) + 2 * first)
    for text, size in table.spans:
        room = sum(widths[first : first + size]) + 2 * (size - 1)
        widths[first] += max(_width(text) - room, 0)
        room, first = max(room, _width(text)), first + size
        left, odd = divmod(room - _width(text), 2)
        names += " " * left + text + " " * (left + odd + 2)
        rules += "-" * room + "  "
    return [names.rstrip(), rules.rstrip()]


def _entry_text(entry: Entry) -> str:
    return (entry.text or "-") + "*" * entry.is_unfinished


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(map(bool, map(unicodedata.combining, text)))


def as_markdown(table: Table) -> str:
    alignments = ["---"] * table.n_stubs + ["---:"] * (len(table.header) - table.n_stubs)
    header = list(map(_escape, table.header))
    if table.spans:  # Markdown has one row of headings, so each column repeats its span.
        above = [_escape(text) for text, size in table.spans for _ in range(size)]
        header[table.n_stubs :] = map(": ".join, zip(above, header[table.n_stubs :], strict=True))
    rows = [header, alignments]
    for shown, group in zip(shown_stubs(table), table.groups, strict=True):
        for stubs, line in zip(shown, group, strict=True):
            texts = [(_escape(_entry_text(entry)), entry.is_best) for entry in line.entries]
            rows.append([*map(_escape, stubs), *(f"**{t}**" if best else t for t, best in texts)])
    lines = [f"### {_escape(table.title)}", "", *(f"| {' | '.join(row)} |" for row in rows)]
    return "\n".join([*lines, *(f"\n{_escape(note)}" for note in table.notes)]) + "\n"


def _escape(text: str) -> str:
    return _MARKDOWN_SPECIALS.sub(r"\\\g<0>", " ".join(text.split()))
