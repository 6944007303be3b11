"""What a user should hear of a run. Under --strict a warning is an error, and a note is not."""

from collections import Counter

from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.machine.prover import Prover, TooHard
from xorc.programs.c.words.logic import both, negate
from xorc.programs.c.words.word import Word

_SHIFT_CONFLICTS = 1_000


class Remarks:
    """The warnings and notes of one execution, each once, in the order in which they came."""

    def __init__(self, prover: Prover) -> None:
        self.warnings: dict[str, None] = {}
        self.notes: dict[str, None] = {}
        self._prover, self._has_noted_shift = prover, False
        self._shifts: Counter[Location] = Counter()

    def warn(self, text: str) -> None:
        self.warnings[text] = None

    def note(self, text: str) -> None:
        self.notes[text] = None

    def signed_shift(self, reached: Word, fits: Word, location: Location) -> None:
        """Notes the first shift that may wrap. The solver is asked the 1st, 2nd, 4th… time that a line is reached."""
        if self._has_noted_shift:
            return
        self._shifts[location] += 1
        wraps = both(self._prover.assumed, reached, negate(fits))
        try:
            is_asked = 1 in wraps.samples or self._shifts[location].bit_count() == 1
            self._has_noted_shift = is_asked and self._prover.solve(wraps, _SHIFT_CONFLICTS) is not None
        except TooHard:
            self._has_noted_shift = True
        if self._has_noted_shift:
            self.note(f"{location}: a left shift may reach the sign bit; it wraps around, as GCC defines it")
