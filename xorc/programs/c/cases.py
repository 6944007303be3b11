"""Split what the attacker sees by the values of what it knows. The figure is that of the worst value."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from math import prod

from xorc.programs.c.bounds import bounds, count_paths, most_outputs
from xorc.programs.c.execution import Execution
from xorc.programs.c.machine.prover import DEEP, Prover, TooHard
from xorc.programs.c.words.cones import Forgotten, substituted, variables_in
from xorc.programs.c.words.logic import both, differs, negate
from xorc.programs.c.words.word import KNOWN, SAMPLES, SECRET, UNINITIALISED, Word, constant
from xorc.programs.program import Case
from xorc.records import NamedTuple

MOST_VALUES = 256
_MOST_EXAMPLES = 4
_MOST_PATHS = 300
_VALUE_CONFLICTS = 10_000

Values = tuple[int, ...]


class ObservedCase(NamedTuple):
    """A case whose count is the number of values of the `seen` words in the `allowed` runs."""

    seen: Sequence[Word]
    allowed: Word
    case: Case


def upper_bound(execution: Execution, seen: Sequence[Word]) -> int:
    """A bound on the outputs for any one known value. It is never above the size of the secret."""
    machine = execution.machine
    try:
        bits = sum(word.width for word in variables_in(seen, SECRET))
    except Forgotten:
        has_uninitialised = any(word.sources & UNINITIALISED for word in seen)
        bits = machine.unknowns.bits[SECRET] + machine.unknowns.bits[UNINITIALISED] * has_uninitialised
    most = most_outputs(seen, bits)
    return min(most, execution.end.paths) if _sees_only_paths(execution) else most


def observed_cases(execution: Execution, seen: Sequence[Word], most_values: int) -> Iterator[ObservedCase]:
    """A case for each value of what is known, or a few examples and one case for all. Raises Forgotten."""
    prover, outputs, most = execution.machine.prover, [*execution.known_outputs.values()], upper_bound(execution, seen)
    is_hard = any(word.depth > DEEP for word in seen)
    if (
        is_hard
        and _sees_only_paths(execution)
        and most <= _MOST_PATHS
        and not (outputs or execution.machine.unknowns.bits[KNOWN])
    ):
        found, is_all = count_paths(prover, execution.machine.trace.sinks)
        yield ObservedCase(seen, prover.assumed, Case(found, found if is_all else most))
        return
    inputs = variables_in([*seen, *outputs, prover.assumed], KNOWN)
    values, is_all = _values(prover, inputs, outputs, most_values)
    if not is_all:
        yield ObservedCase(seen, prover.assumed, Case(0, most, is_all_at_once=True))
    made: set[tuple[int, ...]] = set()
    for numbers in values:
        fixed = [constant(word.width, number) for word, number in zip([*inputs, *outputs], numbers)]
        given = {word.key: number for word, number in zip(inputs, fixed)}
        allowed, *ours = both(prover.assumed, negate(differs(outputs, fixed[len(inputs) :]))), *seen
        allowed, *ours = substituted([allowed, *ours], partial(_instead, given))
        if (key := tuple(word.key for word in [allowed, *ours])) not in made:
            made.add(key)
            least, fewer = bounds(ours, allowed)
            yield ObservedCase(ours, allowed, Case(least, min(most, fewer), is_example=not is_all))


def _instead(given: dict[int, Word], word: Word) -> Word | None:
    return given.get(word.key) if word.sources & KNOWN else word


def _sees_only_paths(execution: Execution) -> bool:
    trace, has_released = execution.machine.trace, execution.machine.prover.has_released  # released runs may stop early
    return (
        trace.sees_branches
        and not (execution.outputs or has_released)
        and all(sink.kind == "branch" for sink in trace.sinks)
    )


def _values(prover: Prover, inputs: list[Word], outputs: Sequence[Word], most: int) -> tuple[list[Values], bool]:
    """Values of the inputs and the outputs, and whether they are all. If not, they are a few examples."""
    words = [*inputs, *outputs]
    found = list({tuple(word.samples[at] for word in words): 0 for at in range(SAMPLES) if prover.assumed.samples[at]})
    if prod(word.span.size for word in inputs) > most:
        return found[:_MOST_EXAMPLES], False
    if not outputs:
        return list(product(*(range(word.span.low, word.span.high + 1) for word in inputs))), True
    with suppress(TooHard):
        while len(found) <= most:
            is_new = [differs(words, map(constant, (word.width for word in words), numbers)) for numbers in found]
            if not (run := prover.find(*is_new, conflicts=_VALUE_CONFLICTS)):
                return found, True
            found.append(tuple(map(run.value, words)))
    return found[:_MOST_EXAMPLES], False
