# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing to files and pipes, with errors that name them."""

import errno
import os
import select
import stat
from contextlib import contextmanager
from typing import IO, Callable, Iterator, Optional, Union


@contextmanager
def naming_errors(name: Union[str, int, None]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), name) from None


def check_writable(path: Union[str, "os.PathLike[str]"]) -> None:
    """Raises the OSError that opening `path` for writing would raise, and changes nothing.

    With it, a program can fail before a long run instead of after it.
    """
    existed = os.path.exists(path)
    if existed and stat.S_ISFIFO(os.stat(path).st_mode):  # whose reader would take this for the end
        return
    open(os.fspath(path), "ab").close()
    if not existed:
        os.unlink(os.path.realpath(path))


def write_all(file: IO[bytes], data: Union[bytes, memoryview], name: Union[str, int, None],
              gives_up: Optional[Callable[[], bool]] = None) -> int:
    """Uses no buffer, which would keep what a full disk refused and fail again on closing.

    `gives_up` is asked again and again while a pipe takes nothing.
    """
    rest = memoryview(data).cast("B") if len(data) else memoryview(b"")
    size = len(rest)
    with naming_errors(name):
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
    return size
