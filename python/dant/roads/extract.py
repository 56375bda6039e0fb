"""An OpenStreetMap extract, prepared once, with OSRM running inside this process."""

import hashlib
import importlib
import os
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dant.errors import InputError
from dant.map_sources.region import Region
from dant.model.arrays import Floats
from dant.roads.profiles import Size
from dant.roads.router import NoWay, Router

_INSTALL = "in dant's folder, run: pip install '.[roads]'"
_DATA = "map.osrm"
# The Lua profiles, each of which wraps one of OSRM's.
_RULES = Path(__file__).with_name("rules")


def import_osrm() -> Any:
    try:
        return importlib.import_module("osrm")
    except ImportError:
        if sys.version_info >= (3, 12):
            raise InputError(f"an extract needs dant's extra 'roads'; {_INSTALL}") from None
        raise InputError(
            f"an extract needs Python 3.12 or later, and this is {sys.version.split()[0]}. With"
            f" such a Python, {_INSTALL}. The URL of an OSRM server works on this one too."
        ) from None


def _quoted(argument: object) -> str:
    """OSRM's programs read a path only up to its first space, unless it stands in quotes."""
    if not isinstance(argument, Path):
        return str(argument)
    return '"' + re.sub(r'["\\]', r"\\\g<0>", str(argument)) + '"'


class Extract(Router):
    # Large enough to be quick, and small enough for Ctrl-C to take effect soon.
    side = 500
    may_change = False

    def __init__(self, region: Region, kind: str, size: Size) -> None:
        self._region, self._kind, self._size = region, kind, size
        self._engine: Any = None
        rules = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(_RULES.glob("*.lua")))))
        self._version = f"{version('osrm-bindings')} {rules.hexdigest()} {kind} {tuple(size)}"
        self.label = f"the extract {region.path.name}"
        self.identity = f"{region.identity} {self._version}"

    def prepare(self) -> None:
        def load(folder: Path) -> Any:
            data = str(folder / _DATA)
            return import_osrm().OSRM(storage_config=data, use_shared_memory=False, algorithm="CH")

        try:
            self._engine = self._engine or self._region.part(
                self._kind, self._make, load, self._version
            )
        except (InputError, RuntimeError) as error:
            raise InputError(f"{self._region.path.name}: {error}") from None

    def close(self) -> None:
        # OSRM reports a leak if its engine is still there when Python ends.
        self._engine = None

    def _make(self, folder: Path) -> None:
        home = Path(import_osrm().__file__).parent
        rules = _RULES / f"by_{self._kind.replace(' ', '_')}.lua"
        settings = {
            "DANT_HEIGHT": str(self._size.height),
            "DANT_WEIGHT": str(self._size.weight),
            # OSRM's own profiles are found in the working directory.
            "LUA_PATH": "./?.lua",
        }
        for step, *arguments in (
            ("extract", "--profile", rules, "--output", folder / _DATA, self._region.path),
            ("contract", folder / _DATA),
        ):
            done = subprocess.run(
                [home / "bin" / f"osrm-{step}", "--verbosity", "WARNING", *map(_quoted, arguments)],
                cwd=home / "share" / "profiles",
                env=os.environ | settings,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
            )
            if done.returncode:
                words = re.sub(r"\x1b\[\d*m|\[[^]\n]*\] ", "", done.stdout).strip().splitlines()
                cause = words[-1].strip() if words else "it was ended, perhaps for lack of memory"
                raise InputError(f"OSRM cannot prepare its roads for {self._kind}: {cause}")

    def _table(self, points: Floats, sources: list[int], destinations: list[int]) -> Any:
        options = {"sources": sources, "destinations": destinations}
        answer = self._ask("Table", points, annotations=["duration", "distance"], **options)
        rows = {key: list(map(list, answer[key])) for key in ("distances", "durations")}
        return rows | {
            key: [{"location": list(waypoint["location"])} for waypoint in answer[key]]
            for key in options
        }

    def _route(self, points: Floats) -> Any:
        options = {"overview": "full", "geometries": "geojson", "continue_straight": False}
        line = self._ask("Route", points, **options)["routes"][0]["geometry"]["coordinates"]
        return {"routes": [{"geometry": {"coordinates": list(map(list, line))}}]}

    def _ask(self, service: str, points: Floats, **options: Any) -> Any:
        coordinates = list(map(tuple, points[:, ::-1].tolist()))
        request = getattr(import_osrm(), f"{service}Parameters")
        try:
            return getattr(self._engine, service)(
                request(coordinates=coordinates, generate_hints=False, **options)
            )
        except RuntimeError as error:
            if re.search("No(Segment|Route|Table)", str(error)):
                raise NoWay from None
            raise InputError(f"{self.label}: {error}") from None
