"""Results go to standard output or `-o`, and all else to standard error."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress

from xorc.cli.live import LiveLine
from xorc.cli.stopping import Exit
from xorc.errors import InputError, Warn, refuse
from xorc.formula import Formula


def say(text: str) -> None:
    with _writing():
        sys.stdout.buffer.write(f"{text}\n".encode(errors="surrogateescape"))
        sys.stdout.buffer.flush()


def say_json(value: object) -> None:
    import json

    say(json.dumps(value, allow_nan=False))


def say_table(rows: Sequence[Sequence[object]], title: str = "") -> None:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    say("\n".join([title] * bool(title) + [table_line(row, widths) for row in cells]))


def table_line(cells: Iterable[str], widths: Iterable[int]) -> str:
    return "  ".join(cell.ljust(width) for cell, width in zip(cells, widths)).rstrip()


def emit(formula: Formula, path: str | None) -> None:
    from xorc.formula.writer import dimacs_chunks

    if path is None or path == "-":
        with _writing():
            sys.stdout.buffer.writelines(dimacs_chunks(formula))
    else:
        emit_file(path, dimacs_chunks(formula))


def emit_file(path: str, chunks: Iterable[bytes]) -> None:
    from xorc.formula.sink import replace_file

    try:
        replace_file(path, chunks)
    except BrokenPipeError:
        raise SystemExit(Exit.CLOSED_PIPE) from None


def flush() -> None:
    if sys.stdout is not None:
        with suppress(SystemExit), _writing():
            sys.stdout.flush()


def note(text: str) -> None:
    with suppress(OSError, AttributeError):  # with standard error gone, there is nobody to tell
        sys.stderr.write(f"{LiveLine.eraser}{text}\n")
        sys.stderr.flush()


def say_notes(formula: Formula) -> Formula:
    """Print what a front end had to remark, which --strict lets pass."""
    for text in formula.warnings:
        note(f"xorc: note: {text}")
    return formula


def show_turns() -> None:
    """Print what the library logs of its portfolio."""
    import logging

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            note(f"c o {record.getMessage()}")

    logger = logging.getLogger("xorc")
    logger.handlers, logger.propagate = [Notes()], False
    logger.setLevel(logging.DEBUG)


def warner(strict: bool) -> Warn:
    return refuse if strict else lambda message: note(f"xorc: warning: {message}")


def located(message: str) -> str:
    """Editors look for `file:line:` at the start. Other messages say whose they are."""
    return message if re.match(r".+?:[0-9]+: ", message) else f"xorc: {message}"


@contextmanager
def _writing() -> Iterator[None]:
    if sys.stdout is None:
        raise InputError("standard output is closed")
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        raise SystemExit(Exit.CLOSED_PIPE) from None
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror}") from None
