"""Puts a table into its marked place in docs/benchmarks.md."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
    print(table)
    return table


def publish_table(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = print_table(header, rows)
    page = DOCS / "benchmarks.md"
    place = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    if not place.search(page.read_text()):
        raise SystemExit(f"{page} has no place marked <!-- {name} -->")
    page.write_text(place.sub(lambda old: old[1] + table + old[2], page.read_text()))
