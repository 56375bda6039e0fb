"""What can be wrong with a matrix in any format."""

from collections.abc import Sequence

from dant.errors import InputError


def absurd(value: float) -> str:
    return f"{value:g} is no cost or time; to forbid a leg, use inf or leave it empty"


def wrong_size(shape: Sequence[int], nodes: int) -> InputError:
    size = " by ".join(map(str, shape)) or "a single number"
    size = f"one row of {size}" if len(shape) == 1 else size
    return InputError(f"the matrix is {size}, but the depot and the stops make {nodes} by {nodes}")
