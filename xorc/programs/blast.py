"""Compile SMT-LIB in this process."""

from xorc.errors import require_extra
from xorc.formula import Formula


def blast(text: str, file: str) -> Formula:
    require_extra("z3", "smt")
    from xorc.programs.smt import blast, request

    return blast.blast(text, file, request.Request(), lambda _: None)
