"""The table of commands. Only the one that is asked for is imported."""

from importlib import import_module
from typing import Annotated

import typer

from xorc import __version__
from xorc.cli.output import say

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


def build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name in arguments[:1] if arguments[:1] and arguments[0] in COMMANDS else COMMANDS:
        app.command(name)(import_module(f"xorc.cli.commands.{name.replace('-', '_')}").run)
    return app


def _show_version(is_asked: bool) -> None:
    if is_asked:
        say(f"xorc {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Compile CNF-XOR formulas, and count their models with a proved interval.

    \b
    Example:
      xorc project in.cnf --vars 1-32 | xorc embed --code ldpc155 - | xorc count -
    """
