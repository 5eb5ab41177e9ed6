# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing without a buffer, which would keep what a full disk refused and fail again on closing."""

import errno
import os
import select
import stat
from typing import IO, Callable, Optional, Union


def write_all(file: IO[bytes], data: Union[bytes, memoryview], name: Union[str, int, None],
              gives_up: Optional[Callable[[], bool]] = None) -> int:
    """`gives_up` is asked again and again while a pipe takes nothing."""
    rest = memoryview(data).cast("B") if len(data) else memoryview(b"")
    size = len(rest)
    try:
        if gives_up and not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            waiting = select.poll()
            waiting.register(file, select.POLLOUT)
            while rest:
                if waiting.poll(100):  # then it takes this much without blocking
                    rest = rest[os.write(file.fileno(), rest[:select.PIPE_BUF]):]
                elif gives_up():
                    raise OSError(errno.EINTR, "its reader has stalled")
        while rest:
            rest = rest[os.write(file.fileno(), rest):]
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
    return size
