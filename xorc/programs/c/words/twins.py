"""A second run beside the first, so that one question can be asked of both."""

from collections.abc import Container, Sequence

from xorc.programs.c.words.cones import Run, substituted
from xorc.programs.c.words.word import SAMPLES, SECRET, Word, variable


class Twin:
    """It has other values of the `secrets`, given by their keys, or of all secrets.

    In each sample, it is the sample whose number has the lowest bit flipped.
    """

    def __init__(self, secrets: Container[int] | None = None) -> None:
        self._secrets = secrets
        self._leaves: dict[int, Word] = {}

    def of(self, words: Sequence[Word]) -> list[Word]:
        return substituted(words, self._instead)

    def beside(self, first: Run) -> Run:
        return Run(first.sample ^ 1, first.changed, lambda word: first.value(self._leaves.get(word.key, word)))

    def _instead(self, word: Word) -> Word | None:
        if not word.sources & SECRET:
            return word
        if word.operands or (self._secrets is not None and word.key not in self._secrets):
            return None
        if word.key not in self._leaves:
            samples = [word.samples[at ^ 1] for at in range(SAMPLES)]
            self._leaves[word.key] = variable(word.width, samples, word.sources, word.span)
            self._leaves[word.key].operation = word.operation  # a forgotten word is no variable
        return self._leaves[word.key]
