"""A command's output files: checked before the solve, refreshed during it, and rescued if the final
write fails."""

import importlib
import os
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path

from dant import InputError, Instance, Plan, Progress
from dant.cli.failures import failure_of
from dant.cli.rescue import rescue
from dant.cli.signals import Writing
from dant.errors import Signalled, warn
from dant.formats.plans.driver_files import file_of, is_for_each_driver, may_replace
from dant.formats.plans.files import format_of, is_page, omission, write_without_warning
from dant.formats.plans.writing_time import CHANGES, writing_seconds
from dant.phrasing import listed
from dant.report.drawing import is_on_roads, road_lines
from dant.report.tiles import doubt_of_tiles, tile_template
from dant.storage import require_writable, same_file
from dant.terminal import say

# The formats that are rewritten during the search, whenever the plan has improved.
_REFRESHED = ".sol", ".json"
_LEAST_SECONDS_BETWEEN_REFRESHES = 2.0
# The largest share of the run's time that refreshing may take.
_MOST_SHARE_OF_TIME = 0.02
# After a signal, the user is told if writing is expected to take longer than this.
_LONG_WAIT_SECONDS = 1.0


def require_targets(targets: Sequence[Path], inputs: Iterable[Path | None]) -> None:
    """Checks that every target can be written, and is neither an input nor another target."""
    taken = [(path, "an input") for path in inputs if path]
    for target in targets:
        require_writable(_trial_file(target))
        for path, role in taken:
            if _one_may_replace_the_other(target, path):
                raise InputError(
                    f"{target}: a driver's file could be the same as {role}, {path};"
                    " choose another name or folder"
                )
            if same_file(target, path):
                raise InputError(
                    f"{target}: this is also {role}, and will not be overwritten;"
                    " choose another name"
                )
        taken.append((target, "another output"))


def _trial_file(target: Path) -> Path:
    """What must be writable. The folder of the drivers' files is made if it is missing."""
    if not is_for_each_driver(target):
        return target
    return file_of(target, 1) if os.path.lexists(target.parent) else target.parent


def _one_may_replace_the_other(a: Path, b: Path) -> bool:
    """Whether either is a path for each driver, and one of its files could be the other's."""
    return any(
        is_for_each_driver(pattern) and may_replace(pattern, file_of(other, 1))
        for pattern, other in ((a, b), (b, a))
        if other.name
    )


def require_formats(paths: Sequence[Path], tiles: str | None) -> None:
    """Checks the outputs' extensions and --tiles, as far as is possible without the instance."""
    for path in paths:
        format_of(path)
    if tiles is not None and not any(map(is_page, paths)):
        raise InputError("--tiles goes under the map of a page, so add one, as in -o plan.html")


def _load(modules: Iterable[str]) -> None:
    for module in modules:
        # A failure shows again when the file is written, where it can be reported.
        with suppress(BaseException):
            importlib.import_module(module)


class Outputs:
    """`marked` says that the plan will be compared with an earlier one, which takes time too."""

    def __init__(
        self, paths: Sequence[Path], instance: Instance, tiles: str | None, *, marked: bool = False
    ) -> None:
        if tiles is not None:
            tile_template(tiles, instance)
        if doubt := doubt_of_tiles(tiles):
            warn(doubt)
        self._tiles = tiles
        # The quickest outputs are written first: a launcher may kill the job soon after a signal.
        formats = {path: format_of(path, instance) for path in paths}
        seconds = {
            path: writing_seconds(instance, [format_.rates]) for path, format_ in formats.items()
        }
        on_roads = is_on_roads(instance)
        self._need_router = [path for path in paths if on_roads and formats[path].has_lines]
        self._refreshed = [path for path in paths if path.suffix.lower() in _REFRESHED]
        self._paths = sorted(
            paths,
            key=lambda path: (
                path in self._need_router,
                path not in self._refreshed,
                seconds[path],
            ),
        )
        # The signal that arrived while the outputs were being written, if any.
        self.signal: int | None = None
        self.expected_seconds = sum(seconds.values()) + writing_seconds(
            instance, [CHANGES] * marked
        )
        modules = [format_.module for format_ in formats.values() if format_.module]
        self._loading = threading.Thread(target=_load, args=(modules,))
        self._due = time.monotonic() + _LEAST_SECONDS_BETWEEN_REFRESHES
        self._written_cost = float("inf")
        self._failed: set[Path] = set()

    def refresh(self, state: Progress) -> None:
        """Rewrites the .sol and .json outputs if the plan has improved and a refresh is due."""
        # The writers' slow libraries load in a thread during the search. It starts only now, since
        # importing them may mute warnings that are still to be shown.
        if self._loading.ident is None:
            self._loading.start()
        started = time.monotonic()
        improved = state.feasible and state.cost != self._written_cost
        # Near the time limit a refresh is skipped, since the final write follows soon.
        closing = (
            state.fraction is not None
            and (1 - state.fraction) * state.seconds < 2 * self.expected_seconds + 0.1
        )
        if not (self._refreshed and improved and started >= self._due) or closing:
            return
        plan, self._written_cost = state.plan(), state.cost
        for path in self._refreshed:
            cause = failure_of(partial(write_without_warning, path, plan))
            if cause and path not in self._failed:
                warn(f"{path}: could not be refreshed: {cause}")
                self._failed.add(path)
        now = time.monotonic()
        self._due = now + max(
            _LEAST_SECONDS_BETWEEN_REFRESHES, (now - started) / _MOST_SHARE_OF_TIME
        )

    def deliver(self, plan: Plan, *, signalled: bool = False) -> list[Path]:
        """Writes every output, and returns the paths written. After a signal, only the .sol and
        .json plans that need no router are sure to be finished. `signalled` says that a signal has
        ended the search."""
        if signalled and self.expected_seconds > _LONG_WAIT_SECONDS:
            say("writing the best plan; interrupt again to do without the slow outputs")
        written: list[Path] = []
        with Writing(signalled=signalled) as writing:
            for at, path in enumerate(self._paths):
                try:
                    plain = path in self._refreshed and path not in self._need_router
                    with nullcontext() if plain else writing.interruptible():
                        if path in self._need_router and not self._follow_streets(plan):
                            break
                        if self._write(path, plan):
                            written.append(path)
                except Signalled:
                    say(f"error: {listed(self._paths[at:])} could not be written: interrupted")
                    break
            if len(written) < len(self._paths):
                rescue(plan)
        self.signal = writing.signal
        return written

    def _write(self, path: Path, plan: Plan) -> bool:
        if format_of(path).module and self._loading.is_alive():
            self._loading.join()
        tiles = self._tiles if is_page(path) else None
        if cause := failure_of(partial(write_without_warning, path, plan, tiles)):
            left = "a driver's file may be that of an earlier plan"
            left = left if is_for_each_driver(path) else "any previous file is unchanged"
            say(f"error: {path} could not be written ({cause}); {left}")
        elif warning := omission(path, plan):
            # Not through `warn`: a library that is still loading may have muted warnings.
            say(f"warning: {warning}")
        return not cause

    def _follow_streets(self, plan: Plan) -> bool:
        """Fetches the routes' lines from the router, once for all outputs. Returns whether it
        could."""
        if cause := failure_of(partial(road_lines, plan)):
            say(f"error: {listed(self._need_router)} could not be written: {cause}")
        return not cause
