"""A solve's state on disk. docs/formats.md describes the layout.

The header and its migrations are here. The core encodes the state, and migrates it.
"""

import hashlib
import json
import math
import struct
import time
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from dant import _core
from dant.errors import InputError, warn
from dant.model import limits
from dant.model.digest import digest_of
from dant.solving.job import Job
from dant.solving.schedule import Counters
from dant.storage import require_writable, write_whole

_MAGIC = b"DANTCKPT"
# The magic, the version, the length of the JSON header, the length of the core's state.
_PREFIX = struct.Struct("<8sIIQ")
_CHECKSUM_BYTES = 32

_LEAST_SECONDS_BETWEEN_SAVES = 1.0
# The largest share of the run's time that saving may take.
_MOST_SHARE_OF_TIME = 0.02


class Checkpoint:
    def __init__(self, path: Path, job: Job) -> None:
        require_writable(path)
        self.path, self._job = path, job
        self._digest = digest_of(job.instance, job.problem)
        self._settings = json.loads(json.dumps(asdict(job.settings), default=np.generic.item))
        # When to save next. A file that must stay as it is is never due.
        self._due = 0.0

    def load(self) -> tuple[Counters, tuple[int, bytes]] | None:
        """The schedule's counters and the core's state with its format, if there is a file."""
        if not self.path.exists():
            return None
        version, header, state = self._unwrap()
        try:
            fields = json.loads(header)
            digest, settings = fields["instance"], dict(fields["settings"])
            counters = _counters(**fields["counters"])
        except (ValueError, TypeError, KeyError, RecursionError):
            raise self.refusal("its header is damaged") from None
        if version < 2:
            _migrate_header_to_format_2(settings)
        if version < 4:
            _migrate_header_to_format_4(settings, counters, self._job)
        if version < 5:
            _migrate_header_to_format_5(settings)
        if version <= 3 and self._job.replanning:
            self._due = math.inf
            warn(
                f"{self.path}: an earlier release wrote this checkpoint, and planned anew by other"
                " rules. The search starts from the kept plan, and the file stays as it is."
            )
            return None
        if digest != self._digest and not (version <= 3 and self._matches_format_3_digest(digest)):
            raise self.refusal("it belongs to another instance")
        for name, value in self._settings.items():
            if settings.get(name) != value:
                raise self.refusal(
                    f"it was made with other settings: {name} was {settings.get(name)}, and is"
                    f" now {value}"
                )
        return counters, (version, state)

    def refusal(self, cause: str) -> InputError:
        return InputError(
            f"{self.path}: cannot resume from this checkpoint: {cause}. The file is untouched;"
            " remove it or name another to start afresh."
        )

    def save(self, master: _core.Master, counters: Counters, *, final: bool) -> None:
        """Saves if it is time to. A failure is only a warning: the run itself can go on."""
        started = time.monotonic()
        if self._due == math.inf or (started < self._due and not final):
            return
        fields = {"instance": self._digest, "settings": self._settings}
        header = json.dumps(fields | {"counters": asdict(counters)}).encode()
        state = master.save()
        content = (
            _PREFIX.pack(_MAGIC, _core.CHECKPOINT_FORMAT, len(header), len(state)) + header + state
        )
        try:
            write_whole(self.path, content + hashlib.sha256(content).digest())
        except OSError as error:
            warn(f"{self.path}: the checkpoint could not be saved: {error.strerror}")
        now = time.monotonic()
        self._due = now + max(_LEAST_SECONDS_BETWEEN_SAVES, (now - started) / _MOST_SHARE_OF_TIME)

    def _matches_format_3_digest(self, digest: object) -> bool:
        """Whether the instance had this digest up to format 3, when its file was read in
        another way. The core prices the saved routes anew."""
        job, earlier = self._job, self._job.instance.reading._earlier
        if earlier is None:
            return False
        job = replace(job, instance=earlier(job.instance))
        return digest == digest_of(job.instance, job.problem)

    def _unwrap(self) -> tuple[int, bytes, bytes]:
        if not self.path.is_file():
            raise self.refusal("it is not a regular file")
        try:
            with self.path.open("rb") as file:
                prefix = file.read(_PREFIX.size)
                if len(prefix) < _PREFIX.size or not prefix.startswith(_MAGIC):
                    raise self.refusal("it is not a dant checkpoint, or its start is damaged")
                _, version, header_bytes, state_bytes = _PREFIX.unpack(prefix)
                if not 1 <= version <= _core.CHECKPOINT_FORMAT:
                    raise self.refusal(
                        f"it has format {version}, and this dant reads 1 to"
                        f" {_core.CHECKPOINT_FORMAT}"
                    )
                size = _PREFIX.size + header_bytes + state_bytes + _CHECKSUM_BYTES
                if self.path.stat().st_size != size:
                    raise self.refusal("it is truncated or damaged (its length is wrong)")
                header, state = file.read(header_bytes), file.read(state_bytes)
                checksum = file.read()
        except OSError as error:
            raise self.refusal(str(error.strerror)) from None
        if hashlib.sha256(prefix + header + state).digest() != checksum:
            raise self.refusal("it is damaged (its checksum is wrong)")
        return version, header, state


def _migrate_header_to_format_2(settings: dict[str, Any]) -> None:
    """Format 2 added the setting `balance`."""
    settings["balance"] = 0.0


def _migrate_header_to_format_4(settings: dict[str, Any], counters: Counters, job: Job) -> None:
    """Format 4 added the setting `balance_idle`, and the cost that the search before balancing
    reached. That cost is the first of the history if the balancing started from that search's
    plan, and is else unknown."""
    settings["balance_idle"] = False
    if job.settings.balance:
        known = counters.history and job.former is None
        counters.unbalanced_cost = counters.history[0][1] if known else math.inf


def _migrate_header_to_format_5(settings: dict[str, Any]) -> None:
    """Format 5 added the setting `fewest_vehicles`."""
    settings["fewest_vehicles"] = False


def _counters(
    seconds: float,
    search_seconds: float,
    improved_round: int,
    history: list[list[float]],
    unbalanced_cost: float | None = None,
) -> Counters:
    if unbalanced_cost is not None and not unbalanced_cost >= 0:
        raise ValueError(unbalanced_cost)
    limits.require_number("seconds", seconds)
    limits.require_number("search_seconds", search_seconds)
    limits.require_count("improved_round", improved_round, 0, 2**63)
    points = [(float(when), float(cost)) for when, cost in history]
    return Counters(seconds, search_seconds, improved_round, points, unbalanced_cost)
