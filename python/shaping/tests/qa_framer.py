# SPDX-License-Identifier: GPL-3.0-or-later
"""Bootstrap Framer and Deframer in flowgraphs."""

import os

import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from support import Case, Run, listen, random_bytes, soft, source_of, stored, wait_until

FORMAT = shaping.chain_format(shaping.ldpc_code("dvbs2-short-3/4"), blocks=4)


def link(epsilon=0.03):
    model = shaping.channel_model.binary_symmetric(epsilon)
    return [shaping.bootstrap_framer_bb(FORMAT), shaping.binary_channel_bb(model),
            shaping.llr_prior_bf(model), shaping.bootstrap_deframer_fb(FORMAT)]


def make_pdu(meta, data):
    return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(data), data.tolist()))


def frame_pdus(pdus):
    graph, framer, sink = gr.top_block(), link()[0], blocks.vector_sink_b()
    graph.connect(framer, sink)
    for pdu in pdus:
        framer._post(pmt.intern("pdus"), pdu)
    framer._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
    return np.array(sink.data(), np.uint8)


class Framer(Case):
    def test_a_finite_stream_arrives_without_padding(self):
        for size in (0, 1, FORMAT.chain_bytes, 3 * FORMAT.chain_bytes + 1):
            for epsilon in (0, 0.03):
                self.assertSame(Run(random_bytes(size), *link(epsilon)).data, random_bytes(size))

    def test_output_does_not_depend_on_the_scheduler(self):
        data = random_bytes(2 * FORMAT.chain_bytes)
        whole = Run(data, link()[0])
        self.assertEqual(whole.tags, [(0, "chain_length"), (FORMAT.chain_symbols, "chain_length")])
        self.assertEqual(whole.tag_values, [FORMAT.chain_symbols] * 2)
        for cut in (5, 1000):
            self.assertSame(Run(data, link()[0], cut=cut).data, whole.data)
            self.assertSame(Run(soft(whole.data), link()[-1], cut=cut).data, data)

    def test_a_loss_is_reported_tagged_and_filled(self):
        data = random_bytes(3 * FORMAT.chain_bytes)
        llrs = soft(Run(data, link()[0]).data)
        middle = 2 * FORMAT.chain_symbols - 2 * FORMAT.code.k
        llrs[middle:middle + FORMAT.code.k] = np.nan
        for fill in (False, True):
            deframer = shaping.bootstrap_deframer_fb(FORMAT, zero_fill=fill)
            run = Run(llrs, deframer, ports=["stats"])
            stats = run.messages()
            failed = [s for s in stats if not s["success"]]
            self.assertEqual([(s["chain"], s["block"]) for s in failed], [(1, 2), (1, 3)])
            self.assertEqual(sum(s["length"] for s in stats), len(data))
            first, end = failed[0]["offset"], 2 * FORMAT.chain_bytes
            self.assertEqual(deframer.lost_ranges(), [(first, end - first)])
            self.assertEqual((deframer.blocks_decoded(), deframer.blocks_failed()), (10, 2))
            self.assertEqual(run.tags[:2], [(0, "stream_start"), (first, "lost")])
            self.assertSame(run.data, [*data[:first], *[0] * (end - first) * fill, *data[end:]])

    def deframe_pdus(self, llrs):
        graph, deframer = gr.top_block(), link()[-1]
        graph.connect(source_of(llrs), deframer)
        store = listen(graph, deframer, "pdus")
        graph.run()
        return stored(store), deframer.lost_ranges()

    def test_one_pdu_in_is_the_same_pdu_out(self):
        sizes = (0, 1, 1500, FORMAT.chain_bytes - 4, 3 * FORMAT.chain_bytes)
        pdus = [make_pdu({"size": size, "to": "you"} if size % 2 else None, random_bytes(size))
                for size in sizes]
        got, lost = self.deframe_pdus(soft(frame_pdus([pmt.intern("no PDU"), *pdus])))
        self.assertEqual(list(map(pmt.serialize_str, got)), list(map(pmt.serialize_str, pdus)))
        self.assertEqual(lost, [])

    def test_a_damaged_pdu_is_withheld(self):
        pdus = [make_pdu(None, random_bytes(size)) for size in (3 * FORMAT.chain_bytes, 9, 5000)]
        llrs = soft(frame_pdus(pdus))
        llrs[FORMAT.chain_symbols:FORMAT.chain_symbols + 15000] = 0
        got, lost = self.deframe_pdus(llrs[:-1])
        self.assertEqual(list(map(pmt.serialize_str, got)), [pmt.serialize_str(pdus[1])])
        self.assertEqual(len(lost), 2)

    def test_a_stream_comes_as_pdus_if_its_port_is_open(self):
        data = random_bytes(5000)
        got, _ = self.deframe_pdus(soft(Run(data, link()[0]).data))
        self.assertSame(np.concatenate([pmt.to_python(pmt.cdr(pdu)) for pdu in got]), data)

    def test_a_pause_does_not_hold_data_back(self):
        read_end, write_end = os.pipe()
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        graph.connect(blocks.file_descriptor_source(1, read_end), *link(), sink)
        graph.start()
        arrived = []
        for total in (5, 10):
            os.write(write_end, b"hello")
            arrived.append(wait_until(lambda: len(sink.data()) == total))
        os.close(write_end)
        graph.wait()
        self.assertEqual((arrived, bytes(sink.data())), ([True, True], b"hellohello"))

    def test_stop_ends_an_endless_flowgraph(self):
        for epsilon in (0.03, 0.2):
            graph, row = gr.top_block(), link(epsilon)
            graph.connect(source_of(random_bytes(999), repeat=True), *row, blocks.null_sink(1))
            graph.start()
            busy = wait_until(lambda: row[-1].blocks_decoded() + row[-1].blocks_failed() > 3)
            graph.stop()
            graph.wait()
            self.assertTrue(busy)


if __name__ == "__main__":
    gr_unittest.main()
