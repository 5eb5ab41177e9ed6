# SPDX-License-Identifier: GPL-3.0-or-later
"""A station's frames, as the IP packets of a Linux TUN interface."""

import errno
import fcntl
import os
import re
import select
import struct
from contextlib import ExitStack, suppress
from typing import Optional

from ..shaping_python import _station
from ._waiting import Events

QUEUE_S = 0.25  # TCP fills any queue, and every other packet then waits behind it

_TUNSETIFF = 0x400454CA
_IFF_TUN = 0x0001
_IFF_NO_PI = 0x1000
_LARGEST_PACKET = 65535
_PACKETS_AT_ONCE = 256  # so that a flood does not hold up the samples


def _explain(name: str, error: OSError) -> str:
    if error.errno in (errno.EPERM, errno.EACCES):
        return ("that takes CAP_NET_ADMIN, or an interface of your own: "
                f"sudo ip tuntap add dev {name} mode tun user $USER")
    if error.errno in (errno.ENOENT, errno.ENODEV):
        return "load the driver with sudo modprobe tun, or give the container /dev/net/tun"
    return "another program or another kind of interface has that name"


class Tun:
    """Drops what the station has no room for, or the kernel's queue would add to the station's."""

    port: Optional[int] = None
    clients = 0
    is_flushed = True

    def __init__(self, name: str, stack: ExitStack) -> None:
        if not re.fullmatch(r"\w[\w.-]{0,14}", name, re.ASCII):
            raise ValueError(f"--tun is '{name}'; it must be a name of up to 15 letters, digits, "
                             "'_', '.' and '-'")
        try:
            self.descriptor = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
            stack.callback(os.close, self.descriptor)
            fcntl.ioctl(self.descriptor, _TUNSETIFF,
                        struct.pack("16sH22x", name.encode(), _IFF_TUN | _IFF_NO_PI))
        except OSError as error:
            raise OSError(f"cannot open the TUN interface {name} ({error.strerror}); "
                          + _explain(name, error)) from None
        self.name = name
        self.offered = self.unsent = self.undelivered = 0

    def wanted(self) -> Events:
        return {self.descriptor: select.POLLIN}

    def feed(self, station: _station, ready: Events) -> None:
        events = ready.get(self.descriptor, 0)
        if events & select.POLLERR:
            raise OSError(f"the TUN interface {self.name} has been removed")
        with suppress(BlockingIOError):
            for _ in range(_PACKETS_AT_ONCE if events else 0):
                if station.offer(os.read(self.descriptor, _LARGEST_PACKET)):
                    self.offered += 1
                else:
                    self.unsent += 1

    def deliver(self, station: _station) -> None:
        while (frame := station.take_frame()) is not None:
            try:
                os.write(self.descriptor, frame)
            except OSError:  # the interface is down, or the frame is no IP packet
                self.undelivered += 1
