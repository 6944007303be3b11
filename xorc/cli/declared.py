"""Read a command's flags from its typed function. typer and the quick path both start from here.

A parameter marked with a `Flag` is one flag. One whose type is a dataclass stands for the marked fields of that.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass, replace
from inspect import Parameter, signature
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from xorc.cli.stopping import Exit
from xorc.flag import Flag, Operand

_NUMBERS = {int: "a whole number", float: "a number"}


class Declared(NamedTuple):
    name: str
    flag: Flag
    kind: Any
    """The type of one value: bool, int, float, str or a Literal."""
    collection: type | None
    """list or tuple, if it can be repeated."""
    default: Any

    @property
    def is_operand(self) -> bool:
        return isinstance(self.flag, Operand)

    @property
    def is_required(self) -> bool:
        return self.default is Parameter.empty

    @property
    def spellings(self) -> tuple[str, ...]:
        return () if self.is_operand else self.flag.spellings or (f"--{self.name.replace('_', '-')}",)

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kind) if get_origin(self.kind) is Literal else ()

    def value_of(self, given: Any) -> Any:
        """Convert a word, or the words of a repeated flag. Raises ValueError with the reason."""
        return self.collection(map(self._converted, given)) if self.collection else self._converted(given)

    def _converted(self, word: Any) -> Any:
        if self.choices and word not in self.choices:
            raise ValueError(f"{word!r} is not one of {', '.join(self.choices)}")
        try:
            return self.kind(word) if self.kind in _NUMBERS else word
        except ValueError:
            raise ValueError(f"{word!r} is not {_NUMBERS[self.kind]}") from None


class Command:
    def __init__(self, name: str, function: Callable[..., Any]) -> None:
        self.name, self.function = name, function
        self.declared = list(declared_by(function))

    @property
    def details(self) -> str:
        return self.function.__doc__ or ""

    def run(self, values: Mapping[str, Any]) -> Exit | None:
        code: Exit | None = self.function(**keywords_for(self.function, values))
        return code


class Call(NamedTuple):
    """A parsed command line. `values` holds only what was given."""

    command: Command
    values: dict[str, Any]

    def run(self) -> Exit:
        return self.command.run(self.values) or Exit.DONE


def declared_by(function: Callable[..., Any], defaults: object = Parameter.empty) -> Iterator[Declared]:
    for name, parameter in signature(function).parameters.items():
        if _is_group(parameter):
            yield from declared_by(parameter.annotation, parameter.default)
        elif _is_flag(parameter):
            kind, flag = get_args(parameter.annotation)
            if get_origin(kind) in (Union, UnionType):
                (kind,) = (each for each in get_args(kind) if each is not NoneType)
            collection = get_origin(kind) if get_origin(kind) in (list, tuple) else None
            default = parameter.default if defaults is Parameter.empty else getattr(defaults, name)
            yield Declared(name, flag, get_args(kind)[0] if collection else kind, collection, default)


def keywords_for(function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    keywords = {}
    for name, parameter in signature(function).parameters.items():
        if _is_group(parameter):
            given = keywords_for(parameter.annotation, values)
            has_default = parameter.default is not Parameter.empty
            keywords[name] = replace(parameter.default, **given) if has_default else parameter.annotation(**given)
        elif _is_flag(parameter) and name in values:
            keywords[name] = values[name]
    return keywords


def _is_flag(parameter: Parameter) -> bool:
    return get_origin(parameter.annotation) is Annotated


def _is_group(parameter: Parameter) -> bool:
    """A pass's Formula is a dataclass too, but has no flags."""
    kind = parameter.annotation
    return is_dataclass(kind) and any(get_origin(each.type) is Annotated for each in kind.__dataclass_fields__.values())
