"""Looks up the addresses of two extracts as clerks might type them, and streets that do not exist.
It also measures the index and the lookup, and rewrites its tables in docs/benchmarks.md."""

import argparse
import os
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from address_verdicts import Judge, Verdict, invented_verdict
from dant.addresses.lookup import Lookup
from dant.model.address_match import AddressMatch
from day_options import show_table
from held_out_ways import HELD_OUT
from invented_streets import invent
from lookup_costs import measure
from mapped_houses import House, Region, folded, read_region
from retyping import TUNING, Typed, retype
from shifted_copies import write_copies

_WAYS = {"tuning": TUNING, "held-out": HELD_OUT}
_TIMED_ADDRESSES = 2000


class Extract(NamedTuple):
    name: str
    language: str
    # How many of each seed's addresses are from this extract.
    real: int
    invented: int

    @property
    def path(self) -> Path:
        if "DANT_INSTANCES" not in os.environ:
            raise SystemExit("set DANT_INSTANCES to the folder of public instances")
        return Path(os.environ["DANT_INSTANCES"], "roads", f"{self.name}.osm.pbf").absolute()


_EXTRACTS = Extract("liechtenstein", "de", 420, 140), Extract("monaco", "fr", 80, 60)


def half(houses: Sequence[House], ways: str) -> list[House]:
    """The houses in every second street, by size, so that the two sets of ways share no street."""
    sizes = Counter(folded(house.street) for house in houses)
    streets = sorted(sizes, key=lambda street: (-sizes[street], street))
    chosen = set(streets[list(_WAYS).index(ways) :: 2])
    return [house for house in houses if folded(house.street) in chosen]


def _shuffled(houses: Sequence[House], random: Random) -> Iterator[House]:
    """Without end: no house comes again before all have come."""
    return cycle(random.sample(houses, len(houses)))


def _judged(
    extract: Extract, region: Region, ways: str, seed: int
) -> Iterator[tuple[Verdict, Typed, AddressMatch]]:
    random, houses = Random(f"{extract.name} {seed}"), half(region.houses, ways)
    real = [
        retype(house, extract.language, _WAYS[ways], random)
        for house in islice(_shuffled(houses, random), extract.real)
    ]
    invented = [
        retype(house, extract.language, _WAYS[ways], random, slips=False)
        for house in invent(region, houses, extract.language, extract.invented, random)
    ]
    lookup, judge = Lookup(extract.path, None), Judge(region.houses)
    for typed, match in zip(real, lookup.find([typed.text for typed in real]), strict=True):
        yield judge.verdict(typed, match), typed, match
    for typed, match in zip(invented, lookup.find([t.text for t in invented]), strict=True):
        yield invented_verdict(match), typed, match


def _show_miss(verdict: Verdict, typed: Typed, match: AddressMatch) -> None:
    house, candidates = typed.house, "; ".join(map(str, match.candidates[:3]))
    print(f"{verdict.value}: {typed.text!r}")
    if verdict is not Verdict.MATCHED:
        north, east = house.position
        print(f"  meant {house.street} {house.number}, {house.town} ({north:.6f}, {east:.6f})")
    print(f"  got {match.kind}: {match.doubt} [{candidates}]")


def count_verdicts(ways: str, seeds: Sequence[int], show: bool) -> dict[object, Counter[Verdict]]:
    """By seed, how many addresses got each verdict."""
    regions = {extract: read_region(extract.path) for extract in _EXTRACTS}
    counts: dict[object, Counter[Verdict]] = {seed: Counter() for seed in seeds}
    for seed in seeds:
        for extract, region in regions.items():
            for verdict, typed, match in _judged(extract, region, ways, seed):
                counts[seed][verdict] += 1
                if show and verdict not in (Verdict.FOUND, Verdict.REJECTED):
                    _show_miss(verdict, typed, match)
    return counts


def _accuracy(ways: str, seeds: Sequence[int], show: bool) -> None:
    counts = count_verdicts(ways, seeds, show)
    counts["all"] = sum(counts.values(), Counter())
    faults = Verdict.AMBIGUOUS, Verdict.MISSED, Verdict.OFF
    rows = []
    for name, count in counts.items():
        invented = count[Verdict.MATCHED] + count[Verdict.REJECTED]
        real = count.total() - invented
        found = [name, f"{real:,}", f"{100 * count[Verdict.FOUND] / real:.1f}"]
        matched = f"{count[Verdict.MATCHED]} of {invented:,}"
        rows.append([*found, *(count[fault] for fault in faults), matched])
    header = ["seed", "addresses", "found as houses, %", *(fault.value for fault in faults)]
    show_table("retyped addresses", [*header, "invented streets matched"], rows)


def _cost_row(copies: int, ways: str, folder: Path) -> list[object]:
    extract, random = _EXTRACTS[0], Random(1)
    path = extract.path
    if copies > 1:
        path = folder / f"{copies}.osm.pbf"
        write_copies(extract.path, copies, path)
    houses = read_region(path).houses
    drawn, typed = _shuffled(half(houses, ways), random), dict[str, Typed]()
    while len(typed) < _TIMED_ADDRESSES:
        address = retype(next(drawn), extract.language, _WAYS[ways], random)
        typed[address.text] = address
    cache = folder / f"cache-{copies}"
    costs = measure(path, list(typed), cache)
    os.environ["DANT_CACHE"] = str(cache)
    matches = Lookup(path, None).find(list(typed))
    count = Counter(map(Judge(houses).verdict, typed.values(), matches))
    return [
        *(copies, f"{path.stat().st_size / 2**20:.1f}", f"{len(houses):,}"),
        *map(format, costs, (".2f", ".0f", ".1f", ".2f", ".2f", ".0f")),
        *(f"{100 * count[v] / len(typed):.1f}" for v in (Verdict.FOUND, Verdict.AMBIGUOUS)),
        count[Verdict.OFF],
    ]


def _costs(copies: Sequence[int], ways: str, folder: Path) -> None:
    header = ["copies", "extract, MiB", "houses", "index, s", "its peak, MiB", "on disk, MiB"]
    header += [f"{_TIMED_ADDRESSES:,} addresses, s", "`dant locate`, s", "its peak, MiB"]
    header += ["found, %", "ambiguous, %", Verdict.OFF.value]
    show_table("address index", header, [_cost_row(count, ways, folder) for count in copies])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--ways", choices=_WAYS, default="held-out", help="of typing")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3, 4, 5])
    parser.add_argument("--show", action="store_true", help="list the misses")
    parser.add_argument("--only", choices=["accuracy", "costs"])
    parser.add_argument(
        "--copies", nargs="+", type=int, default=[1, 10, 100], help="sizes, in Liechtensteins"
    )
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DANT_CACHE"] = str(Path(folder, "cache"))
        if options.only != "costs":
            _accuracy(options.ways, options.seeds, options.show)
        if options.only != "accuracy":
            _costs(options.copies, options.ways, Path(folder))


if __name__ == "__main__":
    main()
