"""The table of commands. Only the one that is asked for is imported: start-up is most of a small count."""

from argparse import SUPPRESS, ArgumentParser, RawDescriptionHelpFormatter
from importlib import import_module
from typing import Any, NoReturn

from xorc import __version__
from xorc.cli.output import say
from xorc.cli.stopping import Exit
from xorc.errors import InputError

COMMANDS = (
    "count",
    "leak",
    "project",
    "simplify",
    "embed",
    "distance",
    "lower",
    "blast",
    "gen-bch",
    "plan",
    "codes",
    "info",
)

_ABOUT = """Compile CNF-XOR formulas, and count their models with a proved interval.

Example:
  xorc project samples/sparse.cnf --vars 1-32 | xorc embed --code ldpc155 - | xorc count -
"""


class _Parser(ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviated flag would change its meaning when a later release adds one like it.
        super().__init__(allow_abbrev=False, formatter_class=RawDescriptionHelpFormatter, **settings)
        self.commands: list[ArgumentParser] = []

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def dispatch(arguments: list[str]) -> Exit:
    if arguments and arguments[0] in COMMANDS:
        command = _command(arguments[0])
        parser = _Parser(prog=f"xorc {arguments[0]}", description=command.__doc__)
        command.add_arguments(parser)
        return Exit(command.run(parser.parse_intermixed_args(arguments[1:])) or Exit.DONE)
    parser = _whole_parser()
    shell = parser.parse_args(arguments).show_completion
    if shell is None:
        raise InputError(f"give a command: {', '.join(COMMANDS)} (see xorc --help)")
    say(_completion(parser, shell))
    return Exit.DONE


def _completion(parser: _Parser, shell: str) -> str:
    import shtab

    for command in parser.commands:
        for action in command._actions:
            if action.metavar == "FILE":
                action.complete = shtab.FILE  # type: ignore[attr-defined]
    return shtab.complete(parser, shell)


def _command(name: str) -> Any:
    """A module with a docstring, `add_arguments(parser)` and `run(args)`."""
    return import_module(f"xorc.cli.commands.{name.replace('-', '_')}")


def _whole_parser() -> _Parser:
    parser = _Parser(prog="xorc", description=_ABOUT)
    parser.add_argument("--version", action="version", version=f"xorc {__version__}")
    parser.add_argument(
        "--show-completion",
        nargs="?",
        const="bash",
        choices=("bash", "zsh", "fish", "tcsh"),
        help="print a completion script for this shell",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest=SUPPRESS)
    for name in COMMANDS:
        command = _command(name)
        summary = (command.__doc__ or "").partition("\n")[0]
        parser.commands.append(commands.add_parser(name, help=summary, description=command.__doc__))
        command.add_arguments(parser.commands[-1])
    return parser
