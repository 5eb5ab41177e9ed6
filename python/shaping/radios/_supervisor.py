# SPDX-License-Identifier: GPL-3.0-or-later
"""What has gone wrong with a running radio."""

from typing import Any, Callable, Optional


class supervisor:
    """Tells a program whether a running radio has failed. It works from any thread.

    Args:
        radio: What open_source() or open_sink() returned.
        warn: A function that poll() calls once with each warning. If it is given, the radio
            logs nothing, and the program must report `error` itself.
    """

    def __init__(self, radio: Any, warn: Optional[Callable[[str], None]] = None) -> None:
        if not hasattr(radio, "_guard"):
            raise ValueError(f"the radio is {radio!r}; it must come from open_source() or "
                             "open_sink()")
        self._guard = radio._guard
        self._warn = warn
        self._warned = 0
        if warn:
            self._guard.set_log_level("off")

    def poll(self) -> bool:
        """Whether the radio still works. Call it while the flowgraph runs, and once after.

        A source that has failed ends its stream, so what it has received still arrives. After a
        sink has failed, stop the flowgraph, whose sources may be waiting for input.
        """
        if self._warn:
            for warning in self._guard.warnings()[self._warned:]:
                self._warned += 1
                self._warn(warning)
        return self.error is None

    @property
    def error(self) -> Optional[OSError]:
        """Why the radio has failed, and what to try. A radio that has failed stays so."""
        failure = self._guard.failure()
        return OSError(failure) if failure else None

    @property
    def overflows(self) -> int:
        """How often the driver has reported that it dropped received samples.

        The first overflow after a change of frequency or rate may be missed.
        """
        return int(self._guard.overflows())
