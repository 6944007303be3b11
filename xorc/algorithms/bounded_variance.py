"""Two unbiased estimators of a count whose relative variance has a bound that does not depend on the count.

One is ApproxMC's first small cell (Chakraborty, Meel and Vardi), here with weights and with no median. The other is
inverse binomial sampling (Haldane). docs/components.md proves both bounds.
"""

import math
import random
from collections.abc import Iterator, Sequence

from xorc import gf2
from xorc.algorithms.enumeration import next_model
from xorc.algorithms.hashing.unweighted import UnweightedFormula
from xorc.algorithms.proposals.proposal import Proposal
from xorc.formula import Xor
from xorc.records import NamedTuple
from xorc.sat import Meter
from xorc.sat.native import XorSolver
from xorc.theory.product import Estimate, from_draws

Means = Sequence[UnweightedFormula | Proposal]
"""For each component, what is hashed or drawn from."""


class FirstSmallCell(NamedTuple):
    """Add dense XORs until the cell is smaller than `cap`, and double its size for each.

    The search for that cell starts at `rows` XORs, which has no effect on the result.
    """

    component: int
    cap: float
    rows: int
    seed: int

    def run(self, means: Means, meter: Meter) -> Estimate:
        hashed = means[self.component]
        assert isinstance(hashed, UnweightedFormula)
        size, rows = self.cell(hashed, meter)
        bits = math.log2(size) + rows - hashed.surplus_bits if size else -math.inf
        return Estimate(bits, bits)

    def cell(self, hashed: UnweightedFormula, meter: Meter) -> tuple[float, int]:
        """Its size, and its number of XORs."""
        rng, width = random.Random(self.seed), len(hashed.formula.counted) + 1
        rows = [rng.getrandbits(width) for _ in range(self.rows)]
        cell, size = _DenseCell(hashed, rows, meter), 0.0
        found: list[tuple[int, float]] = []
        for model, share in cell.models():
            found.append((model, share))
            size += share
            while size >= self.cap:
                rows.append(rng.getrandbits(width))
                cell.restrict(rows[-1])
                found = [each for each in found if not (each[0] & rows[-1]).bit_count() % 2]
                size = math.fsum(share for _, share in found)
        while 0 < len(rows) <= self.rows:  # the cell with one XOR fewer is not yet known to be full
            wider = size
            for _, share in _DenseCell(hashed, [*rows[:-1], rows[-1] ^ 1], meter).models():
                if (wider := wider + share) >= self.cap:
                    return size, len(rows)
            size, rows = wider, rows[:-1]
        return size, len(rows)


class _DenseCell:
    """Bit 0 is a row's right-hand side, and is set in every model. So a model passes if they share evenly many bits."""

    def __init__(self, hashed: UnweightedFormula, rows: Sequence[int], meter: Meter) -> None:
        self._hashed, self._solver = hashed, XorSolver(hashed.formula, meter)
        for row in gf2.echelon(rows).values():
            self.restrict(row)

    def restrict(self, row: int) -> None:
        counted = self._hashed.formula.counted
        self._solver.add_xor(Xor(tuple([counted[at] for at in gf2.ones(row >> 1)]), bool(row & 1)))

    def models(self) -> Iterator[tuple[int, float]]:
        """Each with its share."""
        hashed, shared = self._hashed, self._hashed.shared
        while found := next_model(self._solver, hashed.formula.counted, shared):
            yield gf2.row_of(at for at, literal in enumerate(found[0], 1) if literal > 0) | 1, hashed.share_of(found[1])


class DrawsUntil(NamedTuple):
    """Draw until there are so many `hits`. A guess at the `draws_per_hit` only sets the size of the batches."""

    component: int
    hits: int
    draws_per_hit: float
    seed: int

    def run(self, means: Means, meter: Meter) -> Estimate:
        proposal = means[self.component]
        assert not isinstance(proposal, UnweightedFormula)
        rng, found, draws = random.Random(self.seed), 0, 0
        while True:
            lacking = self.hits - found
            wanted = (lacking + 2 * math.sqrt(lacking)) * (draws + self.draws_per_hit) / (found + 1)
            size = math.ceil(min(wanted, proposal.chunk))
            meter.seconds_left()
            if (hits := proposal.hits(size, rng.getrandbits(128), meter)) >= lacking:
                last = sorted(rng.sample(range(size), hits))[lacking - 1]  # any places are as likely as any others
                return from_draws(self.hits, draws + last + 1, proposal.odds)
            found, draws = found + hits, draws + size
