# SPDX-License-Identifier: GPL-3.0-or-later
"""The loop that joins a station to its samples and its frames."""

import time
from contextlib import ExitStack
from typing import Callable, Optional, Union

from ..shaping_python import _station
from ..transfer import radio, recording, stop_request
from ..transfer._ends import DEFAULT_SAMPLE_RATE, End, check_end, chip_samples
from ..transfer._running import TICK_S, Warn, ignore
from ._kiss import KissServer
from ._pipes import Pipes
from ._radios import Radios
from ._status import direction_status, station_status
from ._tun import QUEUE_S, Tun
from ._waiting import wait

LINGER_S = 0.1  # beyond a round trip, for the last acknowledgement to leave


class _Loop:
    def __init__(self, station: _station, sample_rate: float, air: Union[Pipes, Radios],
                 host: Union[KissServer, Tun]) -> None:
        self.station, self.sample_rate, self.air, self.host = station, sample_rate, air, host
        self.samples = 0
        station.set_lead(air.lead)

    def step(self) -> None:
        ready = wait({**self.air.wanted(), **self.host.wanted()}, TICK_S)
        self.host.feed(self.station, ready)
        heard = self.air.read(ready)
        self.samples += len(heard)
        self.air.write(self.station.exchange(heard) if len(heard) else heard)
        self.host.deliver(self.station)

    def under_way(self) -> int:
        """Frames that the station has taken, and that are neither acknowledged nor dropped."""
        sending = self.station.status()["sending"]
        return max(0, self.host.offered - int(sending["frames"] + sending["dropped"]))

    def has_settled(self, stopped_at: int) -> bool:
        """Whether both stations know that their frames have arrived. `stopped_at` is a sample."""
        now = self.station.status()
        linger_s = (now["round_trip_s"] or 0) + LINGER_S if now["connected"] else 0
        return not self.under_way() and self.samples >= stopped_at + linger_s * self.sample_rate

    def run(self, progress: Callable[[station_status], None], stop: stop_request) -> None:
        report_at = 0.0
        give_up_at, stopped_at = None, 0
        while stop.count < 2:
            now = time.monotonic()
            if now >= report_at:
                report_at = now + TICK_S
                progress(self.status())
            self.step()
            if stop.count or self.air.has_ended and self.air.is_flushed:
                if give_up_at is None:
                    give_up_at, stopped_at = now + stop.PATIENCE_S, self.samples
                if now > give_up_at or self.air.is_flushed and self.host.is_flushed and (
                        self.air.has_ended or self.has_settled(stopped_at)):
                    return

    def status(self, has_ended: bool = False) -> station_status:
        values = self.station.status()
        values["sending"]["dropped"] += self.host.unsent + has_ended * self.under_way()
        values["receiving"]["dropped"] += self.host.undelivered
        while has_ended and self.station.take_frame() is not None:
            values["receiving"]["dropped"] += 1
        for way in ("sending", "receiving"):
            values[way] = direction_status(**values[way])
        return station_status(seconds=self.samples / self.sample_rate, kiss_port=self.host.port,
                              clients=self.host.clients, lead_s=self.air.lead / self.sample_rate,
                              overflows=self.air.overflows, **values)


def _sample_rate(source: End, sink: End) -> float:
    rates = {end.sample_rate for end in (source, sink) if end.sample_rate is not None}
    if len(rates) > 1:
        raise ValueError(f"the sample rates are {min(rates):g} and {max(rates):g}; a station sends "
                         "at the rate at which it receives")
    return rates.pop() if rates else DEFAULT_SAMPLE_RATE


def _open_air(source: End, sink: End, samples_per_chip: float, lead_s: Optional[float], warn: Warn,
              stack: ExitStack) -> Union[Pipes, Radios]:
    if isinstance(source, radio) and isinstance(sink, radio):
        return Radios(source, sink, samples_per_chip, lead_s, warn, stack)
    if not (isinstance(source, recording) and isinstance(sink, recording)):
        raise ValueError("a station takes radios for both directions, or recordings for both")
    if lead_s is not None:
        raise ValueError("--lead goes with radios")
    return Pipes(source, sink, warn, stack)


def run_station(source: End, sink: End, *, kiss: Union[int, str, None] = None,
                tun: Optional[str] = None, call: str = "",
                samples_per_chip: Optional[float] = None, lead_s: Optional[float] = None,
                progress: Callable[[station_status], None] = ignore, warn: Warn = ignore,
                stop: Optional[stop_request] = None) -> station_status:
    """Runs one end of a two-way link until it is stopped or its samples end.

    Give either `kiss` or `tun`, as the place where frames enter and leave the link.

    Args:
        source: The transfer.radio to receive with, or a transfer.recording of raw samples.
        sink: The radio or recording to send to. It must be of the same kind as `source`.
        kiss: The TCP port, or "HOST:PORT", on which to serve KISS clients. The default host is
            127.0.0.1, and port 0 takes any free port.
        tun: The name of the TUN interface whose IP packets the link carries.
        call: The call sign of this station, in up to 32 printable ASCII characters.
        samples_per_chip: The samples per chip, by default 4. Both ends need the same chip rate.
        lead_s: How far ahead samples are written to a radio, in seconds from 0.001 to 2. By
            default, it follows from the sizes of the radios' buffers.
        progress: A function that gets a station_status as soon as everything is open, and then
            ten times a second. The link waits until it returns.
        warn: A function that gets each problem as a sentence.
        stop: A transfer.stop_request that ends the call. After its first request, frames that
            are under way get 2 s to arrive, and the rest count as dropped.

    Returns:
        The last station_status.

    Raises:
        ValueError: A setting is wrong.
        OSError: A file, a socket or a radio has failed.
    """
    check_end(source)
    check_end(sink)
    if (kiss is None) == (tun is None):
        raise ValueError("a station needs either --kiss or --tun")
    if not call.isascii():
        raise ValueError(f"--call is {call!a}; it must be printable ASCII")
    rate, chip = _sample_rate(source, sink), chip_samples(sink, samples_per_chip)
    station = _station(rate, chip, call, 0 if tun is None else QUEUE_S)
    with ExitStack() as stack:
        host: Union[KissServer, Tun] = (Tun(str(tun), stack) if kiss is None
                                        else KissServer(kiss, warn, stack))
        loop = _Loop(station, rate, _open_air(source, sink, chip, lead_s, warn, stack), host)
        loop.run(progress, stop or stop_request())
    return loop.status(has_ended=True)
