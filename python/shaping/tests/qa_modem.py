# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem's blocks in flowgraphs."""

import air
import numpy as np
import pmt
from gnuradio import blocks, channels, gr, gr_unittest, shaping
from support import Case, Run, listen, random_bytes, source_of, stored, wait_until

FORMAT = shaping.chain_format(shaping.ldpc_code("dvbs2-short-3/4"), blocks=2)
DATA = random_bytes(2 * FORMAT.chain_bytes)


def demodulate(samples, **options):
    return Run(samples, shaping.duration_demodulator_cf(FORMAT), ports=["status"], **options)


class Modem(Case):
    def test_bursts_carry_the_tags_of_uhd_and_soapy(self):
        sent = Run(DATA, shaping.transmitter_bc(FORMAT))
        tags = dict(zip(sent.tags, sent.tag_values))
        first = tags[0, "packet_len"]
        self.assertEqual(tags, {(0, "tx_sob"): True, (0, "packet_len"): first,
                                (first - 1, "tx_eob"): True, (first, "tx_sob"): True,
                                (first, "packet_len"): len(sent.data) - first,
                                (len(sent.data) - 1, "tx_eob"): True})
        self.assertSame(sent.data[first - 100:first + 100], 0)

    def test_output_does_not_depend_on_the_scheduler(self):
        sent = Run(DATA, shaping.transmitter_bc(FORMAT)).data
        self.assertSame(Run(DATA, shaping.transmitter_bc(FORMAT), cut=333).data, sent)
        noisy = air.add_noise(sent, 0)
        np.testing.assert_allclose(demodulate(noisy, cut=333).data, demodulate(noisy).data,
                                   atol=0.01)

    def test_llrs_are_calibrated_and_without_the_prior(self):
        data = random_bytes(12 * FORMAT.chain_bytes)
        link = shaping.chain_format(FORMAT.code, blocks=32)
        symbols = Run(data, shaping.bootstrap_framer_bb(link)).data
        llrs = demodulate(air.add_noise(Run(data, shaping.transmitter_bc(link)).data, -1)).data
        symbols, llrs = symbols[17000:], llrs[17000:] + np.log(0.26758 / 0.73242)
        for low in range(-4, 4):
            chosen = (low <= llrs) & (llrs < low + 1)
            self.assertAlmostEqual(symbols[chosen].mean(), np.mean(1 / (1 + np.exp(-llrs[chosen]))),
                                   delta=0.02)

    def test_status_messages(self):
        sent = air.shift(Run(DATA[:9], shaping.transmitter_bc(FORMAT)).data, 0.004)
        first, last = demodulate(air.add_noise(sent, 5, before=5000)).messages("status")
        self.assertEqual((first["lock"], last["lock"], last["problem"]), (True, False, ""))
        for status in (first, last):
            self.assertAlmostEqual(status["snr_db"], 5, delta=0.6)
            self.assertAlmostEqual(status["frequency_offset_hz"], 8000, delta=50)

    def test_an_inverted_spectrum_is_undone_and_reported(self):
        noisy = air.add_noise(air.shift(Run(DATA, shaping.transmitter_bc(FORMAT)).data, 0.004), 0)
        plain, inverted = demodulate(noisy), demodulate(noisy.conj())
        np.testing.assert_allclose(inverted.data, plain.data, atol=0.05)
        for run in (plain, inverted):
            status = run.messages("status")[-1]
            self.assertEqual(status["inverted"], run is inverted)
            self.assertAlmostEqual(status["frequency_offset_hz"], 8000, delta=50)

    def test_a_second_run_starts_afresh(self):
        sent = Run(DATA, shaping.transmitter_bc(FORMAT)).data
        source, sink = source_of(sent[:-20000]), blocks.vector_sink_f()
        graph, demodulator = gr.top_block(), shaping.duration_demodulator_cf(FORMAT)
        graph.connect(source, demodulator, sink)
        graph.run()
        source.set_data(sent.tolist())
        sink.reset()
        graph.run()
        np.testing.assert_allclose(sink.data(), demodulate(sent).data, atol=0.01)
        status = pmt.to_python(demodulator.status())
        self.assertEqual((status["bursts"], status["problem"]), (2, ""))

    def test_a_lone_pdu_needs_nothing_behind_it(self):
        graph = gr.top_block()
        sender = shaping.transmitter_bc(FORMAT, pdus_only=True)
        receiver = shaping.receiver_cb(FORMAT, pdus_only=True)
        pdu = pmt.cons(pmt.to_pmt({"to": "you"}), pmt.init_u8vector(3, [1, 2, 3]))
        source = gr.basic_block("source", None, None)
        source.message_port_register_out(pmt.intern("out"))
        graph.msg_connect(source, "out", sender, "pdus")
        graph.connect(sender, channels.channel_model(0.3, 0.01, 1.0001), receiver)
        stores = [listen(graph, receiver, port) for port in ("pdus", "stats", "status")]
        graph.start()
        source.message_port_pub(pmt.intern("out"), pdu)
        arrived = wait_until(lambda: all(store.num_messages() for store in stores))
        graph.stop()
        graph.wait()
        self.assertTrue(arrived)
        self.assertEqual(list(map(pmt.serialize_str, stored(stores[0]))), [pmt.serialize_str(pdu)])

    def test_untagged_symbols_are_not_sent(self):
        self.assertEqual(len(Run(DATA & 1, shaping.duration_modulator_bc(FORMAT)).data), 0)


if __name__ == "__main__":
    gr_unittest.main()
