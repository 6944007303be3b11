"""Exact counting with tididi-cnf. Its own limits are soft, so this is for a child process only."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from xorc.errors import WorkerError
from xorc.formula import Formula
from xorc.settle.weights import Weights, renamed_weights, total_weight

if TYPE_CHECKING:
    from xorc.jobs.job import Job
    from xorc.settle.split import Split

_CONTAINER_LIMIT = "/sys/fs/cgroup/memory.max"


@cache
def is_installed() -> bool:
    return find_spec("tididi_cnf") is not None


def run(job: Job) -> None:
    """The race starts `count_exactly` when it hears of the split."""
    from xorc.engines.splitting import split_off_core

    split_off_core(job)


def count_exactly(split: Split) -> int:
    assert split.core is not None
    _limit_memory()
    question, factor = _question(split.core.widened(), split.core.weights)
    try:
        import tididi_cnf

        count = tididi_cnf.count(**question).count
    except Exception as error:  # whatever it is, the estimate can go on without it
        raise WorkerError(f"the exact counter gave up: {error}") from None
    assert not isinstance(count, float) and count.denominator == 1
    return split.factor * factor * int(count)


def _question(plain: Formula, weights: Weights) -> tuple[dict[str, Any], int]:
    """Its arguments, and the factor that its answer lacks.

    It miscounts projections with a variable that no clause mentions, and empty weighted ones. It is given neither.
    """
    from xorc.transforms.reduce.draft import renumbering, variables_of

    clauses = [list(dict.fromkeys(clause)) for clause in plain.clauses if len({*clause}) == len({*map(abs, clause)})]
    clauses = clauses or [[plain.variables + 1]]
    names = renumbering(variables_of(clauses))
    shown = [names[variable] for variable in plain.counted if variable in names]
    question: dict[str, Any] = {"formula": [[names[literal] for literal in clause] for clause in clauses], "mode": "mc"}
    if kept := renamed_weights(weights, names):
        literals = {sign * variable: pair[sign > 0] for variable, pair in kept.items() for sign in (1, -1)}
        question |= {"mode": "pwmc", "show": shown, "weights": literals}  # "wmc" answers with a float
    elif len(shown) < len(names) // 2:
        question |= {"mode": "pmc", "show": shown}
    return question, total_weight([variable for variable in plain.counted if variable not in names], weights)


def _limit_memory() -> None:
    """Allow half of the machine's or container's memory, on top of what the parent had mapped."""
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    memory, mapped = page * os.sysconf("SC_PHYS_PAGES"), 0
    with suppress(OSError, ValueError), open(_CONTAINER_LIMIT) as limit:
        memory = min(memory, int(limit.read()))
    with suppress(OSError, ValueError), open("/proc/self/statm") as sizes:
        mapped = page * int(sizes.read().split()[0])
    limits = [each for each in resource.getrlimit(resource.RLIMIT_AS) if each != resource.RLIM_INFINITY]
    allowed = min([mapped + memory // 2, *limits])
    resource.setrlimit(resource.RLIMIT_AS, (allowed, allowed))
