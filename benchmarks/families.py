"""Formulas that the benchmarks and tests generate. Each comes with its count where that is known."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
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
QUEENS = {8: 92, 10: 724, 11: 2_680, 12: 14_200, 16: 14_772_512, 20: 39_029_188_884, 24: 227_514_171_973_736}  # A000170
LANGFORD_PAIRINGS = {4: 1, 7: 26, 8: 150, 11: 17_792, 12: 108_144, 15: 39_809_640, 16: 326_721_800}  # A014552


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


def langford(n: int) -> tuple[Formula, int]:
    """Rows of 1, 1, …, n, n with k numbers between the two k. Each pairing can be read both ways."""
    pairs = [(k, at) for k in range(1, n + 1) for at in range(2 * n - k - 1)]
    groups = [[v for v, (k, _) in enumerate(pairs, 1) if k == number] for number in range(1, n + 1)]
    groups += ([v for v, (k, at) in enumerate(pairs, 1) if place in (at, at + k + 1)] for place in range(2 * n))
    return Formula.of(clause for group in groups for clause in exactly_one(group)), 2 * LANGFORD_PAIRINGS[n]


def permanent(n: int, degree: int, seed: int) -> tuple[Formula, int]:
    """The perfect matchings of a random bipartite graph, counted row by row over the sets of columns in use."""
    rng = random.Random(seed)
    rows = [sorted({row, *rng.sample(range(n), degree)}) for row in range(n)]
    edges = [(row, column) for row in range(n) for column in rows[row]]
    groups = [[v for v, edge in enumerate(edges, 1) if edge[side] == at] for side in (0, 1) for at in range(n)]
    ways = Counter({0: 1})
    for columns in rows:
        earlier, ways = ways, Counter()
        for (used, count), column in product(earlier.items(), columns):
            if not used >> column & 1:
                ways[used | 1 << column] += count
    return Formula.of(clause for group in groups for clause in exactly_one(group)), ways.total()


def _grid_links(width: int, length: int) -> list[tuple[int, int]]:
    across = [(at, at + 1) for at in range(width * length) if (at + 1) % width]
    return across + [(at, at + width) for at in range(width * (length - 1))]


def _grid_sum(width: int, length: int, values: int, factor: Callable[[tuple[int, int], bool], int]) -> int:
    """By a transfer matrix. `factor` weighs a link, given whether its two ends are equal."""
    ways = Counter({(0,) * width: 1})
    for at in range(width * length):
        earlier, ways = ways, Counter()
        for (last, count), value in product(earlier.items(), range(values)):
            left = factor((at - 1, at), last[-1] == value) if at % width else 1
            ways[*last[1:], value] += count * left * (factor((at - width, at), last[0] == value) if at >= width else 1)
        ways = +ways
    return ways.total()


def colourings(width: int, length: int, colours: int) -> tuple[Formula, int]:
    """The proper colourings of a grid."""
    cells = [range(1 + at * colours, 1 + (at + 1) * colours) for at in range(width * length)]
    clauses = [clause for cell in cells for clause in exactly_one(cell)]
    clauses += ([-a, -b] for one, other in _grid_links(width, length) for a, b in zip(cells[one], cells[other]))
    return Formula.of(clauses), _grid_sum(width, length, colours, lambda _, is_equal: int(not is_equal))


def spin_glass(width: int, length: int, seed: int) -> tuple[Formula, int]:
    """Each link of a grid weighs 3 if its two spins are as it wants them, alike or unlike, and else 1."""
    rng, clauses, weights = random.Random(seed), list[list[int]](), dict[int, int]()
    wants_equal = {link: rng.random() < 0.5 for link in _grid_links(width, length)}
    for gate, ((one, other), is_equal) in enumerate(wants_equal.items(), width * length + 1):
        clauses += ([a * (one + 1), b * (other + 1), a * b * gate] for a, b in product((1, -1), repeat=2))
        weights |= {gate: 3 if is_equal else 1, -gate: 1 if is_equal else 3}
    count = _grid_sum(width, length, 2, lambda link, is_equal: 3 if is_equal == wants_equal[link] else 1)
    return Formula.of(clauses, weights=weights), count


def shuffled(plain: Formula, seed: int) -> Formula:
    """With its variables renumbered, and its clauses and their literals in another order."""
    rng = random.Random(seed)
    names = [0, *rng.sample(range(1, plain.variables + 1), plain.variables)]
    names += [-name for name in reversed(names[1:])]
    clauses = [[names[literal] for literal in rng.sample(clause, len(clause))] for clause in plain.clauses]
    rng.shuffle(clauses)
    projection = plain.projection and sorted(names[variable] for variable in plain.projection)
    weights = plain.weights and tuple(sorted(each._replace(variable=names[each.variable]) for each in plain.weights))
    return replace(Formula.of(clauses, variables=plain.variables, projection=projection), weights=weights)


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
        "queens-10": (queens(10), QUEENS[10]),
        "queens-11": (queens(11), QUEENS[11]),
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
    links = _grid_links(side, side)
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
