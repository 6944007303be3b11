"""What `--known` means for a buffer or a global, and what a known output excuses."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from math import prod

from xorc.programs.c.entry import listing
from xorc.programs.c.execution import Execution
from xorc.programs.c.machine.objects import FirstReads
from xorc.programs.c.machine.prover import TooHard
from xorc.programs.c.machine.unknowns import SAMPLE_GROUPS
from xorc.programs.c.words.cones import Forgotten
from xorc.programs.c.words.logic import differs
from xorc.programs.c.words.self_composition import SecondRun
from xorc.programs.c.words.word import Word

_VALUE_CONFLICTS = 10_000


class AllRead(Exception):
    """Every known buffer and global has had its first value read, so the rest of the run does not matter."""


class KnownRoles:
    """A known buffer or global is an output if some run writes it and none reads its first value. Else it is an input.

    It has to see every execution of the source: a role that changed with a length or with -O would excuse leaks.
    """

    def __init__(self) -> None:
        self._names: dict[str, None] = {}
        self._reads: dict[str, str] = {}
        self._written: set[str] = set()

    def watch(self, execution: Execution) -> None:
        """Makes the execution raise AllRead as soon as all roles are clear."""
        for place in execution.setup.known:
            place.holder.first_reads = place.holder.first_reads or FirstReads()
        self._names |= dict.fromkeys(place.name for place in execution.setup.known)
        execution.machine.on_checkpoint = lambda: self._note_reads(execution)
        self._note_reads(execution)

    def add(self, execution: Execution) -> None:
        """Takes note of an execution that has ended."""
        self._written |= {place.name for place in execution.setup.known if execution.is_written(place)}
        self._note_reads(execution)

    @property
    def outputs(self) -> frozenset[str]:
        return frozenset(self._written - self._reads.keys())

    def notes(self) -> Iterator[str]:
        for name in self._names:
            if name in self._reads:
                yield f"{self._reads[name]}: '{name}' is read here, so --known means its value on entry"
            elif name in self._written:
                yield f"no run reads the first value of '{name}', so --known means its value at the end"
            else:
                yield f"no run reads or writes '{name}', so --known means its value on entry"

    def _note_reads(self, execution: Execution) -> None:
        for place in execution.setup.known:
            reads = place.holder.first_reads.reads if place.holder.first_reads and place.name not in self._reads else {}
            if where := next((where for at, where in reads.items() if at in place.bytes), None):
                self._reads[place.name] = str(where)
        if self._reads.keys() >= self._names.keys():
            raise AllRead


def has_two_values_at_most(execution: Execution) -> bool:
    """Whether it is proved that the known outputs take at most two values for each value of the known inputs."""
    prover, outputs = execution.machine.prover, list(execution.known_outputs.values())
    if prod(word.span.size for word in outputs) <= 2:
        return True
    samples = [at for at in prover.real_samples if prover.assumed.samples[at] and not SAMPLE_GROUPS[at]]
    if len({tuple(word.samples[at] for word in outputs) for at in samples}) > 2:
        return False
    ours = [prover.assumed, *outputs]
    try:
        runs: list[Sequence[Word]] = [ours, SecondRun().of(ours), SecondRun().of(ours)]
        distinct = [differs(first[1:], second[1:]) for first, second in combinations(runs, 2)]
        return not prover.find(*(run[0] for run in runs), *distinct, conflicts=_VALUE_CONFLICTS)
    except (TooHard, Forgotten):
        return False


def excuse_remark(names: Iterable[str], places: Sequence[str], is_narrow: bool) -> str:
    """`places` are the lines that would be findings if these outputs were not known."""
    flags = " and ".join(f"--known {name}" for name in names)
    remark = f"{places[0]}: only {flags} excuses what depends on the secret here"
    remark += f", and at {listing(places[1:])}" * (len(places) > 1)
    if is_narrow:
        return f"{remark}; it takes at most two values"
    return f"{remark}; it may take many values, and one that fixes the secret, as a public key does, excuses every leak"
