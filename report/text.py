"""Users' text made inert, numbers rounded in the safe direction, and tables."""

import csv
import io
import json
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

MISSING = "-"
LINE_WIDTH = 100

# Controls, line separators, direction overrides, lone surrogates, and the two characters XML forbids.
_UNSAFE = "\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff"
_UNPRINTABLE = re.compile(f"[\x00-\x1f{_UNSAFE}]")
_UNSAFE_IN_JSON = re.compile(f"[{_UNSAFE}]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_MARKDOWN_SYNTAX = re.compile(r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])")


def printable(text: str) -> str:
    """`text` with whatever could steer a terminal or break a line spelled out, as in `\\x1b`."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def amount(value: float | None, like: float | None = None, *, down: bool = False) -> str:
    """A cost, with the decimals that suit the size of `like`. A bound is rounded `down`, to stay one."""
    if value is None:
        return MISSING
    size = abs(value if like is None else like)
    decimals = 2 if size == 0 else min(max(2, 4 - math.floor(math.log10(size))), 12)
    if down:
        value = math.floor(value * 10**decimals + 1e-6) / 10**decimals
    return f"{value:,.{decimals}f}"


def quantity(value: float | None) -> str:
    """A distance, load or number of minutes."""
    if value is None:
        return MISSING
    return f"{value:,.1f}" if value == 0 or abs(value) >= 0.1 else f"{value:.2g}"


def percent(fraction: float | None) -> str:
    return MISSING if fraction is None else f"{fraction * 100:z.2f}%"


def at_most(fraction: float | None, decimals: int = 2) -> float | None:
    """Rounded up, to so many decimals of a percent. What is within the tolerance of a proof is zero."""
    if fraction is None:
        return None
    scale = 100 * 10.0**decimals
    return 0 if abs(fraction) <= 1e-6 else math.ceil(fraction * scale - 1e-6) / scale


def percent_at_most(fraction: float | None) -> str:
    return percent(at_most(fraction))


def percent_at_least(fraction: float | None) -> str:
    return MISSING if fraction is None else percent(math.floor(fraction * 1e4 + 1e-6) / 1e4)


def width(text: str) -> int:
    """In terminal columns: a Chinese character takes two."""
    if text.isascii():
        return len(text)
    spacing = (each for each in text if not unicodedata.combining(each))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def table(rows: Sequence[Sequence[str]], align: str, indent: str = "") -> str:
    """Columns for a terminal. `align` has a `<` or `>` for each."""
    return "\n".join((indent + "  ".join(row)).rstrip() for row in _padded(rows, align))


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    """The first `text_columns` are aligned left, and the rest right."""
    align = ("<" * text_columns).ljust(len(header), ">")
    inert = [[_MARKDOWN_SYNTAX.sub(r"\\\g<0>", cell) for cell in row] for row in (header, *rows)]
    head, *body = _padded(inert, align)
    rule = [
        "-" * (width(cell) - 1) + (":" if side == ">" else "-")
        for cell, side in zip(head, align, strict=True)
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *body))


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> str:
    """With a byte-order mark, by which Excel knows UTF-8, and no cell that it would run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return "\ufeff" + text.getvalue()


def json_text(document: object, *, ascii_only: bool = False, indent: int | None = 2) -> str:
    """Strict JSON: a number that is not finite is refused."""
    text = json.dumps(document, ensure_ascii=ascii_only, allow_nan=False, indent=indent)
    return _UNSAFE_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text) + "\n"


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.12g}"
    if not isinstance(value, str):
        return value
    formula = value.lstrip().startswith(tuple("=+-@＝＋－＠")) and not _PLAIN_NUMBER.fullmatch(value)
    return ("'" if formula else "") + printable(value)


def _padded(rows: Sequence[Sequence[str]], align: str) -> list[list[str]]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(2, *map(width, column)) for column in zip(*cells, strict=True)]

    def pad(cell: str, wanted: int, side: str) -> str:
        spaces = " " * (wanted - width(cell))
        return spaces + cell if side == ">" else cell + spaces

    return [list(map(pad, row, widths, align)) for row in cells]
