"""The typer application, built from the table of commands and their typed functions."""

from enum import Enum
from inspect import Parameter, Signature, cleandoc
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from xorc import __version__
from xorc.cli import completion
from xorc.cli.declared import Call, Command, Declared
from xorc.cli.output import say
from xorc.cli.table import COMMANDS, load
from xorc.cli.tailoring import Tailored
from xorc.errors import InputError
from xorc.flag import Flag

_SETTINGS = {"help_option_names": ["--help", "-h"]}
_SHOW_COMPLETION = Declared("show_completion", Flag("a shell"), completion.Shell, None, None)
_EXAMPLE = "xorc project samples/sparse.cnf --vars 1-32 | xorc embed --code ldpc155 - | xorc count -"


def parse(arguments: list[str]) -> Call:
    """Help, the version and completions end here, with SystemExit."""
    app = typer.Typer(cls=_Group, add_completion=False, context_settings=_SETTINGS)
    app.callback(invoke_without_command=True)(_xorc)
    for name, entry in COMMANDS.items():
        app.command(name, help=entry.summary, rich_help_panel=entry.group)(lambda: None)  # see _Group
    if arguments == ["--show-completion"]:  # typer has no optional values
        arguments = [*arguments, "bash"]
    completion.register_shells()
    try:
        call = typer.main.get_command(app).main(arguments, prog_name="xorc", standalone_mode=False)
    except typer.TyperException as error:
        where = f"xorc {arguments[0]}" if arguments and arguments[0] in COMMANDS else "xorc"
        raise InputError(f"{_sentence(error)} (see {where} --help)") from None
    if not isinstance(call, Call):
        raise SystemExit(call)
    return call


def _xorc(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version")] = False,
    show_completion: Annotated[
        completion.Shell | None, typer.Option(help="Print a completion script; for bash if no shell is named")
    ] = None,
) -> None:
    """Compile CNF-XOR formulas, and count their models with a proved interval."""
    if version or show_completion:
        say(completion.script(show_completion) if show_completion else f"xorc {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        raise typer.TyperException(f"give a command: {', '.join(COMMANDS)}")


def _sentence(error: typer.TyperException) -> str:
    message = " ".join(error.format_message().split())
    if near := getattr(error, "possibilities", None):
        typed = getattr(error, "option_name", "")
        near = [each for each in near if each.startswith(typed)] or near
        message = f"{error.message}. Did you mean {' or '.join(near)}?"
    first, space, rest = message.rstrip(".").partition(" ")
    return (first.lower() if first.istitle() else first) + space + rest


class _Group(Tailored, TyperGroup):
    """Lists the commands from the table alone, and loads one when it is named."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.tailor([_SHOW_COMPLETION], _EXAMPLE)

    def resolve_command(self, ctx: Any, args: list[str]) -> tuple[str | None, Any, list[str]]:
        name, listed, rest = super().resolve_command(ctx, args)
        return name, listed if name is None else _typer_command(load(name)), rest


class _Command(Tailored, TyperCommand):
    pass


def _typer_command(command: Command) -> Any:
    def parsed(**values: Any) -> Call:
        given = [(each, values[each.name]) for each in command.declared if values[each.name] is not None]
        return Call(command, {each.name: each.collection(value) if each.collection else value for each, value in given})

    parameters = [_parameter(each) for each in command.declared]
    parsed.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {each.name: each.annotation for each in parameters}
    app = typer.Typer(add_completion=False)
    about = f"{COMMANDS[command.name].summary}\n\n{cleandoc(command.details)}"
    app.command(command.name, cls=_Command, help=about)(parsed)
    built: Any = typer.main.get_command(app)
    built.tailor(command.declared, f"xorc {command.name} {COMMANDS[command.name].example}")
    return built


def _parameter(declared: Declared) -> Parameter:
    """Its default is only shown. What is left out stays None here, and the command's function supplies it."""
    flag, kind = declared.flag, declared.kind
    is_shown = not declared.is_required and declared.default not in (None, (), []) and kind is not bool
    meaning = flag.meaning[0].upper() + flag.meaning[1:] + f" (default: {declared.default})" * is_shown
    if declared.choices:
        kind = _enumeration(declared.choices)
        meaning = f"{meaning}. One of: {', '.join(declared.choices)}"
    shown: dict[str, Any] = {"help": meaning, "show_default": False, "rich_help_panel": flag.group}
    shown["metavar"] = flag.metavar or ("CHOICE" if declared.choices else None)
    marker = typer.Argument(**shown) if declared.is_operand else typer.Option(*declared.spellings, **shown)
    annotation = Annotated[list[kind] if declared.collection else kind, marker]  # type: ignore[valid-type]
    default = Parameter.empty if declared.is_required else None
    return Parameter(declared.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _enumeration(choices: tuple[str, ...]) -> object:
    """typer takes a list of these, but no list of a Literal."""
    return Enum("Choice", {choice: choice for choice in choices})
