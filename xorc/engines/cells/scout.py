"""Find a rough guess for the cells to start from, and bounds to show if they never finish."""

import math
import random
from collections.abc import Callable, Sequence

from xorc import tuning
from xorc.engines.cells.beam import beam
from xorc.engines.cells.climb import climb
from xorc.engines.cells.trial import CellTrial, Haul, Lister, Subject
from xorc.sat import Meter, Undecided
from xorc.theory.bets import Reading
from xorc.theory.evidence import Evidence
from xorc.theory.guess import Guess, mean_bits
from xorc.theory.hashing import Shape, choose_shape
from xorc.theory.variance import DENSE, variance_bound

_CROWDED_BITS = 2


class Scout:
    """The guess needs no guarantee; what enters `evidence` has one. Both are about the core, not the subject."""

    def __init__(self, subject: Subject, guess: Guess, evidence: Evidence, rng: random.Random) -> None:
        self._subject, self._guess, self._evidence, self._rng = subject, guess, evidence, rng
        self._m, self._surplus = len(subject.formula.counted), subject.surplus_bits
        self._beams: list[float] = []

    @property
    def bits(self) -> float:
        return self._guess.bits

    def is_crowded(self, meter: Meter) -> bool:
        """Whether most assignments seem to be models. A cell of a few points is nearly free."""
        if self._m <= _CROWDED_BITS or not self._probe(Shape(self._m - _CROWDED_BITS, DENSE), meter).size:
            return False
        self._guess.at_least(self._m - 0.5 - self._surplus)
        return True

    def climb(self, leanings: Sequence[float], stake: float, meter: Meter) -> None:
        estimates = []
        for leaning in leanings:
            bits = climb(self._subject, self._rng, meter, leaning * (self.bits + self._surplus)) - self._surplus
            self._guess.add("paths", bits)
            estimates.append((bits, 1.0))
        if stake:
            self._evidence.add_estimate(mean_bits(estimates), stake)

    def beam(self, width: int, meter: Meter) -> None:
        bits = beam(self._subject, width, self._rng, meter, self.bits + self._surplus) - self._surplus
        self._beams.append(bits)
        self._guess.add("paths", bits, width)
        self._evidence.add_estimate(bits, tuning.HARD_STAKE)

    def is_settled(self, pilot_rows: int) -> bool:
        """Whether the last beams agree with the guess, and a pilot that has got to so many XORs does not deny it."""
        last = self._beams[-tuning.AGREEING_BEAMS :]
        agreeing = sum(abs(bits - self.bits) <= tuning.AGREEING_BITS for bits in last)
        return agreeing == tuning.AGREEING_BEAMS and pilot_rows < self.bits + self._surplus

    def locate(self, read: Callable[[CellTrial], Reading]) -> None:
        """List a pilot: a cell with a small cap, from below the guess. Nothing is staked, so `read` may raise."""
        bound = variance_bound(self._m, self._subject.formula.least_distance)
        stride = tuning.PILOT_LEAD_BITS
        rows = max(round(self.bits + self._surplus) - stride, 0)
        while True:
            shape, _ = choose_shape(bound, rows, 0, True)
            seed, haul = self._rng.getrandbits(128), Haul.empty(tuning.PILOT_DEPTHS)
            size, depth, is_whole = read(CellTrial(shape, tuning.PILOT_MODELS, seed, haul))
            if size >= tuning.PILOT_MODELS:
                rows += depth
            elif size or depth or not rows:
                break
            else:
                rows, stride = max(rows - stride, 0), 2 * stride
        # A pilot that has deepened was full one XOR ago, which says more of its mean than the few models left.
        mean = (tuning.PILOT_MODELS + size / 2) / 2 if depth and is_whole else size + 0.3
        bits = rows + depth + math.log2(mean) + tuning.UNFINISHED_PILOT_BITS * (not is_whole)
        self._guess.replace(min(bits, self._m) - self._surplus)

    def read_briefly(self, trial: CellTrial, meter: Meter, most_conflicts: int) -> Reading:
        """Stop at the first model that is far dearer than those before it. Raises Undecided if they all are dear."""
        lister = Lister(trial._replace(conflicts=min(tuning.HARD_CONFLICTS, most_conflicts)), self._subject, meter)
        try:
            for found, _ in enumerate(lister.steps(), 1):
                spent = lister.solver.conflicts
                patience = max(tuning.PILOT_CONFLICTS, tuning.PILOT_PATIENCE * spent // found)
                lister.conflicts = min(spent + patience, most_conflicts)
        except Undecided:
            if not lister.models or lister.conflicts == most_conflicts:
                raise
            return lister.haul.reading(trial.cap, is_listed=False)
        return lister.haul.reading(trial.cap, is_listed=True)

    def seek_ceiling(self, meter: Meter) -> None:
        """For a hard formula: an upper bound, from the fewest XORs that are cheaply refuted."""
        low, high = round(self.bits + self._surplus), math.ceil(self._evidence.upper + self._surplus)
        for _ in range(tuning.CEILING_PROBES):
            rows = max(min((low + high + 1) // 2, self._m), 0)
            size, _, is_whole = self._probe(Shape(rows, DENSE), meter)
            is_empty = is_whole and not size  # a spent budget loses the bet, and does not withdraw it
            self._evidence.add_probe(rows - self._surplus, is_empty)
            low, high = (low, rows) if is_empty else (rows, high)

    def _probe(self, shape: Shape, meter: Meter) -> Reading:
        trial = CellTrial(shape, 1, self._rng.getrandbits(128), conflicts=tuning.CEILING_CONFLICTS)
        part = trial.attempt(self._subject, meter)
        return part.haul.reading(trial.cap, part.cubes is None)
