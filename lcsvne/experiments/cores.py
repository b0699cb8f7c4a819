"""How many processes a sweep or a plan may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lcsvne.errors import InputError
from lcsvne.formats.validation import shown

JOBS = "LCSVNE_JOBS"
_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def all_cores() -> int:
    """How many cores this process may use, within a container's quota and the operator's cap."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get(JOBS, "").strip()
    if cap and not (cap.isdecimal() and int(cap)):
        raise InputError(f"{JOBS}: should be a whole number from 1, not {shown(cap)}")
    return min([cores or 1, *_quotas(), *([int(cap)] if cap else [])])


def _quotas() -> Iterator[int]:
    """The CPU quota of each Linux control group (version 1 or 2) that this process is in."""
    groups = {Path()}
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            group = Path(line.rpartition(":")[2].lstrip("/"))
            groups |= {group, *group.parents}
    for group in groups:
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            folder = _CGROUPS / group if len(files) == 1 else _CGROUPS / "cpu" / group
            with suppress(OSError, ValueError):  # no such file, or the quota "max"
                quota, period = map(
                    int, " ".join((folder / name).read_text() for name in files).split()
                )
                if quota > 0:
                    yield math.ceil(quota / period)
