"""What a launcher such as mpiexec or srun says through the environment, before MPI is loaded."""

import os
import stat
from typing import NamedTuple

from dant.cluster.ancestors import is_inherited
from dant.errors import InputError

ALONE = "If each process is to run alone, set DANT_MPI=0."

# A launcher's name, and its variables for the rank and the number of ranks. An mpiexec may start
# its ranks through srun, so Slurm comes after them.
_LAUNCHERS = (
    ("Open MPI's mpiexec", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
    ("MVAPICH's launcher", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    ("an MPICH-style launcher", "PMI_RANK", "PMI_SIZE"),
    ("an MPICH-style launcher", "PMI_ID", ""),
    ("Slurm's srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ("Cray's PALS", "PALS_RANKID", ""),
    ("Cray's aprun", "ALPS_APP_PE", ""),
    ("a PMIx launcher", "PMIX_RANK", ""),
)
# The variables that tell a launch from another one nested within it.
_LAUNCH_VARIABLES = (
    *(name for _, *variables in _LAUNCHERS for name in variables if name),
    *("PMI_FD", "PMI_PORT", "MPI_LOCALRANKID", "PMIX_NAMESPACE", "SLURM_TASK_PID"),
)


class Launch(NamedTuple):
    name: str
    rank: int
    # The number of ranks, which some launchers do not state.
    size: int | None
    # Whether the launcher meant another process, which passed its variables on.
    inherited: bool


def launch() -> Launch | None:
    """The launcher that the environment names, unless DANT_MPI=0."""
    choice = os.environ.get("DANT_MPI", "")
    if choice not in ("", "0", "1"):
        raise InputError(f"DANT_MPI must be 0 or 1, not {choice!r}")
    outer = outer_variables()
    for name, *variables in _LAUNCHERS if choice != "0" else ():
        rank, size = (os.environ.get(variable, "") for variable in variables)
        if (
            rank.isdecimal()
            and (size.isdecimal() or not variables[1])
            and variables[0] not in outer
        ):
            inherited = not choice and is_inherited(_LAUNCH_VARIABLES)
            return Launch(name, int(rank), int(size) if size else None, inherited)
    return None


def outer_variables() -> list[str]:
    """The variables left by an outer launch, within which another has started this process, as when
    a job is submitted from the shell of `srun --pty`. Only Slurm's PMI-2 sets PMI_JOBID."""
    given = os.environ
    step = f"{given.get('SLURM_JOB_ID')}.{given.get('SLURM_STEP_ID')}"
    superseded = "PMI_ID" in given or "PMIX_RANK" in given or given.get("PMI_JOBID", step) != step
    outer = []
    if ("PMI_ID" in given and "PMI_JOBID" in given) or (superseded and channel_is_closed()):
        outer += ["PMI_FD", "PMI_RANK", "PMI_SIZE"]
    if not given.get("PMIX_NAMESPACE", "slurm.").startswith("slurm."):
        outer += ["SLURM_PROCID"]
    return outer


def channel() -> int | None:
    """The file descriptor on which an MPICH-style launcher listens to its rank."""
    number = os.environ.get("PMI_FD", "")
    return int(number) if number.isdecimal() else None


def channel_is_closed() -> bool:
    try:
        return (number := channel()) is not None and not stat.S_ISSOCK(os.fstat(number).st_mode)
    except (OSError, OverflowError):
        return True
