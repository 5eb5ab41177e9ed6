# SPDX-License-Identifier: GPL-3.0-or-later
"""Files over a link: what `gr_shaping tx`, `rx` and `loopback` do, each as one call.

The calls block, print nothing, and work in any thread. Bad settings raise a ValueError, whose text
names them as the command's flags. A file or radio that fails raises an OSError. Lost data raises
nothing: see `complete` in the result.
"""

from .._writing import check_writable
from ._ends import radio, recording
from ._link import link_settings
from ._loopback import loopback_file, loopback_result
from ._receive import receive_file, receive_progress, receive_result
from ._receivers import signal_status
from ._running import stop_request
from ._send import send_file, send_result

__all__ = ["check_writable", "link_settings", "loopback_file", "loopback_result", "radio",
           "receive_file", "receive_progress", "receive_result", "recording", "send_file",
           "send_result", "signal_status", "stop_request"]
