"""Split an SMT-LIB 2 script into its commands, and keep those that make up the formula.

z3 parses the terms. It never sees the rest, which could print, exit, or read and write files.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xorc.errors import InputError

_TOKEN = re.compile(r';[^\n]*|\|[^|]*\||"(?:[^"]|"")*"|[()]|[^\s()|";]+|\S')
_KEPT = {"declare-const", "declare-fun", "define-fun", "define-const", "define-sort", "assert"}
_IGNORED = {"set-logic", "set-info", "set-option", "check-sat", "echo", "eval"}


class Name(NamedTuple):
    """A declared constant, which is an input, or a definition without parameters."""

    spelling: str
    is_input: bool

    @property
    def text(self) -> str:
        return self.spelling.strip("|")


class Script(NamedTuple):
    """`text` keeps each command on its own line, so that z3's errors point into the file."""

    text: str
    names: list[Name]


def looks_like_smtlib(head: bytes) -> bool:
    return head.lstrip()[:1] in (b"(", b";")


def parse_script(text: str, file: str) -> Script:
    kept, names, end = [], [], 0
    for start, stop, words in _commands(text, file):
        command = words[1]
        if command == "exit":
            break
        if command in _KEPT:
            kept += ["\n" * text.count("\n", end, start), text[start:stop]]
            end = stop
            is_constant = command.endswith("-const") or (command.endswith("-fun") and words[3:5] == ["(", ")"])
            if is_constant:
                names.append(Name(words[2], command.startswith("declare")))
        elif command not in _IGNORED and not command.startswith("get-"):
            raise InputError(
                f"{_place(text, file, start)}: cannot blast a script with '{command}': "
                "it must state one formula, over bit-vectors and Booleans"
            )
    if not kept:
        raise InputError(f"{file}:1: the file is empty: it declares and asserts nothing")
    return Script("".join(kept), names)


def _commands(text: str, file: str) -> Iterator[tuple[int, int, list[str]]]:
    """Where each command starts and stops, with its first tokens."""
    depth = start = 0
    words: list[str] = []
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token[0] == ";":
            continue
        if token in ("|", '"'):
            raise InputError(f"{_place(text, file, match.start())}: this {token} is never closed")
        if depth == 0:
            if token != "(":
                raise InputError(
                    f"{_place(text, file, match.start())}: expected an SMT-LIB command, found {token[:40]!r}"
                )
            start, words = match.start(), []
        if len(words) < 5:
            words.append(token)
        depth += (token == "(") - (token == ")")
        if depth == 0:
            yield start, match.end(), words
    if depth:
        raise InputError(f"{_place(text, file, start)}: this command is never closed; the file may be cut short")


def _place(text: str, file: str, offset: int) -> str:
    line = text.count("\n", 0, offset) + 1
    return f"{file}:{line}"
