"""The Formula value, and its text form."""

from xorc.formula.clauses import Clauses
from xorc.formula.symbols import Symbol
from xorc.formula.value import Distance, Formula, Name, Weight, Xor

__all__ = ["Clauses", "Distance", "Formula", "Name", "Symbol", "Weight", "Xor"]
