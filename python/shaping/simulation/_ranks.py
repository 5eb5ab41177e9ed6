# SPDX-License-Identifier: GPL-3.0-or-later
"""The processes that share a simulation: this one alone, or all that mpirun started."""

import os
from typing import Any, Callable, List, TypeVar

Result = TypeVar("Result")

# Set by Open MPI, and by MPICH and its relatives.
SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE")


class Ranks:
    """This process alone."""

    rank = 0
    size = 1

    def gather(self, value: Any) -> List[Any]:
        """Gives each process the `value` of every process, in the order of their ranks."""
        return [value]

    def on_first(self, action: Callable[[], Any]) -> None:
        """Calls `action` in the first process only. If it fails, all processes stop."""
        error = None
        if self.rank == 0:
            try:
                action()
            except (OSError, ValueError) as failure:
                error = failure
        if self.gather(error is not None)[0]:
            raise error or SystemExit(2)


class MpiRanks(Ranks):
    def __init__(self) -> None:
        try:
            from mpi4py import MPI
        except ImportError:
            raise ValueError("running under mpirun needs mpi4py; install python3-mpi4py") from None
        self.world = MPI.COMM_WORLD
        self.rank, self.size = self.world.rank, self.world.size

    def gather(self, value: Any) -> List[Any]:
        return list(self.world.allgather(value))


def find_ranks() -> Ranks:
    """All processes that mpirun has started, or else this one alone.

    The result has this process's `rank`, their number `size`, and gather() and on_first().
    """
    several = any(os.environ.get(name, "1") != "1" for name in SIZE_VARIABLES)
    return MpiRanks() if several else Ranks()
