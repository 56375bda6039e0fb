"""`write` and `read_plan`: plans to and from files."""

import html
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from dant.addresses import POSITIONS_CREDIT
from dant.errors import InputError, collecting_doubts, warn
from dant.formats.plans import driver_files, omissions
from dant.formats.plans import table as plan_table
from dant.formats.plans.driver_files import PLACEHOLDER, is_for_each_driver
from dant.formats.plans.geojson import format_geojson
from dant.formats.plans.json import format_json, read_json
from dant.formats.plans.sol import format_sol, read_sol
from dant.formats.plans.workbook_routes import add_departures_and_ends
from dant.formats.plans.writing_time import Rates
from dant.formats.stated_plan import StatedPlan
from dant.model import limits
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.model.problem import has_cost_matrix, problem_of
from dant.replanning.goods import doubts_on_growth
from dant.replanning.recording import record_of
from dant.report.driver_sheets import Sheet
from dant.report.tiles import doubt_of_tiles
from dant.roads import CREDIT
from dant.storage import PathLike, write_whole
from dant.tables.files.grids import TABLES, Opener
from dant.tables.files.sizes import SizeLimit, has_more_words
from dant.tables.files.text import naming, parse_json
from dant.tables.headings.table import judge

_MOST_WORKBOOK_ROWS = 1_048_575
# The size limit of a plan's file, with room for reloads and breaks.
_SIZE_LIMIT = SizeLimit(2 * limits.CUSTOMERS, f"{limits.CUSTOMERS:,} customers")


# These writers' libraries are slow to load, so they are imported on use.
def _vroom_answer(plan: Plan) -> str:
    from dant.formats.vroom.answer import format_answer

    return format_answer(plan)


def _workbook(plan: Plan) -> bytes:
    from dant.report.workbook import format_workbook

    return format_workbook(plan)


def _picture(plan: Plan, extension: str) -> bytes:
    from dant.report.figure import format_picture

    return format_picture(plan, extension)


def _page(plan: Plan, tiles: str | None = None) -> str:
    from dant.report.page import format_page

    return format_page(plan, tiles)


def _own_page(sheet: Sheet, attribution: str, stamp: str) -> bytes:
    from dant.report.templates import format_own_page

    return format_own_page(sheet, attribution, stamp)


def _own_workbook(sheet: Sheet, attribution: str, stamp: str) -> bytes:
    from dant.report.driver_pages import format_own_workbook

    return format_own_workbook(sheet, attribution, stamp)


class Format(NamedTuple):
    render: Callable[[Plan], str | bytes]
    # How long writing takes, so that a time limit can allow for it.
    rates: Rates
    # The module to import during the search, so that writing after an interrupt starts at once.
    module: str | None = None
    # Whether the format shows the routes' geometry, for which a router may have to be asked.
    has_lines: bool = False
    # A warning of what the format cannot say of a plan, or "".
    omission: Callable[[Plan], str] = omissions.nothing


class DriverFormat(NamedTuple):
    """A format with a file for each driver. Its fields mean what those of `Format` do."""

    render: driver_files.Render
    rates: Rates
    module: str
    has_lines: bool = False
    omission: Callable[[Plan], str] = omissions.nothing


