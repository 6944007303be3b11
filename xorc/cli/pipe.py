"""What the commands share that read a formula and write one."""

from collections.abc import Callable, Mapping
from typing import Any

from xorc.cli.clock import Clock
from xorc.cli.declared import Command, declared_by, keywords_for
from xorc.cli.flags import File, FormulaFlags, Out
from xorc.cli.live import LiveLine
from xorc.cli.output import emit
from xorc.formula import Formula
from xorc.process import isolated
from xorc.records import frozen
from xorc.runtime.options import Timeout


@frozen(kw_only=True)
class Pipe(FormulaFlags):
    file: File
    out: Out = None
    timeout: Timeout = None

    def run(self, name: str, transform: Callable[[Formula], Formula]) -> None:
        clock = Clock(self.timeout)
        with LiveLine(name) as line:
            formula = clock.read(self.file, self, line)
            with clock.limit():
                line.show("working")
                formula = transform(formula)
        with clock.limit():
            emit(formula, self.out)


class PassCommand(Command):
    """A pure pass as a command. It runs in a child, since it may call a solver."""

    details = ""

    def __init__(self, name: str, function: Callable[..., Formula]) -> None:
        super().__init__(name, function)
        self.declared += declared_by(Pipe)

    def run(self, values: Mapping[str, Any]) -> None:
        pipe, keywords = Pipe(**keywords_for(Pipe, values)), keywords_for(self.function, values)
        pipe.run(self.name, lambda formula: isolated(lambda _: self.function(formula, **keywords)))
