# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs that run for long: slow and fast sources, lock() and unlock(), and limits."""

import os
import time
import zlib

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from support import (Case, Run, logged, random_bits, random_bytes, soft, source_of, splitmix,
                     wait_until)

CODE = shaping.ldpc_code("dvbs2-short-3/4")
FORMAT = shaping.chain_format(CODE, blocks=4)
bsc = shaping.channel_model.binary_symmetric


class Gate(gr.sync_block):
    """Holds its input back, as a busy radio does."""

    def __init__(self):
        super().__init__("gate", [np.uint8], [np.uint8])
        self.open = False

    def work(self, inputs, outputs):
        wait_until(lambda: self.open)
        outputs[0][:] = inputs[0]
        return len(inputs[0])


def chain_at(offset, payload):
    """A uniform chain of one block, made as docs/chain-format.md says."""
    header = (bytes([1, 1, 0, 1, 0, 0, 0, 0]) + len(payload).to_bytes(4, "big")
              + offset.to_bytes(8, "big"))
    body = (header + payload).ljust(CODE.k // 8 - 6, b"\0")
    plain = np.frombuffer(body + zlib.crc32(body).to_bytes(4, "big"), np.uint8)
    mask = np.array(splitmix(0, len(plain)), ">u8").view(np.uint8)[:len(plain)]
    data = np.unpackbits(np.concatenate([np.zeros(2, np.uint8), plain ^ mask]))
    marker = np.frombuffer(bytes.fromhex("42451cb72e6a1e74d80dc39fc97c9c27"), np.uint8)
    return soft(np.concatenate([np.unpackbits(marker), CODE.encode(data)]))


class Delays(Case):
    def trickle(self, framer, enough):
        """Writes a byte every 20 ms until enough(blocks, bytes); returns the blocks that left."""
        read_end, write_end = os.pipe()
        graph, written = gr.top_block(), 0
        graph.connect(blocks.file_descriptor_source(1, read_end), framer, blocks.null_sink(1))
        graph.start()
        while not enough(framer.blocks_sent(), written) and written < 1500:
            written += os.write(write_end, b"x")
            time.sleep(0.02)
        sent = framer.blocks_sent()
        os.close(write_end)
        graph.wait()
        return sent

    def test_a_trickle_leaves_after_the_maximum_delay(self):
        framer = shaping.bootstrap_framer_bb(FORMAT, flush_timeout_s=1000, max_delay_s=0.1)
        self.assertGreaterEqual(self.trickle(framer, lambda sent, _: sent >= 3), 3)

    def test_a_timeout_of_zero_turns_it_off(self):
        framer = shaping.bootstrap_framer_bb(FORMAT, flush_timeout_s=0, max_delay_s=0.01)
        self.assertEqual(self.trickle(framer, lambda _, written: written > 20), 0)

    def test_back_pressure_does_not_shorten_chains(self):
        read_end, write_end = os.pipe()
        graph, gate, sink = gr.top_block(), Gate(), blocks.vector_sink_b()
        framer = shaping.bootstrap_framer_bb(FORMAT, 1, 1)
        graph.connect(blocks.file_descriptor_source(1, read_end), framer, gate, sink)
        graph.start()
        os.write(write_end, bytes(4 * FORMAT.chain_bytes + 10))
        time.sleep(1.5)
        held = framer.blocks_sent()
        gate.open = True
        wait_until(lambda: len(sink.data()) >= 4 * FORMAT.chain_symbols)
        os.write(write_end, bytes(FORMAT.chain_bytes - 10))
        os.close(write_end)
        graph.wait()
        self.assertLess(held, 16)
        self.assertEqual([pmt.to_long(tag.value) for tag in sink.tags()],
                         [FORMAT.chain_symbols] * 5)


class Ends(Case):
    def test_a_cut_stream_arrives_without_its_end(self):
        data = random_bytes(9000)
        for link in (FORMAT, shaping.qam_format("qam16", 2.5)):
            sender, receiver = shaping.transmitter_bc(link, (1, 2), 2), shaping.receiver_cb(
                samples_per_chip=2)
            sender.cut_stream()
            self.assertSame(Run(data, sender, receiver).data, data)
            self.assertEqual(receiver.deframer().lost_ranges(), [(9000, -1)])
            self.assertEqual(receiver.deframer().streams_ended(), 0)

    def test_the_run_after_a_cut_starts_a_new_stream(self):
        data, framer = random_bytes(900), shaping.bootstrap_framer_bb(FORMAT)
        framer.cut_stream()
        Run(data[:500], framer)
        self.assertSame(Run(data, framer).data, Run(data, shaping.bootstrap_framer_bb(FORMAT)).data)

    def test_rejected_bursts_are_counted_on_the_next(self):
        burst = Run(random_bytes(50), shaping.transmitter_bc(FORMAT, (1, 2), 2)).data
        headless = np.concatenate([burst[:2300], np.zeros(20000, np.complex64)])  # a preamble
        got = Run(np.concatenate([burst, headless, headless, burst, burst, headless, burst]),
                  shaping.duration_demodulator_cf(samples_per_chip=2))
        starts = [at for at, key in got.tags if key == "burst_start"]
        self.assertEqual([(at, value) for (at, key), value in zip(got.tags, got.tag_values)
                          if key == "bursts_missed"], [(starts[1], 2), (starts[3], 1)])


class Limits(Case):
    def test_the_queue_of_pdus_is_limited(self):
        graph, gate, framer = gr.top_block(), Gate(), shaping.bootstrap_framer_bb(FORMAT)
        graph.connect(framer, gate, blocks.null_sink(1))
        pdu = pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(1 << 20, 7))
        with logged() as log:
            for _ in range(100):
                framer._post(pmt.intern("pdus"), pdu)
            graph.start()
            wait_until(lambda: framer.pdus_dropped() >= 37)
            graph.stop()
            gate.open = True
            graph.wait()
        self.assertEqual(framer.pdus_dropped(), 37)
        self.assertIn("the queue of 64 MiB is full", log.text)
        self.assertLess(len(log.lines), 10)

    def test_zero_filling_is_limited(self):
        link = shaping.chain_format(CODE, scheme="uniform")
        for offset, zeros in ((70000, 70000), (2**28 + 1, 0), (2**60, 0)):
            deframer = shaping.bootstrap_deframer_fb(link, zero_fill=True)
            with logged() as log:
                got = Run(chain_at(offset, b"late"), deframer)
            self.assertEqual(bytes(got.data), bytes(zeros) + b"late")
            self.assertEqual(deframer.lost_ranges(), [(0, offset)])
            self.assertEqual("past the limit of 256 MiB" in log.text, zeros == 0)


