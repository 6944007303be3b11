"""Fork from a process that may have other threads, and be interrupted at any moment."""

import _thread
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any

_CHILDRENS_IMPORTS = {"xorc", "numpy", "pycryptosat", "pysat", "pysolvers", "tididi_cnf", "z3", "galois", "distributed"}
_IMPORT_SECONDS = 10
POLL_SECONDS = 0.03
"""Between two looks at something that cannot be waited for."""

fork: Callable[[], int] = FunctionType((lambda: os.fork()).__code__, {"__name__": None, "os": os})
"""Python 3.12 warns of the hazards that are dealt with here. It drops a warning from a module with no name,
whereas a filter would change every thread's warnings."""


def undisturbed(step: Callable[[], None]) -> None:
    """Run `step` where no signal handler can: Python drops what a handler raises inside an at-fork hook.

    Handlers run on the main thread, whichever thread the signal reached. So a mask is enough only when alone.
    """
    if _is_alone():
        _masked(step)
        return
    errors: list[BaseException] = []
    done = _thread.allocate_lock()

    def aside() -> None:
        try:
            _masked(step)
        except BaseException as error:
            errors.append(error)
        finally:
            done.release()

    done.acquire()
    _thread.start_new_thread(aside, ())
    done.acquire()
    if errors:
        raise errors.pop()


def _is_alone() -> bool:
    """Threads that compiled code started count too, and only the system knows of those."""
    with suppress(OSError):
        return len(os.listdir("/proc/self/task")) == 1
    return False


def _masked(step: Callable[[], None]) -> None:
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGALRM})
        step()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def await_imports() -> None:
    """Let other threads finish importing what a child may need, which it would inherit half made.

    Other modules are not waited for: one of them may be waiting for this very count.
    """
    patience = time.monotonic() + _IMPORT_SECONDS
    while time.monotonic() < patience:
        packages = {name.partition(".")[0] for name in _imports_beside(_thread.get_ident())}
        if not (packages & _CHILDRENS_IMPORTS or packages & sys.stdlib_module_names):
            return
        time.sleep(POLL_SECONDS)


def abandon_imports(caller: int) -> None:
    """In a child, the threads that were importing are gone, and would never release their locks."""
    for name in _imports_beside(caller):
        sys.modules.pop(name, None)
    _import_locks().clear()


def _imports_beside(thread: int) -> list[str]:
    locks = _import_locks().copy()
    return [name for name, lock in locks.items() if getattr(lock(), "owner", None) not in (None, thread)]


def _import_locks() -> dict[str, Any]:
    return getattr(sys.modules.get("_frozen_importlib"), "_module_locks", {})
