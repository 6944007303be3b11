"""Named tuples and frozen dataclasses that are quick to define.

The standard library compiles source text for each such class, which would be a fifth of an easy count. These share
their methods. Type checkers see the standard ones, and `dataclasses` and `inspect` take a `frozen` class for theirs.
"""

from collections.abc import Callable, Mapping
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

__all__ = ["REQUIRED", "NamedTuple", "fields_of", "frozen", "replace"]

_Class = TypeVar("_Class", bound=type)

_BORROWED = ("__eq__", "__hash__", "__repr__", "__match_args__", "__dataclass_fields__", "__dataclass_params__")

REQUIRED: Any = object()
"""The default of a field that has none."""


def _bound(kind: type, defaults: Mapping[str, Any], values: tuple[Any, ...], named: dict[str, Any]) -> dict[str, Any]:
    """The value of every field, in order."""
    given = dict(zip(defaults, values), **named)
    bound = {**defaults, **given}
    if len(given) != len(values) + len(named) or len(bound) != len(defaults):
        raise TypeError(f"{kind.__name__}() takes each of these at most once, and no more: {', '.join(defaults)}")
    if len(given) < len(bound) and (lacking := [name for name, value in bound.items() if value is REQUIRED]):
        raise TypeError(f"{kind.__name__}() lacks {', '.join(lacking)}")
    return bound


class _Tuple(tuple[Any, ...]):
    __slots__ = ()
    _defaults: dict[str, Any]
    _rests: dict[int, tuple[Any, ...]]
    """By the number of values given, the defaults that complete them."""

    def __new__(cls, /, *values: Any, **named: Any) -> Any:
        if named or len(values) not in cls._rests:
            return tuple.__new__(cls, _bound(cls, cls._defaults, values, named).values())
        return tuple.__new__(cls, values + cls._rests[len(values)])

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._defaults, self))

    def _replace(self, /, **changes: Any) -> Any:
        changed = tuple.__new__(type(self), map(changes.pop, self._defaults, self))
        if changes:
            raise TypeError(f"{type(self).__name__} has no field {', '.join(changes)}")
        return changed

    @classmethod
    def _make(cls, values: Any) -> Any:
        return cls(*values)


class _TupleMaker(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        made = type(name, (_Tuple,), {**body, "__slots__": ()})
        defaults = {field: body.get(field, REQUIRED) for field in made.__annotations__}
        members: dict[str, object] = {field: property(itemgetter(at)) for at, field in enumerate(defaults)}
        members |= {"_defaults": defaults, "_fields": tuple(defaults), "__match_args__": tuple(defaults)}
        members["_field_defaults"] = {field: body[field] for field in defaults if field in body}
        rests = (tuple(defaults.values())[given:] for given in range(len(defaults) + 1))
        members["_rests"] = {given: rest for given, rest in enumerate(rests) if all(e is not REQUIRED for e in rest)}
        for member in members.items():
            setattr(made, *member)
        return made


if TYPE_CHECKING:
    from dataclasses import replace
    from typing import NamedTuple
else:
    NamedTuple = type.__new__(_TupleMaker, "NamedTuple", (), {})

    def replace(value, /, **changes):
        """For a `frozen` class or any dataclass."""
        return type(value)(**{name: getattr(value, name) for name in fields_of(type(value))} | changes)


@dataclass_transform(frozen_default=True)
def frozen(*, kw_only: bool = False, uncompared: tuple[str, ...] = ()) -> Callable[[_Class], _Class]:
    """Like `dataclass(frozen=True)`. Only what a count has no use for comes from a real one, made on demand."""

    def decorate(kind: Any) -> Any:
        own = {name: (each, vars(kind).get(name, REQUIRED)) for name, each in kind.__annotations__.items()}
        kind._declared = fields = getattr(kind, "_declared", {}) | own
        defaults = {name: default for name, (_, default) in fields.items()}

        def initialise(self: Any, /, *values: Any, **named: Any) -> None:
            if values and kw_only:
                raise TypeError(f"{kind.__name__}() takes only keywords")
            vars(self).update(_bound(kind, defaults, values, named))
            getattr(self, "__post_init__", tuple)()

        @cache
        def real() -> type:
            from dataclasses import MISSING, field, make_dataclass

            specified = [
                (name, each, field(default=MISSING if default is REQUIRED else default, compare=name not in uncompared))
                for name, (each, default) in fields.items()
            ]
            return make_dataclass(kind.__name__, specified, frozen=True, kw_only=kw_only)

        kind.__init__, kind.__setattr__, kind.__delattr__, kind.__replace__ = initialise, _refuse, _refuse, replace
        for name in _BORROWED:
            if name not in vars(kind):
                setattr(kind, name, _Deferred(lambda of, name=name: getattr(real(), name)))
        kind.__signature__ = _Deferred(lambda of: _signature(real()) if of.__init__ is initialise else None)
        return kind

    return decorate


class _Deferred:
    """An attribute that is looked up only when it is asked for, given the class that is asked."""

    def __init__(self, look_up: Callable[..., Any]) -> None:
        self._look_up = look_up

    def __get__(self, instance: object, of: type) -> Any:
        found = self._look_up(of)
        return found.__get__(instance, of) if callable(found) else found


def _refuse(self: object, name: str, *_: object) -> None:
    from dataclasses import FrozenInstanceError

    raise FrozenInstanceError(f"cannot change the field {name!r}")


def _signature(kind: type) -> object:
    from inspect import signature

    return signature(kind)


def fields_of(kind: Any) -> Mapping[str, tuple[Any, Any]]:
    """By name, the annotation and the default of each field of a `frozen` class or a dataclass. Others have none."""
    if isinstance(kind, type) and isinstance(_own(kind, "__dataclass_fields__"), dict):
        from dataclasses import MISSING, fields

        return {each.name: (each.type, REQUIRED if each.default is MISSING else each.default) for each in fields(kind)}
    return getattr(kind, "_declared", {})


def _own(kind: type, name: str) -> object:
    """The attribute as it is stored, so that one which is deferred stays so."""
    return next((vars(base)[name] for base in kind.__mro__ if name in vars(base)), None)
