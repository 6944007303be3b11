"""From the text of a C program to what an attacker sees of it. The analysis runs in a child process."""

import threading
import time
from collections.abc import Callable, Sequence

from xorc.errors import InputError, Warn, require_extra
from xorc.formula import Formula
from xorc.formula.source import Source, name_of, read_blocks
from xorc.process import Channel, Child, deadline_after, isolated, leaving_no_child, wait
from xorc.programs.c.analysis import Analysis
from xorc.programs.c.build import Build
from xorc.programs.c.entry import EntryPoint, find_entry
from xorc.programs.c.options import COptions
from xorc.programs.c.query import LeakQuery
from xorc.programs.program import Position, Program
from xorc.records import replace

_POSITION_SECONDS = 0.2


def read_build(sources: Sequence[Source], options: COptions, deadline: float | None) -> Build:
    """The compiler is our own child, not the analysis's, so that stopping us always stops it."""
    require_extra("z3", "c")
    texts = [(name_of(source), b"".join(read_blocks(source))) for source in sources]
    if not any(text.strip() for _, text in texts):
        raise InputError(f"{texts[0][0]}:1: the file is empty")
    return Build(texts, options, deadline)


def blast_c(sources: Sequence[Source], query: LeakQuery, warn: Warn, note: Warn, timeout: float | None) -> Formula:
    if query.known:
        raise InputError("--known is for leak, since one formula cannot hold a count for each known value; use --set")
    deadline = deadline_after(timeout)
    entry = find_entry(read_build(sources, query.options, deadline), query)
    left = deadline and deadline - time.monotonic()
    program: Program = isolated(lambda tell: Analysis(entry, query, tell).blast(), timeout=left)
    _pass_on(program, Program(), warn, note)
    assert program.cases[0].formula
    return program.cases[0].formula


def leak_c(
    build: Build,
    query: LeakQuery,
    warn: Warn,
    note: Warn,
    deadline: float | None,
    patience: Callable[[Program], float | None],
) -> Program:
    """`patience` gets each report. Once the verdict is in, it returns the seconds that are still worth waiting.

    Raises TimeLimitError only if time runs out while the files are compiled.
    """
    entry = find_entry(build, query)

    def listen() -> Program:
        child = Child(lambda channel: _analyse(entry, query, channel))
        latest, until, decided_at, is_last = Program(has_all_findings=False), deadline, None, False
        while not is_last and (until is None or time.monotonic() < until) and wait([child], until):
            is_last, report = child.receive()
            if isinstance(report, Position):
                report = replace(latest, position=None if latest.cases else report)
            elif not report.cases:
                report = replace(report, position=latest.position)
            _pass_on(report, latest, warn, note)
            latest = report
            if (seconds := patience(latest)) is not None:
                decided_at = decided_at or time.monotonic()
                until = min(time.monotonic() + seconds, until or float("inf"))
        child.close()
        return replace(latest, decided_at=decided_at, is_cut_short=not is_last)

    return leaving_no_child(listen)


def _analyse(entry: EntryPoint, query: LeakQuery, channel: Channel) -> None:
    """A thread reports the position, since the analysis itself may be held up in the solver."""
    sending, is_over = threading.Lock(), threading.Event()

    def send(report: Program | Position) -> None:
        with sending:
            channel.send((False, report))

    def send_positions() -> None:
        while not is_over.wait(_POSITION_SECONDS):
            send(analysis.position)

    analysis, reporter = Analysis(entry, query, send), threading.Thread(target=send_positions)
    send(analysis.position)
    reporter.start()
    try:
        program = analysis.leak()
    finally:
        is_over.set()
        reporter.join()
    channel.send((True, program))


def _pass_on(program: Program, earlier: Program, warn: Warn, note: Warn) -> None:
    for remarks, said, say in ((program.warnings, earlier.warnings, warn), (program.notes, earlier.notes, note)):
        for remark in remarks:
            if remark not in said:
                say(remark)
