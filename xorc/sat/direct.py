"""MiniSat and CaDiCaL's preprocessor, straight from python-sat's extension module.

`pysat.solvers` takes a tenth of an easy count to import, and slows every call. But the extension's signatures are
private, so they are used only with the releases that they were tested on. Any other gets the public classes.
"""

from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

TESTED_VERSIONS = ("1.9.dev24", "1.9.dev27")
"""A test fails if the installed release is not among them."""

_STEPS = "block cover condition decompose elim probe probehbr subsume ternary transred vivify"


def module_of_solvers() -> Any:
    import pysat

    return import_module("pysolvers" if pysat.__version__ in TESTED_VERSIONS else "pysat.solvers")


def new_solver(kind: str) -> Any:
    """One of the classes of `pysat.solvers`, or as much of it as xorc needs."""
    module = module_of_solvers()
    if kind == "Minisat22" and module.__name__ == "pysolvers":
        return _Minisat(module)
    return getattr(import_module("pysat.solvers"), kind)()


def new_preprocessor() -> Any:
    module = module_of_solvers()
    return _Preprocessor(module) if module.__name__ == "pysolvers" else module.Cadical153()


class _Minisat:
    def __init__(self, extension: Any) -> None:
        self._extension, self._handle = extension, extension.minisat22_new()
        self.add_clause = partial(extension.minisat22_add_cl, self._handle)
        self.conf_budget = partial(extension.minisat22_cbudget, self._handle)
        self.prop_budget = partial(extension.minisat22_pbudget, self._handle)
        self.get_model = partial(extension.minisat22_model, self._handle)
        self.get_core = partial(extension.minisat22_core, self._handle)
        self.accum_stats = partial(extension.minisat22_acc_stats, self._handle)

    def solve_limited(self, assumptions: Sequence[int]) -> Any:
        return self._extension.minisat22_solve_lim(self._handle, assumptions, 0, 0)

    def propagate(self, assumptions: Sequence[int]) -> tuple[bool, list[int]]:
        is_consistent, implied = self._extension.minisat22_propagate(self._handle, assumptions, 0, 0)
        return bool(is_consistent), implied or []

    def __del__(self) -> None:
        self._extension.minisat22_del(self._handle)


class _Preprocessor:
    def __init__(self, extension: Any) -> None:
        self._extension, self._handle = extension, extension.cadical153_new()
        self.add_clause = partial(extension.cadical153_add_cl, self._handle)

    def process(self, rounds: int, freeze: list[int], **steps: bool) -> Any:
        switches = [int(steps.get(step, True)) for step in _STEPS.split()]
        return self._extension.cadical153_process(self._handle, rounds, *switches, freeze, 0)

    def __del__(self) -> None:
        self._extension.cadical153_del(self._handle, None)
