"""How far the work has got: a bar on a terminal, and elsewhere a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from dant.terminal import say

_FIRST_LINE_SECONDS = 2.0
_SILENT = ContextVar("silent", default=False)


@contextmanager
def silenced(silent: bool) -> Iterator[None]:
    token = _SILENT.set(silent)
    try:
        yield
    finally:
        _SILENT.reset(token)


def printer() -> Callable[[str], None]:
    """A function that prints a line unless progress is silenced. Other threads may call it."""
    return (lambda _: None) if _SILENT.get() or sys.stderr is None else say


@contextmanager
def showing(work: str, *, at_once: bool = False) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share of the work that is done. Work that cannot report
    its share is announced `at_once`."""
    if _SILENT.get() or sys.stderr is None:
        yield lambda _: None
    elif sys.stderr.isatty():
        with _bar(work) as update:
            yield update
    else:
        if at_once:
            say(work)
        yield _lines(work)


@contextmanager
def _bar(work: str) -> Iterator[Callable[[float], None]]:
    from rich import console, progress

    bar = progress.Progress(
        progress.BarColumn(bar_width=30),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TimeElapsedColumn(),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task(work, total=None)
    with bar:
        yield lambda share: bar.update(task, total=1, completed=share)


def _lines(work: str) -> Callable[[float], None]:
    started, due = time.monotonic(), _FIRST_LINE_SECONDS

    def update(share: float) -> None:
        nonlocal due
        if (elapsed := time.monotonic() - started) >= due:
            due = elapsed + min(max(_FIRST_LINE_SECONDS, elapsed / 4), 60.0)
            say(f"{elapsed:6.1f} s  {work}: {share:.0%}")

    return update
