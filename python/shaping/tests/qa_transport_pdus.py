# SPDX-License-Identifier: GPL-3.0-or-later
"""5G transport blocks as PDUs, and in GRC."""

import numpy as np
import pmt
from gnuradio import gr, gr_unittest, shaping
from installed import InstalledCase
from support import Case, listen, logged, random_bytes, soft, stored, wait_until

BLOCK = shaping.nr_transport_block(1032, 0.5, 2)
FIRST, SECOND = (random_bytes(129, seed) for seed in (1, 2))

RUN_FLOWGRAPHS = """
import time, pmt
from gnuradio import blocks
from nr_transport_blocks import nr_transport_blocks
from plain import plain
assert plain().b_variable_shaping_ldpc_code.name == "nr-bg2-400-576"
graph, sent, arrived = nr_transport_blocks(), blocks.message_debug(), blocks.message_debug()
graph.msg_connect(graph.payloads, "pdus", sent, "store")
graph.msg_connect(graph.decoder, "pdus", arrived, "store")
graph.clock.set_period(20)
graph.start()
while min(sent.num_messages(), arrived.num_messages()) < 3:
    time.sleep(0.01)
graph.stop()
graph.wait()
for i in range(3):
    assert pmt.equal(pmt.cdr(sent.get_message(i)), pmt.cdr(arrived.get_message(i)))
    assert pmt.to_python(pmt.car(arrived.get_message(i)))["rv"] == 2
"""


def pdu(vector, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(vector))


def heard(payload, length, rv=0, **metadata):
    return pdu(soft(BLOCK.encode(np.unpackbits(payload), length, rv)), rv=rv, **metadata)


def through(messages, *row, stats=None):
    """The PDUs and the stats of the last block, a decoder, once it has published that many."""
    graph = gr.top_block()
    for one, other in zip(row, row[1:]):
        graph.msg_connect(one, "pdus", other, "pdus")
    pdus, reports = (listen(graph, row[-1], port) for port in ("pdus", "stats"))
    graph.start()
    try:
        for message in messages:
            row[0].to_basic_block()._post(pmt.intern("pdus"), message)
        wait_until(lambda: reports.num_messages() == (stats or len(messages)))
    finally:
        graph.stop()
        graph.wait()
    return ([(pmt.to_python(pmt.car(each)), bytes(pmt.u8vector_elements(pmt.cdr(each))))
             for each in stored(pdus)], [pmt.to_python(each) for each in stored(reports)])


