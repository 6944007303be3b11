"""What a new child does to stand apart from its parent, and to die with it."""

import _thread
import gc
import os
import signal
import stat
import time
from contextlib import suppress

from xorc.process.channel import Channel
from xorc.process.forking import POLL_SECONDS

_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

_upward: list[int] = []
"""The pipes on which this process and its ancestors report. Each ends only when all who hold it have gone."""


def detach(channel: Channel, lifeline: int, parent: int) -> None:
    """Leave the terminal and Ctrl-C to the parent: solvers print, and catch SIGINT for themselves."""
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    _die_with(parent, lifeline)
    _upward.append(channel.outgoing)
    _let_go_of_pipes(but={channel.incoming, lifeline, *_upward})
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))  # numpy's threads slow its import, and go unused
    gc.freeze()
    gc.set_threshold(200_000)  # clause lists hold no cycles, and scanning them is slow


def _die_with(parent: int, lifeline: int) -> None:
    """Linux kills this process when the lifeline's other end closes. Elsewhere a thread watches, and needs the GIL."""
    import fcntl

    def exit_when_orphaned() -> None:
        while os.getppid() == parent:
            time.sleep(POLL_SECONDS)
        os._exit(0)

    try:
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    except (AttributeError, OSError):
        _thread.start_new_thread(exit_when_orphaned, ())
    if os.getppid() != parent:
        os._exit(0)


def _let_go_of_pipes(but: set[int]) -> None:
    """Another thread may be waiting for one of them to end. Their numbers stay taken, since objects refer to them."""
    inherited: list[str] = []
    with suppress(OSError):
        inherited = os.listdir("/dev/fd")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in {0, 1, 2, *map(int, inherited)} - but:
        with suppress(OSError):
            if descriptor <= 2 or stat.S_IFMT(os.fstat(descriptor).st_mode) in (stat.S_IFIFO, stat.S_IFSOCK):
                os.dup2(nowhere, descriptor, inheritable=descriptor <= 2)
