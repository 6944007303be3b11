"""Formulas with a known count and distance."""

from xorc.codes import bch
from xorc.errors import InputError
from xorc.formula import Distance, Formula
from xorc.records import replace
from xorc.transforms.lower import lower


def gen_bch(n: int, t: int | None = None, k: int | None = None, *, cnf: bool = False) -> Formula:
    """A formula whose models are the words of the BCH code of length n that corrects t errors, or has 2^k words."""
    if t is not None and k is None:
        parameters = bch.by_errors(n, t)
    elif k is not None and t is None:
        parameters = bch.by_dimension(n, k)
    else:
        raise InputError("give either t, the errors to correct, or k, the dimension")
    code = bch.bch_code(parameters)
    formula = replace(code.formula(), distance=Distance(code.distance, code.name)).recorded(f"gen-bch {parameters}")
    return lower(formula) if cnf else formula
