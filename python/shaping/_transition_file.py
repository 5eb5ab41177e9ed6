# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a channel's transition matrix from text, as editors and spreadsheets save it."""

import codecs
import gzip
import re
import zlib
from fractions import Fraction
from typing import List, Optional, Tuple

from ._writing import naming_errors

MAX_BYTES = 1 << 26
TOLERANCE = 0.0101  # of a row's sum: a table may be printed to two decimals
# A spreadsheet's #DIV/0!, #N/A or ###, in any language, is a bad cell. As a comment it would take
# its row along. "#NOTE! some words" is a comment.
BAD_CELL = (r"#(?:(?:N/[ADB]|NV|Н/Д)\b|[^\sa-z#,;!?]{2,}[!?])(?! +[^\W\d])"
            r"|#{3,}(?=[,;\t][.#\d])")
IGNORED = re.compile(rf"({BAD_CELL})|#.*|//.*|^\s*%.*|^sep=.|[][{{}}|]|^```.*")
MISSING = re.compile(r"n/?a|null|none|err:\d+", re.IGNORECASE)
CORNER = re.compile(r"|inputs?|.*[a-z][/\\].*", re.IGNORECASE)
OUTPUT = re.compile(r"[a-z]|[a-z][a-z_ =]*[01]", re.IGNORECASE)
ERASURE = re.compile(r"e|\?|eras[a-z]+", re.IGNORECASE)

Line = Tuple[int, List[str]]


def read_bytes(path: str) -> bytes:
    with open(path, "rb") as file:
        try:
            packed = file.peek(1).startswith(b"\x1f")
            raw = (gzip.GzipFile(fileobj=file) if packed else file).read(MAX_BYTES + 1)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"{path}: the gzip file is damaged: {error}") from None
    if len(raw) > MAX_BYTES:
        raise ValueError(f"{path}: the text is past the limit of {MAX_BYTES >> 20} MiB")
    return raw


def decode(raw: bytes) -> str:
    """Only numbers matter, so a label in a legacy code page may come out wrong."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    return re.sub("[\u2010-\u2014\u2212]", "-", raw.decode(encoding, "replace")).rstrip("\x1a")


def split_lines(text: str) -> List[Line]:
    """Beside semicolons, tabs or blanks between numbers, a comma is a decimal mark."""
    lines = [(number, IGNORED.sub(lambda found: found[1] or " ", line).strip(" "))
             for number, line in enumerate(re.split("\r\n|\r|\n", text), 1)]
    body = "\n".join(line.rstrip(";\t ") for _, line in lines)
    marks = ";\t" if re.search(r"\d,\d+ +\d", body) else ";\t,"
    mark = next((mark for mark in marks if mark in body), None)
    cells = []
    for number, line in lines:
        line = re.sub(r'"([^"]*)"', lambda quoted: str(quoted[1]).replace(",", "."), line)
        parts = [part.strip().strip("'").replace(",", ".")
                 for part in line.rstrip(";").split(mark)]
        while parts and not parts[-1]:
            parts.pop()
        if parts:
            cells.append((number, parts))
    return cells


def probability(cell: str) -> Optional[float]:
    """Also 1/3 and 5%."""
    try:
        value = float(Fraction(cell) if "/" in cell else cell.rstrip("% \xa0"))
    except (ValueError, ZeroDivisionError, OverflowError):
        return None
    return value / 100 if cell.endswith("%") else value


def is_mistyped(word: str) -> bool:
    return bool(re.match(r"[-+.]?\d|#", word))


def is_missing(word: str) -> bool:
    return bool(MISSING.fullmatch(word))


def is_heading(cells: List[str]) -> bool:
    """Words alone, or outputs that are numbered. A mistyped row is neither."""
    values = list(map(probability, cells))
    if all(value is None for value in values):
        return not any(map(is_mistyped, cells)) and not all(map(is_missing, cells))
    kept = [value for cell, value in zip(cells, values) if not ERASURE.fullmatch(cell)]
    numbers = kept[1:] if kept[0] is None else kept
    counted = len(numbers) > 1 and numbers[0] in (0, 1) and (
        numbers == [numbers[0] + i for i in range(len(numbers))])
    # 0, 1 is also a row of probabilities, unless it has an erasure or follows a corner like "x\y".
    return counted and (numbers != [0, 1] or kept != values or bool(CORNER.fullmatch(cells[0])))


def has_labels(rows: List[List[str]]) -> bool:
    firsts = [probability(row[0]) for row in rows]
    if all(first is None for first in firsts):
        return not any(is_mistyped(row[0]) for row in rows)
    sums = [sum(probability(cell) or 0 for cell in row[1:]) for row in rows]
    return (firsts in (list(range(len(rows))), list(range(1, len(rows) + 1)))
            and all(abs(total - 1) <= TOLERANCE for total in sums))


def without_headings(lines: List[Line], path: str, inputs: Optional[int]) -> List[Line]:
    """A first line 0, 1 names two outputs, or is an input that always gives the second."""
    named = False
    while lines and is_heading(lines[0][1]):
        named = len(lines[0][1]) == 2 and all(map(OUTPUT.fullmatch, lines[0][1]))
        lines = lines[1:]
    if len(lines) < 3 or lines[0][1] != ["0", "1"] or named or inputs == len(lines):
        return lines
    if inputs == len(lines) - 1 or has_labels([cells for _, cells in lines[1:]]):
        return lines[1:]
    raise ValueError(f"{path}, line {lines[0][0]}: '0, 1' is ambiguous: a heading, or the first of "
                     f"{len(lines)} inputs; put # before a heading, or write a row as '0.0, 1.0'")


def read_transition(path: str, inputs: Optional[int] = None) -> List[List[float]]:
    """Reads the transition matrix of a discrete channel from a text or CSV file.

    The file has a row for each input and a column for each output. Headings, row labels,
    comments, decimal commas, fractions, percentages and gzip are understood.

    Args:
        path: The file to read.
        inputs: The number of inputs, if it is known. It decides whether a first line "0, 1" is
            a heading or a row.

    Returns:
        The probabilities P(y | x), as a list for each input x. design() takes it as a channel.

    Raises:
        ValueError: The file holds no such matrix, or a row does not add up to 1 within 0.01.
        OSError: The file cannot be read.
    """
    with naming_errors(path):
        lines = without_headings(split_lines(decode(read_bytes(path))), path, inputs)
    if len(lines) < 2:
        raise ValueError(f"{path}: a channel needs a row of probabilities for each of at least "
                         f"two inputs, but there are {len(lines)}")
    first = 1 if has_labels([cells for _, cells in lines]) else 0

    rows: List[List[float]] = []
    for number, cells in lines:
        row = []
        for cell in cells[first:]:
            value = probability(cell)
            if value is None or not 0 <= value <= 1:
                raise ValueError(f"{path}, line {number}: {cell[:30]!r} is not a probability")
            row.append(value)
        if rows and len(row) != len(rows[0]):
            raise ValueError(f"{path}, line {number}: {len(row)} outputs, but the first row has "
                             f"{len(rows[0])}")
        if abs(sum(row) - 1) > TOLERANCE:
            raise ValueError(f"{path}, line {number}: the row adds up to {sum(row):g}, not 1; a "
                             "row is an input, and a column an output")
        rows.append(row)
    return rows
