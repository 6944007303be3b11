"""Find two runs that agree on all that is known, and that the attacker can tell apart."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.trace import Choice
from xorc.programs.c.machine.unknowns import SAMPLE_GROUPS
from xorc.programs.c.words.cones import Run, own_sources
from xorc.programs.c.words.logic import both, differs, either, equal, negate
from xorc.programs.c.words.twins import Twin
from xorc.programs.c.words.word import KNOWN, RELEASED, SAMPLES, Word, constant


class Pair(NamedTuple):
    """Two runs that differ in the outcome of the choice."""

    choice: Choice
    first: Run
    second: Run


class Pairs:
    """Both runs reach a choice, and differ in its outcome. They differ in the `seen` words too, if those are given.

    That is for an attacker who does not see branches, and so may miss that two runs part.
    At each release, the second run takes the value that the first has released. So only the marked bytes become
    public, and not the secret that they came from.
    """

    def __init__(
        self, machine: Machine, known_outputs: Sequence[Word] = (), seen: Sequence[Word] | None = None
    ) -> None:
        self._prover, self._known_outputs, self._seen, self._twin = machine.prover, known_outputs, seen, Twin()
        self._knows_inputs = bool(machine.unknowns.bits[KNOWN])
        self._samples = [pair for pair in combinations(range(SAMPLES), 2) if self._can_pair(*pair)]

    def among_samples(self, choices: Sequence[Choice]) -> Pair | None:
        for choice in choices:
            reached, outcome = choice.reached.samples, choice.outcome.samples
            for a, b in self._samples:
                if outcome[a] != outcome[b] and reached[a] and reached[b]:
                    return self._narrowed(choice, Run(a), Run(b))
        return None

    def find(self, choices: Sequence[Choice], conflicts: int | None) -> Pair | None:
        """Raises TooHard, or Forgotten."""
        if pair := self.among_samples(choices) or self._beside_a_sample(choices[0], conflicts):
            return pair
        ours = [self._prover.assumed, *self._known_outputs, *(self._seen or ())]
        theirs, split = self._twin.of(ours), 1 + len(self._known_outputs)
        twins = self._twin.given_releases([word for choice in choices for word in choice[:2]])
        parting = [
            both(choice.reached, reached, negate(equal(choice.outcome, outcome)))
            for choice, reached, outcome in zip(choices, twins[::2], twins[1::2])
        ]
        conditions = [theirs[0], either(*parting), negate(differs(ours[1:split], theirs[1:split]))]
        if self._seen is not None:
            conditions.append(differs(ours[split:], theirs[split:]))
        if not (first := self._prover.find(*conditions, conflicts=conflicts)):
            return None
        parted = [choice for choice, parts in zip(choices, parting) if first.value(parts)]
        second = self._twin.beside(first)
        return self._narrowed(parted[0], first, second) if parted else Pair(choices[0], first, second)

    def _can_pair(self, a: int, b: int) -> bool:
        def differ(words: Sequence[Word]) -> bool:
            return any(word.samples[a] != word.samples[b] for word in words)

        if differ(self._known_outputs) or (self._knows_inputs and SAMPLE_GROUPS[a] != SAMPLE_GROUPS[b]):
            return False
        if self._prover.has_released and not self._shares_releases(a, b):
            return False
        assumed = self._prover.assumed.samples
        return bool(assumed[a] and assumed[b]) and (self._seen is None or differ(self._seen))

    def _shares_releases(self, a: int, b: int) -> bool:
        """Assumptions and known outputs must hold with the second run's own releases, which a changed sample lacks."""
        is_needed = any(word.sources & RELEASED for word in (self._prover.assumed, *self._known_outputs))
        return a ^ 1 == b and (b in self._prover.real_samples or not is_needed)

    def _beside_a_sample(self, choice: Choice, conflicts: int | None) -> Pair | None:
        """With one run fixed, the question is half the size."""
        reached = both(self._prover.assumed, choice.reached)
        if self._knows_inputs or self._known_outputs or self._prover.has_released or 1 not in reached.samples:
            return None
        first = Run(reached.samples.index(1))
        unlike = [
            differs(words, [constant(word.width, first.value(word)) for word in words])
            for words in ([choice.outcome], self._seen)
            if words is not None
        ]
        second = self._prover.solve(both(reached, *unlike), conflicts)
        return self._narrowed(choice, first, second) if second else None

    def _narrowed(self, choice: Choice, first: Run, second: Run) -> Pair:
        """The second run, with the first's values for the inputs that have no part in the difference."""
        mattering = 0
        for word in (self._prover.assumed, choice.reached, choice.outcome, *self._known_outputs, *(self._seen or ())):
            mattering |= own_sources(word)
        narrowed = Run(
            first.sample,
            first.changed | mattering,
            lambda word: (second if word.sources & mattering else first).value(word),
        )
        return Pair(choice, first, narrowed)
