"""The steps from a sheet of addresses to its copy with positions."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dant.addresses.lookup import WAY_TO_A_SOURCE, Lookup
from dant.errors import InputError, collecting_doubts
from dant.formats.draft import TABLE
from dant.formats.locating.copies import SUFFIXES, Copy, Source, copy_of
from dant.formats.locating.gaps import Gaps
from dant.formats.sheets.column_choices import ColumnChoices
from dant.formats.sheets.stops import roles
from dant.formats.traffic import table as traffic_table
from dant.model import limits
from dant.model.address_match import AddressMatch, Candidate
from dant.storage import same_file
from dant.tables.files.grids import without_gc
from dant.tables.files.opener import WORKBOOKS, Opener
from dant.tables.files.sources import File, Stream
from dant.tables.files.text import naming
from dant.tables.headings.table import Table, judge


class LocatedSheet(NamedTuple):
    content: bytes
    # The source of the positions, or "" if no address was looked up.
    source: str
    # By kind of match, its number of rows.
    counts: dict[str, int]
    doubtful: list[str]
    # What is spelt otherwise than in the sheet.
    changes: list[str]


@without_gc()
def locate(
    file: File,
    target: Path,
    lookup: Lookup,
    *,
    column: Sequence[str] | None,
    sheet: str | None,
    encoding: str | None,
    strict: bool,
) -> LocatedSheet:
    """The content for `target`. All that can be refused is refused before an address is sent."""
    suffix, in_place = (
        target.suffix.lower(),
        not isinstance(file, Stream) and same_file(file.path, target),
    )
    if suffix not in SUFFIXES and not (suffix == file.suffix == ".xlsm"):
        raise InputError(f"{target}: the sheet is written as .csv, .tsv or .xlsx, so name it so")
    with collecting_doubts(strict=strict) as doubts, naming(file):
        source = _open(file, column, sheet, Opener(encoding, doubts, traffic_table.annex))
        gaps = Gaps(source.table, lookup, doubts)
        asked = {row: address for row, address in gaps.addresses.items() if address}
        if asked and not lookup.has_source:
            raise InputError(f"the addresses need a source; {WAY_TO_A_SOURCE}")
        copy = _copy(source, suffix, gaps)
        if copy.losses and in_place:
            raise InputError(
                f"writing over it would lose {'; '.join(copy.losses)}. Choose another name"
            )
        doubts.extend(f"{target} does not keep {loss}" for loss in copy.losses)
    matches = dict.fromkeys(
        gaps.addresses, AddressMatch("", "none", doubt="the address is missing")
    )
    if asked:
        matches |= zip(asked, lookup.find(list(asked.values())), strict=True)
    with naming(target):
        content = copy.write(gaps.edits(matches))
        if in_place and file.read() != source.data:
            raise InputError("it was changed while its addresses were looked up; run this again")
    label = lookup.label if asked else ""
    return LocatedSheet(
        content, label, gaps.counts(matches), [*gaps.doubtful(matches)], copy.changes
    )


def _open(file: File, column: Sequence[str] | None, sheet: str | None, opener: Opener) -> Source:
    if sheet is not None and file.suffix not in WORKBOOKS:
        raise InputError("--sheet does not apply to what is not a workbook")
    if not isinstance(file, Stream) and file.path.exists() and not file.path.is_file():
        raise InputError("this is not a file")
    choices, known = ColumnChoices(column), roles.headings(by_address=True)
    chosen = choices.of_the_stops(())
    data = file.read(None if file.suffix in WORKBOOKS else TABLE)
    table = Table(opener.grid(file, judge(known, chosen), TABLE, sheet, main=True), known, chosen)
    if file.read() != data:
        raise InputError("it was changed while it was read; run this again")
    choices.require_found(table, None)
    limits.require_size(len(table))
    return Source(file, data, opener.encoding, table)


def _copy(source: Source, suffix: str, gaps: Gaps) -> Copy:
    """A copy that can take a position in every gap."""
    found = AddressMatch("", "house", (Candidate("", 0.0, 0.0),), "any doubt")
    return copy_of(source, suffix, gaps.edits(dict.fromkeys(gaps.addresses, found)))
