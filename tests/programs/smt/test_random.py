"""Random scripts against brute force. With HYPOTHESIS_PROFILE=long there are 5,000."""

import pytest
from hypothesis import settings
from programs.smt.scripts import Array, Script
from pysat.solvers import Minisat22

from xorc.errors import refuse
from xorc.formula.names import find_output
from xorc.programs.smt.blast import blast
from xorc.programs.smt.request import Request

BATCH = 50


def parts_of(script):
    """Each word and each cell that the script can reach, as a name for --output and the way to its value."""
    for name, sort in script.sorts.items():
        if isinstance(sort, Array):
            for at in range(1 << sort.reach):
                yield f"{name}[[{at}]]", lambda env, name=name, at=at: env[name][at]
        else:
            yield name, lambda env, name=name: env[name]


def values_of(formula, words):
    """Every tuple of values that the words take in some model."""
    if formula.clauses.has_empty:
        return set()
    found = set()
    with Minisat22(bootstrap_with=[*formula.clauses, *([bit, -bit] for word in words for bit in word)]) as solver:
        while solver.solve():
            model = solver.get_model()
            found.add(tuple(sum((model[bit - 1] > 0) << at for at, bit in enumerate(word)) for word in words))
            solver.add_clause([-model[bit - 1] for word in words for bit in word])
    return found


def check(seed):
    script = Script(seed)
    runs, parts = list(script.runs()), dict(parts_of(script))
    # Naming the inputs too ties each output to its input. Leaving them out tests what is projected away.
    names = [name for name in parts if seed % 3 or name.startswith("out")]
    formula = blast(script.text, "random", Request(names, lean=seed % 2 == 0), refuse)
    words = [symbol.bits for name in names for symbol in find_output(formula.symbols, name)]
    assert values_of(formula, words) == {tuple(parts[name](env) for name in names) for env in runs}, script.text
    if seed % 3 == 0 and not (script.array and script.array.is_large):
        formula = blast(script.text, "random", Request(lean=True), refuse)
        assert len(values_of(formula, [formula.counted])) == len(runs), script.text


@pytest.mark.parametrize("first", range(0, settings().max_examples, BATCH))
def test_a_blasted_script_has_the_runs_that_brute_force_finds(first):
    for seed in range(first, first + BATCH):
        check(seed)
