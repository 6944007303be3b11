"""Hold samples against the law that brute force gives. It shares no code with xorc's own."""

import math
import random
from collections import Counter
from fractions import Fraction

from xorc import Formula

from reference import brute_models

_LEAST_EXPECTED = 8
_DEVIATIONS = 4.5


def true_law(formula, models=brute_models):
    """By model, as a tuple of 0 and 1 on the counted variables, its chance. Models that weigh 0 are left out."""
    table = {variable: (false, true) for variable, true, false in formula.weights or ()}
    pairs = [table.get(variable, (1, 1)) for variable in formula.counted]
    weights = {model: math.prod(pair[value] for pair, value in zip(pairs, model)) for model in models(formula)}
    total = sum(weights.values())
    return {model: Fraction(weight) / total for model, weight in weights.items() if weight}


def fits(samples, law):
    """Pearson's test, with rare models pooled, and its statistic made normal as by Wilson and Hilferty."""
    seen = Counter(map(tuple, samples))
    assert seen.keys() <= law.keys(), "a sample is no model"
    pools = [[0, 0.0]]
    for model in sorted(law, key=lambda model: (-law[model], model)):
        if pools[-1][1] >= _LEAST_EXPECTED:
            pools.append([0, 0.0])
        pools[-1][0] += seen[model]
        pools[-1][1] += float(law[model]) * len(samples)
    if len(pools) > 1 and pools[-1][1] < _LEAST_EXPECTED:
        pools[-2:] = [list(map(sum, zip(*pools[-2:])))]
    if not (freedom := len(pools) - 1):
        return True
    statistic = sum((observed - expected) ** 2 / expected for observed, expected in pools)
    return (statistic / freedom) ** (1 / 3) <= 1 - 2 / (9 * freedom) + _DEVIATIONS * math.sqrt(2 / (9 * freedom))


def is_within(samples, law, bias):
    """Whether no model is rarer than 1 − bias times its chance, apart from noise. That is what hashing promises."""
    seen = Counter(map(tuple, samples))
    assert seen.keys() <= law.keys(), "a sample is no model"
    least = {model: (1 - bias) * float(chance) * len(samples) for model, chance in law.items()}
    return all(seen[model] >= mean - _DEVIATIONS * math.sqrt(mean) for model, mean in least.items())


def random_formula(seed, variables, clauses, hidden=0, weighted=0, xors=0):
    """Clauses of two or three literals that a planted model satisfies, with weights from even to lopsided."""
    rng = random.Random(seed)
    names = range(1, variables + 1)
    planted = {variable * rng.choice((1, -1)) for variable in names}

    def literals(length):
        return [variable * rng.choice((1, -1)) for variable in rng.sample(names, length)]

    rows = []
    while len(rows) < clauses:
        if planted.intersection(clause := literals(rng.choice((2, 3, 3, 3)))):
            rows.append(clause)
    parities = [literals(4) for _ in range(xors)]
    parities = [[row[0] * (1 if len(planted.intersection(row)) % 2 else -1), *row[1:]] for row in parities]
    shown = sorted(rng.sample(names, variables - hidden))
    weights = {each: rng.choice(("0.3", "0.6", "0.75", "0.02")) for each in rng.sample(shown, weighted)}
    return Formula.of(rows, xors=parities, variables=variables, projection=shown, weights=weights or None)


def joined(one, other):
    """Two formulas as independent parts of one."""

    def moved(literals):
        return [literal + one.variables * (1 if literal > 0 else -1) for literal in literals]

    xors = [[first if odd else -first, *rest] for (first, *rest), odd in other.xors]
    return Formula.of(
        [*one.clauses, *map(moved, other.clauses)],
        xors=list(map(moved, xors)),
        variables=one.variables + other.variables,
        projection=[*one.counted, *moved(other.counted)],
        weights={variable: true for variable, true, _ in one.weights or ()} or None,
    )


def models_of(samples, variables):
    """Those of a proposal's draws that are hits, as literals."""
    hits = (at for at in range(samples.alive.bit_length()) if samples.alive >> at & 1)
    return [tuple(each if samples.true[each] >> at & 1 else -each for each in variables) for at in hits]
