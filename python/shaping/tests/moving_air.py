# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels that change during a burst, at 2 MS/s and 4 samples a symbol.

They share no code with the modem or with its own channel model. The noise has one level throughout,
and an SNR is the mean Es/N0 of all paths together, without leak, image and interference.
"""

from functools import partial
from typing import Callable, NamedTuple, Optional, Tuple

import air
import numpy as np

SAMPLE_RATE = 2e6
SAMPLES_PER_SYMBOL = 4


def turn(random):
    return np.complex64(np.exp(2j * np.pi * random.uniform()))


def power_of(samples):
    """Of the bursts, without the silence between them."""
    return float(np.vdot(samples, samples).real) / np.count_nonzero(samples)


def slowly(function, count, hertz):
    """function(seconds) for each sample, from 100 or more values in each period of `hertz`."""
    step = int(np.clip(SAMPLE_RATE / (100 * hertz), 1, 4096))
    coarse = function(np.arange(count // step + 2) * step / SAMPLE_RATE).astype(np.complex64)
    ramp = np.arange(step, dtype=np.float32) / step
    return (coarse[:-1, None] + np.diff(coarse)[:, None] * ramp).ravel()[:count]


def scattered(count, doppler_hz, random, rays=32):
    """Clarke's model: a gain of mean power 1, from rays that arrive from all around."""
    angles = 2 * np.pi * (np.arange(rays) + random.uniform(size=rays)) / rays
    shifts, phases = doppler_hz * np.cos(angles), random.uniform(size=rays)
    return slowly(lambda seconds: sum(np.exp(2j * np.pi * (shift * seconds + phase))
                                      for shift, phase in zip(shifts, phases)) / np.sqrt(rays),
                  count, doppler_hz)


def steady(count, hertz, random):
    """A gain of size 1 that turns at that rate."""
    return turn(random) * slowly(lambda seconds: np.exp(2j * np.pi * hertz * seconds), count,
                                 max(abs(hertz), 1))


def fading(samples, seed, doppler_hz, k_factor=0):
    """Rayleigh, or Rician with a direct path of k_factor times the scattered power."""
    random = np.random.default_rng([seed, 10])
    gain = scattered(len(samples), doppler_hz, random)
    if k_factor:
        direct = steady(len(samples), doppler_hz * np.cos(2 * np.pi * random.uniform()), random)
        gain = (gain + k_factor**0.5 * direct) / (1 + k_factor)**0.5
    return samples * gain


def moving_echo(samples, seed, hertz=5, fades=False, level_db=-10, latest_symbols=2):
    """An echo that turns or fades. Even seeds have the latest, and odd ones any delay up to it."""
    random = np.random.default_rng([seed, 11])
    delay = latest_symbols * SAMPLES_PER_SYMBOL * (random.uniform() if seed % 2 else 1)
    whole, size = int(delay), 10**(level_db / 20)
    late = np.pad(samples, (whole, 0))[:len(samples)]
    if delay > whole:
        late = air.resample(late, 0, delay - whole)
    gain = (scattered(len(samples), hertz, random) if fades
            else steady(len(samples), hertz * random.choice((-1, 1)), random))
    return (samples + size * gain * late) / (1 + size**2)**0.5


def leak(samples, seed, level_db=-15):
    """The sender's carrier. The carrier offset then takes it away from the receiver's DC."""
    size = (power_of(samples) * 10**(level_db / 10))**0.5
    return samples + size * turn(np.random.default_rng([seed, 12]))


def pulses(samples, burst, power, seed, level_db=10, length=120, period=4000):
    random = np.random.default_rng([seed, 13])
    hit = (np.arange(len(samples)) + random.integers(period)) % period < length
    samples[hit] += air.noise(np.count_nonzero(hit), power * 10**(level_db / 10), random)
    return samples


def agc(samples, burst, power, seed, overshoot_db=12, step_db=6):
    """The gain is too high until the signal starts, and settles with a time constant of 0.5 to 5
    ms. Then it steps every 20 to 100 ms: by step_db for even seeds, and up to that for odd ones."""
    random = np.random.default_rng([seed, 14])
    gain_db = np.zeros(len(samples), np.float32)
    settling = random.uniform(0.5e-3, 5e-3) * SAMPLE_RATE
    since = np.maximum(np.arange(min(burst.start + int(12 * settling), len(samples)))
                       - burst.start, 0)
    gain_db[:len(since)] = overshoot_db * np.exp(-since / settling)
    first, level_db = burst.start, 0
    while first < len(samples):
        last = first + int(random.uniform(0.02, 0.1) * SAMPLE_RATE)
        gain_db[first:last] += level_db
        first, level_db = last, -random.uniform(0, step_db) if seed % 2 else -step_db - level_db
    return samples * 10**(gain_db / 20)


