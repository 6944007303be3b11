"""From z3's terms over bit-vectors and Booleans to clauses. Every front end ends here.

z3 takes over SIGINT while it works, so call this only inside `process.isolated`.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xorc.errors import InputError
from xorc.formula import Clauses, Formula, Symbol
from xorc.formula.names import escape_name
from xorc.records import replace

Term = Any
"""An expression of z3, which has no type hints."""

ONLY = "only bit-vectors, Booleans and arrays of them can be blasted, without quantifiers or uninterpreted functions"


def bitblast(assertions: Iterable[Term], inputs: Mapping[str, Term], outputs: Mapping[str, Term], file: str) -> Formula:
    """Counts the inputs. The symbol map has each input as assignment #1, and each output as #2."""
    names = [f"{escape_name(name)}#1" for name in inputs] + [f"{escape_name(name)}#2" for name in outputs]
    formula, bits = encode(assertions, [*inputs.values(), *outputs.values()], file)
    counted = tuple(sorted(bit for word in bits[: len(inputs)] for bit in word))
    return replace(formula, projection=counted, symbols=tuple(map(Symbol, names, bits))).recorded("blast")


def encode(assertions: Iterable[Term], terms: Sequence[Term], file: str) -> tuple[Formula, list[tuple[int, ...]]]:
    """The assertions as clauses, and for each term a variable of its own for each bit, from the lowest."""
    import z3

    assertions = list(assertions)
    context = next((term.ctx for term in (*assertions, *terms)), None) or z3.Context()
    goal = z3.Goal(ctx=context)
    goal.add(*assertions)
    handles = [_tie_bits(goal, term) for term in terms]
    formula, numbers = _numbered(_clausal(goal, file), [handle for word in handles for handle in word])
    rest = iter(numbers)
    return formula, [tuple(next(rest) for _ in word) for word in handles]


def fresh(sort: Term) -> Term:
    """A new constant. z3 would take it for a user's of the same name, but no language allows a bar in one."""
    import z3

    return z3.FreshConst(sort, "|")


def message_of(error: Any) -> str:
    """The text of a Z3Exception."""
    return str(error.value.decode(errors="replace") if isinstance(error.value, bytes) else error.value).strip()


def _tie_bits(goal: Any, term: Term) -> list[Term]:
    import z3

    if z3.is_bool(term):
        bits = [term]
    else:
        one = z3.BitVecVal(1, 1, term.ctx)
        bits = [z3.Extract(at, at, term) == one for at in range(term.size())]
    handles = [fresh(z3.BoolSort(term.ctx)) for _ in bits]
    goal.add(*(handle == bit for handle, bit in zip(handles, bits)))
    return handles


def _clausal(goal: Any, file: str) -> Any:
    import z3

    # Each keeps every model. Tactics that drop unconstrained terms or solve for variables would lose outputs.
    simplify = z3.With("simplify", blast_distinct=True, ctx=goal.ctx)
    try:
        (clausal,) = z3.Then(simplify, "bit-blast", "tseitin-cnf", ctx=goal.ctx)(goal)
    except z3.Z3Exception as error:
        if "memory" in message_of(error):
            raise MemoryError from None
        raise InputError(f"{file}: z3 cannot blast it ({message_of(error)}); {ONLY}") from None
    # DIMACS output would turn any atom left over into a free variable, and give a wrong count.
    if not z3.Probe("is-propositional", goal.ctx)(clausal):
        raise InputError(f"{file}: it uses another theory, a quantifier or a function; {ONLY}")
    return clausal


def _numbered(clausal: Any, handles: Sequence[Term]) -> tuple[Formula, Sequence[int]]:
    """The clauses, and the variable of each handle.

    z3 numbers the atoms as it prints them, and takes `true` and `false` for atoms where they are negated.
    One last clause that lists those of interest tells their numbers, whatever names the user chose.
    """
    import z3

    if clausal.inconsistent():
        return Formula(len(handles), Clauses.of([[]])), range(1, len(handles) + 1)
    clausal.add(z3.Or(z3.Not(True, clausal.ctx), z3.Not(False, clausal.ctx), *handles))
    header, _, body = clausal.dimacs(include_names=False).partition("\n")
    lines = body.rstrip().split("\n")
    not_true, not_false, *numbers, _ = map(int, lines.pop().split())
    flat = array("i", (literal for line in lines for literal in map(int, line.split())))
    flat.extend((-not_true, 0, not_false, 0))
    return Formula(int(header.split()[2]), Clauses(flat)), numbers
