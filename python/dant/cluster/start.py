"""Loading and starting MPI under a launcher, and telling when the two do not belong together."""

import ctypes
import os
from contextlib import suppress
from typing import TYPE_CHECKING

from dant.cluster.launcher import ALONE, Launch, channel, channel_is_closed, launch, outer_variables
from dant.errors import InputError

if TYPE_CHECKING:
    from mpi4py import MPI


def load_world(launched: Launch) -> "MPI.Intracomm":
    for name in outer_variables():
        if name.startswith("PMI_"):
            os.environ.pop(name, None)
    if channel_is_closed():
        raise InputError(
            f"dant was started under {launched.name}, but a program between them has closed the"
            " launcher's channel, the file descriptor in PMI_FD. Have it passed on, as by"
            f" close_fds=False in Python. {ALONE}"
        )
    try:
        import mpi4py

        mpi4py.rc.initialize, mpi4py.rc.finalize = False, True
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"dant was started by {launched.name}, but no MPI library could be loaded"
            f" ({str(error).splitlines()[0]}). Load your cluster's MPI module, or install dant"
            f" with the mpich extra and use the mpiexec that comes with it. {ALONE}"
        ) from None
    vendor = MPI.get_vendor()[0]
    # Some such pairs abort inside MPI_Init, so they are caught before it.
    if "OMPI_COMM_WORLD_SIZE" in os.environ and vendor in ("MPICH", "Intel MPI"):
        raise _mismatch(launched, vendor)
    # MPICH aborts on a mixture of its own launchers' variables and those of PMIx.
    if vendor == "MPICH" and ("PMI_FD" in os.environ or "PMI_PORT" in os.environ):
        os.environ.pop("PMIX_NAMESPACE", None)
    if not MPI.Is_initialized():
        _initialise()
    return MPI.COMM_WORLD


def _initialise() -> None:
    """Calls MPI_Init_thread, which waits for all ranks. It goes through ctypes, since mpi4py would
    hold the GIL and so block the thread that watches for signals."""
    from mpi4py import MPI

    try:
        start = ctypes.CDLL(MPI.__file__).MPI_Init_thread
    except (AttributeError, OSError):
        MPI.Init_thread(MPI.THREAD_MULTIPLE)
        return
    if code := start(None, None, MPI.THREAD_MULTIPLE, ctypes.byref(ctypes.c_int())):
        raise InputError(f"MPI could not start, and gave error {code}. {ALONE}")
    MPI.COMM_WORLD.Set_errhandler(MPI.ERRORS_RETURN)


def abort_launch(status: int) -> None:
    """Ends a job in which this rank could not start MPI. Other launchers do that when a rank fails,
    but MPICH's keeps the rest waiting unless it is told."""
    if (number := channel()) is not None and not channel_is_closed():
        with suppress(OSError):
            os.write(number, f"cmd=abort exitcode={status}\n".encode())


def require_same_world(size: int, vendor: str) -> None:
    launched = launch() if size == 1 else None
    if launched and not launched.inherited and (launched.rank > 0 or (launched.size or 1) > 1):
        raise _mismatch(launched, vendor)


def _mismatch(launched: Launch, vendor: str) -> InputError:
    return InputError(
        f"dant was started by {launched.name}, but mpi4py loaded {vendor}, which does not"
        " understand that launcher: every process would be rank 0 of 1 and solve alone. Use the"
        f" mpiexec that belongs to {vendor}, or set MPI4PY_LIBMPI to the launcher's MPI library"
        f" (with srun, choose the matching --mpi=pmix or --mpi=pmi2). {ALONE}"
    )
