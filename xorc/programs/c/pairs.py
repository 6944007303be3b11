"""Find two runs that agree on all that is known, and that the attacker can tell apart."""

from collections.abc import Sequence
from itertools import combinations

from xorc.programs.c.machine.core import Machine
from xorc.programs.c.machine.trace import Sink
from xorc.programs.c.machine.unknowns import SAMPLE_GROUPS
from xorc.programs.c.words.cones import Run, own_sources
from xorc.programs.c.words.logic import both, differs, either, equal, negate
from xorc.programs.c.words.self_composition import SecondRun
from xorc.programs.c.words.word import KNOWN, RELEASED, SAMPLES, Word, constant
from xorc.records import NamedTuple


class RunPair(NamedTuple):
    """Two runs that differ in the outcome of the sink."""

    sink: Sink
    first: Run
    second: Run


class PairSearch:
    """Finds two runs that both reach a sink, and differ in its outcome.

    If `seen` is given, they differ in those words too: an attacker who sees no branches may miss that two runs part.
    At each release, the second run takes the value that the first has released. So only the marked bytes become
    public, and not the secret that they came from.
    """

    def __init__(
        self, machine: Machine, known_outputs: Sequence[Word] = (), seen: Sequence[Word] | None = None
    ) -> None:
        self._prover, self._known_outputs, self._seen = machine.prover, known_outputs, seen
        self._second_run = SecondRun()
        self._knows_inputs = bool(machine.unknowns.bits[KNOWN])
        self._samples = [pair for pair in combinations(range(SAMPLES), 2) if self._can_pair(*pair)]

    def among_samples(self, sinks: Sequence[Sink]) -> RunPair | None:
        for sink in sinks:
            reached, outcome = sink.reached.samples, sink.outcome.samples
            for a, b in self._samples:
                if outcome[a] != outcome[b] and reached[a] and reached[b]:
                    return self._narrowed(sink, Run(a), Run(b))
        return None

    def find(self, sinks: Sequence[Sink], conflicts: int | None) -> RunPair | None:
        """Raises TooHard, or Forgotten."""
        if pair := self.among_samples(sinks) or self._beside_a_sample(sinks[0], conflicts):
            return pair
        ours = [self._prover.assumed, *self._known_outputs, *(self._seen or ())]
        theirs, split = self._second_run.of(ours), 1 + len(self._known_outputs)
        seconds = self._second_run.given_releases([word for sink in sinks for word in sink[:2]])
        parting = [
            both(sink.reached, reached, negate(equal(sink.outcome, outcome)))
            for sink, reached, outcome in zip(sinks, seconds[::2], seconds[1::2])
        ]
        conditions = [theirs[0], either(*parting), negate(differs(ours[1:split], theirs[1:split]))]
        if self._seen is not None:
            conditions.append(differs(ours[split:], theirs[split:]))
        if not (first := self._prover.find(*conditions, conflicts=conflicts)):
            return None
        parted = [sink for sink, parts in zip(sinks, parting) if first.value(parts)]
        second = self._second_run.beside(first)
        return self._narrowed(parted[0], first, second) if parted else RunPair(sinks[0], first, second)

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

    def _beside_a_sample(self, sink: Sink, conflicts: int | None) -> RunPair | None:
        """Takes a sample as the first run, which halves the size of the question."""
        reached = both(self._prover.assumed, sink.reached)
        if self._knows_inputs or self._known_outputs or self._prover.has_released or 1 not in reached.samples:
            return None
        first = Run(reached.samples.index(1))
        unlike = [
            differs(words, [constant(word.width, first.value(word)) for word in words])
            for words in ([sink.outcome], self._seen)
            if words is not None
        ]
        second = self._prover.solve(both(reached, *unlike), conflicts)
        return self._narrowed(sink, first, second) if second else None

    def _narrowed(self, sink: Sink, first: Run, second: Run) -> RunPair:
        """The pair, with the second run changed to agree with the first on the inputs that do not matter."""
        mattering = 0
        for word in (self._prover.assumed, sink.reached, sink.outcome, *self._known_outputs, *(self._seen or ())):
            mattering |= own_sources(word)
        narrowed = Run(
            first.sample,
            first.changed | mattering,
            lambda word: (second if word.sources & mattering else first).value(word),
        )
        return RunPair(sink, first, narrowed)
