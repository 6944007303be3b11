"""From the text of a C program to what an attacker sees of it."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from xorc.errors import InputError, TimeLimitError, Warn, require_extra
from xorc.formula import Formula
from xorc.formula.source import Source, name_of, read_blocks
from xorc.process import Channel, Child, deadline_after, isolated, leaving_no_child, wait
from xorc.programs.c.analysis import Analysis
from xorc.programs.c.entry import Entry, find_entry
from xorc.programs.c.request import Request
from xorc.programs.program import Program


def blast_c(sources: Sequence[Source], request: Request, warn: Warn, note: Warn, timeout: float | None) -> Formula:
    if request.known:
        raise InputError("--known is for leak, since one formula cannot hold a count for each known value; use --set")
    deadline = deadline_after(timeout)
    entry = _compiled(sources, request, deadline)
    left = deadline and deadline - time.monotonic()
    program: Program = isolated(lambda tell: Analysis(entry, request, tell).blast(), timeout=left)
    _pass_on(program, Program(), warn, note)
    assert program.cases[0].formula
    return program.cases[0].formula


def leak_c(
    sources: Sequence[Source],
    request: Request,
    warn: Warn,
    note: Warn,
    timeout: float | None,
    patience: Callable[[Program], float | None],
) -> Program:
    """`patience` hears of each step, and gives the seconds that are still worth waiting once it has heard enough.

    Raises TimeLimitError only if time ran out before anything was known.
    """
    deadline = deadline_after(timeout)
    entry = _compiled(sources, request, deadline)

    def work(channel: Channel) -> None:
        channel.send((True, Analysis(entry, request, lambda program: channel.send((False, program))).leak()))

    def listen() -> Program:
        child, until, decided_at, is_last = Child(work), deadline, None, False
        latest: Program | None = None
        while not is_last and wait([child], until):
            is_last, program = child.receive()
            _pass_on(program, latest or Program(), warn, note)
            latest = program
            if (seconds := patience(program)) is not None and decided_at is None:
                decided_at = time.monotonic()
                until = min(decided_at + seconds, until or float("inf"))
        child.close()
        if not latest:
            raise TimeLimitError("the time limit passed")
        return replace(latest, decided_at=decided_at, is_cut_short=not is_last)

    return leaving_no_child(listen)


def _pass_on(program: Program, earlier: Program, warn: Warn, note: Warn) -> None:
    for remarks, said, say in ((program.warnings, earlier.warnings, warn), (program.notes, earlier.notes, note)):
        for remark in remarks:
            if remark not in said:
                say(remark)


def _compiled(sources: Sequence[Source], request: Request, deadline: float | None) -> Entry:
    """The compiler is our own child, not the analysis's, so that stopping us always stops it."""
    require_extra("z3", "c")
    texts = [(name_of(source), b"".join(read_blocks(source))) for source in sources]
    if not any(text.strip() for _, text in texts):
        raise InputError(f"{texts[0][0]}:1: the file is empty")
    return find_entry(texts, request, deadline)
