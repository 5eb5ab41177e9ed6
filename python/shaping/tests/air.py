# SPDX-License-Identifier: GPL-3.0-or-later
"""What happens to samples between two radios. It shares no code with the modem."""

import numpy as np
from scipy import signal


def resample(samples, clock_ppm, delay):
    """Interpolates linearly at 8 times the rate, a piece at a time."""
    up, piece, margin = 8, 1 << 18, 64
    taps = signal.firwin(8 * up + 1, 1 / up, window=("kaiser", 7)).astype(np.float32)
    padded = np.pad(samples, (margin, piece + 4 * margin))
    step, parts = 1 + clock_ppm * 1e-6, []
    for first in range(0, int(len(samples) / step), piece):
        times = (first + np.arange(piece)) * step - delay + margin
        start = int(times[0]) - margin // 2
        fine = signal.resample_poly(padded[start:int(times[-1]) + margin // 2], up, 1, window=taps)
        places, fractions = np.divmod((times - start) * up, 1)
        places, fractions = places.astype(int), fractions.astype(np.float32)
        parts.append(fine[places] * (1 - fractions) + fine[places + 1] * fractions)
    return np.concatenate(parts)[:int(len(samples) / step)]


def noise(count, power, random):
    parts = random.standard_normal(2 * count, np.float32) * np.float32(np.sqrt(power / 2))
    return parts.view(np.complex64)


def add_noise(samples, ecn0_db, seed=0, samples_per_chip=4, before=0, after=0):
    power = np.mean(np.abs(samples)**2) * samples_per_chip / 10**(ecn0_db / 10)
    samples = np.pad(samples, (before, after))
    return samples + noise(len(samples), power, np.random.default_rng(seed))


def at_fixed_gain(samples, full_scale_db, seed=0):
    """At 4 samples per chip, with the noise at which a mean power of 1 would have that SNR."""
    return samples + noise(len(samples), 4 / 10**(full_scale_db / 10), np.random.default_rng(seed))


def shift(samples, offset, drift=0.0, phase=0.0):
    """offset is in cycles per sample, and grows by drift until the last one."""
    n = np.arange(len(samples), dtype=float)
    turns = (n * (offset + drift * n / (2 * len(n))) + phase) % 1
    angle = (2 * np.pi * turns).astype(np.float32)
    return samples * (np.cos(angle) + 1j * np.sin(angle))


def move(samples, seed, samples_per_chip=4):
    """Carrier and clock at their limits, with drift, and any phase and delay."""
    random = np.random.default_rng([seed, 1])
    carrier_sign, clock_sign = random.choice((-1, 1), 2)
    samples = resample(samples, 100 * clock_sign, random.uniform(0, samples_per_chip))
    return shift(samples, 0.05 * carrier_sign / samples_per_chip,
                 random.uniform(-0.005, 0.005) / samples_per_chip, random.uniform())


def wander(samples, linewidth, seed):
    """A random walk of the phase, with that linewidth over the sample rate."""
    steps = np.random.default_rng([seed, 3]).standard_normal(len(samples))
    angle = (np.cumsum(steps) * np.sqrt(2 * np.pi * linewidth) % (2 * np.pi)).astype(np.float32)
    return samples * (np.cos(angle) + 1j * np.sin(angle))


def off_tune(samples, hertz, seed):
    """At 2 MS/s, by one crystal for a carrier at 2.4 GHz and for the clock."""
    random = np.random.default_rng([seed, 4])
    hertz *= random.choice((-1, 1))
    return shift(resample(samples, hertz / 2400, random.uniform(0, 4)), hertz / 2e6, 0,
                 random.uniform())


def echo(samples, seed, level_db=-10, latest=8):
    """Of any phase, and up to `latest` samples late. Even seeds have the latest."""
    random = np.random.default_rng([seed, 5])
    delay = random.uniform(0, latest) if seed % 2 else latest
    gain = np.complex64(10**(level_db / 20) * np.exp(2j * np.pi * random.uniform()))
    return samples + gain * resample(samples, 0, delay)


def image(samples, seed, level_db=-30):
    turn = np.random.default_rng([seed, 6]).uniform()
    return samples + np.complex64(10**(level_db / 20) * np.exp(2j * np.pi * turn)) * samples.conj()


def rough(samples, seed):
    """At 2 MS/s: an echo, phase noise of 10 Hz, offsets, and the receiver's I/Q image."""
    return image(wander(move(echo(samples, seed), seed), 10 / 2e6, seed), seed)


# QAM needs more than a few steps of the converter, and room for its peaks.
QAM_GAINS_DB = (-12, -2)


def digitise(samples, ecn0_db, seed, samples_per_chip=4, gains_db=(-30, 0)):
    """Noise, also before and after, any of those gains, and a DC offset. Returns cs8."""
    random = np.random.default_rng([seed, 2])
    samples = add_noise(samples, ecn0_db, seed, samples_per_chip,
                        *random.integers(10**4, 10**6, 2))
    samples *= 50 / np.std(samples[::97]) * 10**(random.uniform(*gains_db) / 20)
    samples += np.complex64(8 * np.exp(2j * np.pi * random.uniform()))
    parts = samples.view(np.float32)
    return np.clip(np.rint(parts, out=parts), -128, 127, out=parts).astype(np.int8)


def everything(samples, ecn0_db, seed, samples_per_chip=4):
    return digitise(move(samples, seed, samples_per_chip), ecn0_db, seed, samples_per_chip)
