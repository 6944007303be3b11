"""Shell completion: typer's for bash, zsh and fish, and rules written from the declarations for tcsh."""

import io
import os
from collections.abc import Iterable
from contextlib import redirect_stdout, suppress
from typing import Any, Literal, get_args

import typer

from xorc.cli.table import COMMANDS, load

Shell = Literal["bash", "zsh", "fish", "tcsh"]
VARIABLE = "_XORC_COMPLETE"
"""Through this, a shell tells typer what it wants."""


def register_shells() -> Any:
    """typer does that only for an application with its own --show-completion, which takes no shell. So build one."""
    app = typer.Typer(add_completion=True)
    app.command()(lambda: None)
    return typer.main.get_command(app)


def script(shell: Shell) -> str:
    if shell == "tcsh":
        return _tcsh_script()
    os.environ[VARIABLE] = f"source_{shell}"
    try:
        with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
            register_shells().main([], prog_name="xorc")
    finally:
        del os.environ[VARIABLE]
    return printed.getvalue().strip()


def _tcsh_script() -> str:
    choices = {"--show-completion": get_args(Shell), "--version": (), "--help": (), "-h": ()}
    for name in COMMANDS:
        choices |= {spelling: each.choices for each in load(name).declared for spelling in each.spellings}
    rules = [
        *(f"c/{spelling}=/{_one_of(words)}/" for spelling, words in choices.items() if words),
        f"c/--/{_one_of(spelling[2:] for spelling in choices if spelling.startswith('--'))}/",
        f"c/-/{_one_of(spelling[1] for spelling in choices)}/",
        *(f"n/{spelling}/{_one_of(words)}/" for spelling, words in choices.items() if words),
        f"p/1/{_one_of(COMMANDS)}/",
        "p/*/f/",
    ]
    return " \\\n    ".join(["complete xorc", *(f"'{rule}'" for rule in rules)])


def _one_of(words: Iterable[str]) -> str:
    return f"({' '.join(sorted(set(words)))})"