FORMATS = {
    ".sol": Format(format_sol, Rates(stop=0.5), omission=omissions.of_sol),
    ".json": Format(format_json, Rates(stop=4, route=30, text=1)),
    ".vroom.json": Format(
        _vroom_answer, Rates(stop=50, route=100), has_lines=True, omission=omissions.of_vroom
    ),
    ".csv": Format(plan_table.format_csv, Rates(number=2, text=3), omission=omissions.of_csv),
    ".xlsx": Format(
        _workbook,
        Rates(once=20_000, number=12, text=27, route=600, line=30, link=120),
        "dant.report.workbook",
    ),
    ".geojson": Format(
        format_geojson,
        Rates(number=2.7, text=2.7, route=40),
        has_lines=True,
        omission=omissions.of_geojson,
    ),
    ".png": Format(
        lambda plan: _picture(plan, "png"),
        Rates(once=500_000, stop=18, route=100),
        "dant.report.figure",
        has_lines=True,
    ),
    ".svg": Format(
        lambda plan: _picture(plan, "svg"),
        Rates(once=400_000, stop=35, route=300),
        "dant.report.figure",
        has_lines=True,
    ),
    ".html": Format(
        _page,
        Rates(once=550_000, stop=18, text=7, route=650, line=20, link=70),
        "dant.report.page",
        has_lines=True,
    ),
}
# The rate of a route is mostly that of making a file and syncing it to the disk.
_DRIVER_FORMATS = {
    ".html": DriverFormat(
        _own_page, Rates(once=50_000, route=8000, line=45, text=7, link=40), "dant.report.templates"
    ),
    ".xlsx": DriverFormat(
        _own_workbook,
        Rates(once=20_000, route=12_000, line=150, text=27, link=120),
        "dant.report.driver_pages",
    ),
}


def format_of(path: Path, instance: Instance | None = None) -> Format | DriverFormat:
    """Refuses a format that is unknown, or that cannot hold the plans of `instance`."""
    if PLACEHOLDER in str(path.parent):
        raise InputError(f"{path}: {PLACEHOLDER} belongs in the file's name, not in a folder's")
    if is_for_each_driver(path):
        return _driver_format(path, instance)
    extension = ".vroom.json" if path.name.lower().endswith(".vroom.json") else path.suffix.lower()
    if extension not in FORMATS:
        raise InputError(f"{path}: the extension must be one of {', '.join(FORMATS)}")
    if instance and extension == ".vroom.json" and instance.reading._vroom is None:
        raise InputError(f"{path}: VROOM's format holds only the plans of problems in that format")
    if instance and extension == ".geojson" and instance.coordinates is None:
        raise InputError(f"{path}: GeoJSON needs coordinates, and this instance has none")
    if instance and extension == ".xlsx" and instance.customers > _MOST_WORKBOOK_ROWS:
        raise InputError(
            f"{path}: a workbook holds {_MOST_WORKBOOK_ROWS:,} stops at most; use .csv"
        )
    return FORMATS[extension]


def _driver_format(path: Path, instance: Instance | None) -> DriverFormat:
    if path.suffix.lower() not in _DRIVER_FORMATS:
        raise InputError(f"{path}: a file for each driver must be {' or '.join(_DRIVER_FORMATS)}")
    if instance and instance.customers > limits.SHEET_STOPS:
        raise InputError(f"{path}: over {limits.SHEET_STOPS:,} stops get no drivers' sheets")
    return _DRIVER_FORMATS[path.suffix.lower()]


def is_page(path: Path) -> bool:
    return format_of(path).render is _page


def write(path: PathLike, plan: Plan, *, tiles: str | None = None) -> None:
    """Writes a plan, whole or not at all, in the format that the extension names:
    .sol, .json, .vroom.json, .csv, .xlsx, .geojson, .png, .svg or .html. It warns if the format
    cannot show the plan's traffic, lateness, overtime, rests or plane coordinates.

    Parameters
    ----------
    path
        With `{vehicle}` in the name of an .html or .xlsx file, each driver gets a file.
    tiles
        For .html: the URL of a tile server, with {z}, {x} and {y}. Its map goes under the routes.
    """
    if not isinstance(plan, Plan):
        raise InputError("write takes a path first, and then a plan or a result")
    write_without_warning(Path(path), plan, tiles)
    for warning in filter(None, [omission(Path(path), plan), doubt_of_tiles(tiles)]):
        warn(warning)


def omission(path: Path, plan: Plan) -> str:
    """A warning of what this file cannot say of the plan, or ""."""
    words = format_of(path).omission(plan._sealed())
    return words and f"{path}: {words}"


