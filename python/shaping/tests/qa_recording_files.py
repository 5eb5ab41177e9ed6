# SPDX-License-Identifier: GPL-3.0-or-later
"""The recordings package, on files as other programs write them."""

import bz2
import gzip
import io
import json
import lzma
import os
import struct
import tarfile
import threading
import wave
import zipfile

import numpy as np
from gnuradio import gr_unittest
from gnuradio.shaping.recordings import recording_reader, recording_writer
from scipy.io import wavfile
from support import Case

PARTS = np.random.default_rng(0).uniform(-0.99, 0.99, 2 * 50001)
SAMPLES = PARTS.view(complex)
PCM16 = np.rint(PARTS * 32767).astype("<i2").tobytes()
META = json.dumps({"global": {"core:datatype": "ci16_le", "core:sample_rate": 2400000}}).encode()


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None else size) + body + bytes(
        len(body) % 2)


def fmt(tag=1, bits=16, channels=2, extension=b""):
    align = channels * bits // 8
    return chunk(b"fmt ", struct.pack("<HHIIHH", tag, channels, 2400000, 2400000 * align, align,
                                      bits) + extension)


def riff(*chunks, size=None, name=b"RIFF"):
    return chunk(name, b"WAVE" + b"".join(chunks), size)


def rf64(*before, after=b"", filled=True):
    rest = b"".join((*before, chunk(b"data", PCM16, 2**32 - 1), after))
    sizes = (40 + len(rest), len(PCM16), len(SAMPLES)) if filled else (0, 0, 0)
    return riff(chunk(b"ds64", struct.pack("<QQQI", *sizes, 0)), rest, size=2**32 - 1, name=b"RF64")


