"""Compile SMT-LIB bit-vector formulas to clauses, through z3."""

import re
from dataclasses import replace
from typing import Any

from xorc.errors import InputError, refuse, require_extra
from xorc.formula import Formula, Symbol
from xorc.formula.names import escape_name
from xorc.formula.reader import parse_dimacs
from xorc.programs.smtlib import Name, parse_script

# Each keeps every model. Tactics that drop unconstrained terms or solve for variables would lose outputs.
_TACTICS = ("simplify", "bit-blast", "tseitin-cnf")
_ONLY = "only bit-vectors and Booleans can be blasted, without quantifiers or uninterpreted functions"


def blast(text: str, file: str) -> Formula:
    """Counts the inputs. The symbol map has each input as assignment #1, and each definition as #2."""
    require_extra("z3", "smt")
    import z3

    script = parse_script(text, file)
    context = z3.Context()
    # z3 expands definitions as it parses, so an assertion about each name is the way to get its term.
    mentions = "".join(f"\n(assert (= {name.spelling} {name.spelling}))" for name in script.names)
    try:
        parsed = list(z3.parse_smt2_string(script.text + mentions, ctx=context))
    except z3.Z3Exception as error:
        raise InputError(_parse_error(error, file)) from None
    split = len(parsed) - len(script.names)
    terms = {name: mention.arg(0) for name, mention in zip(script.names, parsed[split:], strict=True)}
    goal = z3.Goal(ctx=context)
    goal.add(*parsed[:split])
    handles = {name: _name_bits(goal, name, term, file) for name, term in terms.items()}
    formula, numbers = _clauses(goal, file)
    variables, symbols = formula.variables, []
    for name, bits in handles.items():
        for bit in bits:
            if bit not in numbers:  # no clause needs it, so it is free
                numbers[bit] = variables = variables + 1
        symbols.append(Symbol(_symbol_name(name), tuple(numbers[bit] for bit in bits)))
    inputs = sorted(numbers[bit] for name, bits in handles.items() if name.is_input for bit in bits)
    return replace(formula, variables=variables, projection=tuple(inputs), symbols=tuple(symbols)).recorded("blast")


def _symbol_name(name: Name) -> str:
    return f"{escape_name(name.text)}#{1 if name.is_input else 2}"


def _name_bits(goal: Any, name: Name, term: Any, file: str) -> list[str]:
    """Tie a fresh Boolean to each bit of the term, and return their names."""
    import z3

    if z3.is_bool(term):
        bits = [term]
    elif z3.is_bv(term):
        one = z3.BitVecVal(1, 1, term.ctx)
        bits = [z3.Extract(at, at, term) == one for at in range(term.size())]
    else:
        raise InputError(f"{file}: '{name.text}' has the sort {term.sort().sexpr()}; {_ONLY}")
    handles = [z3.FreshBool("xorc", term.ctx) for _ in bits]
    goal.add(*(handle == bit for handle, bit in zip(handles, bits)))
    return [handle.decl().name() for handle in handles]


def _clauses(goal: Any, file: str) -> tuple[Formula, dict[str, int]]:
    import z3

    try:
        (plain,) = z3.Then(*_TACTICS, ctx=goal.ctx)(goal)
    except z3.Z3Exception as error:
        raise InputError(f"{file}: z3 cannot blast it ({_message(error)}); {_ONLY}") from None
    # DIMACS output would turn any atom left over into a free variable, and give a wrong count.
    if not z3.Probe("is-propositional", goal.ctx)(plain):
        raise InputError(f"{file}: it uses another theory, a quantifier or a function; {_ONLY}")
    dimacs = plain.dimacs(include_names=True)
    numbers = {name: int(number) for number, name in re.findall(r"(?m)^c ([0-9]+) (\S+)$", dimacs)}
    clauses = re.sub(r"(?m)^c.*$", "", dimacs) + "\n"
    return parse_dimacs([clauses.encode()], file, refuse), numbers


def _message(error: Any) -> str:
    return str(error.value.decode(errors="replace") if isinstance(error.value, bytes) else error.value).strip()


def _parse_error(error: Any, file: str) -> str:
    if match := re.search(r'line ([0-9]+) column [0-9]+: ([^\n]*?)(?:"\))?$', _message(error), re.MULTILINE):
        return f"{file}:{match[1]}: {match[2]}"
    return f"{file}: {_message(error)}"
