"""On a terminal, one line of standard error that shows the stage and the time so far."""

import os
import signal
import sys
import time
from contextlib import suppress

_ERASE = "\r\x1b[K"
_REDRAW_SECONDS = 0.1
_USUAL_COLUMNS = 80


class LiveLine:
    """A thread redraws it, so the clock runs on through steps that report nothing."""

    eraser = ""
    """What to write before anything else goes to standard error."""

    def __init__(self, doing: str) -> None:
        self.doing, self.started = doing, time.monotonic()
        self.is_on = sys.stderr is not None and sys.stderr.isatty()
        self.stage = self.detail = ""

    def __enter__(self) -> "LiveLine":
        if self.is_on:
            import threading

            self.is_over, self.drawing = threading.Event(), threading.Lock()
            self.ticker = threading.Thread(target=self._tick, daemon=True)
            LiveLine.eraser = _ERASE
            # The thread inherits this mask, so that signals always wake the main thread.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
            self.ticker.start()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        return self

    def __exit__(self, *_: object) -> None:
        if self.is_on:
            self.is_over.set()
            self.ticker.join()
            LiveLine.eraser = ""
            _write(_ERASE)

    def show(self, stage: str, detail: str = "") -> None:
        is_news = stage != self.stage
        self.stage, self.detail = stage, detail
        if self.is_on and is_news:
            self._draw()

    def hide(self) -> None:
        """Until the next `show`, since results may be about to go to the same terminal."""
        if self.is_on:
            with self.drawing:
                self.stage = ""
                _write(_ERASE)

    def show_reading(self, file: str) -> None:
        """Until its input comes, the terminal belongs to whoever is typing, or to an earlier command of the pipe."""
        if self.is_on and file == "-" and sys.stdin is not None:
            import select

            if sys.stdin.isatty():
                return
            select.select([sys.stdin], [], [])
        self.show("reading")

    def _tick(self) -> None:
        while not self.is_over.wait(_REDRAW_SECONDS):
            with self.drawing:
                if self.stage:
                    self._draw()

    def _draw(self) -> None:
        parts = (f"{time.monotonic() - self.started:.1f} s", self.stage, self.detail)
        with suppress(OSError):
            columns = os.get_terminal_size(2).columns or _USUAL_COLUMNS
            _write(_ERASE + f"{self.doing}: {', '.join(filter(None, parts))}"[: columns - 1])


def _write(text: str) -> None:
    """Past sys.stderr, whose lock a forked child would inherit."""
    with suppress(OSError):
        os.write(2, text.encode())
