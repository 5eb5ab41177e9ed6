# SPDX-License-Identifier: GPL-3.0-or-later
"""Several files with their names, and names from the air that cannot be trusted."""

import hashlib
import os
import struct
import unicodedata
import zlib
from unittest import mock

import numpy as np
import packet_decoder
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import transfer
from gnuradio.shaping.transfer import _file_source, link_settings, recording
from support import TESTS, Case, Run, random_bytes

PACKETS = link_settings(modulation="qam16", rate=2.5)
BURSTS = link_settings(code="dvbs2-short-3/4", blocks=2, durations=(1, 2))
GOLDEN = {"grüße.txt": b"Hello, world!\n", "empty": b""}


class NamesCase(Case):
    def files(self, contents):
        paths = [self.folder / "sent" / name for name in contents]
        for path, data in zip(paths, contents.values()):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        return paths

    def send(self, contents, link=PACKETS, **options):
        air = self.folder / "sent.cf32"
        self.sent = transfer.send_file(self.files(contents), recording(air), link, send_name=True,
                                       samples_per_chip=2, **options)
        return np.fromfile(air, np.complex64)

    def forge(self, count, change):
        """File i holds the digits of i, and has the label change(i, label)."""
        labels_of = _file_source.labels_of
        with mock.patch.object(_file_source, "labels_of", lambda files: [
                change(*each) for each in enumerate(labels_of(files))]):
            return self.send({f"f{i}": b"%d" % i for i in range(count)})

    def named(self, names):
        return self.forge(len(names), lambda i, label: label[:25] + names[i])

    def receive(self, samples, output="got/", keep_names=True):
        samples.tofile(self.folder / "got.cf32")
        self.said = []
        return transfer.receive_file(recording(self.folder / "got.cf32"), f"{self.folder}/{output}",
                                     keep_names=keep_names, samples_per_chip=2, shift_hz=0,
                                     warn=self.said.append)

    def found(self, folder="got"):
        return {path.name: path.read_bytes() for path in (self.folder / folder).iterdir()}


def bursts_of(samples):
    """Cuts in the middle of each silence, which is short after a packet."""
    edges = np.flatnonzero(np.diff(np.r_[False, samples == 0, False])).reshape(-1, 2)
    return np.split(samples, [(start + end) // 2 for start, end in edges
                              if end - start > 60 and start > 0 and end < len(samples)])


def without(samples, *lost):
    return np.concatenate([burst for i, burst in enumerate(bursts_of(samples)) if i not in lost])


