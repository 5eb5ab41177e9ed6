# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading a channel's transition matrix from text, as editors and spreadsheets save it."""

import codecs
import re
from fractions import Fraction
from typing import List, Optional, Tuple

MAX_BYTES = 1 << 26
TOLERANCE = 0.0101  # of a row's sum: a table may be printed to two decimals
# A spreadsheet's #DIV/0! or #N/A is a bad cell, not a comment that would take its row along.
IGNORED = re.compile(r"#(?!N/A|[A-Z/0]+[!?]).*|//.*|^\s*%.*|^sep=.|[][{}|]|^```.*")
CORNER = re.compile(r"|inputs?|.*[a-z][/\\].*", re.IGNORECASE)
ERASURE = re.compile(r"e|\?|eras[a-z]+", re.IGNORECASE)

Line = Tuple[int, List[str]]


def decode(raw: bytes) -> str:
    """Only numbers matter, so a label in a legacy code page may come out wrong."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in raw[:2]:
        encoding = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    return raw.decode(encoding, "replace").replace("\u2212", "-").rstrip("\x1a")


def split_lines(text: str) -> List[Line]:
    """Beside semicolons, tabs or blanks between numbers, a comma is a decimal mark."""
    lines = [(number, IGNORED.sub(" ", line).strip(" "))
             for number, line in enumerate(re.split("\r\n|\r|\n", text), 1)]
    body = "\n".join(line.rstrip(";\t ") for _, line in lines)
    marks = ";\t" if re.search(r"\d,\d+ +\d", body) else ";\t,"
    mark = next((mark for mark in marks if mark in body), None)
    cells = []
    for number, line in lines:
        line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "."), line)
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


def is_heading(cells: List[str]) -> bool:
    """Words alone, or outputs that are numbered. A mistyped row is neither."""
    values = list(map(probability, cells))
    if all(value is None for value in values):
        return not any(map(is_mistyped, cells))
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


def read_transition(path: str) -> List[List[float]]:
    with open(path, "rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise ValueError(f"{path}: the file is past the limit of {MAX_BYTES >> 20} MiB")
    lines = split_lines(decode(raw))
    while lines and is_heading(lines[0][1]):
        del lines[0]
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
