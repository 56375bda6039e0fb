"""From a caller's communicator, or from none, to the ranks that solve."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from dant.cluster.ranks import Ranks

if TYPE_CHECKING:
    from mpi4py import MPI


def ranks_of(comm: "MPI.Intracomm | Ranks | None") -> AbstractContextManager[Ranks]:
    """The ranks of `comm`. The command line passes `Ranks` of its own, which outlive the solve."""
    if isinstance(comm, Ranks):
        return nullcontext(comm)
    if comm is None:
        return Ranks()
    from dant.cluster.mpi import MpiRanks  # Deferred: importing it loads the MPI library.

    return MpiRanks.on(comm)
