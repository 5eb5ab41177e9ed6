# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks of a loopback through the whole modem."""

import math
from typing import Any, List, Optional

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import air_channel_cc, air_model, receiver_cb
from ._files import Input
from ._link import air_durations, link_settings, receiver_format, sender_format
from ._sender import Sender

# A probe of the sender's power skips preamble and header, and is then within about 0.02 dB.
PROBE_SKIPPED_CHIPS = 8000
PROBE_CHIPS = 50000
PROBE_BYTES = 100000  # fill those chips on any link


def mean_power(row: List[Any], samples_per_chip: float) -> float:
    """Of the bursts of a sender. It does not depend on the data, which is scrambled."""
    step, item = max(int(samples_per_chip / 4), 1), gr.sizeof_gr_complex
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_b([0] * PROBE_BYTES), *row,
                  blocks.skiphead(item, int(PROBE_SKIPPED_CHIPS * samples_per_chip)),
                  blocks.keep_one_in_n(item, step),
                  blocks.head(item, int(PROBE_CHIPS * samples_per_chip / step)), sink)
    graph.run()
    samples = np.array(sink.data())
    return float(np.vdot(samples, samples).real / np.count_nonzero(samples))


class AirPath:
    def __init__(self, model: air_model, link: link_settings, sent: Input, repair: float,
                 seed: int) -> None:
        if model.snr_db is None:
            raise ValueError("the air_model of a loopback needs an snr_db")
        self.per_chip = model.samples_per_chip
        self.format, self.choice = sender_format(link, model.snr_db if link.is_auto else None,
                                                 model.sample_rate / self.per_chip, sent.size)
        self.remedy = ("a slower link by name" if link.is_auto
                       else "--modulation auto or a lower --rate" if link.modulation
                       else "--code auto")
        self.capacity = math.log2(1 + 10**(model.snr_db / 10))
        power = mean_power(Sender(self.format, link, self.per_chip).row, self.per_chip)
        self.level_dbfs = 10 * math.log10(power)
        self.receiver = receiver_cb(receiver_format(link), air_durations(link), self.per_chip,
                                    sample_rate=model.sample_rate, zero_fill=True)
        self.receiver.demodulator().set_log_level("off")
        self.deframer = self.receiver.deframer()
        self.framer = Sender(self.format, link, self.per_chip, sent.flush_timeout_s, repair=repair)
        self.row = [*self.framer.row, air_channel_cc(model, power, seed), self.receiver]

    def air_time(self) -> float:
        return self.framer.counts().samples / self.per_chip

    def ones(self) -> Optional[float]:
        return None

    def snr_db(self) -> Optional[float]:
        status = pmt.to_python(self.receiver.demodulator().status())
        return float(status["snr_db"]) if status["bursts"] else None
