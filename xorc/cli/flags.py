"""Arguments and flags that several commands share."""

import math
from typing import Annotated

from typer import Argument, BadParameter, Option

from xorc.cli.output import warner
from xorc.formula import Formula
from xorc.formula.reader import read_dimacs


def _seconds(value: float | None) -> float | None:
    if value is not None and not (math.isfinite(value) and 0 < value < 1e9):
        raise BadParameter("must be a number of seconds above 0")
    return value


File = Annotated[str, Argument(metavar="FILE", help="A DIMACS file, or - for standard input.", show_default=False)]
Out = Annotated[str | None, Option("-o", metavar="FILE", help="Write here, not to standard output.")]
Outputs = Annotated[
    list[str] | None, Option("--output", metavar="NAME", help="A variable in the symbol map. Repeatable.")
]
CodeDistance = Annotated[
    int | None, Option("--distance", metavar="D", min=1, help="For an alist code: assume this distance.")
]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Strict = Annotated[bool, Option("--strict", help="Treat warnings about the input as errors.")]
IgnoreWeights = Annotated[bool, Option("--ignore-weights", help="Read a weighted file without its weights.")]
Timeout = Annotated[float | None, Option(metavar="SECONDS", callback=_seconds, help="Stop after this long.")]


def load(file: str, strict: bool, ignore_weights: bool) -> Formula:
    return read_dimacs(file, warner(strict), ignore_weights)
