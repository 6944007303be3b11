"""The `c xorc` comments: format version, passes, and the distance with its digest."""

import re
from collections.abc import Iterator, Sequence

from xorc.errors import InputError, Warn
from xorc.formula.value import Distance, Formula
from xorc.records import replace

FORMAT = 2
"""Format 2 adds the multiplier, which a reader of format 1 leaves out of the count. Other files stay format 1."""


def escape_word(text: str) -> str:
    r"""Make a name or path safe to write as one word of a comment.

    >>> escape_word("a b\nc ind 1 0")
    'a%20b%0Ac%20ind%201%200'
    """

    def percent(match: re.Match[str]) -> str:
        return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="backslashreplace"))

    return re.sub(r"[^!-~]+", percent, text)


def annotation_lines(formula: Formula) -> Iterator[str]:
    yield f"c xorc format {1 if formula.multiplier == 1 else 2}"
    for step in formula.passes:
        yield "c xorc pass " + " ".join(map(escape_word, step.split(" ")))
    if distance := formula.distance:
        from xorc.formula.digest import digest

        mark = " assumed=yes" if distance.assumed else ""
        by = escape_word(distance.by)
        yield f"c xorc distance {distance.value} by={by}{mark} digest={digest(formula, distance)}"


class Annotations:
    """Collects a file's annotations, and checks them once its formula is known."""

    def __init__(self, warn: Warn) -> None:
        self._warn = warn
        self._passes: list[str] = []
        self._claims: list[tuple[str, Distance, str | None]] = []

    def add(self, place: str, words: Sequence[str]) -> None:
        """Take the words after `c xorc`. Unknown kinds are plain comments."""
        match words:
            case ["format", *rest]:
                if (version := _number(place, "format", rest)) > FORMAT:
                    raise InputError(
                        f"{place}: annotation format {version} is newer than this xorc reads ({FORMAT}); upgrade xorc"
                    )
            case ["pass", *rest] if rest:
                self._passes.append(" ".join(rest))
            case ["distance", *rest]:
                keys = dict(word.partition("=")[::2] for word in rest[1:])
                assumed = "digest" not in keys or "assumed" in keys
                claim = Distance(_number(place, "distance", rest), keys.get("by", "user"), assumed)
                self._claims.append((place, claim, keys.get("digest")))

    def applied_to(self, formula: Formula) -> Formula:
        standing = [claim for place, claim, seal in self._claims if self._holds(formula, place, claim, seal)]
        best = max(standing, key=lambda claim: (claim.value, not claim.assumed), default=None)
        return replace(formula, passes=tuple(self._passes), distance=best)

    def _holds(self, formula: Formula, place: str, claim: Distance, seal: str | None) -> bool:
        if seal is None:
            return True
        from xorc.formula.digest import digest

        if seal == digest(formula, claim):
            return True
        self._warn(
            f"{place}: the digest does not match, so the file changed after distance {claim.value} "
            "was annotated; using distance 1"
        )
        return False


def _number(place: str, kind: str, words: Sequence[str]) -> int:
    if not words or not re.fullmatch("[0-9]{1,9}", words[0]) or int(words[0]) < 1:
        raise InputError(f"{place}: 'c xorc {kind}' needs a positive whole number")
    return int(words[0])
