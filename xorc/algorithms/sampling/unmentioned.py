"""Set aside the variables that nothing mentions. There may be millions, and each costs a sample just one byte."""

import random
from bisect import bisect_left

from xorc.algorithms.sampling.columns import Row
from xorc.formula import Formula
from xorc.records import replace
from xorc.transforms.reduce.draft import renumbered_xors, renumbering

_LOWEST_BIT = b"\0\1" * 128


class Unmentioned:
    """`rest` is the formula on its other variables. It is the formula itself unless that would halve their number."""

    def __init__(self, formula: Formula) -> None:
        used = formula.mentioned.union(each.variable for each in formula.weights or ())
        self.rest, self._width = formula, len(formula.counted)
        self._places: list[int] = []
        if formula.variables > 2 * len(used) and formula.least_distance == 1:
            names, counted = renumbering(used), formula.counted
            places = {variable: bisect_left(counted, variable) for variable in sorted(used)}
            places = {variable: at for variable, at in places.items() if variable in counted[at : at + 1]}
            self._places = list(places.values())
            self.rest = Formula(
                len(used),
                formula.clauses.renamed(names),
                renumbered_xors(formula.xors, names),
                tuple(map(names.__getitem__, places)),
                multiplier=formula.multiplier,
            )
            if formula.weights is not None:
                weights = tuple(each._replace(variable=names[each.variable]) for each in formula.weights)
                self.rest = replace(self.rest, weights=weights)

    @property
    def counted(self) -> int:
        """How many counted variables are set aside."""
        return self._width - len(self.rest.counted)

    def filled(self, row: Row, rng: random.Random) -> Row:
        """A sample of the whole formula, from one of the rest."""
        whole = bytearray(rng.randbytes(self._width).translate(_LOWEST_BIT))
        for at, value in zip(self._places, row):
            whole[at] = value
        return bytes(whole)
