"""Exact counting with tididi-cnf. Its own limits are soft, so this is for a child process only."""

import os
import resource
from contextlib import suppress
from functools import cache
from importlib.util import find_spec

from xorc.errors import WorkerError
from xorc.formula.writer import dimacs_chunks
from xorc.settle.split import Split, widen

MODULE = "tididi_cnf"

_CONTAINER_LIMIT = "/sys/fs/cgroup/memory.max"


@cache
def is_installed() -> bool:
    return find_spec(MODULE) is not None


def count_exactly(split: Split) -> int:
    assert split.core is not None
    _limit_memory()
    text = b"".join(dimacs_chunks(widen(split.core, split.determined)))
    try:
        import tididi_cnf

        count = tididi_cnf.count(text).count
    except Exception as error:  # whatever it is, hashing can go on without it
        raise WorkerError(f"the exact counter gave up: {error}") from None
    assert isinstance(count, int)
    return split.factor * count


def _limit_memory() -> None:
    """Allow half of the machine's or container's memory, on top of what the parent had mapped."""
    page = os.sysconf("SC_PAGE_SIZE")
    memory, mapped = page * os.sysconf("SC_PHYS_PAGES"), 0
    with suppress(OSError, ValueError), open(_CONTAINER_LIMIT) as limit:
        memory = min(memory, int(limit.read()))
    with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
        mapped = page * int(sizes.read().split()[0])
    limits = [each for each in resource.getrlimit(resource.RLIMIT_AS) if each != resource.RLIM_INFINITY]
    allowed = min([mapped + memory // 2, *limits])
    resource.setrlimit(resource.RLIMIT_AS, (allowed, allowed))
