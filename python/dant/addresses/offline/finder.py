"""Finds addresses in an extract, which is indexed once."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from dant.addresses.matching.indexing import Spots, index_of
from dant.addresses.matching.matcher import Matcher
from dant.addresses.offline import stored
from dant.errors import InputError
from dant.map_sources.region import Region
from dant.model.address_match import AddressMatch


class ExtractFinder:
    def __init__(self, extract: Path) -> None:
        self.label = f"the extract {extract.name}"
        try:
            make = partial(_write_index, extract)
            index = Region(extract).part("addresses", make, stored.load, stored.VERSION)
        except (InputError, OSError) as error:
            raise InputError(f"{extract}: {getattr(error, 'strerror', None) or error}") from None
        self._matcher = Matcher(index)

    def find(self, addresses: Sequence[str]) -> list[AddressMatch]:
        return list(map(self._matcher.match, addresses))


def _write_index(extract: Path, folder: Path) -> None:
    # The imports are deferred, like their libraries.
    from dant.addresses.offline.mapped import Mapped
    from dant.addresses.offline.zones import Zoning

    mapped = Mapped(extract)
    zoning = Zoning(mapped)
    streets, numbers = (
        [spot.street for spot in mapped.spots],
        [spot.number for spot in mapped.spots],
    )
    spots = Spots(streets, numbers, zoning.of_spots, mapped.points)
    stored.save(index_of(spots, zoning.towns(mapped.countries), mapped.other_names), folder)
