"""The only code that talks to pycryptosat and python-sat."""

from xorc.sat.base import Meter, Model, Solver, Undecided

__all__ = ["Meter", "Model", "Solver", "Undecided"]
