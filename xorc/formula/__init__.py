"""The Formula value, and its text form."""

from xorc.formula.clauses import Clauses
from xorc.formula.symbols import Symbol
from xorc.formula.value import Distance, Formula, Name, Xor
from xorc.formula.variable_weight import Weight

__all__ = ["Clauses", "Distance", "Formula", "Name", "Symbol", "Weight", "Xor"]
