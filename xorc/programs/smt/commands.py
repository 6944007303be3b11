"""Split an SMT-LIB 2 script into its commands."""

import re
from collections.abc import Iterator

from xorc.errors import InputError
from xorc.records import NamedTuple

_TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s()|";]+|\S')


class SmtCommand(NamedTuple):
    """`text` is the command as written, from `line` on. `words` are its tokens, without the outer parentheses."""

    line: int
    text: str
    words: list[str]

    @property
    def verb(self) -> str:
        return self.words[0] if self.words else "()"


def split_commands(text: str, file: str) -> Iterator[SmtCommand]:
    """
    >>> list(split_commands("; a comment\\n(push 1)", "f"))
    [SmtCommand(line=2, text='(push 1)', words=['push', '1'])]
    """
    depth = start = 0
    line = 1
    words: list[str] = []
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == ";":
            continue
        if token in ("|", '"'):
            line += text.count("\n", start, match.start())
            raise InputError(f"{file}:{line}: this {token} is never closed")
        if depth == 0:
            line += text.count("\n", start, match.start())
            start, words = match.start(), []
            if token != "(":
                raise InputError(f"{file}:{line}: expected an SMT-LIB command, found {token[:40]!r}")
        words.append(token)
        depth += (token == "(") - (token == ")")
        if depth == 0:
            yield SmtCommand(line, text[start : match.end()], words[1:-1])
    if depth:
        raise InputError(f"{file}:{line}: this command is never closed; the file may be cut short")
