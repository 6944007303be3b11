import io
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest
from formats_in.agreement import assert_has_models, assert_reads_as, in_batches

import xorc
from xorc.programs.reading import read_countable
from xorc.transforms.assume import assume

from reference import brute_weight, solver_models
from shell import SAMPLES, as_json, here, parse, text_of

ENTRIES = ["0", "1", "1.0", "0.5", ".25", "3", "7e-400", "2.5E+3"]
VALUES = ["yes", "no", "<5", ">=7.5", "1_2", "a/b", "0", "table", '"a, b"']
GRID, COMMUTE = SAMPLES / "models/grid.uai", SAMPLES / "models/commute.bif"


def joint(domains, tables):
    """The weight of each assignment that has one. A table is its variables, and an entry for each of their values."""
    rows = [dict(zip(domains, values)) for values in product(*domains.values())]
    weights = {
        frozenset(f"{name}={value}".replace('"', "") for name, value in row.items()): prod(
            Fraction(entries[tuple(row[name] for name in scope)]) for scope, entries in tables
        )
        for row in rows
    }
    return {names: weight for names, weight in weights.items() if weight}


def random_uai(random):
    domains = {variable: range(random.choice([1, 2, 2, 3, 4, 5, 6])) for variable in range(random.randint(1, 3))}
    tables = []
    for _ in range(random.randint(0, 4)):
        scope, entries = random.sample(list(domains), random.randint(0, len(domains))), random.sample(ENTRIES, 4)
        entries = entries[: random.randint(1, 4)]
        tables.append((scope, {key: random.choice(entries) for key in product(*map(domains.get, scope))}))
    words = [random.choice(["MARKOV", "BAYES"]), len(domains), *map(len, domains.values()), len(tables)]
    words += [word for scope, _ in tables for word in (len(scope), *scope)]
    words += [word for _, entries in tables for word in (len(entries), *entries.values())]
    return "".join(f"{word}{random.choice([' ', chr(10), chr(9)])}" for word in words), domains, tables


def random_bif(random):
    domains = {
        name: random.sample(VALUES, random.randint(1, 4)) for name in random.sample(["A", "b.1", "7", '"C D"'], 3)
    }
    blocks, tables, comma = [], [], random.choice([", ", " "])
    for at, (name, values) in enumerate(domains.items()):
        remark = random.choice(["", 'property "position = (1, 2)";', "property url = http://a.b/c;", "/* } */"])
        blocks.append(f"variable {name} {{ {remark} type discrete[{len(values)}] {{{comma.join(values)}}}; {remark} }}")
        parents = random.sample(list(domains)[:at], random.randint(0, at))
        keys = list(product(*map(domains.get, parents)))
        default, *others = (random.choices(ENTRIES, k=len(values)) for _ in range(3))
        if random.random() < 0.6:  # rows that add up to 1
            default, *others = ([f"{each}/{sum(row)}" for each in row] for row in _rows(random, len(values)))
        rows = {key: random.choice([default, *others]) for key in keys}
        if not parents or random.random() < 0.3:
            lines = ["table " + comma.join(rows[key][place] for place in range(len(values)) for key in keys)]
        else:
            lines = [f"({comma.join(key)}) {comma.join(row)}" for key, row in rows.items() if row is not default]
            lines.append(f"default {comma.join(default)}")
        body = "".join(f"  {line}; // row\n" for line in random.sample(lines, len(lines)))
        blocks.append(f"probability ( {name} {'|' * bool(parents)} {comma.join(parents)} ) {{\n{remark}{body}}}")
        tables.append(([*parents, name], {(*key, v): e for key, row in rows.items() for v, e in zip(values, row)}))
    return "\n".join(['network "a net" { property x; }', *random.sample(blocks, len(blocks))]), domains, tables


def _rows(random, length):
    return [[random.randint(1, 3), *random.choices(range(3), k=length - 1)] for _ in range(3)]


