"""A file as a front end gets it, and its words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import NoReturn

from xorc.errors import InputError, Warn
from xorc.formula.rationals import MULTIPLIER_DIGITS
from xorc.formula.source import decode

_INTEGER = re.compile(r"[-+]?[0-9]+")
_NATURAL = re.compile(r"[0-9]{1,18}")


@dataclass(frozen=True)
class Document:
    """`notes` collects the remarks that --strict lets pass.

    `asked` is given if the formula will only be counted. It holds what will be assumed, and no other name is needed.
    """

    name: str
    data: bytes
    warn: Warn
    ignore_weights: bool = False
    evidence: "Document | None" = None
    asked: Sequence[str] | None = None
    notes: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    def fail(self, line: int, cause: str) -> NoReturn:
        raise InputError(f"{self.name}:{line}: {cause}")


class WordStream:
    """The words of a document: what the one group of a pattern matches. Lines are counted only for a message."""

    def __init__(self, document: Document, pattern: re.Pattern[str]) -> None:
        self._document, self._pattern = document, pattern
        self.words: list[str] = list(filter(None, pattern.findall(document.text)))
        self.at = 0

    def peek(self) -> str:
        """The next word, or nothing at the end."""
        return self.words[self.at] if self.at < len(self.words) else ""

    def take(self, what: str) -> str:
        return self.take_many(1, what)[0]

    def take_many(self, count: int, what: str) -> list[str]:
        self.at += count
        if self.at > len(self.words):
            self.fail(f"expected {what}, but the file ends; it may be cut short")
        return self.words[self.at - count : self.at]

    def take_if(self, word: str) -> bool:
        is_next = self.peek() == word
        self.at += is_next
        return is_next

    def expect(self, word: str) -> None:
        if self.take(f"'{word}'") != word:
            self.refuse(f"'{word}'")

    def natural(self, what: str) -> int:
        if not _NATURAL.fullmatch(word := self.take(what)):
            self.refuse(what)
        return int(word)

    def refuse(self, what: str) -> NoReturn:
        self.fail(f"expected {what}, found {self.words[self.at - 1][:40]!r}")

    def fail(self, cause: str, at: int | None = None) -> NoReturn:
        raise InputError(f"{self.place(at)}: {cause}")

    def place(self, at: int | None = None) -> str:
        """Of a word, by default the last that was taken."""
        text, at = self._document.text, min(self.at - 1 if at is None else at, len(self.words) - 1)
        starts = (match.start(1) for match in self._pattern.finditer(text) if match[1])
        line = text.count("\n", 0, next(islice(starts, max(at, 0), None), 0)) + 1
        return f"{self._document.name}:{line}"


def parse_integer(text: str) -> int | None:
    """`int` alone takes underscores, and stops at 4300 digits."""
    if not _INTEGER.fullmatch(text) or len(text) > MULTIPLIER_DIGITS:
        return None
    return int(text) if len(text) < 100 else int(Decimal(text))
