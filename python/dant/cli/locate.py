"""`dant locate`."""

from pathlib import Path

from dant.addresses import POSITIONS_CREDIT
from dant.addresses.lookup import Lookup
from dant.cli.failures import failure_of
from dant.cli.options import SheetOptions
from dant.cli.signals import reading
from dant.cli.status import Status
from dant.formats.locating.locate import locate as locate_sheet
from dant.storage import require_writable, write_whole
from dant.terminal import say, show


def locate(sheet: Path, output: Path, options: SheetOptions) -> int:
    require_writable(output)
    with reading():
        found = locate_sheet(
            sheet,
            output,
            Lookup(options.addresses, options.roads or None),
            column=options.column,
            sheet=options.sheet,
            encoding=options.encoding,
            strict=options.strict,
        )
    facts = [("doubt", line) for line in found.doubtful]
    facts.append(("matches", ", ".join(f"{n:,} {kind}" for kind, n in found.counts.items())))
    facts += [("source", f"{found.source}. {POSITIONS_CREDIT}")] * bool(found.source)
    facts += [("note", change) for change in found.changes]
    if cause := failure_of(lambda: write_whole(output, found.content)):
        show(facts)
        say(f"error: {output} could not be written ({cause}); any previous file is unchanged")
        return Status.FAILURE
    show([*facts, ("wrote", str(output))])
    return Status.of(not ("none" in found.counts or (options.strict and found.doubtful)))
