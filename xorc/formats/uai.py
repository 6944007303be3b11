"""The format of the UAI inference competitions: Markov and Bayesian networks, and their evidence files."""

import os
import re

from xorc.formats.document import Document, WordStream
from xorc.formats.network import DiscreteNetwork
from xorc.formula import Formula

_WORD = re.compile(r"#[^\n]*|([^\s#]+)")


def read(document: Document) -> Formula:
    words = WordStream(document, _WORD)
    network = DiscreteNetwork(document, words)
    words.take("MARKOV or BAYES")
    sizes = []
    for _ in range(words.natural("the number of variables")):
        sizes.append(words.natural("a variable's number of values"))
        network.reserve(sizes[-1])
    observed = _observed(document.evidence, sizes) if document.evidence else {}
    for variable, size in enumerate(sizes):
        network.add_variable(str(variable), list(map(str, range(size))), observed.get(variable))
    scopes = [_scope(words, len(sizes)) for _ in range(words.natural("the number of tables"))]
    for scope in scopes:
        size = network.reserve_table(scope)
        if words.natural("a table's number of entries") != size:
            words.refuse(f"a table of {size} entries, one for each assignment of its variables")
        network.add_table(scope, network.take_numbers(size))
    if words.peek():
        words.take("")
        words.refuse("the end of the file after the last table")
    _note_unused_evidence(document)
    return network.formula()


def _scope(words: WordStream, variables: int) -> list[int]:
    scope = [words.natural("a table's variable") for _ in range(words.natural("a table's number of variables"))]
    if max(scope, default=-1) >= variables:
        words.fail(f"there is no variable {max(scope)}: the network has 0 to {variables - 1}")
    if len(set(scope)) < len(scope):
        words.fail("a table has the same variable twice")
    return scope


def _observed(evidence: Document, sizes: list[int]) -> dict[int, int]:
    """A count and that many pairs. The older layout has the number of such cases first, so its length is even."""
    words = WordStream(evidence, _WORD)
    if len(words.words) % 2 == 0 or _has_cases(evidence.text):
        cases = words.natural("the number of observed variables")
        if cases != 1:
            words.fail("expected a count and that many pairs of a variable and its value; a file may hold one case")
    observed: dict[int, int] = {}
    for _ in range(words.natural("the number of observed variables")):
        variable, value = words.natural("an observed variable"), words.natural("its value")
        if variable >= len(sizes) or value >= sizes[variable]:
            words.fail(f"the network has no variable {variable} with a value {value}; both are numbered from 0")
        if observed.setdefault(variable, value) != value:
            words.fail(f"variable {variable} is observed with two values")
    if words.peek():
        words.take("")
        words.refuse("the end of the evidence")
    return observed


def _has_cases(text: str) -> bool:
    """Whether several cases stand a line each under their number. Their words alone could be read as one case."""
    first, *rows = [line.split() for line in text.splitlines() if line.split()]
    are_cases = all(len(row) % 2 and row[0] == str(len(row) // 2) for row in rows)
    return len(rows) > 1 and first == [str(len(rows))] and are_cases


def _note_unused_evidence(document: Document) -> None:
    unpacked = re.sub(r"\.(gz|xz|bz2)$", "", document.name)
    beside = (f"{document.name}.evid", f"{unpacked}.evid", f"{unpacked.removesuffix('.uai')}.evid")
    if not document.evidence and (path := next(filter(os.path.isfile, beside), None)):
        document.notes.append(f"{path} is not used; give it with --evidence")
