"""Self-composition: a second run beside the first, so that one question covers both."""

from collections.abc import Container, Sequence
from functools import partial

from xorc.programs.c.words.cones import Forgotten, Run, substituted
from xorc.programs.c.words.operations import FORGOTTEN
from xorc.programs.c.words.word import RELEASED, SAMPLES, SECRET, Word, variable


class SecondRun:
    """A run with other values of the `secrets`, given by their keys, or of all secrets.

    Beside sample 2k it has the secrets of sample 2k + 1, and the other way round.
    """

    def __init__(self, secrets: Container[int] | None = None) -> None:
        self._secrets = secrets
        self._leaves: dict[int, Word] = {}

    def of(self, words: Sequence[Word]) -> list[Word]:
        """Their values in the second run. Raises Forgotten."""
        return substituted(words, partial(self._instead, SECRET | RELEASED))

    def given_releases(self, words: Sequence[Word]) -> list[Word]:
        """Their values in the second run, if each release gives it the value that the first run released."""
        return substituted(words, partial(self._instead, SECRET))

    def beside(self, first: Run) -> Run:
        return Run(first.sample ^ 1, first.changed, lambda word: first.value(self._leaves.get(word.key, word)))

    def _instead(self, varying: int, word: Word) -> Word | None:
        if not word.sources & varying:
            return word
        if word.operation is FORGOTTEN and word.sources & varying & RELEASED:
            raise Forgotten  # its odd samples have the other run's releases
        if word.operands or (self._secrets is not None and word.key not in self._secrets):
            return None
        if word.key not in self._leaves:
            samples = [word.samples[at ^ 1] for at in range(SAMPLES)]
            self._leaves[word.key] = variable(word.width, samples, word.sources, word.span)
            self._leaves[word.key].operation = word.operation  # a forgotten word is no variable
        return self._leaves[word.key]
