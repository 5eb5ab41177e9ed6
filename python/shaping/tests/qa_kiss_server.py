# SPDX-License-Identifier: GPL-3.0-or-later
"""The KISS server's limits, with a list of frames in place of the station."""

import socket
from contextlib import ExitStack, suppress
from unittest import mock

from gnuradio import gr_unittest
from gnuradio.shaping.link import _kiss
from gnuradio.shaping.link._waiting import wait
from stations import kiss


class Server(gr_unittest.TestCase):
    def setUp(self):
        self.stack = ExitStack()
        self.addCleanup(self.stack.close)
        self.warnings, self.arriving, self.taken, self.room = [], [], [], 0
        self.server = _kiss.KissServer(0, self.warnings.append, self.stack)

    def offer(self, frame):
        has_room = len(self.taken) < self.room
        self.taken += [frame] * has_room
        return has_room

    def take_frame(self):
        return self.arriving.pop(0) if self.arriving else None

    def step(self, times=3):
        for _ in range(times):
            self.server.feed(self, wait(self.server.wanted(), 0.002))
            self.server.deliver(self)

    def connect(self):
        client = self.stack.enter_context(socket.create_connection(("127.0.0.1", self.server.port)))
        client.setblocking(False)
        self.step(1)
        return client

    def drain(self, client, size):
        data = bytearray()
        for _ in range(20000):
            with suppress(BlockingIOError):
                data += client.recv(1 << 20)
            if len(data) >= size:
                break
            self.step(1)
        return data

    def test_it_listens_on_the_loopback_address_alone(self):
        self.assertEqual(self.server.server.getsockname()[0], "127.0.0.1")

    def test_clients_take_turns_and_one_that_left_is_still_heard(self):
        first, second = self.connect(), self.connect()
        first.sendall(kiss(b"1") * 3)
        second.sendall(kiss(b"2") * 3)
        second.close()
        for self.room in range(7):
            self.step()
        self.assertIn(b"".join(self.taken), (b"121212", b"212121"))
        self.assertEqual((self.server.clients, len(self.server.connections)), (1, 1))

    def test_a_full_queue_stops_the_client(self):
        client = self.connect()
        with self.assertRaises(BlockingIOError):
            for _ in range(1000):
                client.send(kiss(bytes(1000)) * 100)
                self.step(1)
        self.assertLess(len(self.server.connections[0].frames), 70)

    @mock.patch.object(_kiss, "STALL_S", 0.05)
    def test_a_client_that_does_not_read_loses_nothing_until_it_holds_up_another(self):
        self.connect()
        self.arriving = [bytes(8192)] * 2000
        self.step(100)
        left = len(self.arriving)
        self.assertEqual((left > 0, self.server.clients, self.server.undelivered), (True, 1, 0))
        expected = kiss(bytes(8192)) * left
        self.assertTrue(self.drain(self.connect(), len(expected)) == expected)
        self.assertEqual((self.server.clients, len(self.warnings)), (1, 1))

    def test_without_a_client_the_latest_frames_wait_for_a_while(self):
        self.arriving = [bytes([number]) * 8192 for number in range(130)]
        expected = b"".join(map(kiss, self.arriving[2:]))
        self.step()
        client = self.connect()
        self.assertTrue(self.drain(client, len(expected)) == expected)
        client.close()
        self.step()
        self.arriving = [b"late"]
        with mock.patch.object(_kiss, "UNCLAIMED_S", 0):
            self.step()
        self.assertEqual(self.server.undelivered, 3)

    def test_clients_beyond_the_limit_are_turned_away(self):
        clients = [self.connect() for _ in range(66)]
        self.step()
        self.assertEqual((self.server.clients, clients[-1].recv(1), len(self.warnings)),
                         (64, b"", 1))


if __name__ == "__main__":
    gr_unittest.main()
