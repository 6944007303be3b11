"""Build a Formula from variables, gates and clauses, by Tseitin's encoding with structural hashing.

Each gate is defined in both directions, so it adds no models. A gate gets a variable only if the finished formula
uses it. A parser can therefore make a gate of every operator, and a constraint in CNF still gives plain clauses.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

from xorc.errors import InputError
from xorc.formula import Clauses, Formula, Name, Symbol, Weight
from xorc.formula.symbols import map_symbols
from xorc.formula.value import MAX_VARIABLES, NegatedName
from xorc.records import replace

TRUE = 2 * MAX_VARIABLES
"""The conjunction of nothing. Gates are numbered from here on, until the formula is finished."""
FALSE = -TRUE

MAX_NODES = 1 << 22
"""New variables and gates. Each takes some hundred bytes until the formula is finished."""
MAX_LITERALS = 1 << 27

_ITE = 0  # starts the inputs of an if-then-else, and is no literal
_LONGEST_DISTRIBUTED = 8


class FormulaBuilder:
    """The variables 1 to `variables` exist already. `place` says where the reader is, for an error."""

    def __init__(self, place: Callable[[], str], variables: int = 0) -> None:
        self.place, self._variables, self._nodes = place, variables, 0
        self._gates: list[tuple[int, ...]] = [()]
        self._outputs: dict[tuple[int, ...], int] = {(): TRUE}
        self._flat = array("i")
        self._names: list[tuple[int, str]] = []
        self._weights: dict[int, Fraction] = {}
        self.symbols: list[Symbol] = []

    def check_room(self, nodes: int) -> None:
        if self._nodes + nodes > MAX_NODES:
            raise InputError(f"{self.place()}: the encoding is past the limit of {MAX_NODES} variables and gates")

    def variable(self) -> int:
        self.check_room(1)
        self._nodes += 1
        self._variables += 1
        return self._variables

    def name(self, literal: int, text: str) -> None:
        self._names.append((literal, text))

    def weigh(self, literal: int, weight: Fraction) -> None:
        """Multiply the weight of a literal."""
        self._weights[literal] = self._weights[literal] * weight if literal in self._weights else weight

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = set(literals) - {TRUE}
        if FALSE in inputs or any(-each in inputs for each in inputs):
            return FALSE
        return inputs.pop() if len(inputs) == 1 else self._gate(tuple(sorted(inputs)))

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of([-each for each in literals])

    def xor(self, one: int, other: int) -> int:
        return self.ite(one, -other, other)

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 0:
            condition, then, otherwise = -condition, otherwise, then
        if condition == TRUE or then == otherwise:
            return then
        if then < 0:
            return -self.ite(condition, -then, -otherwise)
        if then in (TRUE, condition):
            return self.any_of((condition, otherwise))
        if otherwise in (FALSE, condition):
            return self.all_of((condition, then))
        if otherwise in (TRUE, -condition):
            return self.any_of((-condition, then))
        return self._gate((_ITE, condition, then, otherwise))

    def add(self, clause: Sequence[int]) -> None:
        if TRUE not in clause:
            self._flat.extend([each for each in clause if each != FALSE])
            self._flat.append(0)
            if len(self._flat) > MAX_LITERALS:
                raise InputError(f"{self.place()}: the encoding is past the limit of {MAX_LITERALS} literals")

    def require(self, literal: int) -> None:
        """Assert a literal, with clauses in place of the gates at its top."""
        for clause in self._clauses_of(literal):
            gates = [each for each in clause if abs(each) > TRUE]
            if len(gates) == 1 and len(clause) <= _LONGEST_DISTRIBUTED:
                clause.remove(gates[0])
                for inner in self._clauses_of(gates[0]):
                    self.add(clause + inner)
            else:
                self.add(clause)

    def formula(self, base: Formula | None = None) -> Formula:
        """What was built, added to the `base`. Gates are not counted, unless weights need them to be."""
        used = set(map(abs, {*self._flat, *self._weights, *(literal for literal, _ in self._names)}))
        used.update(*(symbol.variables for symbol in self.symbols))
        for output in reversed(range(TRUE, TRUE + len(self._gates))):
            if output in used:
                used.update(map(abs, self._gates[output - TRUE]))
        outputs = sorted(each for each in used if each >= TRUE)
        variables = self._variables + len(outputs)
        if variables > MAX_VARIABLES:
            raise InputError(f"{self.place()}: {variables} variables is past the limit of {MAX_VARIABLES}")
        numbers = {each: each for each in (0, *used)} | dict(zip(outputs, range(self._variables + 1, variables + 1)))
        numbers |= {-old: -new for old, new in numbers.items()}
        definitions = Clauses.of(clause for output in outputs for clause in self._definition(output))
        base = base or Formula(0)
        formula = replace(
            base,
            variables=variables,
            clauses=base.clauses + (Clauses(self._flat) + definitions).renamed(numbers),
            names=(*base.names, *(_name_of(numbers[literal], text) for literal, text in self._names)),
            symbols=(*base.symbols, *map_symbols(self.symbols, numbers.get)),
        )
        if self._weights:
            weights, one = self._weights, Fraction(1)
            weighted = sorted(set(map(abs, weights)))
            pairs = (Weight(numbers[each], weights.get(each, one), weights.get(-each, one)) for each in weighted)
            return replace(formula, weights=tuple(each for each in pairs if not each.true == 1 == each.false))
        if outputs and base.projection is None:
            return replace(formula, projection=tuple(range(1, self._variables + 1)))
        return formula

    def _gate(self, inputs: tuple[int, ...]) -> int:
        if inputs not in self._outputs:
            self.check_room(1)
            self._nodes += 1
            self._outputs[inputs] = TRUE + len(self._gates)
            self._gates.append(inputs)
        return self._outputs[inputs]

    def _inputs(self, literal: int) -> tuple[int, ...]:
        return self._gates[abs(literal) - TRUE] if abs(literal) > TRUE else ()

    def _conjuncts(self, literals: Sequence[int]) -> Iterator[int]:
        stack, seen = list(reversed(literals)), set()
        while stack:
            if (literal := stack.pop()) not in seen:
                seen.add(literal)
                if literal > TRUE and (inputs := self._inputs(literal))[0] != _ITE:
                    stack += reversed(inputs)
                else:
                    yield literal

    def _clauses_of(self, literal: int) -> Iterator[list[int]]:
        for conjunct in self._conjuncts([literal]):
            clauses = [[conjunct]]
            if (inputs := self._inputs(conjunct)) and inputs[0] == _ITE:
                (_, condition, then, otherwise), sign = inputs, conjunct // abs(conjunct)
                clauses = [[-condition, sign * then], [condition, sign * otherwise]]
            for clause in clauses:
                yield [-each for each in self._conjuncts([-each for each in clause])]

    def _definition(self, output: int) -> list[list[int]]:
        inputs = self._inputs(output)
        if not inputs or inputs[0] != _ITE:
            return [[output, *(-each for each in inputs)], *([-output, each] for each in inputs)]
        _, condition, then, otherwise = inputs
        cases = (-condition, then), (condition, otherwise)
        return [[unless, -sign * value, sign * output] for unless, value in cases for sign in (1, -1)]


def _name_of(literal: int, text: str) -> Name:
    return Name(literal, text) if literal > 0 else NegatedName(-literal, text)
