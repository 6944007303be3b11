"""The only code that talks to pycryptosat and python-sat."""

from xorc.sat.base import FIRST_CONFLICTS, HARD_CONFLICTS, QUICK_CONFLICTS, Meter, Model, Solver, Undecided

__all__ = ["FIRST_CONFLICTS", "HARD_CONFLICTS", "QUICK_CONFLICTS", "Meter", "Model", "Solver", "Undecided"]
