"""How much memory this machine or container has, and a limit on what a process may take."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_bytes(root: Path = Path("/")) -> int:
    """The machine's memory, or the lowest limit of a control group that holds this process."""
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    for path in _limit_files(root):
        with suppress(OSError, ValueError):  # a group with no limit has no file, or says "max"
            limits.append(int(path.read_text()))
    return min(limits)


def _limit_files(root: Path) -> Iterator[Path]:
    """For both versions of control groups. A container sees its own group at the top, so all ancestors are tried."""
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                folder, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
                own = Path(group.lstrip("/"))
                yield from (root / "sys/fs/cgroup" / folder / each / name for each in (own, *own.parents))


def limit_memory(megabytes: int | None) -> None:
    """Let this process, and each that it starts, allocate so much more than it has inherited, or else half of all."""
    allowed = usable_bytes() // 2 if megabytes is None else megabytes << 20
    with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
        allowed += os.sysconf("SC_PAGE_SIZE") * int(sizes.read().split()[5])
    limits = [each for each in resource.getrlimit(resource.RLIMIT_DATA) if each != resource.RLIM_INFINITY]
    resource.setrlimit(resource.RLIMIT_DATA, (min([allowed, *limits]),) * 2)
