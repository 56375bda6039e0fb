"""The stops whose positions were found by their addresses, but are not certain."""

from dant.model.address_match import AddressMatch
from dant.model.instance import Instance

_CAUTIONS = {
    "house": "position uncertain: check the address",
    "interpolated": "position approximate: estimated from the neighbours",
    "street": "position approximate: only the street is known",
    "place": "position approximate: only the place is known",
}


def doubtful(instance: Instance) -> dict[int, AddressMatch]:
    """By node, depots included."""
    return {node: match for node, match in instance.reading._addresses.items() if match.doubt}


def other_warnings(instance: Instance) -> list[str]:
    """The warnings of reading, without those that only say where a doubtful stop is placed."""
    placings = [match.placing for match in doubtful(instance).values()]
    return [w for w in instance.reading.warnings if not any(words in w for words in placings)]


def caution(match: AddressMatch) -> str:
    """What a driver is told."""
    return _CAUTIONS[match.kind]


def destination(match: AddressMatch) -> str:
    """The address for a maps app to search, which might take a street without its town for another
    far away. It is empty if the row has no address."""
    *street, town = match.candidates[0].label.split(", ")
    name = town.lstrip("0123456789 ").casefold()
    lacks_town = match.address and street and name not in match.address.casefold()
    return f"{match.address}, {town}" if lacks_town else match.address
