"""OPB, KNF, CNF+ and python-sat's objects."""

import io
import operator
from fractions import Fraction
from math import comb
from random import Random

import pytest
from formats_in.agreement import assert_has_models, assert_reads_as, assignments, in_batches, true_names
from pysat import formula as pysat
from pysat.card import CardEnc

import xorc
from xorc.formats import sums

from shell import parse

RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, ">": operator.gt, "<": operator.lt}
NAMES = [f"x{variable}" for variable in range(1, 7)]


@pytest.fixture(params=["diagrams and pairs", "adders and ladders"])
def any_encoding(request, monkeypatch):
    if request.param == "adders and ladders":
        monkeypatch.setattr(sums, "MOST_NODES", 0)
        monkeypatch.setattr(sums, "MOST_IN_PAIRS", 1)


def literals(random, count):
    return [random.choice([1, -1]) * random.randint(1, len(NAMES)) for _ in range(count)]


def total(terms, row):
    return sum(weight for weight, factors in terms if all(row[f"x{abs(each)}"] == (each > 0) for each in factors))


def solutions(constraints):
    rows = assignments(NAMES)
    return true_names(
        row for row in rows if all(RELATIONS[sign](total(terms, row), k) for terms, sign, k in constraints)
    )


def random_constraint(random, relations, weights, factors=(1,)):
    terms = [(random.choice(weights), literals(random, random.choice(factors))) for _ in range(random.randint(1, 8))]
    return (
        terms,
        random.choice(relations),
        total(terms, random.choice(assignments(NAMES))) + random.choice([0, 0, 1, -1]),
    )


def random_opb(random):
    weights = random.choice([[1], range(-9, 10), [6, -12, 18], [10**30, 10**30 + 1, -1, 3]])
    constraints = [
        random_constraint(random, list(RELATIONS), weights, (1, 1, 1, 2, 3)) for _ in range(random.randint(1, 2))
    ]
    lines = [f"* #variable= 6 #constraint= {len(constraints)}", random.choice(["", "min: -1 x1 +2 x2 ~x3 ;"])]
    for terms, sign, bound in constraints:
        products = [(weight, " ".join(f"{'~' * (each < 0)}x{abs(each)}" for each in own)) for weight, own in terms]
        spelled = " ".join(random.choice(["{:+} {}", "{} {}", "{:+}*{}"]).format(*each) for each in products)
        lines.append(spelled + random.choice([" {} {} ;", "{}{:+};", "\n* +1 x1 ;\n{} {};"]).format(sign, bound))
    return "\n".join(lines), solutions(constraints)


def random_cardinalities(random):
    kind, lines = random.choice(["knf", "cnf+"]), []
    constraints = [([(1, [each]) for each in literals(random, 3)], ">=", 1)]
    lines.append(" ".join(str(each) for _, (each,) in constraints[0][0]) + " 0")
    for _ in range(random.randint(1, 2)):
        is_weighted = kind == "cnf+" and random.random() < 0.4
        relations = [">="] if kind == "knf" else [">=", "<="]
        constraints.append(constraint := random_constraint(random, relations, range(1, 9) if is_weighted else [1]))
        terms, sign, bound = constraint
        spelled = " ".join(f"{weight}*" * is_weighted + str(each) for weight, (each,) in terms)
        lines.append(f"k {bound} {spelled} 0" if kind == "knf" else f"{'w ' * is_weighted}{spelled} {sign} {bound}")
    names = [f"c {name[1:]} {name}" for name in NAMES]
    return "\n".join([*names, f"p {kind} 6 {len(lines)}", *random.sample(lines, len(lines))]), solutions(constraints)


@in_batches
@pytest.mark.parametrize("generate", [random_opb, random_cardinalities])
def test_random_constraints_have_the_solutions_that_brute_force_finds(generate, seeds, any_encoding):
    for seed in seeds[::2]:
        assert_reads_as(*generate(Random(seed)))


def test_a_cnf_plus_object_is_read_as_its_file_is():
    for seed in range(60):
        text, expected = random_cardinalities(Random(seed))
        if "cnf+" in text:
            assert_has_models(xorc.read(pysat.CNFPlus(from_string=text + "\n6 -6 0\n")), expected)