def write_without_warning(path: Path, plan: Plan, tiles: str | None = None) -> None:
    plan = plan._sealed()
    format_ = format_of(path, plan.instance)
    if tiles is not None and not is_page(path):
        raise InputError(f"{path}: tiles go only under the map of an .html page")
    if isinstance(format_, DriverFormat):
        driver_files.write_driver_files(path, plan, format_.render)
        return
    content = format_.render(plan) if tiles is None else _page(plan, tiles)
    write_whole(path, content.encode(errors="replace") if isinstance(content, str) else content)


def read_plan(
    path: PathLike, instance: Instance, *, lenient: bool = False, encoding: str | None = None
) -> Plan:
    """Reads a .sol, .json, .csv or .xlsx plan, and checks it against `instance`.

    Parameters
    ----------
    lenient
        The orders may have changed since: drop the stops that are gone, rather than refuse them,
        and warn of what changed. Such a plan suits `solve` as `initial`.
    encoding
        Of a text file that is not Unicode; by default it is guessed.
    """
    return read_plan_and_cost(path, instance, lenient=lenient, encoding=encoding)[0]


def read_plan_and_cost(
    path: PathLike, instance: Instance, *, lenient: bool = False, encoding: str | None = None
) -> tuple[Plan, float | None]:
    """As `read_plan`, with the cost that the file states, if it states one."""
    with collecting_doubts() as doubts, naming(path):
        stated = read_stated(Path(path), instance, encoding, doubts)
        plan = stated.plan(instance, lenient=lenient)
        if lenient:
            doubts.extend(stated.changes(plan))
        elif stated.on_board:
            routes = record_of(plan).routes
            doubts.extend(doubts_on_growth(problem_of(instance), routes, stated.on_board))
        doubts.extend(doubts_of_roads(path, stated, instance))
    return plan, stated.cost


def doubts_of_roads(path: PathLike, stated: StatedPlan, instance: Instance) -> Iterator[str]:
    if stated.on_roads and not has_cost_matrix(instance):
        yield (
            f"{path}: this plan was made on roads, but its distances and times are now those of"
            " straight lines; add --roads"
        )


def read_stated(
    path: Path, instance: Instance, encoding: str | None, doubts: list[str]
) -> StatedPlan:
    opener = Opener(encoding, doubts)
    if path.suffix.lower() in TABLES:
        grid = opener.grid(path, judge(plan_table.HEADINGS), _SIZE_LIMIT)
        stated = plan_table.read_plan_table(grid, instance, doubts)
        stated.on_roads = path.suffix.lower() == ".xlsx" and _credits_roads(path)
        if not grid.delimiter and stated.now is None and path.is_file():
            add_departures_and_ends(stated, path, instance)
        return stated
    text = opener.text(path, None if path.suffix.lower() == ".json" else _SIZE_LIMIT)
    if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        fields = parse_json(text)
        if instance.reading._vroom and isinstance(fields, dict) and "code" in fields:
            from dant.formats.vroom.answer import read_answer

            return read_answer(fields, instance)
        return read_json(fields, instance)
    if has_more_words(text, 0, len(text), 2 * _SIZE_LIMIT.lines):
        raise InputError(f"the plan is longer than the limit of {_SIZE_LIMIT.reason} allows")
    return read_sol(text, instance)


def _credits_roads(workbook: Path) -> bool:
    """Whether a workbook's properties have the roads' attribution. Spreadsheets keep those on
    saving."""
    # The sheets have been read, so damage to this part is no reason to refuse the workbook.
    with suppress(Exception):
        if workbook.is_file():
            with ZipFile(workbook) as archive, archive.open("docProps/core.xml") as part:
                properties = html.unescape(part.read(1 << 16).decode(errors="replace"))
                return CREDIT in properties.replace(POSITIONS_CREDIT, "")
    return False
