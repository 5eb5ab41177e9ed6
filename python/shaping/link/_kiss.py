# SPDX-License-Identifier: GPL-3.0-or-later
"""A station's frames, to and from the clients of a KISS server on TCP."""

import select
import socket
import time
from collections import deque
from contextlib import ExitStack, suppress
from typing import Deque, Optional, Tuple, Union

from ..shaping_python import _kiss_encode, _kiss_parser, _station
from ..transfer._running import Warn
from ._waiting import READABLE, Backlog, Events

MOST_CLIENTS = 64
MOST_BACKLOG_BYTES = 1 << 18  # for one client; beyond it, the other station has to wait
STALL_S = 5  # for so long, a client that does not read may hold up those that do

# Frames that arrive while there is no client are kept for the next one.
MOST_UNCLAIMED_BYTES = 1 << 20
UNCLAIMED_S = 10

# The kernel would let megabytes wait in a socket, which is minutes on a slow link.
SOCKET_BYTES = 1 << 16


def _listen(address: Union[int, str]) -> socket.socket:
    host, _, port = str(address).rpartition(":")
    if not port.isdecimal() or int(port) > 65535:
        raise ValueError(f"--kiss is '{address}'; it must be PORT or HOST:PORT, such as 8001")
    host = host.strip("[]") or "127.0.0.1"
    try:
        server = socket.create_server((host, int(port)), backlog=MOST_CLIENTS,
                                      family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise OSError(f"cannot listen on port {port} of {host} ({cause}); choose another with "
                      "--kiss") from None
    server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, SOCKET_BYTES)
    server.setblocking(False)
    return server


class _Client:
    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        self.socket = connection
        self.parser = _kiss_parser()
        self.frames: Deque[bytes] = deque()  # while any wait here, the socket is not read
        self.backlog = Backlog()
        self.had_room_at = time.monotonic()
        self.listens = self.talks = True  # what it sent before it left is still read

    @property
    def has_room(self) -> bool:
        return self.backlog.size < MOST_BACKLOG_BYTES

    def wanted(self) -> int:
        return (select.POLLIN * (self.talks and not self.frames)
                | (select.POLLRDHUP | select.POLLOUT * (self.backlog.size > 0)) * self.listens)

    def read(self) -> None:
        try:
            data = self.socket.recv(SOCKET_BYTES)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        self.talks = bool(data)
        self.frames.extend(self.parser.parse(data))


class KissServer:
    """Clients take turns to send, and each gets every frame that arrives."""

    def __init__(self, address: Union[int, str], warn: Warn, stack: ExitStack) -> None:
        self.server = stack.enter_context(_listen(address))
        self.port: Optional[int] = self.server.getsockname()[1]
        self.warn = warn
        self.connections: Deque[_Client] = deque()
        self.unclaimed: Deque[Tuple[float, bytes]] = deque()
        self.unclaimed_bytes = 0
        self.offered = self.unsent = self.undelivered = 0
        self.accepts = True
        stack.callback(self._close)

    @property
    def clients(self) -> int:
        return sum(client.listens for client in self.connections)

    @property
    def is_flushed(self) -> bool:
        return not any(client.frames or client.backlog.size for client in self.connections)

    def wanted(self) -> Events:
        return {self.server.fileno(): select.POLLIN,
                **{client.socket.fileno(): client.wanted() for client in self.connections}}

    def feed(self, station: _station, ready: Events) -> None:
        for client in self.connections.copy():
            events = ready.get(client.socket.fileno(), 0)
            if events & READABLE and client.talks and not client.frames:
                rejected = client.parser.rejected()
                client.read()
                self.unsent += client.parser.rejected() - rejected
                if client.parser.rejected() and not rejected:
                    self.warn("dropping a KISS client's frames that are over 8192 bytes, wrongly "
                              "escaped or not for port 0")
            if events & (select.POLLRDHUP | select.POLLERR) or not client.talks:
                self._stop_writing(client)
            if not client.talks:
                self.connections.remove(client)
                client.socket.close()
        if self.server.fileno() in ready:
            self._accept()
        while any(client.frames for client in self.connections):
            if frames := self.connections[0].frames:
                if not station.offer(frames[0]):
                    break
                frames.popleft()
                self.offered += 1
            self.connections.rotate(-1)

    def deliver(self, station: _station) -> None:
        now = time.monotonic()
        listeners = [client for client in self.connections if client.listens]
        while all(client.has_room for client in listeners):
            frame = self._pop_unclaimed() if listeners and self.unclaimed else station.take_frame()
            if frame is None:
                break
            encoded = memoryview(_kiss_encode(frame))
            for client in listeners:
                client.backlog.add(encoded)
            if not listeners:
                self.unclaimed.append((now, frame))
                self.unclaimed_bytes += len(frame)
        while self.unclaimed and (self.unclaimed_bytes > MOST_UNCLAIMED_BYTES
                                  or now > self.unclaimed[0][0] + UNCLAIMED_S):
            self._pop_unclaimed()
            self.undelivered += 1
        for client in listeners:
            try:
                client.backlog.write_to(client.socket.fileno())
            except OSError:
                self._stop_writing(client)
            if client.has_room:
                client.had_room_at = now
            elif now > client.had_room_at + STALL_S and any(
                    other.listens and other.has_room for other in listeners):
                self.warn(f"disconnected a KISS client that has not read for {STALL_S} s")
                self._stop_writing(client)
                with suppress(OSError):
                    client.socket.shutdown(socket.SHUT_RDWR)

    def _accept(self) -> None:
        with suppress(BlockingIOError, ConnectionError):
            connection, _ = self.server.accept()
            has_room = len(self.connections) < MOST_CLIENTS
            if has_room:
                self.connections.append(_Client(connection))
            else:
                connection.close()
                if self.accepts:
                    self.warn(f"turning KISS clients away, because there are {MOST_CLIENTS}")
            self.accepts = has_room

    def _pop_unclaimed(self) -> bytes:
        _, frame = self.unclaimed.popleft()
        self.unclaimed_bytes -= len(frame)
        return frame

    def _stop_writing(self, client: _Client) -> None:
        client.listens = False
        if not self.clients:
            self.undelivered += len(client.backlog.pieces)
        client.backlog.clear()

    def _close(self) -> None:
        self.undelivered += len(self.unclaimed)
        for client in self.connections:
            self.unsent += len(client.frames)
            self._stop_writing(client)
            client.socket.close()
