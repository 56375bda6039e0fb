"""What a reader learnt of an instance's files, beyond the problem that they state."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How an instance was read.

    Attributes
    ----------
    notes
        Pairs of a topic and a text: the columns that were used, the depot's row, the units.
    warnings
        Each `InputWarning` that reading it drew.
    depot_position
        The depot's place among the file's nodes, counted from 0. In the instance it comes first.
    """

    notes: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    depot_position: int = 0
