# SPDX-License-Identifier: GPL-3.0-or-later
"""One station of a two-way link: what `gr_shaping link` does, as one call.

Nothing is encrypted or authenticated.
"""

from ._run import run_station
from ._status import direction_status, station_status

__all__ = ["direction_status", "run_station", "station_status"]
