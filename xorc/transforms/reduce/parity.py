"""Recover the XORs that plain clauses spell out."""

from collections import Counter, defaultdict
from itertools import chain
from math import prod

from xorc.formula import Xor

LONGEST_RECOVERED_XOR = 10
"""Longer XORs are not sought among the clauses."""
MOSTLY_XORS = 0.6
"""If this share of the literals is as common as its negation, XORs are recovered before anything else."""


def is_mostly_xors(clauses: list[list[int]]) -> bool:
    """A quick sign: the clauses of an XOR hold each variable as often as its negation."""
    occurrences = Counter(chain.from_iterable(clauses))
    balanced = sum(times > 3 and times == occurrences[-literal] for literal, times in occurrences.items())
    return balanced > MOSTLY_XORS * len(occurrences)


def recover_xors(clauses: list[list[int]]) -> tuple[list[Xor], list[list[int]]]:
    """Returns the XORs, and the other clauses. An XOR of k variables is 2^(k-1) clauses on just those."""
    by_variables = defaultdict(list)
    for clause in clauses:
        if 2 <= len(clause) <= LONGEST_RECOVERED_XOR:
            by_variables[frozenset(map(abs, clause))].append(clause)
    xors: list[Xor] = []
    spent: set[int] = set()
    for variables, group in by_variables.items():
        needed = 1 << len(variables) - 1
        if len(group) < needed:
            continue
        for odd in (False, True):
            spelled = [clause for clause in group if len(clause) == len(variables) and (prod(clause) > 0) == odd]
            if len(set(map(frozenset, spelled))) == needed:
                xors.append(Xor(tuple(sorted(variables)), odd))
                spent.update(map(id, spelled))
    return xors, [clause for clause in clauses if id(clause) not in spent] if spent else clauses
