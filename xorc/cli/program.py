"""What `leak` and `blast` share: the flags that describe a program."""

from dataclasses import dataclass
from typing import Annotated

from xorc.cli.output import note
from xorc.flag import Flag
from xorc.programs.c.findings import parse_public
from xorc.programs.c.options import COptions, Public, parse_sizes
from xorc.records import replace


@dataclass(frozen=True, kw_only=True)
class ProgramFlags:
    outputs: Annotated[
        tuple[str, ...],
        Flag("What the attacker sees; for C: return, a buffer, a global or a part; repeatable", "NAME", "--output"),
    ] = ()
    public: Annotated[tuple[str, ...], Flag("Fix a public input on entry; repeatable", "NAME=VALUE", "--set")] = ()
    size: Annotated[
        tuple[str, ...], Flag("The size of the buffer behind a pointer", "PATH=BYTES", group="C programs")
    ] = ()
    c: COptions

    def parsed(self) -> tuple[list[str], list[tuple[str, Public]], COptions]:
        """The outputs, the public inputs and the options for C."""
        c = replace(self.c, size=parse_sizes(self.size))
        return list(self.outputs), [parse_public(text) for text in self.public], c


def say_note(text: str) -> None:
    note(f"xorc: note: {text}")
