"""Named alternatives and defaults that the command line shows without loading the solver."""

from typing import Literal

Layout = Literal["uniform", "clustered"]
Rounding = Literal["exact", "nearest", "dimacs", "floor", "ceil"]

# The capacity of a generated instance; about twenty customers then fit on a route.
DEFAULT_CAPACITY = 200
