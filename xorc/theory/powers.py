"""Whole numbers from bits, at sizes past a float's range."""

import math
import sys


def floor_of_power(bits: float) -> int:
    """⌊2^bits⌋, to the precision of a float and exactly for whole bits."""
    shift = max(math.floor(bits) - sys.float_info.mant_dig + 1, 0)
    return math.floor(2 ** (bits - shift)) << shift


def ceiling_of_power(bits: float) -> int:
    shift = max(math.floor(bits) - sys.float_info.mant_dig + 1, 0)
    return math.ceil(2 ** (bits - shift)) << shift