def tar(*members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, body in members:
            info = tarfile.TarInfo(name)
            info.size = len(body)
            archive.addfile(info, io.BytesIO(body))
    return packed.getvalue()


def zipped(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, body in members:
            archive.writestr(name, body)
    return packed.getvalue()


class Files(Case):
    def check(self, name, count=len(SAMPLES), rate=2.4e6, error=1e-4):
        with recording_reader(self.folder / name) as recording:
            got = np.concatenate([recording.read(777), recording.read(10**6)])
            self.assertEqual((recording.sample_rate, recording.position, recording.ended),
                             (rate, count, True))
        np.testing.assert_allclose(got.view(np.float32), PARTS[:2 * count], atol=error, rtol=0)

    def check_file_and_pipe(self, content, **expected):
        self.check(self.write("a.WAV", content), **expected)
        os.mkfifo(self.folder / "pipe")
        sender = threading.Thread(target=self.write, args=("pipe", content))
        sender.start()
        self.check("pipe", **expected)
        sender.join()
        os.unlink(self.folder / "pipe")

    def test_wav_of_each_depth_from_other_writers(self):
        for width in (1, 2, 3, 4):
            values = np.rint(PARTS * 2**(8 * width - 1)).astype("<i4") + 128 * (width == 1)
            with wave.open(str(self.folder / "a.wav"), "wb") as file:
                file.setparams((2, width, 2400000, 0, "NONE", ""))
                file.writeframes(values.view(np.uint8).reshape(-1, 4)[:, :width].tobytes())
            self.check("a.wav", error=max(4 / 2**(8 * width), 2e-7))
        for kind in (np.float32, np.float64):
            wavfile.write(self.folder / "a.wav", 2400000, PARTS.reshape(-1, 2).astype(kind))
            self.check("a.wav", error=1e-7)

    def test_wav_headers(self):
        data, auxi, info = chunk(b"data", PCM16), chunk(b"auxi", b"data" * 41), chunk(b"LIST", b"x")
        extensible = fmt(0xfffe, 32, extension=struct.pack("<HHIH14x", 22, 32, 3, 3))
        for name, content in {
            "chunks": riff(chunk(b"JUNK", b"odd"), fmt(), auxi, data, info),
            "extensible": riff(extensible, chunk(b"data", PARTS.astype("<f4").tobytes())),
            "never filled in": riff(fmt(), chunk(b"data", PCM16, 0), size=0),
            "empty": riff(fmt(), chunk(b"data", PCM16, 0), size=36),
            "streamed": riff(fmt(), chunk(b"data", PCM16, 2**32 - 1), size=2**32 - 1),
            "stale or wrapped": riff(fmt(), chunk(b"data", PCM16, 4000), size=4036),
            "RF64": rf64(fmt(), auxi, after=info),
            "RF64 never filled in": rf64(fmt(), filled=False),
        }.items():
            with self.subTest(name):
                self.check_file_and_pipe(content)
        self.check_file_and_pipe(riff(fmt(), data, info)[:44 + 4003], count=1000)

    def test_gqrx_names(self):
        for name, rate in (("gqrx_20240301_120000_433920000_2048000_fc.raw", 2.048e6),
                           ("my_test_1800000_fc (1).raw", 1.8e6), ("renamed_fc.raw", None)):
            self.check(self.write(name, PARTS.astype("<f4").tobytes()), rate=rate)

    def test_compressed(self):
        members = (("a/._a.sigmf-meta", b"x"), ("a/._a.sigmf-data", b"x"),
                   ("a/a.sigmf-data", PCM16), ("a/a.sigmf-meta", META))
        self.check(self.write("a.sigmf.zip", zipped(*members)))
        self.check(self.write("a.zip", zipped(("x.wav", rf64(fmt())))))
        for suffix, module in ((".gz", gzip), (".xz", lzma), (".bz2", bz2)):
            self.check(self.write("a.sigmf" + suffix, module.compress(tar(*members))))
            self.check(self.write("a.cs16" + suffix, module.compress(PCM16)), rate=None)
            self.check(self.write("a.wav" + suffix, module.compress(rf64(fmt()))))
            self.write(f"{suffix[1:]}.sigmf-meta", META)
            self.check(self.write(f"{suffix[1:]}.sigmf-data{suffix}", module.compress(PCM16)))
            self.check(f"{suffix[1:]}.sigmf-meta")

    def test_a_cut_archive_gives_what_it_has_and_then_says_so(self):
        packed = gzip.compress(tar(("a.sigmf-meta", META), ("a.sigmf-data", PCM16)))
        with recording_reader(self.folder / self.write("a.sigmf.gz", packed[:100000])) as recording:
            got = recording.read(10**6)
            self.assertGreater(len(got), 24000)
            np.testing.assert_allclose(got, SAMPLES[:len(got)], atol=1e-4)
            self.assertRaisesRegex(ValueError, "cut short", recording.read, 1)
            self.assertTrue(recording.ended)

    def test_metadata_in_a_code_page(self):
        self.write("a.sigmf-data", PCM16)
        self.check(self.write("a.sigmf-meta", META[:-2] + b', "core:author": "B\xf6cherer"}}'))

    def test_refusals(self):
        data = chunk(b"data", PCM16)
        for naming, name, content in [
                ("1 channel; .* not the audio", "a.wav", riff(fmt(channels=1), data)),
                ("format 85", "a.wav", riff(fmt(85), data)), ("'fmt '", "a.wav", riff(data)),
                ("ends before", "a.wav", riff(fmt())), ("not a WAV", "a.wav", PCM16),
                ("16 MiB", "a.wav", riff(chunk(b"JUNK", b"", 2**31))), ("--format", "a.raw", PCM16),
                ("0 recordings", "a.sigmf.zip", zipped(("a.sigmf-meta", META))),
                ("2 files", "a.zip", zipped(("a", b""), ("b", b""))),
                ("damaged", "a.zip", b"PK\3\4"), ("SigMF archive", "a.sigmf.xz", b"\xfd7zXZ\0")]:
            self.assertRaisesRegex(ValueError, naming, recording_reader,
                                   self.folder / self.write(name, content))

    def test_writing(self):
        for name in ("a.wav", "a.sigmf", "b.sigmf-meta", "a.cs16", "a.cf32"):
            with recording_writer(self.folder / name, 2.4e6) as recording:
                recording.write(SAMPLES[:9])
                recording.write(SAMPLES[9:])
            self.check(name, rate=None if ".c" in name else 2.4e6)
        rate, parts = wavfile.read(self.folder / "a.wav")
        self.assertEqual(rate, 2400000)
        np.testing.assert_allclose(parts.ravel(), PARTS * 32767, atol=0.51)
        with recording_writer(self.folder / "loud.cs8", 1e6) as recording:
            recording.write([3 - 2j])
        self.assertEqual(self.read("loud.cs8"), struct.pack("bb", 127, -127))
        self.assertRaisesRegex(ValueError, "compressed", recording_writer, self.folder / "a.gz", 1)


if __name__ == "__main__":
    gr_unittest.main()
