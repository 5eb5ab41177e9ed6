# SPDX-License-Identifier: GPL-3.0-or-later
"""What the name of a recording tells."""

import os
import re
from pathlib import Path
from typing import Optional, Tuple

from ._encoding import RAW_FORMATS

FORMATS = (*RAW_FORMATS, "sigmf", "wav")
EXTENSIONS = {**{name: name for name in FORMATS}, "sigmf-meta": "sigmf", "sigmf-data": "sigmf",
              "cfile": "cf32", "fc32": "cf32", "sc16": "cs16", "sc8": "cs8", "rf64": "wav",
              "c16": "cs16", "c8": "cs8",  # PortaPack
              "f32": "cf32", "s16": "cs16", "s8": "cs8", "u8": "cu8",  # SatDump
              # Universal Radio Hacker counts the bits of I and Q together.
              "complex": "cf32", "complex16s": "cs8", "complex16u": "cu8", "complex32s": "cs16",
              "complex32u": "cu16"}
COMPRESSED = (".gz", ".xz", ".bz2", ".zip")
# gqrx_<date>_<time>_<frequency>_<rate>_fc.raw, or a copy such as ..._fc (1).raw
GQRX = re.compile(r"(?:_(\d{1,12}))?_fc\b[^_]*\.raw$", re.IGNORECASE)
SATDUMP = re.compile(r"_(\d{1,12})SPS_\d+Hz")
# <radio>-<time>-433_92MHz-2_4MSps-..., with '_' for the decimal point
URH = re.compile(r"Hz-(\d{1,3})(?:[_.,](\d{1,9}))?([kKMG]?)Sps")
PREFIXES = {"": 0, "k": 3, "K": 3, "M": 6, "G": 9}


def without_compression(path: str) -> str:
    stem, extension = os.path.splitext(path)
    return stem if extension.lower() in COMPRESSED else path


def named_format(path: str, given: Optional[str]) -> Optional[str]:
    if given and given not in FORMATS:
        raise ValueError(f"format is '{given}'; it must be one of {', '.join(FORMATS)}")
    name = given or EXTENSIONS.get(Path(path).suffix[1:].lower())
    if not name and GQRX.search(Path(path).name):
        name = "cf32"
    if not name and os.path.exists(sigmf_pair(path)[0]) and not os.path.exists(path):
        name = "sigmf"
    if name == "sigmf" and path == "-":
        raise ValueError("SigMF needs a path; use a raw format such as cf32 with '-'")
    return name


def unknown_format(path: str) -> ValueError:
    return ValueError(f"cannot tell the sample format of '{path}'; give --format "
                      f"{', '.join(FORMATS)}, or use that as its extension")


def format_of(path: str, given: Optional[str]) -> str:
    """For a recording that is to be written."""
    name = named_format(path, given)
    if not name and without_compression(path) != path:
        raise ValueError(f"'{path}' would be compressed; write it plain, and compress that")
    if not name:
        raise unknown_format(path)
    return name


def named_rate(path: str) -> Optional[float]:
    name = Path(path).name
    if match := URH.search(name):
        return float(f"{match[1]}.{match[2] or 0}e{PREFIXES[match[3]]}") or None
    match = GQRX.search(name) or SATDUMP.search(name)
    return float(match[1] or 0) or None if match else None


def is_archive(path: str) -> bool:
    return path.lower().endswith(".sigmf")


def sigmf_pair(path: str) -> Tuple[str, str]:
    stem, extension = os.path.splitext(path)
    stem = stem if EXTENSIONS.get(extension[1:].lower()) == "sigmf" else path
    return stem + ".sigmf-meta", stem + ".sigmf-data"
