"""The entry point: load one command, run it, and turn every way it can end into an exit code."""

import gc
import os
import sys

from xorc.cli.stopping import Exit, Stopped, cancel_alarm, catch_signals
from xorc.errors import InputError, XorcError, require_fork


def main() -> None:
    catch_signals()
    gc.set_threshold(50_000)  # start-up makes many objects and no garbage
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads slow numpy's import, and go unused
    try:
        code = run(sys.argv[1:])
    except Stopped as stopped:
        cancel_alarm()
        code = _complain(f"xorc: stopped: {stopped.reason}", stopped.code)
    os._exit(code)  # all is flushed, and tearing down a large formula takes long


def run(arguments: list[str]) -> int:
    from xorc.cli.output import flush, located

    try:
        try:
            return _dispatch(arguments)
        except SystemExit as end:
            flush()
            return end.code if isinstance(end.code, int) else Exit.DONE
    except XorcError as error:
        return _complain(located(str(error)), Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAULT)
    except MemoryError:
        return _complain("xorc: out of memory", Exit.FAULT)
    except Exception as error:
        if os.environ.get("XORC_DEBUG"):
            raise
        cause = str(error).strip().rpartition("\n")[2]
        return _complain(
            f"xorc: internal fault: {type(error).__name__}: {cause} (XORC_DEBUG=1 shows where)", Exit.FAULT
        )


def _dispatch(arguments: list[str]) -> int:
    from xorc.cli import quick
    from xorc.cli.output import note

    require_fork()
    call = quick.parse(arguments)
    if call is None:
        from xorc.cli import app

        call = app.parse(arguments)
    for warning in quick.dropped_repeats(call.command, arguments[1:]):
        note(f"xorc: warning: {warning}")
    return call.run()


def _complain(message: str, code: int) -> int:
    from xorc.cli.output import note

    note(message)
    return code
