# SPDX-License-Identifier: GPL-3.0-or-later
"""Getting bursts out of a gr-soapy sink whole.

With a length tag, the sink of GNU Radio 3.10 ends each burst properly, but discards one whose first
write times out, which is likeliest when the radio is busy with the burst before.
"""

import time
from typing import Any, List

import numpy as np
import pmt
from gnuradio import gr

from .files import WORK_DONE

TAIL = 16  # samples of the silence that ends every burst
DRAIN_SECONDS = 0.5  # closing a radio discards what it has not sent yet


class Feeder(gr.basic_block):
    """Sends a file's bursts as one, and tags only its tail. Those of a live input go one by one."""

    def __init__(self, modulator: Any, radio: Any, live: bool) -> None:
        super().__init__("feeder", [np.complex64], [np.complex64])
        self.modulator, self.radio = modulator, radio
        self.held = 0 if live else TAIL
        if live:
            radio.set_length_tag_name("packet_len")

    def forecast(self, _: int, inputs: int) -> List[int]:
        return [0] * inputs

    def is_at_tail(self) -> bool:
        return (self.modulator.detail().done()
                and self.radio.nitems_read(0) + self.held >= self.modulator.nitems_written(0))

    def general_work(self, inputs: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        if self.is_at_tail():
            if not self.held:
                time.sleep(DRAIN_SECONDS)
                return WORK_DONE
            self.radio.set_length_tag_name("tail")
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("tail"), pmt.from_long(TAIL))
            self.held = 0
        count = max(min(len(inputs[0]) - self.held, len(outputs[0])), 0)
        if count == 0:
            time.sleep(0.001)
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        return count
