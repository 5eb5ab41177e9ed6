# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps a radio's transmit queue short, though no driver tells how much it holds."""

import math

import numpy as np

# Two crystals that differ by 200 ppm drift apart by 6 ms between two refills.
REFILL_EVERY_S = 30
DRY_S = 0.008

# The queue is judged by its highest level in so long a time. A refill may cost a packet, so a
# shorter time would add to the losses on a machine that stalls often.
WINDOW_S = 1
TOLERANCE_S = 0.015


class LeadKeeper:
    """Passes on one sample for each that was received, so the queue stays at `lead` samples.

    A stall adds to that for good, an overflow takes from it, and the clocks of two radios drift
    apart. So when the host's clock says that the level is wrong, and now and then, the samples are
    held back until the queue is dry, which is a known level. Then the latest `lead` refill it.
    """

    def __init__(self, lead: int, sample_rate: float, now: float) -> None:
        self.lead, self.sample_rate = lead, sample_rate
        self.held = [np.zeros(lead, np.complex64)]
        self.received = self.passed = self.taken = 0
        self.dry_at = self.looked_at = self.refilled_at = self.window_at = now
        self.highest_s = -math.inf
        self.most_ahead_s = -math.inf  # of the samples received over the host's clock

    def pass_on(self, samples: np.ndarray, taken: int, now: float) -> np.ndarray:
        """Returns what is to be sent now. `taken` is how many the driver has taken in all."""
        if taken > self.taken:
            self.dry_at = max(self.dry_at, self.looked_at) + (taken - self.taken) / self.sample_rate
        self.taken, self.looked_at = taken, now
        self.received += len(samples)
        ahead_s = self.received / self.sample_rate - now
        self.most_ahead_s = max(self.most_ahead_s, ahead_s)
        if self.held:
            self.held.append(samples)
            if self.taken < self.passed or now < self.dry_at + DRY_S:
                return samples[:0]
            # The rest of a receive buffer is still to come, and is part of the lead.
            late = round((self.most_ahead_s - ahead_s) * self.sample_rate)
            samples, self.held = np.concatenate(self.held)[-max(self.lead - late, 1):], []
            self.refilled_at = now
            self._start_window(now)
        self.passed += len(samples)
        level_s = max(self.dry_at - now, 0) + (self.passed - self.taken) / self.sample_rate
        self.highest_s = max(self.highest_s, level_s)
        if now >= self.window_at + WINDOW_S:
            self._judge(now)
        return samples

    def _start_window(self, now: float) -> None:
        self.window_at = now
        self.highest_s = self.most_ahead_s = -math.inf

    def _judge(self, now: float) -> None:
        lead_s = self.lead / self.sample_rate
        is_right = 0.75 * lead_s <= self.highest_s <= 1.25 * lead_s + TOLERANCE_S
        if is_right and now < self.refilled_at + REFILL_EVERY_S:
            self._start_window(now)
        else:
            self.held = [np.zeros(self.lead, np.complex64)]