@in_batches
@pytest.mark.parametrize("generate", [random_uai, random_bif])
def test_a_random_network_weighs_each_assignment_as_its_tables_do(generate, seeds):
    for random in map(Random, seeds):
        text, domains, tables = generate(random)
        assert_reads_as(text, weights := joint(domains, tables))
        # A count sums out what it is not asked about, so it reads another formula.
        names = [f"{name}={random.choice(values)}".replace('"', "") for name, values in domains.items()]
        assumed = {name: random.random() < 0.7 for name in random.sample(names, random.randint(0, 1))}
        total = sum(weight for row, weight in weights.items() if all((n in row) == v for n, v in assumed.items()))
        asked = read_countable(io.StringIO(text), [].append, False, assumptions=[assumed], asked=())
        assert brute_weight(assume(asked, assumed), solver_models) == total


@in_batches
def test_evidence_keeps_the_assignments_that_agree_with_it(seeds):
    for random in map(Random, seeds):
        text, domains, tables = random_uai(random)
        seen = {name: random.choice(values) for name, values in domains.items() if random.random() < 0.5}
        evidence = random.choice(["", "1\n"]) + f"{len(seen)} " + " ".join(f"{k} {v}" for k, v in seen.items())
        names = {f"{name}={value}" for name, value in seen.items()}
        expected = {row: weight for row, weight in joint(domains, tables).items() if names <= row}
        assert_has_models(parse(text, evidence=io.StringIO(evidence)), expected)


@pytest.mark.parametrize(
    "evidence, message",
    [
        ("", ":1: expected the number of observed"),
        ("2\n0 1\n3", ":1: expected a count and that many pairs"),
        ("2\n1 0 1\n0\n", ":1: .*one case"),
        ("1 4 0", ":1: the network has no variable 4"),
        ("1\n0 2", ":2: .*with a value 2"),
        ("2 0 1 0 0", ":1: .*two values"),
        ("1 0 1 1 1", ":1: expected the end"),
    ],
)
def test_bad_evidence_is_refused(evidence, message):
    with pytest.raises(xorc.InputError, match=message):
        xorc.count(GRID, evidence=io.StringIO(evidence))


def test_evidence_on_the_command_line(tmp_path):
    evidence, blasted = ["--evidence", f"{GRID}.evid"], tmp_path / "grid.cnf"
    assert not here("blast", GRID, *evidence, "-o", blasted).stderr
    assert all("exactly 18\n" in here("count", *line).stdout for line in ([GRID, *evidence], [blasted]))
    assert as_json("sample", GRID, *evidence)["values"]["3=2"] is True
    unused = here("count", GRID, "--strict")
    assert "exactly 130\n" in unused.stdout and "note: " in unused.stderr and "evid is not used" in unused.stderr
    for other in COMMUTE, SAMPLES / "phone.cnf":
        assert "--evidence goes with the UAI format" in here("count", other, *evidence).stderr


def test_a_count_needs_only_the_ancestors_of_what_is_assumed():
    asked = read_countable(COMMUTE, [].append, False, assumptions=["Jam=yes"], asked=())
    assert {name.text.partition("=")[0] for name in asked.names} == {"Weather", "Jam"}
    assert xorc.count(COMMUTE, assume="Jam=yes").estimate == Fraction("0.19")
    assert xorc.count(COMMUTE, assume=[xorc.read(COMMUTE).names[3].literal]).estimate == Fraction("0.19")
    assert xorc.count(COMMUTE, ignore_weights=True).estimate == 11


def test_to_project_a_network_gets_a_warning():
    assert "no probability" in xorc.project(COMMUTE, outputs="Late=yes").warnings[0]


def test_a_row_that_misses_1_gets_a_warning_and_is_used():
    result = xorc.count(io.StringIO(COMMUTE.read_text().replace("0.25", "0.15")))
    assert (result.estimate, result.warnings[0][:36]) == (Fraction("0.9"), "<stream>:14: a row adds up to 0.9; t")


def test_the_factors_of_many_tables_fit_in_a_file():
    count, entry = 300, "1." + "3" * 50
    text = f"MARKOV 1 2 {count} {'1 0 ' * count}" + f"2 {entry} {entry} " * count
    assert xorc.count(parse(text_of(parse(text)))).estimate == 2 * Fraction(entry) ** count
