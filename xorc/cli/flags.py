"""Arguments that several commands share."""

from dataclasses import dataclass
from typing import Annotated

from xorc.cli.output import warner
from xorc.errors import Warn
from xorc.flag import Flag, Operand
from xorc.runtime.options import require_whole

_LARGEST = 10**9 - 1

File = Annotated[str, Operand("A DIMACS file, or - for standard input", "FILE")]
Out = Annotated[str | None, Flag("Write here, not to standard output", "FILE", "-o")]
Outputs = Annotated[tuple[str, ...], Flag("A symbol or named variable; repeatable", "NAME", "--output")]
Strict = Annotated[bool, Flag("Treat warnings about the input as errors", group="Reading")]
Json = Annotated[bool, Flag("Print JSON")]
Verbose = Annotated[bool, Flag("Print a line on standard error for each turn of the schedule")]
CodeDistance = Annotated[int | None, Flag("For an alist code: assume this distance", "D")]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)  # each generated method is compiled at start-up
class ReadFlags:
    """How to read DIMACS."""

    ignore_weights: Annotated[bool, Flag("Read the file as if it had no weights", group="Reading")] = False
    strict: Strict = False

    @property
    def warn(self) -> Warn:
        return warner(self.strict)


def require_positive(name: str, value: int | None) -> None:
    if value is not None:
        require_whole(name, value, 1, _LARGEST)
