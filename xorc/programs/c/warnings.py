"""Warn of what may make a figure mislead: uninitialised memory, a key in a global, or an assumption."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from xorc.programs.c.build import LIBC
from xorc.programs.c.execution import Execution
from xorc.programs.c.machine.core import Machine, TooLarge
from xorc.programs.c.machine.objects import Object
from xorc.programs.c.machine.prover import TooHard
from xorc.programs.c.machine.unknowns import SymbolicBytes
from xorc.programs.c.query import LeakQuery
from xorc.programs.c.words.cones import own_sources
from xorc.programs.c.words.logic import differs
from xorc.programs.c.words.self_composition import SecondRun
from xorc.programs.c.words.word import KNOWN, SECRET, Word
from xorc.records import replace

_UNINITIALISED_CONFLICTS = 20_000
_SECRET_NAME = re.compile(r"key|secret|priv|seed|pass|token|(?<![a-z])(pin|sk)(?![a-z])", re.IGNORECASE)
_SPARE_STEPS = 100_000


def uninitialised_warnings(machine: Machine, seen: Sequence[Word]) -> Iterator[str]:
    """For each variable whose uninitialised bytes alone can change what is seen."""

    def declaration(unknown: SymbolicBytes) -> tuple[str, int, str]:
        return unknown.location.file, unknown.location.line, unknown.name

    mentioned = sorted(machine.unknowns.uninitialised_in(seen), key=declaration)
    for (file, line, name), unknowns in groupby(mentioned, declaration):
        second_run = SecondRun({byte.key for unknown in unknowns for byte in unknown.read.values()})
        is_allowed, *others = second_run.given_releases([machine.prover.assumed, *seen])
        with suppress(TooHard):
            if not machine.prover.find(is_allowed, differs(seen, others), conflicts=_UNINITIALISED_CONFLICTS):
                continue
        what = name if " " in name else f"'{name}'"
        yield f"{file}:{line}: uninitialised bytes or padding of {what} can reach an output, and count as secret"


def global_warnings(execution: Execution) -> Iterator[str]:
    """For each global whose first value is read, if a real call is likely to find another value there."""
    for name, target in execution.machine.globals.objects.items():
        named = execution.setup.named.get(target, set())
        reads = (
            {at: where for at, where in target.first_reads.reads.items() if at not in named}
            if target.first_reads
            else {}
        )
        if not reads or (symbol := execution.machine.program.variables[name]).module.file == LIBC:
            continue
        cells = [target.on_entry(at)[0] for at in reads]
        is_pointer = any(isinstance(word, Word) and word.targets for word in cells)
        # Other files may set an external. With a database, those that no call needs are not even read.
        is_settable = not symbol.is_static and (is_pointer or execution.machine.options.compile_commands)
        if named or is_settable or _SECRET_NAME.search(symbol.name) or _is_filled_later(execution, target, reads):
            advice = "name it with --secret if it is, and else with --set or --known"
            if is_pointer:
                advice = "give a pointer its target with --set PATH=&NAME, or a secret buffer with --size PATH=BYTES"
            yield (
                f"{next(iter(reads.values()))}: the global '{symbol.name}' is taken to hold its first value, "
                f"which is not secret; {advice}"
            )


def _is_filled_later(execution: Execution, target: Object, read: Iterable[int]) -> bool:
    """Whether it starts as zero, may be set by a function that this run does not call, or is left holding a secret."""
    if all(isinstance(word, Word) and not (word.value or word.targets) for word, _ in target.initial.values()):
        return True
    if not execution.machine.program.writers(target.name) <= execution.calls.running.keys():
        return True
    left = (execution.end.memory.read(target, at, 1) for at in read)
    return any(word.sources & SECRET for byte in left for word in (byte, *byte.targets.values()))


def assumption_warnings(execution: Execution, query: LeakQuery) -> Iterator[str]:
    """For each public input that an assumption ties to the secret.

    A value from --set is folded away, so the program is run again with those inputs left symbolic.
    """
    machine, entry = execution.machine, execution.entry
    if not (machine.prover.assumed.sources & SECRET and (query.public or query.known)):
        return
    steps = 4 * machine.steps + _SPARE_STEPS
    mode = replace(machine.mode, channels=(), may_forget=True, ignores_faults=True, most_steps=steps)
    freed = Execution(entry, query, mode, {}, frees_public=True)
    with suppress(TooLarge):
        freed.run()
    assumptions, tied = freed.machine.prover.assumptions, 0
    for assumption in assumptions:
        tied |= own_sources(assumption) if assumption.sources & SECRET and assumption.sources & KNOWN else 0
    is_sure = freed.has_returned or len(assumptions) >= len(machine.prover.assumptions)
    for name, (value, _, is_secret, *_) in freed.machine.unknowns.inputs.items():
        words = [value] if isinstance(value, Word) else value.read.values()
        if not is_secret and (not is_sure or any(word.sources & tied for word in words)):
            yield (
                f"{entry.location}: an assumption {'ties' if is_sure else 'may tie'} '{name}' to the secret; the "
                "figure omits what its value tells, so it may be too low: leave it secret, and make it an output"
            )
