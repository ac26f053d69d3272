"""How much memory is free: on the machine, and under the limits of a container or a batch job."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import psutil

_MEMBERSHIP = Path("/proc/self/cgroup")
_MOUNT = Path("/sys/fs/cgroup")


@dataclass(frozen=True)
class _CgroupFiles:
    """The names that one version of Linux's control groups uses."""

    folder: str
    limit: str
    usage: str
    file_cache: tuple[str, ...]  # in memory.stat; it counts as used, but is given up on demand


_V1 = _CgroupFiles(
    "memory", "memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")
)
_V2 = _CgroupFiles("", "memory.max", "memory.current", ("active_file", "inactive_file"))


def free_bytes() -> int:
    free = [int(psutil.virtual_memory().available)]
    for folder, layout in _groups():
        with suppress(OSError, ValueError):  # no such group is to be seen, or its limit is "max"
            free.append(_free_in(folder, layout))
    return min(free)


def _groups() -> Iterator[tuple[Path, _CgroupFiles]]:
    """This process's groups and all above them, whose limits hold too. A container sees its own as the top one."""
    try:
        lines = _MEMBERSHIP.read_text("utf-8", "surrogateescape").splitlines()
    except OSError:  # not Linux
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            layout, own = _V1 if controllers else _V2, PurePosixPath(path.lstrip("/"))
            yield from ((_MOUNT / layout.folder / group, layout) for group in (own, *own.parents))


def _free_in(folder: Path, layout: _CgroupFiles) -> int:
    limit, used = (int((folder / name).read_text("ascii")) for name in (layout.limit, layout.usage))
    with suppress(OSError):
        counts = dict(line.split() for line in (folder / "memory.stat").read_text("ascii").splitlines())
        used -= sum(int(counts.get(name, 0)) for name in layout.file_cache)
    return max(limit - used, 0)
