# SPDX-License-Identifier: GPL-3.0-or-later
"""Our codes in GNU Radio's FEC blocks, with soft bits from its constellation decoder."""

import numpy as np
import pmt
from gnuradio import blocks, digital, fec, gr, gr_unittest, shaping
from matrices import GR_MATRICES
from support import (Case, Run, listen, logged, random_bits, random_bytes, soft, stored,
                     wait_until)

SMALL = shaping.ldpc_code(GR_MATRICES / "n_0300_k_0152_gap_03.alist")
LONG = shaping.ldpc_code("dvbs2-3/4")


def over_qpsk(bits, code, ebn0_db):
    qpsk = digital.constellation_qpsk()
    points = np.array(qpsk.points())[2 * bits[::2] + bits[1::2]]
    sigma = abs(points[0]) / np.sqrt(4 * code.k / code.n * 10**(ebn0_db / 10))
    noise = np.random.default_rng(0).normal(0, sigma, (len(points), 2)) @ [1, 1j]
    softs = Run((points + noise).astype(np.complex64),
                digital.constellation_soft_decoder_cf(qpsk.base())).data
    assert 0.005 < np.mean((softs > 0) != bits) < 0.2
    return softs


def in_packets(size, length):
    return blocks.stream_to_tagged_stream(size, 1, length, "packet_len")


def through(block, vectors):
    graph = gr.top_block()
    store = listen(graph, block, "out")
    graph.start()
    for vector in vectors:
        pdu = pmt.cons(pmt.make_dict(), pmt.to_pmt(vector))
        block.to_basic_block()._post(pmt.intern("in"), pdu)
    wait_until(lambda: store.num_messages() == len(vectors))
    graph.stop()
    graph.wait()
    return [pmt.to_python(pmt.cdr(pdu)) for pdu in stored(store)]


class FecApi(Case):
    def test_extended(self):
        for code, ebn0_db, copies in ((SMALL, 4.5, 1), (SMALL, 4.5, 2), (LONG, 2.7, 1)):
            data = random_bits(8 * code.k)
            encoders = [shaping.fec_encoder(code) for _ in range(copies)]
            decoders = [shaping.fec_decoder(code) for _ in range(copies)]
            bits = Run(data, fec.extended_encoder(encoders, "capillary", "11")).data
            self.assertSame(bits, code.encode(data.reshape(8, -1)).ravel())
            decoder = fec.extended_decoder(decoders, "capillary", None, "11")
            self.assertSame(Run(over_qpsk(bits, code, ebn0_db), decoder).data, data)
            self.assertEqual(decoders[0].frames_failed(), 0)

    def test_tagged(self):
        data = random_bits(12 * SMALL.k)
        for frames in (1, 3):
            encoder = fec.extended_tagged_encoder(shaping.fec_encoder(SMALL), "11", "packet_len")
            sent = Run(data, in_packets(1, frames * SMALL.k), encoder)
            self.assertEqual(sent.tag_values, [frames * SMALL.n] * (12 // frames))
            decoder = fec.extended_tagged_decoder(shaping.fec_decoder(SMALL), None, "11", 10000,
                                                  0.05, 0.01, "packet_len")
            softs = over_qpsk(sent.data, SMALL, 4.5)
            self.assertSame(Run(softs, in_packets(4, frames * SMALL.n), decoder).data, data)

    def test_async(self):
        for code, packed in ((SMALL, False), (SMALL, True), (LONG, True)):
            sent = [random_bytes(frames * code.k // 8) if packed else random_bits(frames * code.k)
                    for frames in (2, 6, 4)]
            words = through(fec.async_encoder(shaping.fec_encoder(code), packed, False, False,
                                              40000), sent)
            softs = [over_qpsk(np.unpackbits(w) if packed else w, code, 4.5) for w in words]
            got = through(fec.async_decoder(shaping.fec_decoder(code), packed, False, 40000), softs)
            self.assertEqual(list(map(bytes, got)), list(map(bytes, sent)))

    def test_lengths_survive_the_blocks_arithmetic(self):
        for code in map(shaping.ldpc_code, GR_MATRICES.iterdir()):
            frames = np.arange(1, 2000)
            self.assertSame((frames * code.n * shaping.fec_decoder(code).rate()).astype(int),
                            frames * code.k)

    def test_the_scale_does_not_matter(self):
        data = random_bits(LONG.k)
        hard = soft(LONG.encode(data) ^ (random_bytes(LONG.n) < 6), 1)
        for scale in (1e-4, 1, 1e4):
            decoder = fec.decoder(shaping.fec_decoder(LONG), 4, 1)
            self.assertSame(Run(np.float32(scale) * hard, decoder).data, data)

    def test_failures_are_counted(self):
        decoder = shaping.fec_decoder(SMALL, max_iterations=5)
        Run(soft(random_bits(3 * SMALL.n)), fec.decoder(decoder, 4, 1))
        self.assertEqual(decoder.frames_failed(), 3)

    def test_a_tagged_packet_of_a_wrong_length_costs_only_itself(self):
        def without_the_second(block, packets):
            starts = np.cumsum([0, *map(len, packets)])
            tags = [(int(at), "packet_len", len(packet)) for at, packet in zip(starts, packets)]
            return Run(np.concatenate(packets), block, tags=tags).data

        data = random_bits(2 * SMALL.k).reshape(2, -1)
        words = SMALL.encode(data)
        for wrong in (7, SMALL.k + 50, 2 * SMALL.n - 9):
            with logged() as log:
                encoder = fec.tagged_encoder(shaping.fec_encoder(SMALL), 1, 1, "packet_len")
                got = without_the_second(encoder, [data[0], random_bits(wrong), data[1]])
            self.assertSame(got, words.ravel())
            self.assertIn(f"{wrong} data bits is no whole number of frames", log.text)
            decoder = fec.tagged_decoder(shaping.fec_decoder(SMALL), 4, 1, "packet_len")
            packets = [soft(words[0]), soft(random_bits(wrong)), soft(words[1])]
            self.assertSame(without_the_second(decoder, packets), data.ravel())

    def test_a_pdu_of_a_wrong_length_costs_only_itself(self):
        data = random_bits(4 * SMALL.k).reshape(2, -1)
        words = SMALL.encode(data.reshape(2, 2, -1)).reshape(2, -1)
        for packed in (False, True):
            pack = np.packbits if packed else np.array
            encoder = fec.async_encoder(shaping.fec_encoder(SMALL), packed, False, False)
            got = through(encoder, list(map(pack, [data[0], random_bits(200), data[1]])))
            self.assertEqual(list(map(bytes, got)),
                             [bytes(pack(words[0])), b"", bytes(pack(words[1]))])
            decoder = shaping.fec_decoder(SMALL)
            first, wrong, last = through(fec.async_decoder(decoder, packed, False),
                                         [soft(words[0]), soft(words[0][:400]), soft(words[1])])
            self.assertSame([first, last], list(map(pack, data)))
            self.assertEqual((wrong.any(), decoder.frames_failed()), (False, 1))


if __name__ == "__main__":
    gr_unittest.main()
