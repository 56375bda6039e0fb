"""Sends a batch of requests to a router, and makes them smaller if it refuses their size."""

from collections.abc import Callable
from contextlib import closing

from dant.map_sources import progress
from dant.roads.router import R, Router, T, TooLarge


def ask_all(
    router: Router,
    work: str,
    requests: Callable[[], list[T]],
    ask: Callable[[T], R],
    keep: Callable[[T, R], None],
    size: Callable[[T], int],
) -> None:
    """`requests` lists the requests still open, each within the router's `side`. `ask` sends one,
    `keep` stores its answer, and `size` weighs it for the progress bar."""
    if not (left := requests()):
        return
    router.prepare()
    done, total = 0, sum(map(size, left))
    with progress.showing(work) as show:
        while left:
            try:
                with closing(router.each(ask, left)) as answers:
                    for request, answer in answers:
                        keep(request, answer)
                        done += size(request)
                        show(min(done / total, 1))
                return
            except TooLarge:
                router.shrink()
                left = requests()
