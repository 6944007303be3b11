"""What is known of the share of the models that hold a literal."""

import math

from xorc.records import NamedTuple

_LEAST, _MOST = math.ulp(0), math.nextafter(1, 0)


class Share(NamedTuple):
    """`probability` is 0 or 1 only if that is proved. An exact share has no doubt but its rounding to a float."""

    probability: float
    lower: float
    upper: float
    is_exact: bool = False

    @classmethod
    def exact(cls, probability: float, slack: float = 0.0) -> "Share":
        """Of a literal that some models hold and some lack. Rounding may have moved it by that share of itself."""
        if probability <= _LEAST:
            return cls(_LEAST, 0.0, _LEAST if not slack else 1e-300, True)
        if probability >= _MOST:
            return cls(_MOST, _MOST * (1 - slack), 1.0, True)
        return cls(probability, probability * (1 - slack), min(probability * (1 + slack), 1.0), True)


UNKNOWN, CORE, DEAD = Share(0.5, 0.0, 1.0), Share(1.0, 1.0, 1.0, True), Share(0.0, 0.0, 0.0, True)

Shares = dict[int, Share]
"""By literal. Both literals of a variable are kept, since 1 − p would lose a small share of the negation."""


def by_weight(variable: int, false: float, true: float, slack: float = 0.0) -> Shares:
    """From the weights of the models with each value."""
    total = false + true
    return {variable: Share.exact(true / total, slack), -variable: Share.exact(false / total, slack)}
