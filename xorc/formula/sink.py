"""Replace a file atomically: it has the whole new content, or still the old."""

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from xorc.errors import InputError


def replace_file(path: str | os.PathLike[str], chunks: Iterable[bytes]) -> None:
    try:
        mode = _mode_of(path)
        if mode is not None and not stat.S_ISREG(mode):
            # A device or a pipe is written to, never replaced.
            with open(path, "wb") as stream:
                stream.writelines(chunks)
        elif mode is not None and not os.access(path, os.W_OK):
            raise InputError(f"{os.fspath(path)}: cannot write: the file is read-only")
        else:
            _swap_in(os.path.realpath(path), chunks, mode)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot write: {error.strerror or error}") from None


def _mode_of(path: str | os.PathLike[str]) -> int | None:
    try:
        return os.stat(path).st_mode
    except FileNotFoundError:
        return None


def _swap_in(target: str, chunks: Iterable[bytes], mode: int | None) -> None:
    draft = os.path.join(os.path.dirname(target), f".xorc-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())  # some file systems report a full disk only now
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)
