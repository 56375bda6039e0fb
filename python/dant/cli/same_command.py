"""Only the root's command is run, so another rank's must not ask for anything else."""

import os
import platform
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple, Self

from dant import InputError
from dant.terminal import say

_ADVICE = "Ranks work together on one command; for each to run its own, set DANT_MPI=0."


class Command(NamedTuple):
    words: Sequence[str]
    host: str
    # The real path of each file that the words name by a relative path.
    files: dict[str, str]

    @classmethod
    def here(cls, words: Sequence[str]) -> Self:
        # A file may follow an equals sign, as in --traffic=07:00-09:00=rush.npy.
        names = (word.split("=", cuts)[-1] for word in words for cuts in range(3))
        files = {name: os.path.realpath(name) for name in names if _is_relative_file(name)}
        return cls(words, platform.node(), files)


def require_same(commands: Sequence[Command]) -> None:
    root, doubt = commands[0], None
    for rank, command in enumerate(commands):
        for ours, theirs in zip_longest(root.words, command.words):
            if ours != theirs:
                raise InputError(
                    f"the ranks were given different commands: rank 0 has {_shown(ours)} where rank"
                    f" {rank} has {_shown(theirs)}. {_ADVICE}"
                )
        for word in command.files.keys() & root.files.keys():
            if command.files[word] != root.files[word]:
                doubt = (
                    f"rank {rank} has its own {command.files[word]}; only {root.files[word]} counts"
                )
                # On another host, a different path may just be a copy of the same file.
                if command.host == root.host:
                    raise InputError(f"{doubt}. {_ADVICE}")
    if doubt:
        say(f"warning: {doubt}. {_ADVICE}")


def _is_relative_file(word: str) -> bool:
    """Absolute paths are not compared: they mean the same on every rank, even where they resolve
    differently, as /dev/stdin does."""
    return not os.path.isabs(word) and os.path.isfile(word)


def _shown(word: str | None) -> str:
    """A word of the command as messages show it. A URL is hidden, since it may hold a key."""
    return "nothing" if word is None else "a URL of its own" if "://" in word else repr(word)
