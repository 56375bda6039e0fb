"""`write` and `Plan.to_dict`: a plan in each format."""

import json
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from dant.errors import InputError, InputWarning, warn
from dant.formats.plans import driver_files, omissions
from dant.formats.plans import table as plan_table
from dant.formats.plans.driver_files import PLACEHOLDER, is_for_each_driver
from dant.formats.plans.geojson import format_geojson
from dant.formats.plans.json import format_json
from dant.formats.plans.sol import format_sol
from dant.formats.plans.writing_time import Rates
from dant.model import limits
from dant.model.instance import Instance
from dant.model.plan import Plan
from dant.report.driver_sheets import Sheet
from dant.report.tiles import doubt_of_tiles
from dant.storage import PathLike, write_whole

_MOST_WORKBOOK_ROWS = 1_048_575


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
# The formats of `Plan.to_dict`, each with its extension.
_AS_DICTS = {"json": ".json", "vroom": ".vroom.json", "geojson": ".geojson"}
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
    if instance and (obstacle := _obstacle(extension, instance)):
        raise InputError(f"{path}: {obstacle}")
    return FORMATS[extension]


def _obstacle(extension: str, instance: Instance) -> str:
    """Why the format cannot hold the plans of `instance`, or ""."""
    if extension == ".vroom.json" and instance.reading._vroom is None:
        return (
            "VROOM's format holds only the plans of problems in that format, and only if"
            " `replace` has not changed their stops, windows, priorities, groups, matrices or"
            " vehicles"
        )
    if extension == ".geojson" and instance.coordinates is None:
        return "GeoJSON needs coordinates, and this instance has none"
    if extension == ".xlsx" and instance.customers > _MOST_WORKBOOK_ROWS:
        return f"a workbook holds {_MOST_WORKBOOK_ROWS:,} stops at most; use .csv"
    return ""


def _driver_format(path: Path, instance: Instance | None) -> DriverFormat:
    if path.suffix.lower() not in _DRIVER_FORMATS:
        raise InputError(f"{path}: a file for each driver must be {' or '.join(_DRIVER_FORMATS)}")
    if instance and instance.customers > limits.SHEET_STOPS:
        raise InputError(f"{path}: over {limits.SHEET_STOPS:,} stops get no drivers' sheets")
    return _DRIVER_FORMATS[path.suffix.lower()]


def natural_format(stem: Path, instance: Instance) -> Path:
    """`stem` with the extension of VROOM's answer for a problem of VROOM's, and else with .json."""
    return Path(f"{stem}{'.json' if instance.reading._vroom is None else '.vroom.json'}")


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
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"write takes a path, not {type(path).__name__}; to_dict needs no file")
    write_without_warning(Path(path), plan, tiles)
    if words := omission(Path(path), plan):
        warn(f"{Path(path)}: {words}")
    if doubt := doubt_of_tiles(tiles):
        warn(doubt)


def omission(path: Path, plan: Plan) -> str:
    """A warning of what this file cannot say of the plan, or ""."""
    return format_of(path).omission(plan._sealed())


def write_without_warning(path: Path, plan: Plan, tiles: str | None = None) -> None:
    plan = plan._sealed()
    format_ = format_of(path, plan.instance)
    if tiles is not None and not is_page(path):
        raise InputError(f"{path}: tiles go only under the map of an .html page")
    if isinstance(format_, DriverFormat):
        driver_files.write_driver_files(path, plan, format_.render)
    else:
        write_whole(path, content_of(format_, plan, tiles))


def content_of(format_: Format, plan: Plan, tiles: str | None = None) -> bytes:
    """Only a page takes `tiles`."""
    content = format_.render(plan._sealed()) if tiles is None else _page(plan._sealed(), tiles)
    return content.encode(errors="replace") if isinstance(content, str) else content


def as_dict(plan: Plan, name: object) -> Any:
    """`Plan.to_dict`. It parses the file's own text, so that the two cannot differ."""
    if not isinstance(name, str) or name not in _AS_DICTS:
        raise InputError(
            f"the format must be one of {', '.join(map(repr, _AS_DICTS))}, not {name!r};"
            " dant.write writes the others"
        )
    if obstacle := _obstacle(_AS_DICTS[name], plan.instance):
        raise InputError(obstacle)
    format_ = FORMATS[_AS_DICTS[name]]
    fields = json.loads(format_.render(plan))
    if words := format_.omission(plan):
        # The level of whoever called `to_dict`, which came here through `views`.
        warnings.warn(words, InputWarning, stacklevel=4)
    return fields
