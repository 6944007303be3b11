"""From a compiled program to clauses. z3 does the work, so call this only inside `process.isolated`."""

import sys
from collections.abc import Sequence

import z3

from xorc.errors import refuse
from xorc.formula import Formula
from xorc.programs.bitblast import bitblast
from xorc.programs.c import explain
from xorc.programs.c.entry import Entry
from xorc.programs.c.findings import Finding
from xorc.programs.c.machine.core import MAX_STEPS
from xorc.programs.c.machine.unknowns import Unknown
from xorc.programs.c.observation import observation
from xorc.programs.c.options import COptions, Public
from xorc.programs.c.run import Run
from xorc.programs.c.words.slices import join
from xorc.programs.c.words.word import FALSE
from xorc.transforms.project import project

TRACE = "observed-trace"
"""The symbol of what the side channels show. No name in C is spelled like it."""


def translate(
    entry: Entry, outputs: Sequence[str], public: Sequence[tuple[str, Public]], options: COptions, for_leak: bool
) -> tuple[Formula, tuple[Finding, ...], list[str]]:
    """`leak` needs the findings, and `blast` the inputs in its symbol map. The warnings come last.

    The result holds no class of a module that imports z3, since unpickling it would load z3 into the caller.
    """
    sys.setrecursionlimit(10 * MAX_STEPS)  # each call in C is a few in Python
    sys.set_int_max_str_digits(0)  # z3 takes and gives numbers as decimal text
    z3.set_param("rewriter.flat", False)  # flattening a sum repeats each adder inside it
    run = Run(entry, outputs or ([] if options.observe else ["return"]), public, options)
    machine, location = run.machine, entry.function.location
    seen = dict(run.outputs)
    if options.observe:
        seen[TRACE] = join(observation(machine, run.end) or [FALSE])
    warnings = list(explain.garbage_warnings(machine, join(list(seen.values()))))
    secrets = {name: secret.value for name, secret in machine.unknowns.secrets.items()}
    if not (secrets or warnings):
        warnings.append(
            f"{location}: '{entry.function.name}' has no secret: no parameter that is not set, and no call of a "
            "nondet function; a global is not secret"
        )
    inputs = {
        name: (value.whole() if isinstance(value, Unknown) else value).term
        for name, value in ({} if for_leak else secrets).items()
        if not isinstance(value, Unknown) or value.size
    }
    terms = {name: word.term for name, word in seen.items()}
    formula = project(bitblast([machine.prover.assumed.truth], inputs, terms, location.file), None, terms, refuse)
    findings = explain.findings(machine, seen[TRACE]) if for_leak and options.observe else ()
    return formula, findings, warnings
