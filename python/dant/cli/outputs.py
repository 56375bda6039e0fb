"""A command's output files: checked before the solve, refreshed during it, and rescued if the final
write fails."""

import importlib
import os
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from itertools import filterfalse
from pathlib import Path

from dant import InputError, Instance, Plan, Progress
from dant.cli import streams
from dant.cli.failures import failure_of
from dant.cli.rescue import rescue
from dant.cli.signals import Writing
from dant.errors import Signalled, warn
from dant.formats.plans.driver_files import file_of, is_for_each_driver, may_replace
from dant.formats.plans.files import (
    Format,
    content_of,
    format_of,
    is_page,
    natural_format,
    omission,
    write_without_warning,
)
from dant.formats.plans.writing_time import CHANGES, writing_seconds
from dant.phrasing import listed
from dant.report.drawing import is_on_roads, road_lines
from dant.report.tiles import doubt_of_tiles, tile_template
from dant.storage import require_writable, same_file, write_whole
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
    # A shell may have connected standard input to a file.
    files = (Path("/dev/stdin") if path == streams.DASH else path for path in inputs if path)
    taken = [(path, "an input") for path in files]
    for target in filterfalse(streams.is_output, targets):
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


def require_formats(paths: Sequence[Path], tiles: str | None, *, as_json: bool = False) -> None:
    """Checks the outputs' extensions and --tiles, as far as is possible without the instance."""
    streams.require_output(paths, as_json=as_json)
    named = [path for path in paths if path != streams.DASH]
    for path in named:
        format_of(path)
    if tiles is not None and not any(map(is_page, named)):
        raise InputError("--tiles goes under the map of a page, so add one, as in -o plan.html")


def wrote(paths: Iterable[Path]) -> list[tuple[str, str]]:
    """The summary's lines on the outputs."""
    return [("wrote", streams.output_label(path)) for path in paths]


def deliver_content(target: Path, content: bytes) -> None:
    """Writes a file whole, or standard output."""
    if streams.is_output(target):
        streams.write_output(content)
    else:
        write_whole(target, content)


def unwritten(target: Path, cause: str) -> str:
    """The error for an output that could not be written."""
    left = "; any previous file is unchanged"
    if is_for_each_driver(target):
        left = "; a driver's file may be that of an earlier plan"
    elif streams.is_output(target):
        left = ""
    return f"error: {streams.output_label(target)} could not be written ({cause}){left}"


def _listed(paths: Iterable[Path]) -> str:
    return listed(list(map(streams.output_label, paths)))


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
        paths = [
            natural_format(streams.DASH, instance) if path == streams.DASH else path
            for path in paths
        ]
        # The quickest outputs are written first: a launcher may kill the job soon after a signal.
        formats = {path: format_of(path, instance) for path in paths}
        seconds = {
            path: writing_seconds(instance, [format_.rates]) for path, format_ in formats.items()
        }
        on_roads = is_on_roads(instance)
        self._need_router = [path for path in paths if on_roads and formats[path].has_lines]
        files = list(filterfalse(streams.is_output, paths))
        self._refreshed = [path for path in files if path.suffix.lower() in _REFRESHED]
        self._paths = sorted(
            paths,
            key=lambda path: (
                path in self._need_router,
                path not in self._refreshed,
                # A slow reader of standard output keeps no file waiting.
                path not in files,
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
                    say(f"error: {_listed(self._paths[at:])} could not be written: interrupted")
                    break
            if len(written) < len(self._paths):
                rescue(plan)
        self.signal = writing.signal
        return written

    def _write(self, path: Path, plan: Plan) -> bool:
        format_ = format_of(path)
        if format_.module and self._loading.is_alive():
            self._loading.join()
        tiles = self._tiles if is_page(path) else None

        def write() -> None:
            if streams.is_output(path) and isinstance(format_, Format):
                streams.write_output(content_of(format_, plan, tiles))
            else:
                write_without_warning(path, plan, tiles)

        if cause := failure_of(write):
            say(unwritten(path, cause))
        elif words := omission(path, plan):
            # Not through `warn`: a library that is still loading may have muted warnings.
            say(f"warning: {streams.output_label(path)}: {words}")
        return not cause

    def _follow_streets(self, plan: Plan) -> bool:
        """Fetches the routes' lines from the router, once for all outputs. Returns whether it
        could."""
        if cause := failure_of(partial(road_lines, plan)):
            say(f"error: {_listed(self._need_router)} could not be written: {cause}")
        return not cause