def image(samples, burst, power, seed, level_db=-25):
    """The receiver's, which the carrier offset moves away from the signal."""
    return air.image(samples, seed, level_db)


def interference(samples, burst, power, seed, recording, level_db):
    """A recording, repeated from a random place on, whose mean power is level_db over `power`."""
    start = np.random.default_rng([seed, 15]).integers(len(recording))
    size = (power * 10**(level_db / 10) / np.mean(np.abs(recording)**2))**0.5
    return samples + np.float32(size) * np.resize(np.roll(recording, -start), len(samples))


QAM64 = (("modulation", "qam64"), ("rate", 3.7))
QAM256 = (("modulation", "qam256"), ("rate", 5.92))
QPSK = (("modulation", "qpsk"), ("rate", 1))


class Row(NamedTuple):
    snr_db: float
    wanted: Optional[float]  # the share of a file that has to arrive
    on_the_way: Optional[Callable] = None  # (samples, seed), before the offsets
    at_the_receiver: Optional[Callable] = None  # (samples, burst, power, seed), after the noise
    link: Tuple = QAM64


ROWS = {
    "rayleigh-10": Row(25, 0.9, partial(fading, doppler_hz=10)),
    "rayleigh-40": Row(25, 0.97, partial(fading, doppler_hz=40)),
    "rayleigh-220": Row(25, 0.97, partial(fading, doppler_hz=220)),
    "qpsk-40": Row(15, 0.97, partial(fading, doppler_hz=40), link=QPSK),
    "qpsk-220": Row(15, 0.97, partial(fading, doppler_hz=220), link=QPSK),
    "rician": Row(20, 0.99, partial(fading, doppler_hz=25, k_factor=10)),
    "turning-echo": Row(17, 1, moving_echo),
    "fading-echo": Row(20, 0.99, partial(moving_echo, fades=True)),
    "agc": Row(17, 1, at_the_receiver=agc),
    "leak": Row(12.5, 1, leak),
    "pulses": Row(15, 1, at_the_receiver=pulses),
    "sender-image": Row(20, 1, partial(air.image, level_db=-25), link=QAM256),
    "receiver-image": Row(20, 1, at_the_receiver=image, link=QAM256),
}


def heard(sent, row, seed, extra_db=0):
    """Through the row's channel, with air.move's offsets, any of air.QAM_GAINS_DB and a DC offset.

    Returns cs8, with noise before and after the signal.
    """
    random, power = np.random.default_rng([seed, 16]), power_of(sent)
    samples = air.move(row.on_the_way(sent, seed) if row.on_the_way else sent, seed)
    before, after = random.integers(10**4, 10**5, 2)
    burst = slice(before + np.argmax(sent != 0), before + len(samples))
    noise_power = power * SAMPLES_PER_SYMBOL / 10**((row.snr_db + extra_db) / 10)
    samples = np.pad(samples.astype(np.complex64, copy=False), (before, after))
    samples += air.noise(len(samples), noise_power, random)
    if row.at_the_receiver:
        samples = row.at_the_receiver(samples, burst, power, seed)
    samples *= 50 / (power + noise_power)**0.5 * 10**(random.uniform(*air.QAM_GAINS_DB) / 20)
    samples += 8 * turn(random)
    parts = samples.view(np.float32)
    return np.clip(np.rint(parts, out=parts), -128, 127, out=parts).astype(np.int8)


def payload(count):
    """Has no zeros, which stand for lost bytes."""
    return np.random.default_rng(0).integers(1, 256, count, dtype=np.uint8)


def arrived(data, got):
    """For each byte of payload(), whether it has arrived. A wrong one raises an error."""
    got = np.pad(got, (0, len(data) - len(got)))
    if np.any((got != data) & (got != 0)):
        raise AssertionError("wrong bytes were delivered")
    return got == data