@pytest.mark.parametrize(
    "text, count",
    [
        ("* #variable= 4\n+1 x1 +1 x2 >= 1;", 12),
        ("+1 x1 +1 x3 >= 1;", 6),
        ("+1 bread + 2 milk[1] +3 x9 = 3;", 2),
        ("* p weight 3 0.25 0\npreserved: x1 x2 ;\n+1 x1 +1 x2 +1 x3 >= 2;", 3),
        ("preserved: x1 x2 ;\n+1 x1 +1 x2 +1 x3 >= 2;", 3),
        ("* #variable= 3\n* p show 1 2 0\n* w 1 0.25\n* w -1 1\n* w 2 1\n* w -2 1\n+1 x1 +1 x2 +1 x3 >= 2;", "1.5"),
        (f"+{'9' * 5000} x1 +1 x2 > {'9' * 5000};", 1),
        ("p knf 4 2\nc p show 1 2 0\nc p weight 1 0.25 0\nk 3 1 2 3 4 0\nx3 4 0\n", "0.25"),
        ("p knf 60 1\nk 50 " + " ".join(map(str, range(1, 61))) + " 0\n", sum(comb(60, k) for k in range(50, 61))),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_counted(text, count):
    assert xorc.count(io.StringIO(text)).estimate == Fraction(count)


def test_an_objective_gets_a_note_that_strict_lets_pass():
    (note,) = parse("* #variable= 1\nmin: +1 x1;", strict=True).warnings
    assert note.startswith("<stream>:2: the objective is ignored")


def test_a_sum_takes_space_linear_in_its_digits():
    random = Random(0)
    terms = " ".join(f"+{random.getrandbits(30)} x{variable}" for variable in range(1, 301))
    assert len(parse(f"{terms} <= {75 << 30};").clauses) < 300 * 30 * 7


def random_tree(random, atoms, depth=3):
    if not depth or random.random() < 0.2:
        name = random.choice([*atoms, *atoms, True, False])
        constants = {True: pysat.PYSAT_TRUE, False: pysat.PYSAT_FALSE}
        return constants.get(name) or pysat.Atom(name), lambda row: row.get(name, name), {name} - {True, False}
    kind, count, meaning = random.choice(
        [
            (pysat.And, 3, lambda *values: all(values)),
            (pysat.Or, 3, lambda *values: any(values)),
            (pysat.Neg, 1, operator.not_),
            (pysat.Implies, 2, operator.le),
            (pysat.Equals, 3, lambda *values: len(set(values)) == 1),
            (pysat.XOr, 3, lambda *values: sum(values) % 2 == 1),
            (pysat.ITE, 3, lambda test, then, otherwise: then if test else otherwise),
        ]
    )
    parts, values, used = zip(*(random_tree(random, atoms, depth - 1) for _ in range(count)))
    return kind(*parts), lambda row: meaning(*(value(row) for value in values)), set().union(*used)


@in_batches
def test_a_random_formula_object_is_counted_over_its_own_atoms(seeds):
    for seed in seeds:
        tree, holds, atoms = random_tree(Random(seed), ["a", "b c", "64", "d"])
        assert_has_models(xorc.read(tree), true_names(filter(holds, assignments(sorted(atoms)))))


def test_other_formulas_in_the_pool_change_nothing():
    a, b, c = map(pysat.Atom, ["pool a", "pool b", "pool c"])
    assert len(list((a & b) | c)) > 1
    assert [xorc.count(a | c, **keywords).estimate for keywords in ({}, {"assume": "-pool a"})] == [3, 1]
    assert xorc.count(a | c, assume=[-c.name]).estimate == 1
    assert xorc.count(pysat.Atom(3) | pysat.Atom(70) | a, assume=[-70]).estimate == 3
    assert xorc.count(pysat.And(pysat.CNF(from_clauses=[[1, -2]]), pysat.Atom(2) | b)).estimate == 4
    assert xorc.leak(a | c, "pool a").bits == 1


def test_an_encoding_with_no_projection_gets_a_warning():
    encoded = CardEnc.atmost([1, 2, 3, 4, 5], 2)
    assert "its helper variables are counted too" in xorc.count(encoded).warnings[0]
    projected = xorc.count(encoded, projection=range(1, 6))
    assert (projected.estimate, projected.warnings) == (16, ())
