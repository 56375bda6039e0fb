"""`read_plan`: a plan from a file of any format, from a table, or from what `to_dict` gives."""

import html
import io
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any
from zipfile import ZipFile

from dant.addresses import POSITIONS_CREDIT
from dant.errors import InputError, collecting_doubts
from dant.formats.plans import table as plan_table
from dant.formats.plans.json import read_json
from dant.formats.plans.sol import read_sol
from dant.formats.plans.workbook_routes import add_departures_and_ends
from dant.formats.stated_plan import StatedPlan
from dant.model import limits
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.problem import has_cost_matrix, problem_of
from dant.replanning.break_loads import doubts_on_break_loads
from dant.replanning.goods import doubts_on_growth
from dant.replanning.recording import record_of
from dant.roads import CREDIT
from dant.storage import PathLike
from dant.tables.files.grids import TOP_ROWS
from dant.tables.files.opener import TABLES, Opener
from dant.tables.files.sizes import SizeLimit, has_more_words
from dant.tables.files.sources import File, Source, Stream, Values, source_of
from dant.tables.files.text import naming, parse_json
from dant.tables.headings.table import judge

# The size limit of a plan's file, with room for reloads and breaks.
_SIZE_LIMIT = SizeLimit(2 * limits.CUSTOMERS, f"{limits.CUSTOMERS:,} customers")
# A mapping with none of these keys holds the columns of a table.
_JSON_KEYS = "routes", "code", "features", "format_version"
# A Markdown fence is let through to the parser, which names its line.
_JSON = re.compile(r"\s*+(?:```.*+\s*+)?\{")


def read_plan(
    path: PathLike | Any, instance: Instance, *, lenient: bool = False, encoding: str | None = None
) -> Plan:
    """Reads a .sol, .json, .csv or .xlsx plan, and checks it against `instance`.

    Parameters
    ----------
    path
        The file's path, its bytes or a stream; what `Plan.to_dict` gives as "json" or "vroom"; or
        a table of stops as a data frame, columns or rows.
    lenient
        The orders may have changed since: drop the stops that are gone, rather than refuse them,
        and warn of what changed. Such a plan suits `solve` as `initial`.
    encoding
        Of a text file that is not Unicode; by default it is guessed.
    """
    return read_plan_and_cost(path, instance, lenient=lenient, encoding=encoding)[0]


def read_plan_and_cost(
    given: Any, instance: Instance, *, lenient: bool = False, encoding: str | None = None
) -> tuple[Plan, float | None]:
    """As `read_plan`, with the cost that the file states, if it states one."""
    source = source_of(given, "the plan")
    with collecting_doubts() as doubts, naming(source.label):
        stated = read_stated(source, instance, encoding, doubts)
        plan = stated.plan(instance, lenient=lenient)
        if lenient:
            doubts.extend(stated.changes(plan))
        else:
            doubts.extend(doubts_on_break_loads(plan))
            if stated.on_board:
                routes = record_of(plan).routes
                doubts.extend(doubts_on_growth(problem_of(instance), routes, stated.on_board))
        doubts.extend(doubts_of_roads(source.label, stated, instance))
    return plan, stated.cost


def doubts_of_roads(label: str, stated: StatedPlan, instance: Instance) -> Iterator[str]:
    if stated.on_roads and not has_cost_matrix(instance):
        yield (
            f"{label}: this plan was made on roads, but its distances and times are now those of"
            " straight lines; add --roads"
        )


def read_stated(
    source: Source, instance: Instance, encoding: str | None, doubts: list[str]
) -> StatedPlan:
    opener = Opener(encoding, doubts)
    if isinstance(source, Values):
        if isinstance(source.value, Mapping) and not source.value.keys().isdisjoint(_JSON_KEYS):
            return _of_json(_as_json(source.value), instance)
        return _of_a_table(source, instance, opener)
    if source.suffix in TABLES or (isinstance(source, Stream) and _has_heading(source)):
        return _of_a_table(source, instance, opener)
    text = opener.text(source, None if source.suffix == ".json" else _SIZE_LIMIT)
    if source.suffix == ".json" or _JSON.match(text):
        return _of_json(parse_json(text), instance)
    if has_more_words(text, 0, len(text), 2 * _SIZE_LIMIT.lines):
        raise InputError(f"the plan is longer than the limit of {_SIZE_LIMIT.reason} allows")
    return read_sol(text, instance)


def _has_heading(file: File) -> bool:
    """Whether a text without an extension is a table, and not a .sol plan."""
    lines = [] if file.suffix else file.head().split("\n")[:TOP_ROWS]
    return any(plan_table.is_heading(re.split("[,;\t|]", line)) for line in lines)


def _as_json(fields: Mapping[str, Any]) -> Any:
    """A copy in JSON's own types, which the caller's later changes do not reach."""

    def plain(value: Any) -> Any:
        if not (isinstance(value, Mapping) or hasattr(value, "tolist")):
            raise TypeError(f"it has a value of the type {type(value).__name__}")
        return dict(value) if isinstance(value, Mapping) else value.tolist()

    try:
        return json.loads(json.dumps(fields, default=plain))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"this cannot be JSON: {error}") from None


def _of_json(fields: Any, instance: Instance) -> StatedPlan:
    if isinstance(fields, dict) and fields.get("type") == "FeatureCollection":
        raise InputError("GeoJSON is for maps, and is not read back; give the JSON plan")
    if instance.reading._vroom and isinstance(fields, dict) and "code" in fields:
        from dant.formats.vroom.stated_answer import read_answer  # Deferred, like its library.

        return read_answer(fields, instance)
    return read_json(fields, instance)


def _of_a_table(source: Source, instance: Instance, opener: Opener) -> StatedPlan:
    grid = opener.grid(source, judge(plan_table.HEADINGS), _SIZE_LIMIT)
    stated = plan_table.read_plan_table(grid, instance, opener.doubts)
    if isinstance(source, File) and not grid.delimiter:
        workbook = source.read()
        stated.on_roads = source.suffix == ".xlsx" and _credits_roads(workbook)
        if stated.now is None:
            add_departures_and_ends(stated, workbook, instance)
    return stated


def _credits_roads(workbook: bytes) -> bool:
    """Whether a workbook's properties have the roads' attribution. Spreadsheets keep those on
    saving."""
    # The sheets have been read, so damage to this part is no reason to refuse the workbook.
    with (
        suppress(Exception),
        ZipFile(io.BytesIO(workbook)) as archive,
        archive.open("docProps/core.xml") as part,
    ):
        properties = html.unescape(part.read(1 << 16).decode(errors="replace"))
        return CREDIT in properties.replace(POSITIONS_CREDIT, "")
    return False
