"""Child processes that report to their parent, and never outlive it.

A solver call cannot be interrupted, and takes its process with it when memory runs out. So long
work runs in a child, and the parent only waits: it can always stop at once.
"""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from xorc.errors import TimeLimitError, WorkerError, XorcError

T = TypeVar("T")

_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM, signal.SIGALRM}
_ORPHAN_POLL_SECONDS = 0.03
_DRAIN_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 3600.0


class Channel:
    """One end of a two-way pipe of Python objects."""

    def __init__(self, incoming: int, outgoing: int) -> None:
        self.incoming, self.outgoing = incoming, outgoing

    def send(self, message: object) -> None:
        body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        rest = memoryview(len(body).to_bytes(8) + body)
        while rest:
            rest = rest[os.write(self.outgoing, rest) :]

    def receive(self) -> Any:
        return pickle.loads(self._read(int.from_bytes(self._read(8))))

    def _read(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            if not (part := os.read(self.incoming, min(size - len(data), 1 << 20))):
                raise EOFError
            data += part
        return data

    def close(self) -> None:
        os.close(self.incoming)
        os.close(self.outgoing)


class Child:
    """Runs `work` in a forked process, which starts at once and shares the formula without a copy."""

    def __init__(self, work: Callable[[Channel], object]) -> None:
        parent = os.getpid()
        (from_child, to_parent), (from_parent, to_child) = os.pipe(), os.pipe()
        self._channel, far_end = Channel(from_child, to_child), Channel(from_parent, to_parent)
        self._closed = False
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        try:
            self.pid = os.fork()
            if self.pid == 0:
                self._channel.close()
                _live(work, far_end, parent)
        except OSError as error:
            self._channel.close()
            raise WorkerError(f"cannot start a process: {error.strerror}") from None
        finally:
            far_end.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def fileno(self) -> int:
        return self._channel.incoming

    def send(self, message: object) -> None:
        with suppress(BrokenPipeError):  # the next `receive` reports the death
            self._channel.send(message)

    def receive(self) -> Any:
        """The next message. Raises what the child raised, or WorkerError if it died."""
        try:
            message = self._channel.receive()
        except EOFError:
            raise WorkerError("a worker process was killed or ran out of memory") from None
        if isinstance(message, Exception):
            raise message
        return message

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)
        # The child's own children hold its pipe, so the pipe ends only when they have gone too.
        patience = time.monotonic() + _DRAIN_SECONDS
        while wait([self], patience) and os.read(self.fileno(), 1 << 16):
            pass
        self._channel.close()
        with suppress(ChildProcessError):
            os.waitpid(self.pid, 0)


def wait(children: Sequence[Child], until: float | None) -> list[Child]:
    """The children that have a message or have died; none if the monotonic clock reaches `until` first."""
    poller = select.poll()
    for child in children:
        poller.register(child, select.POLLIN)
    while True:
        seconds = _LONGEST_WAIT_SECONDS if until is None else max(0.0, until - time.monotonic())
        ready = dict(poller.poll(1000 * min(seconds, _LONGEST_WAIT_SECONDS)))
        if ready or seconds < _LONGEST_WAIT_SECONDS:
            return [child for child in children if child.fileno() in ready]


def deadline_after(seconds: float | None) -> float | None:
    return None if seconds is None else time.monotonic() + seconds


def isolated(
    work: Callable[[Callable[[T], None]], T], progress: Callable[[T], None] | None = None, timeout: float | None = None
) -> T:
    """Run `work` in a child and return its result. What it passes to its argument reaches `progress`."""
    deadline = deadline_after(timeout)
    child = Child(lambda channel: channel.send((True, work(lambda state: channel.send((False, state))))))
    try:
        while wait([child], deadline):
            message: tuple[bool, T] = child.receive()
            if message[0]:
                return message[1]
            if progress:
                progress(message[1])
        raise TimeLimitError("the time limit passed")
    finally:
        child.close()


def _live(work: Callable[[Channel], object], channel: Channel, parent: int) -> NoReturn:
    try:
        _detach(parent)
        work(channel)
    except XorcError as error:
        channel.send(error)
    except (MemoryError, EOFError, BrokenPipeError):
        pass  # the parent sees a death, or is gone itself
    except Exception:
        import traceback

        channel.send(RuntimeError(traceback.format_exc()))
    finally:
        os._exit(0)


def _detach(parent: int) -> None:
    """Leave the terminal and Ctrl-C to the parent: solvers print, and catch SIGINT for themselves."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in range(3):
        os.dup2(nowhere, stream)
    gc.freeze()
    gc.set_threshold(200_000)  # clause lists hold no cycles, and scanning them is slow

    def exit_when_orphaned() -> None:
        while os.getppid() == parent:
            time.sleep(_ORPHAN_POLL_SECONDS)
        os._exit(0)

    threading.Thread(target=exit_when_orphaned, daemon=True).start()
