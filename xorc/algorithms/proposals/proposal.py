"""What rejection sampling needs of a proposal, and a batch of draws from one."""

from typing import Protocol

from xorc.algorithms.proposals.propagation import SampleBits
from xorc.records import NamedTuple
from xorc.sat import Meter
from xorc.theory.bets import Odds


class Proposal(Protocol):
    """A draw yields each model with probability its weight over 2^odds.scale, and is then a hit.

    It makes at most `chunk` draws at once. The models that it never yields weigh at most 2^left_out_bits.
    """

    odds: Odds
    chunk: int
    left_out_bits: float

    def hits(self, size: int, seed: int, meter: Meter) -> int: ...
    def checked(self, size: int, seed: int, meter: Meter) -> SampleBits:
        """The hits are alive, with their values on the counted variables that the formula mentions."""


class DrawBatch(NamedTuple):
    """A trial that counts the hits among so many draws."""

    size: int
    seed: int

    def run(self, proposal: Proposal, meter: Meter) -> int:
        starts = range(0, self.size, proposal.chunk)
        return sum(proposal.hits(min(proposal.chunk, self.size - at), self.seed + (at << 128), meter) for at in starts)
