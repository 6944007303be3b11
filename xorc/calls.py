"""How the library's functions take their keywords."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from inspect import Signature, signature
from typing import TYPE_CHECKING, Annotated, Any, ParamSpec, TypeVar, get_args, get_origin

from xorc.process import leaving_no_child

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

P = ParamSpec("P")
R = TypeVar("R")
Arguments = TypeVar("Arguments")
Part = TypeVar("Part", bound="DataclassInstance")


def public(function: Callable[P, R]) -> Callable[P, R]:
    """Answer an unknown keyword with the nearest known one, take numpy's numbers, and leave no process behind."""
    known = signature(function).parameters

    @wraps(function)
    def checked(*args: P.args, **keywords: P.kwargs) -> R:
        for keyword in keywords.keys() - known.keys():
            from difflib import get_close_matches

            hint = "".join(
                f". Did you mean {near!r}?" for near in get_close_matches(keyword.lower(), known, n=1, cutoff=0.5)
            )
            raise TypeError(f"{function.__name__}() got an unexpected keyword argument {keyword!r}{hint}")
        plain: Any = {keyword: plain_number(value) for keyword, value in keywords.items()}
        return leaving_no_child(lambda: function(*map(plain_number, args), **plain))

    return checked


def plain_number(value: Any) -> Any:
    """Python's own number for one of numpy's."""
    return value.item() if type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0 else value


def taking(arguments: Callable[P, Arguments]) -> Callable[[Callable[[Arguments], R]], Callable[P, R]]:
    """Give a function the fields of a dataclass as its parameters, for callers and for type checkers.

    A dataclass can inherit its fields, which a signature cannot. So the options are declared only once.
    """

    def decorate(function: Callable[[Arguments], R]) -> Callable[P, R]:
        parameters = [
            each.replace(annotation=_bare(each.annotation)) for each in signature(arguments).parameters.values()
        ]
        shown = Signature(parameters, return_annotation=signature(function).return_annotation)

        @wraps(function, assigned=("__module__", "__name__", "__qualname__", "__doc__"))
        def call(*args: P.args, **keywords: P.kwargs) -> R:
            try:
                shown.bind(*args, **keywords)
            except TypeError as error:
                raise TypeError(f"{function.__name__}(): {error}") from None
            return function(arguments(*args, **keywords))

        call.__signature__ = shown  # type: ignore[attr-defined]
        return public(call)

    return decorate


def part_of(arguments: object, kind: type[Part]) -> Part:
    """The fields that the arguments inherit from `kind`, checked, and without the rest, which may not pickle."""
    return kind(**{field.name: getattr(arguments, field.name) for field in fields(kind)})


def _bare(annotation: Any) -> Any:
    return get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
