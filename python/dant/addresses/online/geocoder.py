"""A geocoder that the user names. Each address is sent to it once, and its answer kept."""

from collections.abc import Sequence

from dant.addresses.online.answers import Answers
from dant.addresses.online.client import Client
from dant.addresses.online.extras import without_extras
from dant.addresses.online.judging import judge
from dant.addresses.online.services import Hit, Unanswered
from dant.errors import warn
from dant.map_sources import progress
from dant.model.address_match import AddressMatch

# Nominatim refuses a longer query.
_MOST_CHARACTERS = 255


class Geocoder:
    def __init__(self, url: str) -> None:
        self._client = Client(url)
        self.label = self._client.label

    def find(self, addresses: Sequence[str]) -> list[AddressMatch]:
        matches = []
        with (
            Answers(self._client.identity) as answers,
            progress.showing(f"asking {self.label}") as show_share,
        ):
            for done, address in enumerate(addresses, 1):
                matches.append(self._match(address, answers))
                show_share(done / len(addresses))
        if answers.fault:
            warn(f"{self.label}: {answers.fault}")
        return matches

    def _match(self, address: str, answers: Answers) -> AddressMatch:
        query = " ".join("".join(c if c.isprintable() else " " for c in address).split())
        if len(query) > _MOST_CHARACTERS or not any(map(str.isalnum, query)):
            return AddressMatch(address, "none", doubt="this is not an address, and was not sent")
        try:
            hits = self._hits(query, answers)
            if not hits and (shorter := without_extras(query)):
                hits = self._hits(shorter, answers)
        except Unanswered as cause:
            return AddressMatch(address, "none", doubt=f"the geocoder {cause}")
        return judge(address, hits)

    def _hits(self, query: str, answers: Answers) -> list[Hit]:
        hits = answers.get(query)
        if hits is None:
            answers.add(query, hits := self._client.search(query))
        return hits
