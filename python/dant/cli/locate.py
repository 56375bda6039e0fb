"""`dant locate`."""

from pathlib import Path

from dant.addresses import POSITIONS_CREDIT
from dant.addresses.lookup import Lookup
from dant.cli import streams
from dant.cli.failures import failure_of
from dant.cli.options import SheetOptions
from dant.cli.outputs import deliver_content, require_targets, unwritten, wrote
from dant.cli.signals import reading
from dant.cli.status import Status
from dant.formats.locating.locate import locate as locate_sheet
from dant.tables.files.sources import File, source_of
from dant.terminal import say, show


def locate(sheet: Path, output: Path, options: SheetOptions) -> int:
    streams.require_input([sheet])
    streams.require_output([output])
    require_targets([output], [sheet] * (sheet == streams.DASH))
    file, summary = source_of(streams.source(sheet), ""), streams.for_the_summary([output])
    assert isinstance(file, File)
    with reading():
        found = locate_sheet(
            file,
            output.with_suffix(".csv") if output == streams.DASH else output,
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
    if cause := failure_of(lambda: deliver_content(output, found.content)):
        show(facts, summary)
        say(unwritten(output, cause))
        return Status.FAILURE
    show([*facts, *wrote([output])], summary)
    return Status.of(not ("none" in found.counts or (options.strict and found.doubtful)))
