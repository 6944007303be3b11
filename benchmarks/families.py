"""Formulas that the benchmarks and tests generate. Each comes with its count where that is known."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, cycle, product

import xorc
from xorc import Formula
from xorc.formula import Weight

LATIN_SQUARES = {  # OEIS A002860
    5: 161_280,
    8: 108_776_032_459_082_956_800,
    9: 5_524_751_496_156_892_842_531_225_600,
    10: 9_982_437_658_213_039_871_725_064_756_920_320_000,
    11: 776_966_836_171_770_144_107_444_346_734_230_682_311_065_600_000,
}


def exactly_one(variables: Sequence[int]) -> Iterator[list[int]]:
    yield list(variables)
    yield from at_most_one(variables)


def at_most_one(variables: Iterable[int]) -> Iterator[list[int]]:
    return ([-one, -other] for one, other in combinations(variables, 2))


def latin_squares(n: int) -> Formula:
    """One variable for each cell and symbol."""
    lines = [
        [1 + a * strides[0] + b * strides[1] + c * strides[2] for c in range(n)]
        for strides in ((n * n, n, 1), (n * n, 1, n), (n, 1, n * n))
        for a, b in product(range(n), repeat=2)
    ]
    return Formula.of(clause for line in lines for clause in exactly_one(line))


def queens(n: int) -> Formula:
    squares = {(row, column): 1 + row * n + column for row, column in product(range(n), repeat=2)}
    clauses = [clause for row in range(n) for clause in exactly_one([squares[row, column] for column in range(n)])]
    clauses += (
        [-squares[a], -squares[b]]
        for a, b in combinations(squares, 2)
        if a[0] != b[0] and (a[1] == b[1] or abs(a[0] - b[0]) == abs(a[1] - b[1]))
    )
    return Formula.of(clauses)


def injections(pigeons: int, holes: int) -> Formula:
    """Has holes! / (holes − pigeons)! models."""
    rows = [range(1 + pigeon * holes, 1 + (pigeon + 1) * holes) for pigeon in range(pigeons)]
    clauses = [clause for row in rows for clause in exactly_one(row)]
    return Formula.of([*clauses, *(clause for column in zip(*rows) for clause in at_most_one(column))])


def random_clauses(variables: int, clauses: int, seed: int, width: int = 3) -> list[list[int]]:
    rng = random.Random(seed)
    return [
        [variable * rng.choice((1, -1)) for variable in rng.sample(range(1, variables + 1), width)]
        for _ in range(clauses)
    ]


def random_cnf(variables: int, clauses: int, seed: int, shown: int | None = None) -> Formula:
    projection = None if shown is None else range(1, shown + 1)
    return Formula.of(random_clauses(variables, clauses, seed), variables=variables, projection=projection)


def product_line(features: int, constraints: int, seed: int) -> Formula:
    """A tree of optional features in which early ones have the most children, and features that need or bar others."""
    rng = random.Random(seed)
    tree = [[-child, 1 + int((child - 1) * rng.random() ** 3)] for child in range(2, features + 1)]
    pairs = (rng.sample(range(2, features + 1), 2) for _ in range(constraints))
    return Formula.of([[1], *tree, *([-one, rng.choice((other, -other))] for one, other in pairs)])


def hamming_ball(m: int, radius: int) -> Formula:
    """The words of at most `radius` ones: the most tightly packed models there are."""
    from pysat.card import CardEnc

    return Formula.of(CardEnc.atmost(list(range(1, m + 1)), radius).clauses, projection=range(1, m + 1))


def ball_size(m: int, radius: int) -> int:
    return sum(math.comb(m, weight) for weight in range(radius + 1))


def weighted_ball(m: int, radius: int, true: Fraction, false: Fraction) -> tuple[Formula, Fraction]:
    """A Hamming ball whose variables all have these weights, and its weighted count: a binomial tail."""
    weights = tuple(Weight(variable, true, false) for variable in range(1, m + 1))
    terms = (math.comb(m, ones) * true**ones * false ** (m - ones) for ones in range(radius + 1))
    return replace(hamming_ball(m, radius), weights=weights), sum(terms, Fraction(0))


def disguised_bch(n: int, k: int, seed: int = 1) -> Formula:
    """A BCH code as shuffled plain clauses, with no projection and no annotation. Has 2^k models."""
    formula = xorc.gen_bch(n, k=k, cnf=True)
    clauses = list(formula.clauses)
    random.Random(seed).shuffle(clauses)
    return replace(Formula.of(clauses), variables=formula.variables)


def circuit(inputs: int, gates: int, seed: int) -> Formula:
    """Random AND and XOR gates, projected on the inputs, with one clause on three of the last gates."""
    rng, clauses = random.Random(seed), []
    for gate in range(inputs + 1, inputs + gates + 1):
        a, b = (rng.choice((1, -1)) * wire for wire in rng.sample(range(max(gate - 2000, 1), gate), 2))
        if rng.random() < 2 / 3:
            clauses += [[-gate, a, b], [-gate, -a, -b], [gate, a, -b], [gate, -a, b]]
        else:
            clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
    last = inputs + gates
    return Formula.of([*clauses, [last, last - 1, -(last - 2)]], projection=range(1, inputs + 1))


def suite() -> dict[str, tuple[Formula, int | None]]:
    """The families that `compare` runs when it is given no folder."""
    return {
        "latin-5": (latin_squares(5), LATIN_SQUARES[5]),
        "queens-10": (queens(10), 724),  # OEIS A000170
        "queens-11": (queens(11), 2680),
        "injections-6-12": (injections(6, 12), math.perm(12, 6)),
        "ball-40-4": (hamming_ball(40, 4), ball_size(40, 4)),
        "ball-48-18": (hamming_ball(48, 18), ball_size(48, 18)),
        "bch-63-36": (disguised_bch(63, 36), 1 << 36),
        "bch-127-64": (disguised_bch(127, 64), 1 << 64),
        "random-60-120": (random_cnf(60, 120, 1), None),
        "random-90-300": (random_cnf(90, 300, 2), None),
        "projected-150-450": (random_cnf(150, 450, 3, shown=40), None),
    }


def grid_failure(side: int, chances: Sequence[Fraction]) -> Formula:
    """Opposite corners of a square grid are cut apart. Its links fail with these chances, in turn."""
    links = [(at, at + 1) for at in range(side * side) if (at + 1) % side]
    links += ((at, at + side) for at in range(side * (side - 1)))
    first = len(links) + 1
    clauses = [[first], [-(first + side * side - 1)]]
    for link, (one, other) in enumerate(links, 1):
        clauses += ([-link, sign * (first + one), -sign * (first + other)] for sign in (1, -1))
    weights = {-link: chance for link, chance in zip(range(1, first), cycle(chances))}
    return Formula.of(clauses, projection=range(1, first), weights=weights)


def redundant_series(stages: int, spares: int, chance: Fraction) -> tuple[Formula, Fraction]:
    """A system fails once all units of some stage have, each with this chance. Returns the chance of that too."""
    units = stages * spares
    clauses = [[-(units + 1 + unit // spares), unit + 1] for unit in range(units)]
    clauses.append(list(range(units + 1, units + stages + 1)))
    formula = Formula.of(clauses, projection=range(1, units + 1), weights=dict.fromkeys(range(1, units + 1), chance))
    return formula, 1 - (1 - chance**spares) ** stages


def side_by_side(formulas: Iterable[Formula]) -> Formula:
    """Formulas of plain clauses on variables of their own, so that their counts multiply."""
    top, clauses, counted, weights = 0, list[list[int]](), list[int](), list[Weight]()
    for formula in formulas:
        clauses += ([each + top if each > 0 else each - top for each in clause] for clause in formula.clauses)
        counted += (variable + top for variable in formula.counted)
        weights += (weight._replace(variable=weight.variable + top) for weight in formula.weights or ())
        top += formula.variables
    return replace(Formula.of(clauses, variables=top, projection=counted), weights=tuple(weights) or None)
