"""What was found for an address."""

from typing import Literal, NamedTuple, get_args

# From the most exact: the house itself, a point between its neighbours, a point on its street, and
# a town or another named place.
Kind = Literal["house", "interpolated", "street", "place", "none"]
KINDS: tuple[Kind, ...] = get_args(Kind)
# The heading of the kinds in the outputs, and the one for a sheet that uses the first itself.
MATCH_HEADINGS = "match", "address match"


class Candidate(NamedTuple):
    """A position that an address may mean."""

    # As the map or the server names it, such as "Landstrasse 12, Vaduz".
    label: str
    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"{self.label} ({self.latitude:.6f}, {self.longitude:.6f})"


class AddressMatch(NamedTuple):
    # As typed. Several cells are joined with commas.
    address: str
    kind: Kind
    # The likeliest first. Unless the kind is "none", there is one, and it gives the position.
    candidates: tuple[Candidate, ...] = ()
    # Why the position may be wrong or is missing, as a clause such as "the map has no number 12 in
    # this street". It is empty only for a house that is certain.
    doubt: str = ""

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.kind == "none" else self.candidates[0][1:]

    @property
    def placing(self) -> str:
        """What a warning says of a doubtful position, after the address."""
        return f"is placed at {self.candidates[0]}, but {self.doubt}"
