# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as the ends of a flowgraph."""

import os
from contextlib import ExitStack
from typing import Callable, List, Optional, Sequence

import numpy as np
from gnuradio import gr

from .._callbacks import WORK_DONE
from ..recordings import recording_writer
from ..recordings._tuner import Tuner
from ..recordings._writer import written_paths
from ._ends import recording
from ._files import as_target, name_of, refuse_overwriting


class RecordingSource(gr.sync_block):
    def __init__(self, tuner: Tuner) -> None:
        super().__init__("recording_source", None, [np.complex64])
        self.tuner = tuner
        self.error: Optional[Exception] = None
        self.set_min_output_buffer(0, 1 << 17)

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            samples = self.tuner.read(len(outputs[0]), timeout_s=0.1)
        except (OSError, ValueError) as error:
            self.error = error
            return WORK_DONE
        outputs[0][:len(samples)] = samples
        return len(samples) or (WORK_DONE if self.tuner.ended else 0)


class RecordingSink(gr.sync_block):
    """The recording is complete when `after` closes."""

    def __init__(self, end: recording, sample_rate: float, inputs: Sequence[os.stat_result],
                 after: ExitStack, gives_up: Callable[[], bool]) -> None:
        super().__init__("recording_sink", [np.complex64], None)
        target = as_target(end.path)
        for written in written_paths(name_of(target), end.format):
            for status in inputs:
                refuse_overwriting(status, target if isinstance(target, int) else written)
        self.recording = after.enter_context(
            recording_writer(target, sample_rate, end.format, end.frequency))
        self.recording._gives_up = gives_up
        self.error: Optional[OSError] = None

    def work(self, inputs: List[np.ndarray], _: List[np.ndarray]) -> int:
        try:
            self.recording.write(inputs[0])
        except OSError as error:
            self.error = error
            return WORK_DONE
        return len(inputs[0])
