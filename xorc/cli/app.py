"""The typer application, for help, completion and mistakes. It is built from the table of commands.

It uses only typer's documented interface, so that any recent release will do.
"""

import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout
from difflib import get_close_matches
from inspect import Parameter, Signature, cleandoc
from typing import Annotated, Any

import typer

from xorc import __version__
from xorc.cli import completion
from xorc.cli.declared import Call, Command, Declared
from xorc.cli.output import say
from xorc.cli.quick import tokens
from xorc.cli.table import COMMANDS, load
from xorc.errors import InputError
from xorc.flag import Flag

_HELP = ["--help", "-h"]
_SHOW_COMPLETION = Declared(
    "show_completion", Flag("Print a completion script; for bash if no shell is named"), completion.Shell, None, None
)
_EXAMPLE = "xorc project samples/sparse.cnf --vars 1-32 | xorc embed --code ldpc155 - | xorc count -"


def parse(arguments: list[str]) -> Call:
    """Help, the version and completions end here, with SystemExit."""
    name = arguments[0] if arguments and arguments[0] in COMMANDS else None
    try:
        if name:
            arguments = [name, *_respelt(load(name), arguments[1:])]
        elif arguments and not arguments[0].startswith("-"):
            raise InputError(f"no such command {arguments[0]!r}{_hint(arguments[0], COMMANDS, repr)}")
        elif arguments == ["--show-completion"]:  # typer has no optional values
            arguments = [*arguments, "bash"]
        return _run(arguments, name)
    except Exception as error:
        if not isinstance(error, InputError) and not hasattr(error, "format_message"):
            raise  # typer's errors have that method, but no common class that all its releases export
        where = f"xorc {name}" if name else "xorc"
        raise InputError(f"{_sentence(error)} (see {where} --help)") from None


def _run(arguments: list[str], name: str | None) -> Call:
    """Only the command that is named is loaded, unless a shell asks for completions."""
    is_completing = completion.VARIABLE in os.environ
    if is_completing:
        completion.register_shells()
    app = typer.Typer(add_completion=False, context_settings={"help_option_names": _HELP})
    app.callback(invoke_without_command=True)(_xorc)
    for each, entry in COMMANDS.items():
        command = load(each) if is_completing or each == name else None
        about = f"{entry.summary}\n\n{cleandoc(command.details) if command else ''}"
        app.command(each, help=about, rich_help_panel=entry.group)(_typed(command) if command else lambda: None)
    printed = io.StringIO()
    with redirect_stdout(sys.stdout if is_completing or (sys.stdout and sys.stdout.isatty()) else printed):
        outcome = typer.main.get_command(app).main(arguments, prog_name="xorc", standalone_mode=False)
    if isinstance(outcome, Call):
        return outcome
    example = f"xorc {name} {COMMANDS[name].example}" if name else _EXAMPLE
    # The example is printed apart from the help, so that it is never wrapped and can be pasted.
    say(outcome if isinstance(outcome, str) else f"{printed.getvalue()}\nExample:\n  {example}")
    raise SystemExit(0)


def _shown(declared: Declared) -> dict[str, Any]:
    """How help and completion show a flag."""
    flag, choices, is_switch = declared.flag, declared.choices, declared.kind is bool
    has_default = not declared.is_required and declared.default not in (None, (), []) and not is_switch
    meaning = flag.meaning[0].upper() + flag.meaning[1:] + f" (default: {declared.default})" * has_default
    return {
        "help": f"{meaning}. One of: {', '.join(choices)}" if choices else meaning,
        "metavar": flag.metavar or ("CHOICE" if choices else " "),
        "show_default": False,
        "rich_help_panel": flag.group,
        "autocompletion": (lambda: list(choices)) if choices else None,
    }


def _xorc(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version", metavar=" ")] = False,
    show_completion: Annotated[str | None, typer.Option(**_shown(_SHOW_COMPLETION))] = None,
) -> str | None:
    """Compile CNF-XOR formulas, and count their models with a proved interval."""
    if version or show_completion:
        return (
            completion.script(_value(_SHOW_COMPLETION, show_completion)) if show_completion else f"xorc {__version__}"
        )
    if context.invoked_subcommand is None:
        raise InputError(f"give a command: {', '.join(COMMANDS)}")
    return None


def _respelt(command: Command, words: list[str]) -> Iterator[str]:
    """Flags first, and each apart from its value: typer would read `-o=x` as the file "=x"."""
    operands, given = [], list(tokens(command, words))
    if any(declared is None and word in _HELP for declared, word in given):
        yield "--help"
        return
    for declared, word in given:
        if declared is None and word.startswith("-") and word != "-":
            raise InputError(_no_such_option(command, word))
        if declared is None or declared.is_operand:
            operands.append(word)
        elif word is None:
            raise InputError(f"{declared.spellings[0]} needs a value")
        else:
            yield from declared.spellings[:1] if declared.kind is bool else (declared.spellings[0], word)
    for declared in command.declared:
        if declared.is_required and all(each is not declared for each, _ in given):
            raise InputError(f"{declared.spellings[0] if declared.spellings else declared.flag.metavar} is missing")
    yield from ("--", *operands)


def _no_such_option(command: Command, word: str) -> str:
    """A value that is spelled as a flag, such as `--exact`, is pointed to the flag that takes it."""
    typed, spellings = word.partition("=")[0], [each for flag in command.declared for each in flag.spellings]
    if typed in spellings:
        return f"{typed} takes no value"
    for flag in command.declared:
        if typed.lstrip("-") in flag.choices and not flag.collection:
            return f"no such option: {typed}. Did you mean {flag.spellings[0]} {typed.lstrip('-')}?"
    return f"no such option: {typed}{_hint(typed, spellings, str)}"


def _hint(typed: str, known: Iterable[str], show: Callable[[str], str]) -> str:
    near = [each for each in known if each.startswith(typed)] or get_close_matches(typed, list(known), n=1)
    return f". Did you mean {' or '.join(map(show, near))}?" if near else ""


def _sentence(error: Any) -> str:
    message = str(error) if isinstance(error, InputError) else " ".join(error.format_message().split())
    first, space, rest = message.rstrip(".").partition(" ")
    return (first.lower() if first.istitle() else first) + space + rest


def _typed(command: Command) -> Callable[..., Call]:
    """A function with the command's flags as parameters. What is left out stays None, and the command supplies it."""

    def parsed(**words: Any) -> Call:
        given = [each for each in command.declared if words[each.name] not in (None, False, [])]
        return Call(command, {each.name: _value(each, words[each.name]) for each in given})

    parameters = []
    for each in command.declared:
        marker = typer.Argument(**_shown(each)) if each.is_operand else typer.Option(*each.spellings, **_shown(each))
        kind = bool if each.kind is bool else list[str] if each.collection else str
        default = Parameter.empty if each.is_required else False if kind is bool else None
        parameters.append(
            Parameter(each.name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, marker])
        )
    parsed.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {each.name: each.annotation for each in parameters}
    return parsed


def _value(declared: Declared, given: Any) -> Any:
    try:
        return declared.value_of(given)
    except ValueError as error:
        raise InputError(f"invalid value for {declared.spellings[0]}: {error}") from None
