"""Read gates off the clauses. A gate's output is a function of its inputs, so it need not be counted."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from xorc.records import NamedTuple
from xorc.transforms.reduce.draft import Draft

IN_ORDER_SHARE = 0.9
"""A formula is numbered in order if this share of its ANDs and ORs come after their inputs."""


class Gate(NamedTuple):
    """The literal `output` is true if no literal of `inputs` is.

    If it `is_choice`, the inputs are a condition and two values instead. It is the first if the condition is false.
    """

    output: int
    inputs: Sequence[int]
    is_choice: bool = False


def uncount_gates(draft: Draft) -> None:
    """A pinned variable stays counted, since resolution could not remove it anyway."""
    gates = [gate for gate in gates_of(draft.clauses) if abs(gate.output) not in draft.pinned]
    outputs = {abs(gate.output) for gate in gates}
    inputs = sorted(sorted(draft.counted), key=outputs.__contains__)
    determined = {abs(gate.output) for gate in circuit_of(gates, [(), *zip(inputs)])}
    draft.counted -= determined
    draft.determined |= determined
    ands = (gate for gate in gates if len(gate.inputs) > 1 and not gate.is_choice)
    forward = [abs(gate.output) > max(map(abs, gate.inputs)) for gate in ands]
    draft.is_in_order = sum(forward) > IN_ORDER_SHARE * len(forward)


def gates_of(clauses: Sequence[Sequence[int]]) -> Iterator[Gate]:
    """Constants, copies, ANDs, ORs, XORs of two and if-then-elses. They may share outputs, and form cycles."""
    excluded: dict[int, set[int]] = defaultdict(set)
    for clause in clauses:
        if len(clause) == 2:
            first, second = clause
            excluded[-first].add(-second)
            excluded[-second].add(-first)
    nothing: set[int] = set()
    for clause in clauses:
        for output in clause:
            excludes = excluded.get(output, nothing)
            if len(excludes) + 1 >= len(clause) and len(excludes.intersection(clause)) + 1 == len(clause):
                inputs = [literal for literal in clause if literal != output]
                if excludes.issuperset(inputs):
                    yield Gate(output, inputs)
    yield from _choices({tuple(sorted(clause, key=abs)) for clause in clauses if len(clause) == 3})


def _choices(triples: set[tuple[int, ...]]) -> Iterator[Gate]:
    """The clauses (c, a, b) and (c, −a, −b) say that a is −b unless c holds."""
    copies: dict[tuple[int, int], int] = {}
    for x, y, z in triples:
        if y > 0 and (x, -y, -z) in triples:
            copies[x, y], copies[x, abs(z)] = -z, -y if z > 0 else y
        if x > 0 and (-x, y, -z) in triples:
            copies[y, x], copies[y, abs(z)] = -z, -x if z > 0 else x
        if x > 0 and (-x, -y, z) in triples:
            copies[z, x], copies[z, abs(y)] = -y, -x if y > 0 else x
    for (condition, output), value in copies.items():
        if condition > 0 and (other := copies.get((-condition, output))):
            yield Gate(output, (condition, value, other), is_choice=True)


def circuit_of(gates: Sequence[Gate], offered: Iterable[Iterable[int]]) -> Iterator[Gate]:
    """At most one gate for each output, each after those of its inputs.

    Whenever no further gate can be computed, the next variables that are `offered` become inputs.
    """
    readers, unknown = defaultdict(list), [len(gate.inputs) for gate in gates]
    for at, gate in enumerate(gates):
        for literal in gate.inputs:
            readers[abs(literal)].append(at)
    known: set[int] = set()
    ready = [at for at, missing in enumerate(unknown) if not missing]

    def learn(variable: int) -> None:
        known.add(variable)
        for at in readers.get(variable, ()):
            unknown[at] -= 1
            if not unknown[at]:
                ready.append(at)

    for inputs in offered:
        for variable in inputs:
            if variable not in known:
                learn(variable)
        while ready:
            gate = gates[ready.pop()]
            if abs(gate.output) not in known:
                learn(abs(gate.output))
                yield gate
