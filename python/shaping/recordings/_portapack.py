# SPDX-License-Identifier: GPL-3.0-or-later
"""The text file of key=value lines that a PortaPack writes beside a capture."""

import json
import math
import os
import re
from contextlib import ExitStack
from typing import Optional

from ._stream import Stream

MAX_BYTES = 1 << 16


def capture_rate(path: str) -> Optional[float]:
    stem, extension = os.path.splitext(path)
    beside = next(filter(os.path.isfile, (stem + ".TXT", stem + ".txt")), None)
    if extension.lower() not in (".c16", ".c8") or not beside:
        return None
    with ExitStack() as closing:
        content = Stream(beside, closing).read(MAX_BYTES)
    text = "\n".join(content.decode(json.detect_encoding(content), "replace").splitlines())
    match = re.search(r"^\s*sample_rate\s*=(.*)", text, re.MULTILINE | re.IGNORECASE)
    if not match:
        return None
    value = match[1].strip()
    rate = float(value) if re.fullmatch(r"\d+(\.0|(\.\d+)?[eE]\+?\d+)?", value) else 0
    if not 0 < rate < math.inf:
        raise ValueError(f"{beside} has the sample_rate '{value}'; it must be a whole number of "
                         "samples a second, such as 500000")
    return rate
