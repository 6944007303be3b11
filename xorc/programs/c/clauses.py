"""From words to a formula. z3 does the work, so call this only inside a child process."""

from collections.abc import Mapping

from xorc.errors import refuse
from xorc.formula import Formula
from xorc.programs.bitblast import bitblast
from xorc.programs.c.words.terms import Terms
from xorc.programs.c.words.word import Word
from xorc.transforms.project import project


def formula_of(allowed: Word, inputs: Mapping[str, Word], outputs: Mapping[str, Word], file: str) -> Formula:
    """A formula whose count is the number of values of the outputs in the allowed runs."""
    terms = Terms()
    before, after = ({name: terms.vector(word) for name, word in words.items()} for words in (inputs, outputs))
    return project(bitblast([terms.truth(allowed)], before, after, file), None, after, refuse)
