"""The parity, Hamming and Golay codes."""

from itertools import count

from xorc import gf2
from xorc.codes.linear import LinearCode

_GOLAY_GENERATOR = 0b1100_0111_0101  # x^11 + x^10 + x^6 + x^5 + x^4 + x^2 + 1


def parity_code(message_bits: int) -> LinearCode:
    length = message_bits + 1
    return LinearCode("parity", length, ((1 << length) - 1,), 2, "proved", "every word has even weight")


def hamming_code(message_bits: int) -> LinearCode:
    """Shortened to fit. It keeps the lightest columns, which give the shortest XORs."""
    parity_bits = next(r for r in count(2) if (1 << r) - 1 - r >= message_bits)
    heavy = sorted((column for column in range(1 << parity_bits) if column & column - 1), key=int.bit_count)
    columns = heavy[:message_bits] + [1 << bit for bit in range(parity_bits)]
    checks = (int("".join("01"[column >> bit & 1] for column in reversed(columns)), 2) for bit in range(parity_bits))
    return LinearCode("hamming", len(columns), tuple(checks), 3, "proved", "the columns of H are distinct")


def golay_code() -> LinearCode:
    checks = gf2.null_space((_GOLAY_GENERATOR << shift for shift in range(12)), 23)
    return LinearCode("golay", 23, tuple(checks), 7, "proved", "by listing its 4096 words")
