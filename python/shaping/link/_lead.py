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
        self.dry_at = self.refilled_at = self.judged_at = now
        self.highest_s = -math.inf
        self.received_s = 0.0
        self.most_ahead_s = -math.inf  # of the samples received over the host's clock

    def pass_on(self, samples: np.ndarray, now: float) -> np.ndarray:
        """Returns what is to be sent now. Times are in seconds."""
        self.received_s += len(samples) / self.sample_rate
        self.most_ahead_s = max(self.most_ahead_s, self.received_s - now)
        if self.held:
            self.held.append(samples)
            if now < self.dry_at + DRY_S:
                return samples[:0]
            # The rest of a receive buffer is still to come, and is part of the lead.
            late = round((self.most_ahead_s - (self.received_s - now)) * self.sample_rate)
            samples, self.held = np.concatenate(self.held)[-max(self.lead - late, 1):], []
            self.refilled_at = self.judged_at = now
            self.highest_s = self.most_ahead_s = -math.inf
        self.dry_at = max(self.dry_at, now) + len(samples) / self.sample_rate
        self.highest_s = max(self.highest_s, self.dry_at - now)
        if now >= self.judged_at + WINDOW_S:
            self._judge(now)
        return samples

    def _judge(self, now: float) -> None:
        lead_s = self.lead / self.sample_rate
        is_right = 0.75 * lead_s <= self.highest_s <= 1.25 * lead_s + TOLERANCE_S
        if not is_right or now >= self.refilled_at + REFILL_EVERY_S:
            self.held = [np.zeros(self.lead, np.complex64)]
        else:
            self.most_ahead_s = -math.inf
        self.judged_at, self.highest_s = now, -math.inf
