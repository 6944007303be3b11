"""The options of a run, resolved once into what its methods may do."""

from xorc.algorithms import tididi
from xorc.records import NamedTuple
from xorc.runtime.options import HashOver, Options


class Strategy(NamedTuple):
    hash_over: HashOver
    is_bisection: bool
    is_signed: bool
    """With a negative weight, the models found so far bound nothing."""
    may_simplify: bool
    """Otherwise the formula is hashed as it is declared, with its distance."""
    may_hash: bool
    may_reject: bool
    """Whether it may count by rejection sampling."""
    has_tididi: bool
    prefers_exact: bool
    """Whether an exact count is worth a little more time than an estimate."""
    is_heuristic: bool
    """Whether it may end with an estimate that has no proof."""

    @classmethod
    def of(cls, options: Options, is_signed: bool = False) -> "Strategy":
        """To name the variables to hash over is to ask for a hash."""
        engine = "auto" if options.engine == "heuristic" else options.engine
        may_simplify = options.hash_over != "declared"
        is_rival = engine == "auto" and may_simplify and options.executor is None and tididi.is_installed()
        may_reject = engine == "sample" or (engine in ("auto", "approx") and options.hash_over == "auto")
        return cls(
            options.hash_over,
            is_bisection=engine == "bisect",
            is_signed=is_signed,
            may_simplify=may_simplify,
            may_hash=engine in ("auto", "approx", "cells") and not is_signed,
            may_reject=may_reject and not is_signed,
            has_tididi=(engine == "exact" or is_rival) and "tididi" not in options.without,
            prefers_exact=engine == "auto",
            is_heuristic=options.engine == "heuristic",
        )

    @property
    def may_estimate(self) -> bool:
        return self.may_hash or self.may_reject
