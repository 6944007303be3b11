"""A program as the counter gets it: formulas, and what is known without counting."""

from dataclasses import dataclass

from xorc.formula import Formula
from xorc.programs.c.findings import Finding, spell_inputs
from xorc.records import NamedTuple, replace


class Case(NamedTuple):
    """The outputs for one value of what the attacker knows: surely from `least` to `most`, and the formula's count.

    Where there are too many values to go through, each of a few `is_example`, and one case `is_all_at_once`.
    """

    least: int = 0
    most: int | None = None
    formula: Formula | None = None
    is_example: bool = False
    is_all_at_once: bool = False

    def within(self, lower: int, upper: int) -> "Case":
        """Narrowed to a count's interval. Where that has missed, it is moved to the nearest that is possible."""
        most = min(max(upper, self.least), upper if self.most is None else self.most)
        return self._replace(least=min(max(lower, self.least), most), most=most)


class Position(NamedTuple):
    """How far the run of a C program has got. `known` has the values that it is trying for known numbers."""

    function: str
    file: str
    line: int
    steps: int
    known: dict[str, int]

    def __str__(self) -> str:
        known = f", with {spell_inputs(self.known)}" * bool(self.known)
        return f"'{self.function}' at {self.file}:{self.line}, after {self.steps:,} steps{known}"


@dataclass(frozen=True)
class Program:
    """Its figure is that of its worst case, and at least `least`. It has no cases until all its runs are followed.

    `findings` are the lines of C on which a side channel leaks. `decided_at` is when a limit was seen to be met or
    exceeded, by the monotonic clock. `is_cut_short` if time ran out before all its formulas were made.
    `position` says how far its runs have been followed, for as long as that goes on.
    """

    cases: tuple[Case, ...] = ()
    least: int = 0
    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    decided_at: float | None = None
    is_cut_short: bool = False
    has_all_findings: bool = True
    position: Position | None = None

    @classmethod
    def of(cls, formula: Formula) -> "Program":
        return cls((Case(formula=formula),))

    @property
    def bounds(self) -> tuple[int, int | None]:
        lower = max([self.least, *(case.least for case in self.cases if not case.is_all_at_once)])
        uppers = [case.most for case in self.cases if not case.is_example]
        return lower, None if not uppers or None in uppers else max(lower, *filter(None, uppers), 0)

    def with_count(self, index: int, lower: int, upper: int) -> "Program":
        cases = list(self.cases)
        cases[index] = cases[index].within(lower, upper)
        return replace(self, cases=tuple(cases))
