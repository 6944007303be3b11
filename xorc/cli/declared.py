"""Read a command's flags from its typed function. typer and the quick path both start from here.

A parameter marked with a `Flag` is one flag. One whose type is a dataclass stands for the marked fields of that.
"""

from collections.abc import Callable, Iterator, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from xorc.cli.stopping import Exit
from xorc.flag import Flag, Operand
from xorc.records import REQUIRED, NamedTuple, fields_of, replace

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
        return self.default is REQUIRED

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


def declared_by(function: Callable[..., Any], defaults: object = REQUIRED) -> Iterator[Declared]:
    for name, annotation, default in _parameters(function):
        if _is_group(annotation):
            yield from declared_by(annotation, default)
        elif get_origin(annotation) is Annotated:
            kind, flag = get_args(annotation)
            if get_origin(kind) in (Union, UnionType):
                (kind,) = (each for each in get_args(kind) if each is not NoneType)
            collection = get_origin(kind) if get_origin(kind) in (list, tuple) else None
            default = default if defaults is REQUIRED else getattr(defaults, name)
            yield Declared(name, flag, get_args(kind)[0] if collection else kind, collection, default)


def keywords_for(function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    keywords = {}
    for name, annotation, default in _parameters(function):
        if _is_group(annotation):
            given = keywords_for(annotation, values)
            keywords[name] = annotation(**given) if default is REQUIRED else replace(default, **given)
        elif get_origin(annotation) is Annotated and name in values:
            keywords[name] = values[name]
    return keywords


def _parameters(function: Any) -> list[tuple[str, Any, Any]]:
    """Of a dataclass or a plain function: each name, annotation and default. `inspect` is slow to import."""
    if fields := fields_of(function):
        return [(name, *field) for name, field in fields.items()]
    by_position = reversed(function.__code__.co_varnames[: function.__code__.co_argcount])
    defaults = dict(zip(by_position, reversed(function.__defaults__ or ()))) | (function.__kwdefaults__ or {})
    return [
        (name, each, defaults.get(name, REQUIRED))
        for name, each in function.__annotations__.items()
        if name != "return"
    ]


def _is_group(annotation: Any) -> bool:
    """A pass's Formula is a dataclass too, but has no flags."""
    return any(get_origin(each) is Annotated for each, _ in fields_of(annotation).values())
