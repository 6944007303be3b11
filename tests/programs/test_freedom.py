"""On random programs, --set takes every public input and nothing that depends on the secret."""

from itertools import product
from random import Random

import pytest
from programs.examples import words
from programs.smt.scripts import BOOL, Script

from xorc import Formula, InputError
from xorc.errors import refuse
from xorc.formula import Symbol
from xorc.programs.bind import bind
from xorc.programs.smt.blast import blast
from xorc.programs.smt.request import Request

SEEDS = range(60)


def random_term(seed, names, sort):
    """Its text, with that of the functions that it calls, and its value."""
    script = Script(seed)
    script.array, script.lines, script.sorts = None, [], dict.fromkeys(names, 3)
    text, value = script.term(sort, 3)
    return text, "".join(script.lines), value


@pytest.mark.parametrize("form", ["(= t {})", "(= {} t)", "(= #b000 (bvxor t {}))"])
def test_smtlib(form):
    for seed in SEEDS:
        term, functions, value = random_term(seed, ["secret", "guess"], 3)
        condition, more_functions, holds = random_term(seed, ["guess"], BOOL)
        if more_functions or not (guesses := [guess for guess in range(8) if holds({"guess": guess})]):
            condition, guesses = "true", range(8)
        script = f"{words(3, 'secret guess t')}{functions}(assert {form.format(term)})(assert {condition})"
        program = blast(script + "(define-fun out () (_ BitVec 3) (bvadd t secret))", "random", Request(), refuse)
        seen = {value({"secret": secret, "guess": guess}) for secret in range(8) for guess in guesses}
        if len(seen) > 1:
            with pytest.raises(InputError, match="cannot set 't'"):
                bind(program, [("t", min(seen))], ["out"], refuse)
        if "bvxor" not in form and term != "guess":
            assert bind(program, [("guess", guesses[-1])], ["out"], refuse).passes[-1].startswith("set guess")


def random_circuit(random):
    """As CBMC numbers one: inputs 1 to 6, then gates. Returns its clauses, and each variable's truth table."""
    tables, clauses = {at + 1: [row[at] for row in product((0, 1), repeat=6)] for at in range(6)}, []
    for gate in range(7, 19):
        a, b = random.sample(range(1, gate), 2)
        outcome = random.choice([(0, 0, 0, 1), (0, 1, 1, 0), (0, 1, 1, 1), (0, 1, 0, 0)])
        tables[gate] = [outcome[2 * x + y] for x, y in zip(tables[a], tables[b])]
        for x, y in product((0, 1), repeat=2):
            clauses.append([-a if x else a, -b if y else b, gate if outcome[2 * x + y] else -gate])
    return clauses, tables


@pytest.mark.parametrize("secret, guess", [((1, 2, 3), (4, 5, 6)), ((4, 5, 6), (1, 2, 3))])
def test_cbmc(secret, guess):
    for seed in SEEDS:
        random = Random(seed)
        clauses, tables = random_circuit(random)
        passed = tuple(random.sample([*secret, *range(7, 19)], random.randint(1, 3)))
        named = {"f::secret#1": secret, "f::guess#1": guess, "g::p#1": passed, "f::out#2": (16, 17, 18, 1)}
        program = Formula(18, Formula.of(clauses).clauses, symbols=tuple(Symbol(*each) for each in named.items()))
        assert len(bind(program, [("guess", 5)], ["out"], refuse).clauses) == len(clauses) + 3
        if passed != secret and any(len(set(tables[variable])) > 1 for variable in passed):
            with pytest.raises(InputError, match="cannot set 'p'"):
                bind(program, [("p", sum(tables[bit][0] << at for at, bit in enumerate(passed)))], ["out"], refuse)
