"""A file for each driver, from an output path with `{vehicle}` in its file name."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from dant.model.plan import Plan
from dant.report.drawing import credit
from dant.report.driver_news import NO_ROUTE
from dant.report.driver_sheets import Sheet, driver_sheets
from dant.storage import same_file, write_whole

PLACEHOLDER = "{vehicle}"
# The most letters of a driver's name in a file's name.
_LONGEST_NAME = 40
# A file's stamp lies within this many bytes from the start of its head or its properties.
_STAMP_BYTES = 4096
_REPLACED = "This vehicle's route is now in a file of another name. This sheet no longer holds."

# Makes a file of a sheet, the roads' attribution and a stamp.
Render = Callable[[Sheet, str, str], bytes]


def is_for_each_driver(path: Path) -> bool:
    return PLACEHOLDER in path.name


def file_of(pattern: Path, vehicle: int, name: str = "") -> Path:
    """Such as 3-Anna-Roth.html. Of the name, only letters, their accents and digits are kept."""
    letters = unicodedata.normalize("NFC", name)
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters)
    words = [str(vehicle), *kept.strip()[:_LONGEST_NAME].split()]
    return pattern.with_name(pattern.name.replace(PLACEHOLDER, "-".join(words)))


def may_replace(pattern: Path, path: Path) -> bool:
    """Whether some vehicle's file could be this one, under its name or through a link."""
    names = (path, path.resolve())
    if any(_vehicle(pattern, p.name) and same_file(p.parent, pattern.parent) for p in names):
        return True
    return any(same_file(file, path) for file, _ in _existing(pattern))


def write_driver_files(pattern: Path, plan: Plan, render: Render) -> None:
    """Writes each driver's file, and withdraws those that are left of an earlier plan. If one
    cannot be written, the others still are."""
    pattern.parent.mkdir(exist_ok=True)
    sheets = {file_of(pattern, sheet.vehicle, sheet.name): sheet for sheet in driver_sheets(plan)}
    in_use = {sheet.vehicle for sheet in sheets.values() if sheet.lines}
    withdrawn = {
        path: Sheet(vehicle, f"Vehicle {vehicle}", "withdrawn", [], notes=(note,))
        for path, vehicle in _existing(pattern)
        if path not in sheets and _bears(path, _stamp(pattern, path))
        for note in [_REPLACED if vehicle in in_use else NO_ROUTE]
    }
    failures = []
    # The withdrawn files come first: where names ignore case, one may be a new sheet's file too.
    for path, sheet in (withdrawn | sheets).items():
        try:
            write_whole(path, render(sheet, credit(plan.instance), _stamp(pattern, path)))
        except OSError as error:
            failures.append(OSError(error.errno, f"{path.name}: {error.strerror}", str(path)))
    if failures:
        raise failures[0]


def _vehicle(pattern: Path, file_name: str) -> int | None:
    """The vehicle whose file may have this name. Case is ignored, as some file systems do."""
    expression = r"([1-9][0-9]*)(?:-.+)?".join(map(re.escape, pattern.name.split(PLACEHOLDER)))
    match = re.fullmatch(expression, file_name, re.IGNORECASE)
    return int(match[1]) if match else None


def _existing(pattern: Path) -> Iterator[tuple[Path, int]]:
    """The files whose names fit the pattern, each with its vehicle."""
    with suppress(OSError):
        for path in pattern.parent.iterdir():
            if vehicle := _vehicle(pattern, path.name):
                yield path, vehicle


def _stamp(pattern: Path, path: Path) -> str:
    """Tells a file that this pattern wrote under this name from a copy, and from any other file."""
    names = f"{pattern.name}/{path.name}".encode(errors="replace")
    return f"dant-{hashlib.sha256(names).hexdigest()[:16]}"


def _bears(path: Path, stamp: str) -> bool:
    # A damaged archive may raise anything, and is no file of dant's.
    with suppress(Exception):
        if path.is_file() and path.suffix.lower() == ".xlsx":
            with ZipFile(path) as archive, archive.open("docProps/core.xml") as part:
                return stamp.encode() in part.read(_STAMP_BYTES)
        if path.is_file():
            with path.open("rb") as file:
                return stamp.encode() in file.read(_STAMP_BYTES)
    return False
