"""Whole numbers, fractions and weights of any size, and their digits."""

SHORT_BITS = 16_000
"""Up to this length, Python's own arithmetic is quick enough: a running product or a gcd takes a millisecond or so."""
KEPT_BITS = 256
"""Of a huge number, when only its first digits are wanted."""
