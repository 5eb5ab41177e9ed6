# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as the ends of a flowgraph."""

from contextlib import ExitStack
from typing import Callable, List, Optional

import numpy as np
from gnuradio import gr

from ..recordings import recording_reader, recording_writer
from ..recordings._tuner import Tuner
from ..recordings._writer import written_paths
from .console import Console
from .files import WORK_DONE, Input, refuse_overwriting


def refuse_as_output(recording: recording_reader, path: str, console: Console) -> None:
    for stream in recording._streams:
        refuse_overwriting(stream.status, path, console)


def can_be_read_again(recording: recording_reader) -> bool:
    return all(stream.is_regular and stream.path != "-" for stream in recording._streams)


class RecordingSource(gr.sync_block):
    def __init__(self, recording: Tuner) -> None:
        super().__init__("recording_source", None, [np.complex64])
        self.recording = recording
        self.error: Optional[Exception] = None
        self.set_min_output_buffer(0, 1 << 17)

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            samples = self.recording.read(len(outputs[0]), timeout_s=0.1)
        except (OSError, ValueError) as error:
            self.error = error
            return WORK_DONE
        outputs[0][:len(samples)] = samples
        return len(samples) or (WORK_DONE if self.recording.ended else 0)


class RecordingSink(gr.sync_block):
    """The recording is complete when `after` closes."""

    def __init__(self, path: str, sample_rate: float, given_format: Optional[str],
                 frequency: Optional[float], sent: Input, console: Console,
                 after: ExitStack, gives_up: Callable[[], bool]) -> None:
        super().__init__("recording_sink", [np.complex64], None)
        for written in written_paths(path, given_format):
            sent.refuse_as_output(written, console)
        self.recording = after.enter_context(recording_writer(
            console.stdout_for_data() if path == "-" else path, sample_rate, given_format,
            frequency))
        self.recording._gives_up = gives_up
        self.error: Optional[OSError] = None

    def work(self, inputs: List[np.ndarray], _: List[np.ndarray]) -> int:
        try:
            self.recording.write(inputs[0])
        except OSError as error:
            self.error = error
            return WORK_DONE
        return len(inputs[0])
