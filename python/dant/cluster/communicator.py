"""From a caller's communicator, or from none, to the ranks that solve."""

from typing import TYPE_CHECKING

from dant.cluster.ranks import Ranks

if TYPE_CHECKING:
    from mpi4py import MPI


def ranks_of(comm: "MPI.Intracomm | None") -> Ranks:
    if comm is None:
        return Ranks()
    from dant.cluster.mpi import MpiRanks  # Deferred: importing it loads the MPI library.

    return MpiRanks.on(comm)
