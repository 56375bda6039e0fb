"""What a launcher such as mpiexec or srun says through the environment, before MPI is loaded."""

import os
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from dant.errors import InputError

if TYPE_CHECKING:
    from mpi4py import MPI

# A launcher's name, and its variables for the rank and the number of ranks.
_LAUNCHERS = (
    ("Open MPI's mpiexec", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MVAPICH's launcher", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("an MPICH-style launcher", "PMI_RANK", "PMI_SIZE"),
    ("Slurm's srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ("Cray's PALS", "PALS_RANKID", ""),
    ("a PMIx launcher", "PMIX_RANK", ""),
)


class Launch(NamedTuple):
    name: str
    rank: int
    # Some launchers do not tell.
    size: int | None


def launch() -> Launch | None:
    for name, *variables in _LAUNCHERS:
        rank, size = (os.environ.get(variable, "") for variable in variables)
        if rank.isdecimal() and (size.isdecimal() or not variables[1]):
            return Launch(name, int(rank), int(size) if size else None)
    return None


def load_world() -> "MPI.Intracomm | None":
    """The launcher's ranks. MPI is not loaded unless there may be more than one."""
    launched = launch()
    if launched is None or launched.size == 1:
        return None
    try:
        import mpi4py

        mpi4py.rc.initialize, mpi4py.rc.finalize = False, True
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"dant was started by {launched.name}, but no MPI library could be loaded"
            f" ({str(error).splitlines()[0]}). Load your cluster's MPI module, or install dant"
            " with the mpich extra and use the mpiexec that comes with it."
        ) from None
    vendor = MPI.get_vendor()[0]
    # Some such pairs abort inside MPI_Init, so they are caught before it.
    if "OMPI_COMM_WORLD_SIZE" in os.environ and vendor in ("MPICH", "Intel MPI"):
        raise _mismatch(launched, vendor)
    if not MPI.Is_initialized():
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    return MPI.COMM_WORLD


def abort_launch(status: int) -> None:
    """Ends a job in which this rank could not start MPI. Other launchers see to that when a rank
    fails, but MPICH's lets the rest wait for it unless it is told."""
    if (channel := os.environ.get("PMI_FD", "")).isdecimal():
        with suppress(OSError):
            os.write(int(channel), f"cmd=abort exitcode={status}\n".encode())


def require_same_world(size: int, vendor: str) -> None:
    launched = launch()
    if launched and size == 1 and (launched.rank > 0 or (launched.size or 1) > 1):
        raise _mismatch(launched, vendor)


def _mismatch(launched: Launch, vendor: str) -> InputError:
    return InputError(
        f"dant was started by {launched.name}, but mpi4py loaded {vendor}, which does not"
        " understand that launcher: every process would be rank 0 of 1 and solve alone. Use the"
        f" mpiexec that belongs to {vendor}, or set MPI4PY_LIBMPI to the launcher's MPI library"
        " (with srun, choose the matching --mpi=pmix or --mpi=pmi2)."
    )
