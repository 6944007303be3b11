"""Arguments that several commands share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from xorc.cli.output import say_notes, warner
from xorc.errors import Warn
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.programs.reading import read_countable, read_formula, under_assumptions
from xorc.records import frozen
from xorc.runtime.options import require_whole

if TYPE_CHECKING:
    from xorc.transforms.assume import Assumptions

_LARGEST = 10**9 - 1

File = Annotated[str, Operand("DIMACS, a feature model, a network, OPB or AIGER; - for standard input", "FILE")]
Out = Annotated[str | None, Flag("Write here, not to standard output", "FILE", "-o")]
Outputs = Annotated[tuple[str, ...], Flag("A symbol or named variable; repeatable", "NAME", "--output")]
Assume = Annotated[tuple[str, ...], Flag("Take only the models with these literals, such as 3,-7,NAME,-OTHER", "LIST")]
Values = Annotated[tuple[str, ...], Flag("Give a word of an SMT-LIB file its value; repeatable", "WORD=VALUE", "--set")]
Strict = Annotated[bool, Flag("Treat warnings about the input as errors", group="Reading")]
Json = Annotated[bool, Flag("Print JSON")]
Verbose = Annotated[bool, Flag("Print a line on standard error for each turn of the portfolio")]
EvidenceFile = Annotated[str | None, Flag("The observed values of a UAI network", "FILE", group="Reading")]
CodeDistance = Annotated[int | None, Flag("For an alist code: assume this distance", "D")]


@frozen(kw_only=True)
class ReadFlags:
    """How to read a file."""

    ignore_weights: Annotated[bool, Flag("Read the file as if it had no weights", group="Reading")] = False
    strict: Strict = False

    @property
    def warn(self) -> Warn:
        return warner(self.strict)


@frozen(kw_only=True)
class FormulaFlags(ReadFlags):
    """For the commands that take a network. Both ways to read print the notes on the file."""

    evidence: EvidenceFile = None

    def read(self, file: str) -> Formula:
        return say_notes(read_formula(file, self.warn, self.ignore_weights, self.evidence))

    def read_assuming(
        self,
        file: str,
        assume: tuple[str, ...],
        values: tuple[str, ...],
        asked: Sequence[str] | None = None,
        has_rows: bool = False,
    ) -> Formula:
        """This takes SMT-LIB too. With `asked`, no names are needed but those and the assumed ones."""
        assumptions: list[Assumptions] = [",".join(assume)] if assume else []
        if values:
            from xorc.programs.bind import parse_binding

            assumptions += (dict([parse_binding(text)]) for text in values)
        formula = read_countable(file, self.warn, self.ignore_weights, None, self.evidence, assumptions, asked)
        return say_notes(under_assumptions(formula, assumptions, self.warn, has_rows))


def require_positive(name: str, value: int | None) -> None:
    if value is not None:
        require_whole(name, value, 1, _LARGEST)
