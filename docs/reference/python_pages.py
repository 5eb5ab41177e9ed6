# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a Doxygen page for each public Python module. Usage: python_pages.py OUTPUT.dox"""

import inspect
import re
import sys
from html import escape
from pathlib import Path
from types import ModuleType
from typing import Iterator

from public_api import Entry, entries, modules


def as_html(text: str) -> str:
    """Also hides from Doxygen what would end or nest its comment."""
    text = escape(text, quote=False).replace("*", "&#42;").replace("\\", "&#92;")
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", text).replace("\n", "&#10;")


def shortened(signature: str) -> str:
    """Without the private modules in the names of types, and without addresses."""
    signature = re.sub(r"<function (?:\w+\.)*(\S+) at 0x\w+>", r"\1", signature)
    signature = re.sub(r"\bgnuradio\.shaping\.(\w+\.)*", "", signature)
    return re.sub(r"\bgnuradio\.|\b\w+_python\.", "", signature).replace("NoneType", "None")


def box(entry: Entry, style: str = "") -> str:
    heads = [f"<b>{entry.name}</b>{as_html(shortened(each))}" for each in entry.signatures or [""]]
    bases = shortened(", ".join(entry.bases))
    text = entry.text + f"\n\nIt also has the members of `{bases}`." * bool(bases)
    return (f'\\htmlonly<div class="python {style}">'
            + "".join(f'<div class="memproto">{head}</div>' for head in heads)
            + f'<div class="memdoc">{as_html(text)}</div></div>\\endhtmlonly')


def label(module: ModuleType) -> str:
    return module.__name__.replace(".", "_")


def page(module: ModuleType) -> Iterator[str]:
    yield f"/*! \\page {label(module)} {module.__name__}"
    yield "\\tableofcontents"
    for paragraph in (inspect.getdoc(module) or "").split("\n\n"):
        yield f"\\htmlonly<p>{as_html(paragraph)}</p>\\endhtmlonly"
    for entry in entries(module):
        yield f"\\section {label(module)}_{entry.name} {entry.name}"
        yield box(entry)
        yield from (box(member, "member") for member in entry.members)
    yield "*/"


def pages() -> Iterator[str]:
    yield "/*! \\page python Python"
    for module in modules():
        summary = (inspect.getdoc(module) or "").split("\n\n")[0]
        yield f"- \\subpage {label(module)} \\htmlonly<br>{as_html(summary)}\\endhtmlonly"
    yield "*/"
    for module in modules():
        yield from page(module)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text("\n".join(pages()) + "\n", encoding="utf-8")
