"""One --timeout over the steps of a command."""

import time
from contextlib import AbstractContextManager

from xorc.cli.flags import FormulaFlags
from xorc.cli.live import LiveLine
from xorc.cli.stopping import time_limit
from xorc.formula import Formula
from xorc.runtime.options import READING_SECONDS, require_timeout


class Clock:
    def __init__(self, timeout: float | None) -> None:
        require_timeout(timeout)
        self.timeout, self.started = timeout, time.monotonic()

    def limit(self, at_least: float = 0) -> AbstractContextManager[None]:
        """Raises Stopped when the time is up, and at once if it already is."""
        if self.timeout is None:
            return time_limit(None)
        return time_limit(max(self.started + self.timeout - time.monotonic(), at_least))

    def read(self, file: str, reading: FormulaFlags, line: LiveLine) -> Formula:
        with self.limit(READING_SECONDS):
            line.show_reading(file)
            return reading.read(file)
