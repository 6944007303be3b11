"""Shell completion: typer's for bash, zsh and fish, and rules written from the declarations for tcsh."""

from collections.abc import Iterable
from typing import Literal, get_args

from typer import completion as typers

from xorc.cli.table import COMMANDS, load

Shell = Literal["bash", "zsh", "fish", "tcsh"]


def register_shells() -> None:
    """typer does this itself only along with its own --show-completion, which takes no shell."""
    typers.completion_init()  # type: ignore[attr-defined]


def script(shell: Shell) -> str:
    if shell == "tcsh":
        return _tcsh_script()
    return typers.get_completion_script(prog_name="xorc", complete_var="_XORC_COMPLETE", shell=shell)  # type: ignore[attr-defined]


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
