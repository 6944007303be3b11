"""All that the attacker does not know: parameters, results of nondet calls, and uninitialised memory."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import z3

from xorc.programs.bitblast import Term
from xorc.programs.c.findings import Inputs
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.options import Public
from xorc.programs.c.words.slices import join
from xorc.programs.c.words.word import TRUE, Word, fresh

Model = Any
"""One run, as z3 gives it."""


def value_in(model: Model, word: Word) -> int:
    if word.value is not None:
        return word.value
    if word.width == 1:
        return int(z3.is_true(model.eval(word.truth, model_completion=True)))
    return int(model.eval(word.term, model_completion=True).as_long())


class Unknown:
    """Bytes of any value. Each becomes a variable when it is first read."""

    def __init__(self, name: str, size: int, location: Location, variable: Callable[[int], Word]) -> None:
        self.name, self.size, self.location, self._variable = name, size, location, variable
        self.read: dict[int, Word] = {}

    def byte(self, at: int) -> Word:
        if at not in self.read:
            self.read[at] = self._variable(8)
        return self.read[at]

    def whole(self) -> Word:
        return join([self.byte(at) for at in range(self.size)])

    def bytes_in(self, model: Model) -> bytes:
        return bytes(value_in(model, self.read[at]) if at in self.read else 0 for at in range(self.size))


class Secret(NamedTuple):
    """It is an input of the runs in which `when` holds."""

    value: Word | Unknown
    is_signed: bool = False
    when: Word = TRUE


class Unknowns:
    def __init__(self) -> None:
        self.secrets: dict[str, Secret] = {}
        self.uninitialised: list[Unknown] = []
        self.variables: list[Word] = []
        self._calls: Counter[str] = Counter()

    def variable(self, width: int) -> Word:
        self.variables.append(fresh(width))
        return self.variables[-1]

    def buffer(self, name: str, size: int, location: Location) -> Unknown:
        return Unknown(name, size, location, self.variable)

    def garbage(self, name: str, size: int, location: Location) -> Unknown:
        self.uninitialised.append(self.buffer(name, size, location))
        return self.uninitialised[-1]

    def add_result(self, function: str, secret: Secret) -> None:
        self._calls[function] += 1
        self.secrets[f"{function}.{self._calls[function]}"] = secret

    def garbage_in(self, term: Term) -> list[Unknown]:
        """The uninitialised memory that the term mentions."""

        def among(unknowns: list[Unknown]) -> list[Unknown]:
            if not unknowns or z3.substitute(term, *renaming(unknowns)).eq(term):
                return []
            half = len(unknowns) // 2
            return among(unknowns[:half]) + among(unknowns[half:]) if half else unknowns

        return among([unknown for unknown in self.uninitialised if unknown.read])

    def inputs(self, model: Model, garbage: Sequence[Unknown]) -> Inputs:
        """The inputs of a run. Calls are numbered as this run makes them, and buffers that none reads are left out."""
        inputs: dict[str, Public] = {}
        seen: Counter[str] = Counter()
        for name, (value, is_signed, when) in self.secrets.items():
            if value_in(model, when) and (isinstance(value, Word) or value.read or len(self.secrets) == 1):
                function, is_call, _ = name.partition(".")
                seen[function] += 1
                inputs[f"{function}.{seen[function]}" if is_call else name] = _shown(model, value, is_signed)
        for unknown in garbage:
            seen[name := f"uninitialised({unknown.name})"] += 1
            inputs[f"{name}.{seen[name]}" if seen[name] > 1 else name] = unknown.bytes_in(model)
        return inputs


def renaming(unknowns: Sequence[Unknown]) -> list[tuple[Term, Term]]:
    """Pairs each of their variables with a new one."""
    return [(byte.term, fresh(8).term) for unknown in unknowns for byte in unknown.read.values()]


def _shown(model: Model, value: Word | Unknown, is_signed: bool) -> Public:
    if isinstance(value, Unknown):
        return value.bytes_in(model)
    number = value_in(model, value)
    return number - (number >> value.width - 1 << value.width) if is_signed else number
