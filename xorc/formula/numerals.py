"""Literals to text and back, in bulk. numpy is four times as fast, but only a large file repays its import."""

from __future__ import annotations

from array import array
from functools import cache
from typing import Any

_GROUP = 10_000
_JSON_BYTES = 40_000
_TO_COMMAS = bytes.maketrans(b" \n", b",,")


def parse_literals(text: bytes, highest: int, is_large: bool) -> array[int] | None:
    """The numbers in a run of digits, minus signs and white space. None unless all are literals or 0."""
    if b"-0" in text or text.isspace():
        return None
    if is_large:
        return _parse_with_numpy(text, highest)
    try:
        literals = _parse_as_json(text) or list(map(int, text.split()))
    except ValueError:
        return None
    return array("i", literals) if max(max(literals), -min(literals)) <= highest else None


def format_literals(literals: array[int], is_large: bool) -> bytes:
    """Each number after a space."""
    return _format_with_numpy(literals) if is_large else b" %d" * len(literals) % tuple(literals)


def _parse_as_json(text: bytes) -> list[int] | None:
    """Twice as fast as `int` on each word, if one space or line break lies between them."""
    if len(text) < _JSON_BYTES:
        return None
    import json

    try:
        literals: list[int] = json.loads(b"[%b]" % text.strip().replace(b" \n", b"\n").translate(_TO_COMMAS))
    except ValueError:
        return None
    return literals


def _parse_with_numpy(text: bytes, highest: int) -> array[int] | None:
    import numpy as np

    characters = np.frombuffer(b" %b " % text, dtype=np.uint8)
    signs = np.flatnonzero(characters == ord("-"))
    if (characters[signs - 1] > ord(" ")).any() or (characters[signs + 1] < ord("1")).any():
        return None
    numbers = np.fromstring(text, dtype=np.int64, sep=" ")  # a number that is too long saturates
    if numbers.max() > highest or numbers.min() < -highest:
        return None
    return array("i", numbers.astype(np.intc).tobytes())


def _format_with_numpy(literals: array[int]) -> bytes:
    """Give each number twelve bytes from tables, and delete the padding. Variables have at most eight digits."""
    import numpy as np

    numbers = np.frombuffer(literals, dtype=np.intc)
    high, low = np.divmod(np.abs(numbers), _GROUP)
    signs, leading, trailing = _tables()
    cells = np.empty((len(numbers), 3), dtype=np.uint32)
    cells[:, 0] = signs[(numbers < 0).view(np.uint8)]
    cells[:, 1] = leading[high]
    cells[:, 2] = trailing[low + _GROUP * (high > 0)]
    return cells.tobytes().translate(None, b"\0")


@cache
def _tables() -> list[Any]:
    import numpy as np

    plain = [b"%d" % number for number in range(_GROUP)]
    tables = [b" ", b" -"], [b"", *plain[1:]], plain + [digits.zfill(4) for digits in plain]
    return [np.array(table, dtype="S4").view(np.uint32) for table in tables]
