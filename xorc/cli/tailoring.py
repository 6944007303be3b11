"""Where xorc's commands depart from typer's defaults."""

import io
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Any

import typer

from xorc.cli.declared import Declared
from xorc.cli.output import say

if TYPE_CHECKING:
    from typer._click import Command as Base
else:
    Base = object


class Tailored(Base):
    """Mixed into typer's command and group."""

    def tailor(self, declarations: list[Declared], example: str) -> None:
        self.example = example
        self.flags = {spelling: each for each in declarations for spelling in each.spellings}
        by_name = {each.name: each for each in declarations}
        parameters: list[Any] = self.params
        for parameter in parameters:
            if parameter.name in by_name:
                # typer would convert values with pydantic, whose import takes longer than most commands run.
                parameter.process_value = partial(_converted, parameter, by_name[parameter.name])

    def get_help_option(self, ctx: Any) -> Any:
        if option := super().get_help_option(ctx):
            option.default = False  # None would go through pydantic
        return option

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        is_for_us = self.allow_interspersed_args and not ctx.resilient_parsing
        return super().parse_args(ctx, list(self._respelt(args)) if is_for_us else args)

    def _respelt(self, words: list[str]) -> Iterator[str]:
        """typer would read `-o=x` as the file "=x", and `-o --strict` as the file "--strict"."""
        rest = iter(words)
        for word in rest:
            spelling, equals, value = word.partition("=")
            if word == "--":
                yield from (word, *rest)
            elif spelling not in self.flags or self.flags[spelling].kind is bool:
                yield word
            elif equals or not ((value := next(rest, "--")).startswith("--") or value in self.flags):
                yield from (spelling, value)
            else:
                raise typer.TyperException(f"{spelling} needs a value")

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """The example is printed apart, so that it is never wrapped and can be pasted."""
        parameters: list[Any] = self.get_params(ctx)
        for parameter in parameters:
            if isinstance(parameter, typer.core.TyperArgument) or parameter.is_flag:
                parameter.display_type_rich = lambda ctx: None  # <bool> would suggest that a switch takes a value
        panels = io.StringIO()
        with redirect_stdout(sys.stdout if sys.stdout and sys.stdout.isatty() else panels):
            super().format_help(ctx, formatter)
        say(f"{panels.getvalue()}\nExample:\n  {self.example}")
        raise typer.Exit


def _converted(parameter: Any, declared: Declared, context: Any, given: Any) -> Any:
    name = declared.spellings[0] if declared.spellings else declared.flag.metavar
    if parameter.value_is_missing(given):
        if declared.is_required:
            raise typer.TyperException(f"{name} is missing")
        return None
    try:
        return declared.value_of(given)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint=name) from None
