"""Start a child, listen to it, and end it."""

from __future__ import annotations

import _thread
import os
import select
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from io import FileIO
from typing import Any, NoReturn, TypeVar

from xorc.errors import TimeLimitError, WorkerError, XorcError, require_fork
from xorc.process.channel import Channel
from xorc.process.detach import detach
from xorc.process.forking import POLL_SECONDS, abandon_imports, await_imports, fork, undisturbed

T = TypeVar("T")

_DRAIN_SECONDS = 0.5
_children: set[Child] = set()
_pipes_lock = _thread.RLock()
"""Held by every fork, and while pipes open or close, so that a new process knows which ones it has inherited."""


class Child:
    """Runs `work` in a forked process, which starts at once and shares the formula without a copy.

    The caller's other pipes and sockets lead nowhere in it.
    """

    def __init__(self, work: Callable[[Channel], object]) -> None:
        require_fork()
        await_imports()
        self.pid, self._caller, self._forker = 0, _thread.get_ident(), 0
        self._near: list[FileIO] = []
        self._far: list[FileIO] = []
        self._is_wanted, self._starting = True, _thread.allocate_lock()
        try:
            _children.add(self)
            undisturbed(lambda: self._start(work))
        except BaseException as error:
            self.close()
            if isinstance(error, OSError | RuntimeError) and not self.pid:
                raise WorkerError(f"cannot start a process: {getattr(error, 'strerror', error)}") from None
            raise

    def _start(self, work: Callable[[Channel], object]) -> None:
        with self._starting:
            if not self._is_wanted:
                return
            parent, self._forker = os.getpid(), _thread.get_ident()
            try:
                from_child, to_parent = self._pipe(self._near, self._far)
                from_parent, to_child = self._pipe(self._far, self._near)
                lifeline, _ = self._pipe(self._far, self._near)
                self._channel = Channel(from_child, to_child)
                self.pid = fork()
                if self.pid == 0:
                    _live(work, Channel(from_parent, to_parent), lifeline, parent, self._caller)
            finally:
                _close(self._far)

    @staticmethod
    def _pipe(readers: list[FileIO], writers: list[FileIO]) -> tuple[int, int]:
        """A file, unlike a number, can be closed twice. Neither end takes the place of a closed standard stream."""
        import fcntl

        with _pipes_lock:
            ends = os.pipe()
            try:
                for end, files, mode in zip(ends, (readers, writers), "rw"):
                    files.append(FileIO(fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3), mode))
            finally:
                for end in ends:
                    os.close(end)
        return readers[-1].fileno(), writers[-1].fileno()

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
        """If this is interrupted, calling it again finishes the job."""
        if self not in _children:
            return
        with self._starting:
            self._is_wanted = False
        with suppress(ChildProcessError, ProcessLookupError):  # the caller may reap children, or ignore SIGCHLD
            if self.pid and not os.waitpid(self.pid, os.WNOHANG)[0]:
                os.kill(self.pid, signal.SIGKILL)
                os.waitpid(self.pid, 0)
        if self.pid and not self._near[0].closed:
            # The child's own children hold its pipe, so the pipe ends only when they have gone too.
            patience = time.monotonic() + _DRAIN_SECONDS
            while wait([self], patience) and os.read(self.fileno(), 1 << 16):
                pass
        _close(self._near)
        _children.discard(self)


def _close(files: list[FileIO]) -> None:
    with _pipes_lock:
        for file in files:
            file.close()


def _disown() -> None:
    """After any fork, a process pool's too: a stray copy of a pipe would hide a death from the other side."""
    for child in _children:
        _close(child._near)
        if child._forker != _thread.get_ident():
            _close(child._far)
    _children.clear()
    _pipes_lock.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_pipes_lock.acquire, after_in_parent=_pipes_lock.release, after_in_child=_disown)


def _live(work: Callable[[Channel], object], channel: Channel, lifeline: int, parent: int, caller: int) -> NoReturn:
    try:
        abandon_imports(caller)
        detach(channel, lifeline, parent)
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


def wait(children: Sequence[Child], until: float | None) -> list[Child]:
    """The children that have a message or have died; none if the monotonic clock reaches `until` first."""
    poller = select.poll()
    for child in children:
        poller.register(child.fileno(), select.POLLIN)
    while True:  # a signal that reaches another thread does not end a poll, and its handler runs only afterwards
        seconds = POLL_SECONDS if until is None else max(0.0, until - time.monotonic())
        ready = dict(poller.poll(1000 * min(seconds, POLL_SECONDS)))
        if ready or seconds < POLL_SECONDS:
            return [child for child in children if child.fileno() in ready]


def deadline_after(seconds: float | None) -> float | None:
    return None if seconds is None else time.monotonic() + seconds


def leaving_no_child(step: Callable[[], T]) -> T:
    """Run `step`, and if it fails, end the children that it started: Ctrl-C can cut short its own `finally`."""
    earlier = _children.copy()
    try:
        return step()
    except BaseException:
        for child in _children.copy() - earlier:
            if child._caller == _thread.get_ident():
                child.close()
        raise


def isolated(
    work: Callable[[Callable[[T], None]], T], progress: Callable[[T], None] | None = None, timeout: float | None = None
) -> T:
    """Run `work` in a child and return its result. What it passes to its argument reaches `progress`."""
    deadline = deadline_after(timeout)

    def listen() -> T:
        child = Child(lambda channel: channel.send((True, work(lambda state: channel.send((False, state))))))
        while wait([child], deadline):
            message: tuple[bool, T] = child.receive()
            if message[0]:
                child.close()
                return message[1]
            if progress:
                progress(message[1])
        raise TimeLimitError("the time limit passed")

    return leaving_no_child(listen)
