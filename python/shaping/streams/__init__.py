# SPDX-License-Identifier: GPL-3.0-or-later
"""Received streams into files, as `gr_shaping rx` writes them."""

from ._saver import stream_saver

__all__ = ["stream_saver"]
