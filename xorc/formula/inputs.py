"""Make a Formula of whatever a library call was given."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeGuard

from xorc.errors import InputError, Warn
from xorc.formula.comments import Comments
from xorc.formula.source import Source
from xorc.formula.value import Formula
from xorc.records import replace


class ClauseHolder(Protocol):
    """Such as python-sat's `CNF`."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...
    @property
    def nv(self) -> int: ...


FormulaLike = Formula | Source | ClauseHolder | Iterable[Iterable[int]]


def is_file(source: object) -> TypeGuard[Source]:
    return isinstance(source, str | os.PathLike) or hasattr(source, "read")


def as_formula(source: Any, warn: Warn, ignore_weights: bool = False) -> Formula:
    """For what needs no front end: a Formula, or plain clauses."""
    if isinstance(source, Formula):
        return unweighted(source, warn) if ignore_weights else source
    if hasattr(source, "soft"):
        raise InputError("xorc does not take soft clauses")
    return of_clause_holder(source, warn, ignore_weights) if hasattr(source, "nv") else Formula.of(source)


def needs_encoding(source: object) -> bool:
    """Whether it is one of python-sat's objects that are more than a list of clauses."""
    return bool(getattr(source, "atmosts", None)) or (hasattr(source, "clausify") and not hasattr(source, "nv"))


def of_clause_holder(source: Any, warn: Warn, ignore_weights: bool) -> Formula:
    # python-sat keeps a file's projection and weights among its comments.
    comments = Comments(warn, ignore_weights)
    for number, comment in enumerate(getattr(source, "comments", ()), 1):
        comments.add(f"comment {number}", comment.split())
    formula = Formula.of(source.clauses)
    variables = max(formula.variables, int(source.nv), comments.highest_shown[0])
    return comments.applied_to(replace(formula, variables=variables))


def weighted(formula: Formula, weights: Mapping[int, object]) -> Formula:
    """The formula with these weights of literals, by the rules of a file. Other variables keep theirs."""
    from xorc.formula.weights import given_in_mapping

    return formula.with_weights(given_in_mapping(weights))


def unweighted(formula: Formula, warn: Warn) -> Formula:
    if formula.weights is None:
        return formula
    if formula.multiplier != 1:
        warn("the formula's multiplier goes with its weights, so the count does not include it")
    return replace(formula, weights=None, multiplier=1)
