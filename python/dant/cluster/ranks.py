"""What ranks can do together, and the trivial case of one process."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self, TypeVar

T = TypeVar("T")


class Ranks:
    """One rank. Where there are more, all must make the same calls in the same order."""

    rank = 0
    size = 1

    @property
    def is_root(self) -> bool:
        return self.rank == 0

    def exchange(self, message: bytes) -> list[bytes]:
        """Every rank's message, in the order of the ranks."""
        return [message]

    def collect(self, value: T) -> list[T]:
        """Every rank's small value."""
        return [value]

    def announce(self, value: T | None) -> T:
        """The root's small value."""
        chosen = self.collect(value if self.is_root else None)[0]
        assert chosen is not None
        return chosen

    def broadcast(self, value: T | None) -> T:
        """The root's value, which may hold large arrays."""
        return self.announce(value)

    def split(self, colour: int) -> "Ranks":
        """The subgroup of the ranks that pass the same `colour`, as in MPI_Comm_split."""
        return Ranks()

    @contextmanager
    def together(self) -> Iterator[None]:
        """An exception on any rank inside this block is raised on all of them."""
        yield

    @contextmanager
    def urgent_when(self, condition: Callable[[], object]) -> Iterator[None]:
        """Within the block, a silent rank is taken for lost sooner while `condition` holds."""
        yield

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass
