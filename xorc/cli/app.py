"""The typer application, built from the table of commands and their typed functions."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from functools import partial
from inspect import Parameter, Signature, cleandoc
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from xorc import __version__
from xorc.cli import completion
from xorc.cli.declared import Call, Command, Declared
from xorc.cli.output import say
from xorc.cli.table import COMMANDS, load
from xorc.errors import InputError
from xorc.flag import Flag

_SETTINGS = {"help_option_names": ["--help", "-h"]}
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
        message = f"{error.message}. Did you mean {', '.join(near)}?"
    return message[:1].lower() + message[1:].rstrip(".")


class _Group(TyperGroup):
    """Lists the commands from the table alone, and loads one when it is named."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        shell = Declared("show_completion", Flag(""), completion.Shell, None, None)
        _convert_as_declared(self.params, [shell])

    def resolve_command(self, ctx: Any, args: list[str]) -> tuple[str | None, Any, list[str]]:
        name, listed, rest = super().resolve_command(ctx, args)
        if name is None:
            return name, listed, rest
        command = load(name)
        return name, _typer_command(command), rest if ctx.resilient_parsing else list(_respelt(rest, command))

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _show_help(partial(super().format_help, ctx, formatter), _EXAMPLE)


class _Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        example = f"xorc {self.name} {COMMANDS[str(self.name)].example}"
        _show_help(partial(super().format_help, ctx, formatter), example)


def _show_help(print_panels: Callable[[], None], example: str) -> None:
    """The example is printed apart, so that it is never wrapped and can be pasted."""
    panels = io.StringIO()
    with redirect_stdout(sys.stdout if sys.stdout and sys.stdout.isatty() else panels):
        print_panels()
    say(f"{panels.getvalue()}\nExample:\n  {example}")
    raise typer.Exit


def _typer_command(command: Command) -> Any:
    def parsed(**values: Any) -> Call:
        return Call(command, {name: value for name, value in values.items() if value not in (None, [])})

    parameters = [_parameter(each) for each in command.declared]
    parsed.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {each.name: each.annotation for each in parameters}
    app = typer.Typer(add_completion=False)
    about = f"{COMMANDS[command.name].summary}\n\n{cleandoc(command.details)}"
    app.command(command.name, cls=_Command, help=about)(parsed)
    built = typer.main.get_command(app)
    _convert_as_declared(built.params, command.declared)
    return built


def _parameter(declared: Declared) -> Parameter:
    """Its default is only shown. What is left out stays None here, and the command's function supplies it."""
    flag, kind = declared.flag, declared.kind
    is_shown = not declared.is_required and declared.default not in (None, (), []) and kind is not bool
    meaning = f"{flag.meaning} (default: {declared.default})" if is_shown else flag.meaning
    if declared.choices:  # in the sentence, since a narrow column would cut them
        meaning = f"{', '.join(declared.choices)}. {meaning}"
    shown: dict[str, Any] = {"help": meaning, "show_default": False, "rich_help_panel": flag.group}
    shown["metavar"] = flag.metavar or ("CHOICE" if declared.choices else None)
    marker = typer.Argument(**shown) if declared.is_operand else typer.Option(*declared.spellings, **shown)
    annotation = Annotated[list[kind] if declared.collection else kind, marker]  # type: ignore[valid-type]
    default = Parameter.empty if declared.is_required else None
    return Parameter(declared.name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _convert_as_declared(parameters: list[Any], declarations: list[Declared]) -> None:
    """typer would convert values with pydantic, whose import takes longer than most commands run."""

    def convert(parameter: Any, declared: Declared, context: Any, given: Any) -> Any:
        name = declared.spellings[0] if declared.spellings else declared.flag.metavar
        if parameter.value_is_missing(given):
            if declared.is_required:
                raise typer.TyperException(f"{name} is missing")
            return None
        try:
            return declared.value_of(given)
        except ValueError as error:
            raise typer.BadParameter(str(error), param_hint=name) from None

    by_name = {each.name: each for each in declarations}
    for parameter in parameters:
        if parameter.name in by_name:
            parameter.process_value = partial(convert, parameter, by_name[parameter.name])


def _respelt(words: list[str], command: Command) -> Iterator[str]:
    """typer would read `-o=x` as the file "=x", and `-o --strict` as the file "--strict"."""
    flags = {spelling: each for each in command.declared for spelling in each.spellings}
    rest = iter(words)
    for word in rest:
        spelling, equals, value = word.partition("=")
        if word == "--":
            yield from (word, *rest)
        elif spelling not in flags or flags[spelling].kind is bool:
            yield word
        elif equals or not ((value := next(rest, "--")).startswith("--") or value in flags):
            yield from (spelling, value)
        else:
            raise typer.TyperException(f"{spelling} needs a value")
