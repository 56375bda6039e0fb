"""The limits that Linux's control groups put on this process's processor time."""

import re
from contextlib import suppress
from pathlib import Path

GROUPS = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")
# In version 2 of the control groups, and in version 1.
_FILES = ("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us")


def quotas() -> dict[int, int]:
    """The CPU quota in whole cores of each control group that holds this process. The key is the
    group's inode, which is the same in every container of a host."""
    found = {}
    for folder in _folders():
        for names in _FILES:
            # A group without a limit says "max" or -1.
            with suppress(OSError, ValueError):
                words = [word for name in names for word in (folder / name).read_text().split()]
                quota, period = map(int, words)
                if quota > 0:
                    found[folder.stat().st_ino] = quota // period
    return found


def _folders() -> list[Path]:
    try:
        listing = GROUPS.read_text()
    except OSError:
        return []
    folders = []
    for controllers, group in re.findall(r"^\d+:([^:]*):/(.*)$", listing, re.MULTILINE):
        if not controllers or "cpu" in controllers.split(","):
            mount = MOUNT / "cpu" if controllers else MOUNT
            folders += [mount / level for level in (Path(group), *Path(group).parents)]
    return folders
