"""The command line that the benchmarks on generated days share, and where their tables go."""

import argparse
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import dant
import release
from document import DOCS, print_table, publish_table


def parse_options(
    description: str | None, names: Iterable[str], sizes: Sequence[int], seconds: float | None
) -> argparse.Namespace:
    """`names` are the benchmark's cases, and the result's `names` those that are chosen. With
    `--release`, the script starts again under the release's Python."""
    known = list(names)
    parser = argparse.ArgumentParser(description=description, allow_abbrev=False)
    parser.add_argument("--seconds", type=float, default=seconds, help="the limit of each solve")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3], help="of the search")
    parser.add_argument("--sizes", nargs="+", type=int, default=sizes, help="numbers of stops")
    parser.add_argument(
        "--only", nargs="+", default=[""], metavar="TEXT", help=f"in a name of: {'; '.join(known)}"
    )
    parser.add_argument("--release", action="store_true", help="measure the last release instead")
    parser.add_argument("--trial", action="store_true", help="print the figures and record none")
    options = parser.parse_args()
    if unknown := [text for text in options.only if not any(text in name for name in known)]:
        parser.error(f"no name contains {unknown[0]!r}; the names are {'; '.join(known)}")
    if options.release:
        python = release.python()
        os.execv(python, [python, *(word for word in sys.argv if word != "--release")])
    options.names = [name for name in known if any(text in name for text in options.only)]
    return options


def show_table(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Only a run of this clone's dant without any option rewrites docs/benchmarks.md."""
    is_this_clone = Path(dant.__file__).resolve().is_relative_to(DOCS.resolve().parent / "python")
    if is_this_clone and not sys.argv[1:]:
        publish_table(name, header, rows)
    else:
        print_table(header, rows)
