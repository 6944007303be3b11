"""Write lines as they come, so that a run that is stopped leaves only whole ones."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager

from xorc.cli.stopping import Exit
from xorc.errors import InputError

_PIECE_BYTES = 1 << 14
_BUFFER_BYTES = 1 << 26
"""A piece that fits enters the buffer whole, and the buffer knows how far a write had got when a signal came."""


class Lines:
    """A file is opened for the first line, so a run that fails before it leaves the file as it was."""

    def __init__(self, path: str | None) -> None:
        self._path = None if path == "-" else path
        self._stream: io.BufferedWriter | None = None

    def write(self, lines: Iterable[bytes | bytearray]) -> None:
        with self._complaining():
            stream = self._stream = self._stream or io.BufferedWriter(self._opened(), _BUFFER_BYTES)
            piece = bytearray()
            for line in lines:
                piece += line
                if len(piece) >= _PIECE_BYTES:
                    stream.write(piece)
                    stream.flush()
                    piece.clear()
            stream.write(piece)
            stream.flush()

    def close(self) -> None:
        """Finish a piece that a signal has cut short. If the reader is stuck, the signal's reminder ends that too."""
        if self._stream is not None:
            with self._complaining(), closing(self._stream.raw):
                self._stream.flush()

    def _opened(self) -> io.FileIO:
        if self._path is not None:
            return io.FileIO(self._path, "w")
        if sys.stdout is None:
            raise InputError("standard output is closed")
        return io.FileIO(sys.stdout.fileno(), "w", closefd=False)

    @contextmanager
    def _complaining(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise SystemExit(Exit.CLOSED_PIPE) from None
        except OSError as error:
            failure = "cannot write to standard output" if self._path is None else f"{self._path}: cannot write"
            raise InputError(f"{failure}: {error.strerror}") from None
