# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw samples as the end of a flowgraph."""

from typing import List

import numpy as np

from ..recordings._encoding import RAW_FORMATS, Encoding
from ..recordings._names import FORMATS
from .files import FileSink, Output

__all__ = ["RAW_FORMATS", "Encoding", "SampleSink", "format_names"]


class SampleSink(FileSink):
    item = np.complex64

    def __init__(self, output: Output, encoding: Encoding) -> None:
        super().__init__(output)
        self.encoding = encoding

    def stored(self, items: np.ndarray) -> memoryview:
        return self.encoding.encode(items)


def format_names() -> List[str]:
    return list(FORMATS)
