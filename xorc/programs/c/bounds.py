"""What can be said of the number of outputs without counting models."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product, repeat

from xorc.programs.c.machine.prover import Prover, TooHard
from xorc.programs.c.machine.trace import Sink
from xorc.programs.c.words.cones import cone, variables_in
from xorc.programs.c.words.logic import both, negate
from xorc.programs.c.words.revealed import revealed_bits
from xorc.programs.c.words.slices import varying_bits
from xorc.programs.c.words.word import SAMPLES, SECRET, TRUE, Word

_MOST_EVALUATIONS = 200_000
_PATH_CONFLICTS = 10_000


def most_outputs(seen: Sequence[Word], secret_bits: int) -> int:
    return 1 << min(secret_bits, sum(bits.width for word in seen if (bits := varying_bits(word))))


def bounds(seen: Sequence[Word], allowed: Word) -> tuple[int, int]:
    """Bounds on how many values the words take in the `allowed` runs. Neither may depend on a known input."""
    words = cone([*seen, allowed])
    variables = variables_in(words)
    if (runs := 1 << sum(word.width for word in variables)) * len(words) <= _MOST_EVALUATIONS:
        count = _count_by_trying(seen, allowed, words, variables, runs)
        return count, count
    least = len({tuple(word.samples[at] for word in seen) for at in range(SAMPLES) if allowed.samples[at]})
    most = most_outputs(seen, sum(word.width for word in variables_in(seen, SECRET)))
    bits, are_all = revealed_bits(seen)
    return max(least, 1 << bits) if allowed.value else least, 1 << bits if are_all else most


def count_paths(prover: Prover, branches: Sequence[Sink]) -> tuple[int, bool]:
    """How many paths were found, one by one, and whether there are no others.

    Each path is sought with most inputs fixed, so this works where the tests depend on a cipher and a count would not.
    """
    found, is_all = 0, False
    with suppress(TooHard):
        waiting = [(run, 0, TRUE) for run in [prover.find(conflicts=_PATH_CONFLICTS)] if run]
        is_all = True
        while waiting:
            run, start, so_far = waiting.pop()
            found += 1
            for at, (reached, test, *_) in enumerate(branches[start:], start + 1):
                if run.value(reached):
                    same = test if run.value(test) else negate(test)
                    try:
                        if other := prover.find(so_far, negate(same), conflicts=_PATH_CONFLICTS):
                            waiting.append((other, at, both(so_far, negate(same))))
                    except TooHard:
                        return found + len(waiting), False
                    so_far = both(so_far, same)
    return found, is_all


def _count_by_trying(seen: Sequence[Word], allowed: Word, words: list[Word], variables: list[Word], runs: int) -> int:
    values = dict(zip((word.key for word in variables), zip(*product(*(range(1 << word.width) for word in variables)))))

    def column(word: Word) -> Iterable[int]:
        return values[word.key] if word.value is None else repeat(word.value, runs)

    for word in words:
        if word.operands:
            values[word.key] = tuple(map(word.operation.apply, *map(column, word.operands)))
    return len({row for row in zip(*map(column, [allowed, *seen])) if row[0]})