class Pdus(Case):
    def decoded(self, *messages):
        return [data for _, data in through(messages, shaping.nr_decoder_pdu(BLOCK))[0]]

    def test_each_payload_arrives_once_with_its_metadata(self):
        payloads = [FIRST, FIRST, np.zeros(129, np.uint8), SECOND]
        pdus, stats = through([pdu(each, mine=i) for i, each in enumerate(payloads)],
                              shaping.nr_encoder_pdu(BLOCK, 1000, [0, 1, 2]),
                              shaping.nr_decoder_pdu(BLOCK), stats=12)
        self.assertEqual([(metadata["mine"], data) for metadata, data in pdus],
                         list(enumerate(map(bytes, payloads))))
        self.assertEqual([(each["rv"], each["new_data"], each["transmissions"], each["success"],
                           each["code_blocks_missing"]) for each in stats],
                         [(0, True, 1, False, 1), (1, False, 2, True, 0),
                          (2, False, 3, True, 0)] * 4)

    def test_a_retransmission_on_request(self):
        pdus, stats = through([pdu(FIRST, transport_block=7, length=1000),
                               pdu(FIRST, transport_block=7, length=600, rv=2)],
                              shaping.nr_encoder_pdu(BLOCK), shaping.nr_decoder_pdu(BLOCK))
        self.assertEqual([each["success"] for each in stats], [False, True])
        self.assertEqual(pdus, [({"transport_block": 7, "length": 600, "rv": 2}, bytes(FIRST))])

    def test_only_the_same_transport_block_is_combined(self):
        start = heard(FIRST, 1000, transport_block=1)
        rest = heard(FIRST, 1000, 2, transport_block=1)
        self.assertEqual(self.decoded(start, heard(SECOND, 1000, transport_block=2), rest,
                                      heard(SECOND, 1000, 2, transport_block=2)),
                         [bytes(FIRST), bytes(SECOND)])
        self.assertEqual(self.decoded(heard(FIRST, 1000), heard(FIRST, 1000, 2)), [])
        self.assertEqual(self.decoded(start, heard(FIRST, 1000, 2, transport_block=1,
                                                   new_data=True)), [])
        others = [heard(SECOND, 2, transport_block=number) for number in range(2, 34)]
        self.assertEqual(self.decoded(start, *others[1:], rest), [bytes(FIRST)])
        self.assertEqual(self.decoded(start, *others, rest), [])
        self.assertEqual(self.decoded(start, *others[1:], heard(FIRST, 1000, 2, transport_block=0)),
                         [])

    def test_a_number_that_is_used_again(self):
        self.assertEqual(self.decoded(*(heard(each, 2000, transport_block=0)
                                        for each in (FIRST, FIRST, SECOND))),
                         [bytes(FIRST), bytes(SECOND)])

    def test_bad_messages_are_dropped_and_counted(self):
        junk = [pmt.PMT_T, pmt.cons(pmt.PMT_T, pmt.PMT_T), pdu("text"), pdu(FIRST[1:]),
                pmt.cons(pmt.cons(pmt.cons(pmt.PMT_T, pmt.PMT_T), pmt.PMT_T), pmt.to_pmt(FIRST))]
        encoder, decoder = shaping.nr_encoder_pdu(BLOCK), shaping.nr_decoder_pdu(BLOCK)
        llrs = np.ones(2000, np.float32)
        with logged() as log:
            for row, bad, good in (
                    ([encoder, shaping.nr_decoder_pdu(BLOCK)],
                     [pdu(FIRST, rv=4), pdu(FIRST, length=7), pdu(FIRST, length=2**30)],
                     pdu(FIRST)),
                    ([decoder], [pdu(llrs, rv=-1), pdu(llrs[1:]), pdu(llrs, new_data=1),
                                 pdu(llrs, transport_block="a")], heard(FIRST, 2000))):
                pdus, _ = through([*junk, *bad, good], *row, stats=1)
                self.assertEqual([data for _, data in pdus], [bytes(FIRST)])
        self.assertEqual((encoder.pdus_dropped(), decoder.pdus_dropped()), (8, 9))
        self.assertIn("it has 128 bytes; the transport block takes 129", log.text)
        for naming, *arguments in (("multiple of 8", shaping.nr_transport_block(100, 0.5, 2)),
                                   ("such as 8", BLOCK, 7), ("give 1 to 32", BLOCK, 0, []),
                                   ("rv is 4", BLOCK, 0, [0, 4])):
            self.assertRaisesRegex(ValueError, naming, shaping.nr_encoder_pdu, *arguments)


class InGrc(InstalledCase):
    def test_the_example_the_defaults_and_bad_fields(self):
        """One test, since each install makes GRC read all its blocks again."""
        rows = [["variable_shaping_nr_transport_block"], ["variable_shaping_ldpc_code"],
                ["shaping_nr_encoder"], ["shaping_nr_decoder"]]
        plain = self.flowgraph("plain", rows, variable_shaping_ldpc_code={
            "name": "nr", "graph": "bg2", "k": "400", "n": "576"})
        wrong = self.flowgraph(
            "wrong", rows, variable_shaping_nr_transport_block={"size": "20000"},
            shaping_nr_encoder={"length": "7"}, shaping_nr_decoder={"block": "5"})
        printed = self.call("grcc", "-o", self.folder, self.examples / "nr_transport_blocks.grc",
                            plain, wrong, env=self.env, status=1).stdout.decode()
        for text in ("take 19992 or 20016", "must be a multiple of 2", "the ID of a"):
            self.assertIn(text, printed)
        self.python("-c", RUN_FLOWGRAPHS)


if __name__ == "__main__":
    gr_unittest.main()