class Restarts(Case):
    def locked_now_and_then(self, graph, sink, size):
        """What arrives after each of several unlock()s."""
        graph.start()
        pieces = []
        for _ in range(4):
            graph.lock()
            graph.unlock()
            sink.reset()
            wait_until(lambda: len(sink.data()) >= size)
            pieces.append(np.array(sink.data()[:size], np.uint8))
        graph.stop()
        graph.wait()
        return pieces

    def assertCycles(self, piece, pattern, skipped):
        """From `skipped` on, `piece` is part of `pattern` repeated."""
        self.assertIn(bytes(piece[skipped:]), bytes(pattern) * (len(piece) // len(pattern) + 2))

    def test_frames_and_words_are_found_again(self):
        pattern, matcher = random_bits(9973), shaping.ccdm_matcher(0.3, 1001)
        for split, threads in ((False, 1), (True, 1), (False, 3)):
            graph, sink = gr.top_block(), blocks.vector_sink_b()
            encoder = shaping.ldpc_encoder_bb(CODE, split)
            decoder = shaping.bp_decoder_fb(CODE, split, 200, threads)
            shaped = [shaping.matcher_bb(matcher), shaping.dematcher_bb(matcher)]
            shaped = shaped if threads == 1 else []
            graph.connect(source_of(pattern, repeat=True), *shaped[:1], encoder,
                          shaping.binary_channel_bb(bsc(0.01)), shaping.llr_prior_bf(bsc(0.01)),
                          decoder, *shaped[1:], blocks.throttle(1, 5e6), sink)
            if split:
                graph.connect((encoder, 1), (decoder, 1))
            for piece in self.locked_now_and_then(graph, sink, 20 * CODE.k):
                self.assertCycles(piece, pattern, 0 if shaped else 13 * CODE.k)

    def test_marks_bring_the_frames_back_after_a_slip(self):
        data = random_bits((8, CODE.k))
        llrs = soft(CODE.encode(data).ravel())
        for displaced in (0, 37):  # as by a filter on the way
            places = np.arange(8) * CODE.n + displaced
            places[3:] -= 1000
            slipped = np.delete(llrs, np.arange(1000) + 2 * CODE.n + 5000)
            got = Run(slipped, shaping.bp_decoder_fb(CODE, False, 20),
                      tags=[(int(at), "frame_start", CODE.n) for at in places])
            self.assertSame(got.data[:2 * CODE.k], data[:2].ravel())
            self.assertSame(got.data[-3 * CODE.k:], data[-3:].ravel())
            self.assertEqual({key for _, key in got.tags}, {"decode_failed"})

    def test_a_synchronisers_tags_start_the_frames(self):
        data = random_bits((3, CODE.k))
        first, second, third = soft(CODE.encode(data))
        parts = [soft(random_bits(777)), first, first[:32], second[:5000], second, third, third[:9]]
        starts = np.cumsum(list(map(len, parts)))
        for cut in (10**7, 999):
            got = Run(np.concatenate(parts), shaping.bp_decoder_fb(CODE, frame_tag="sync"), cut=cut,
                      tags=[(int(starts[i]), "sync") for i in (0, 2, 3, 4)])
            self.assertSame(got.data, data.ravel())

    def test_a_link_carries_on_after_unlock(self):
        pattern, sink, graph = random_bytes(997), blocks.vector_sink_b(), gr.top_block()
        graph.connect(source_of(pattern, repeat=True), shaping.transmitter_bc(FORMAT, (1, 2), 2),
                      shaping.receiver_cb(FORMAT, (1, 2), 2), sink)
        for piece in self.locked_now_and_then(graph, sink, 5 * FORMAT.chain_bytes):
            self.assertCycles(piece, pattern, 3 * FORMAT.chain_bytes)


if __name__ == "__main__":
    gr_unittest.main()
