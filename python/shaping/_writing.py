# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing without a buffer, which would keep what a full disk refused and fail again on closing."""

import os
from typing import IO, Union


def write_all(file: IO[bytes], data: Union[bytes, memoryview], name: Union[str, int, None]) -> int:
    rest = memoryview(data).cast("B") if len(data) else memoryview(b"")
    size = len(rest)
    try:
        while rest:
            rest = rest[os.write(file.fileno(), rest):]
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    return size