class Sending(NamesCase):
    def test_the_command(self):
        data = bytes(random_bytes(9000))
        paths = self.files({"a.txt": b"same", "b.jpg": data, "empty": b"", "copy": b"same",
                            "x/a.txt": b"other", "y/a.txt": b"same", "void": b""})
        sent = self.report("tx", *paths, "--iq", "air.cs16", "--modulation", "qam16", "--rate", 2.5)
        got = self.report("rx", "--iq", "air.cs16", "-o", "got/", "--keep-names")
        self.assertEqual((sent["bytes_in"], got["problems"]), (9017, []))
        self.assertEqual(self.found(), {"a.txt": b"same", "b.jpg": data, "empty": b"", "void": b"",
                                        "copy": b"same", "a-2.txt": b"other", "a-3.txt": b"same"})
        self.assertEqual([stream["name"] for stream in got["streams"]], [p.name for p in paths])

    def test_a_single_name_is_sent_and_used_only_on_request(self):
        path, = self.files({"one.txt": b"1"})
        self.command("tx", path, "--send-name", "--iq", "named.cf32", "--samples-per-chip", 2)
        transfer.send_file([path], recording(self.folder / "plain.cf32"), samples_per_chip=2)
        for air, keeps, name in (("named", False, "one.txt"), ("plain", True, None)):
            got = self.receive(np.fromfile(self.folder / f"{air}.cf32", np.complex64), f"{air}/",
                               keeps)
            stream, = got.streams
            self.assertEqual((got.complete, stream["name"], self.found(air)),
                             (True, name, {f"stream-{stream['id']}.bin": b"1"}))

    def test_a_file_as_the_output_gets_the_first_that_is_heard(self):
        samples = self.send({"a": b"first", "b": b"second"})
        self.assertTrue(self.receive(samples, "one", False).complete)
        self.receive(without(samples, 0, 1, 2), "late", False)
        self.assertEqual((self.read("one"), self.read("late")), (b"first", b"second"))
        self.assertIn("'b', number 2 of the 2", self.said[0])

    def test_a_pipe_among_the_files(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        os.write(writer, b"piped")
        os.close(writer)
        air = self.folder / "air.cf32"
        transfer.send_file([f"/dev/fd/{reader}", *self.files({"a": b"1"})], recording(air), PACKETS,
                           samples_per_chip=2, repeat=2)
        self.receive(np.fromfile(air, np.complex64))
        self.assertEqual(self.found(), {str(reader): b"piped", "a": b"1"})

    def test_a_file_that_changes_does_not_arrive_under_its_name(self):
        def change(*_):
            (self.folder / "sent/b").write_bytes(b"new")

        with self.assertRaisesRegex(OSError, "changed while it was sent.*sent/b"):
            self.send({"a": b"1", "b": b"old"}, progress=change)
        self.assertFalse(self.receive(np.fromfile(self.folder / "sent.cf32", "c8")).complete)
        self.assertEqual(self.found(), {"a": b"1"})

    def test_refusals(self):
        a, b = self.files({"a": b"1", "b.cf32": b"2"})
        air = recording(self.folder / "air.cf32")
        for naming, arguments in (("stdin has no name", ([a, "-"], air)), ("no file", ([], air)),
                                  ("at most 65536", ([a] * 65537, air)),
                                  ("is the input", ([a, b], recording(b))),
                                  ("link-version 2", ([a, b], air, link_settings(link_version=1)))):
            self.assertRaisesRegex(ValueError, naming, transfer.send_file, *arguments)
        self.assertRaises(FileNotFoundError, transfer.send_file, [a, self.folder / "no"], air)
        self.assertEqual((os.listdir(self.folder), b.read_bytes()), (["sent"], b"2"))
        with self.assertRaisesRegex(ValueError, "needs a folder"):
            self.receive(np.zeros(100, np.complex64), "file")

    def test_the_golden_recording_and_the_sender_follow_the_manual(self):
        def blake(data):
            return hashlib.blake2b(data, digest_size=8).digest()

        def chain(flags, identity, offset, payload):
            return struct.pack(">BBHIIQ8sII4B", 2, flags, 0, len(chains), len(payload), offset,
                               identity, 0, zlib.crc32(payload), 0, 1, 0, 0) + payload

        identities = [blake(bytes(2) + blake(data) + name.encode())
                      for name, data in GOLDEN.items()]
        chains = []
        for index, ((name, data), identity) in enumerate(zip(GOLDEN.items(), identities)):
            label = struct.pack(">BQI8sHH", 1, len(data), zlib.crc32(data),
                                blake(b"".join(identities)), index, 1) + name.encode()
            for flags, offset, payload in ((113, 2**63, label), (81, 0, data),
                                           (81 if index else 113, 2**63, label)):
                chains.append(chain(flags, identity, offset, payload).rstrip(b"\0"))
        golden = np.fromfile(TESTS / "golden/labels-v1.cs8", "i1").astype("f4").view("c8") / 127
        for samples in (golden, self.send(GOLDEN)):
            self.assertEqual([words.rstrip(b"\0")
                              for _, words in packet_decoder.packets(samples, 2)], chains)
        self.assertTrue(self.receive(golden).complete)
        self.assertEqual(self.found(), GOLDEN)


class Losses(NamesCase):
    def test_a_late_receiver_and_an_outage_with_repair(self):
        contents = {"a": bytes(random_bytes(3000)), "b": bytes(random_bytes(3000, 1))}
        samples = self.send(contents, BURSTS, repair=0.5)
        count = len(bursts_of(samples))
        self.assertTrue(self.receive(without(samples, 0, 1, count - 2, count - 1)).complete)
        self.assertEqual((self.found(), self.sent.packets), (contents, 0))

    def test_a_late_receiver_with_and_without_a_repeat(self):
        contents = {"a": bytes(random_bytes(3000)), "b": b"", "c": b"3"}
        samples = without(self.send(contents, BURSTS, repeat=2), 0, 1)
        self.assertTrue(self.receive(samples).complete)
        self.assertEqual(self.found(), contents)
        got = self.receive(without(self.send(contents, BURSTS), 0, 1), "once/")
        (start, length), = got.lost_ranges
        self.assertEqual((got.complete, start), (False, 0))
        self.assertEqual(self.found("once"), {
            "a.incomplete": bytes(length) + contents["a"][length:], "b": b"", "c": b"3"})

    def test_what_is_missing_is_said(self):
        samples = self.send({"a": b"1", "b": b"2"})
        for lost, said in (((4,), "only the name arrived of 1 file: 'b'"),
                           ((3, 4, 5), "nothing arrived of 1 file"),
                           ((3, 5), "the name is missing of 1 file")):
            self.assertFalse(self.receive(without(samples, *lost)).complete)
            self.assertIn(said, self.said[0])

    def test_no_loss_puts_a_name_on_other_bytes(self):
        contents = {"a": b"1", "b": b"2", "c": b""}
        samples, random = self.send(contents, repeat=2), np.random.default_rng(1)
        bursts = bursts_of(samples)
        self.assertEqual(len(bursts), 18)
        for trial in range(8):
            heard = random.random((2, 3, 3)) < 0.5  # by round, file, and label or bytes
            damaged = [burst.copy() for burst in bursts]
            for burst, is_heard in zip(damaged, heard.ravel()):
                if not is_heard:  # some are found, and cannot be opened
                    burst[random.choice([0, 1100]):] = 0
            got = self.receive(np.concatenate(damaged), f"{trial}/")
            arrives = heard[:, :, 1].any(0) & heard[:, :, ::2].any((0, 2))
            self.assertEqual({name: data for name, data in self.found(str(trial)).items()
                              if not name.startswith("stream-")},
                             {name: contents[name] for name, ok in zip(contents, arrives) if ok})
            self.assertEqual(got.complete, arrives.all())

    def test_the_byte_output_has_no_names_and_marks_a_missing_file(self):
        samples = self.send({"a": b"1", "b": b"2", "c": b"3"})
        for lost, data, gaps in (((0, 2, 3, 8), b"123", []), ((3, 4, 5), b"13", [(1, "lost")])):
            run = Run(without(samples, *lost),
                      shaping.receiver_cb(self.sent.format, samples_per_chip=2))
            self.assertEqual((bytes(run.data), [tag for tag in run.tags if tag[1] == "lost"]),
                             (data, gaps))


class UntrustedNames(NamesCase):
    def test_names_are_made_safe(self):
        names = {b"../up": "_._up", b"/root/x": "_root_x", b"..": "__", b".": "_", b"a\\b": "a_b",
                 b".profile": "_profile", b"-rf": "_rf", b"~x": "_x", b" pad ": "_pad_",
                 b"nul\0.txt": "nul_.txt", b"\x1b[2J\r\n\x7f": "_[2J___", b"c1\xc2\x9b": "c1_",
                 "x\u202egpj.sh\u2066".encode(): "x_gpj.sh_", b"caf\xe9.txt": "caf_.txt",
                 b"y\xc0\xaf\xed\xa0\x80\xe2\x82": "y_______", b"z.incomplete": "z_incomplete",
                 b"n" * 255: "n" * 255, b"m" * 1020 + b".jpg": "m" * 251 + ".jpg",
                 b"k" * 244 + b".incomplete" + b"k" * 20: "k" * 244 + "_incomplete",
                 "é".encode() * 200: "é" * 127, "写真 (1) 🙂.tar.gz".encode(): "写真 (1) 🙂.tar.gz"}
        self.named(list(names))
        result = self.command("rx", "--iq", "sent.cf32", "-o", "in/got/", "--keep-names")
        self.assertEqual(self.found("in/got"),
                         {name: b"%d" % i for i, name in enumerate(names.values())})
        self.assertEqual(os.listdir(self.folder / "in"), ["got"])
        self.assertTrue((result.stdout + result.stderr).decode().replace("\n", "").isprintable())
        self.assertEqual(result.stderr.count(b"was not safe"), len(names) - 2)
        got = self.report("rx", "--iq", "sent.cf32", "-o", "file")
        self.assertEqual([stream["name"] for stream in got["streams"]], list(names.values()))

    def test_no_control_or_format_character_of_unicode_passes(self):
        unsafe = [chr(point) for point in range(0x110000)
                  if unicodedata.category(chr(point)) in ("Cc", "Cf", "Zl", "Zp")]
        names = ["".join(unsafe[i:i + 60]) for i in range(0, len(unsafe), 60)]
        got = self.receive(self.named([name.encode() for name in names]))
        self.assertEqual([stream["name"] for stream in got.streams], ["_" * len(n) for n in names])

    def test_nothing_in_the_folder_is_replaced_or_followed(self):
        folder, long = self.folder / "got", "n" * 255
        (folder / "folder").mkdir(parents=True)
        kept = ["outside", "got/file.txt", "got/file-2.txt", f"got/{long}"]
        for name in kept:
            self.write(name, b"kept")
        (folder / "link").symlink_to("../outside")
        (folder / "dangling").symlink_to("../nowhere")
        os.mkfifo(folder / "fifo")
        names = {"file.txt": "file-3.txt", "link": "link-2", "dangling": "dangling-2",
                 "fifo": "fifo-2", "folder": "folder-2", long: long[:253] + "-2"}
        self.assertTrue(self.receive(self.named([name.encode() for name in names])).complete)
        self.assertEqual([self.read(f"got/{name}") for name in names.values()],
                         [b"%d" % i for i in range(len(names))])
        self.assertEqual([self.read(name) for name in kept], [b"kept"] * len(kept))
        self.assertFalse((self.folder / "nowhere").exists())
        self.assertTrue((folder / "fifo").is_fifo() and (folder / "link").is_symlink())

    def test_the_names_of_a_partial_file_cannot_be_taken_from_it(self):
        data = bytes(random_bytes(3000))
        whole = without(self.send({"big": data}, BURSTS), 0, 3)
        start = without(whole, 1)
        own = f"stream-{self.receive(start, 'first/').streams[0]['id']}.bin"
        self.assertEqual(list(self.found("first")), [f"{own}.incomplete"])
        others = self.named([own.encode(), f"{own}.incomplete".encode()])
        self.receive(np.concatenate([start, others, whole]))
        self.assertEqual(self.found(), {own: b"0", f"{own}_incomplete": b"1",
                                        f"{own[:-4]}-2.bin": data})

    def test_a_name_that_the_system_refuses_costs_no_bytes(self):
        deep = "/".join(["d" * 99] * ((4000 - len(str(self.folder))) // 100))  # of 4096 bytes
        stream, = self.receive(self.named([b"n" * 255]), f"{deep}/").streams
        self.assertEqual(self.found(deep), {f"stream-{stream['id']}.bin": b"0"})
        self.assertIn("could not be renamed", self.said[0])

    def test_labels_that_are_malformed_or_for_other_bytes(self):
        changes = {"in version 2": lambda label: b"\2" + label[1:],
                   "is empty": lambda label: label[:25],
                   "limit of 1024": lambda label: label[:25] + b"x" * 1025,
                   "for file 257 of 6": lambda label: label[:21] + b"\1\0" + label[23:],
                   "belongs to other bytes": lambda label: label[:8] + b"\2" + label[9:],
                   "to other bytes": lambda label: label[:9] + b"crc!" + label[13:]}
        got = self.receive(self.forge(6, lambda i, label: list(changes.values())[i](label)))
        self.assertEqual(self.found(), {f"stream-{stream['id']}.bin": b"%d" % i
                                        for i, stream in enumerate(got.streams)})
        self.assertEqual([stream["name"] for stream in got.streams], [None] * 6)
        for naming, said in zip(changes, self.said[:6]):
            self.assertIn(naming, said)


if __name__ == "__main__":
    gr_unittest.main()
