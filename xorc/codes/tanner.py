"""The [155,64,20] quasi-cyclic LDPC code of Tanner, Sridhara and Fuja."""

from xorc import gf2
from xorc.codes.linear import LinearCode

_SIZE = 31


def tanner_code() -> LinearCode:
    """H is a 3×5 array of identity matrices, and block (i, j) is shifted by 5^i · 2^j."""
    checks = (
        gf2.row_of(_SIZE * j + (row + 5**i * 2**j) % _SIZE for j in range(5)) for i in range(3) for row in range(_SIZE)
    )
    return LinearCode("ldpc155", 5 * _SIZE, tuple(checks), 20, "published", "Tanner, Sridhara and Fuja")
