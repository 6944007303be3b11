"""The quick classes must behave as the standard library's do, since some of them are public."""

import copy
import dataclasses
import inspect
import pickle
import subprocess
import sys
import typing

import pytest

from xorc import records

from shell import SAMPLES


class Quick(records.NamedTuple):
    """A pair."""

    first: int
    second: str = "b"


class Standard(typing.NamedTuple):
    """A pair."""

    first: int
    second: str = "b"


@records.frozen(uncompared=("note",))
class QuickValue:
    first: int
    second: str = "b"
    note: str = ""


@dataclasses.dataclass(frozen=True)
class StandardValue:
    first: int
    second: str = "b"
    note: str = dataclasses.field(default="", compare=False)


def matched(kind):
    match kind(1):
        case kind(first, second):
            return first, second


def inherited(kind):
    child = dataclasses.make_dataclass("Child", [("third", int, 3)], bases=(kind,), frozen=True)
    return dataclasses.astuple(records.replace(child(1), third=4)), list(inspect.signature(child).parameters)


BOTH = [
    lambda kind: (kind(1).first, kind(1).second, kind(second="c", first=2).second),
    lambda kind: (kind(1) == kind(1, "b"), kind(1) == kind(2), hash(kind(1)) == hash(kind(1))),
    lambda kind: repr(kind(1)).removeprefix(kind.__name__),
    lambda kind: pickle.loads(pickle.dumps(kind(1, "c"))) == copy.deepcopy(kind(1, "c")) == kind(1, "c"),
    lambda kind: kind(),
    lambda kind: kind(second="c"),
    lambda kind: kind(1, first=1),
    lambda kind: kind(1, other=1),
    lambda kind: kind(1, 2, 3, 4),
    lambda kind: setattr(kind(1), "first", 2),
    lambda kind: setattr(kind(1), "other", 2),
    lambda kind: delattr(kind(1), "first"),
    matched,
]
OF_TUPLES = [
    lambda kind: (kind(1) == (1, "b"), kind(1)._asdict(), kind._fields, kind._make([1, "c"]), kind.__doc__),
    lambda kind: (kind(1)._replace(second="c"), kind._field_defaults),
]
OF_VALUES = [
    lambda kind: kind(1, note="x") == kind(1, note="y"),
    lambda kind: dataclasses.asdict(dataclasses.replace(records.replace(kind(1), second="c"), first=2)),
    lambda kind: [(each.name, each.type, each.default, each.compare) for each in dataclasses.fields(kind)],
    lambda kind: (dataclasses.is_dataclass(kind(1)), inspect.signature(kind), records.fields_of(kind)),
    inherited,
]


def outcome(use, kind):
    try:
        return use(kind)
    except (TypeError, AttributeError) as error:
        return type(error)


@pytest.mark.parametrize("use", BOTH + OF_TUPLES)
def test_a_named_tuple_is_like_the_standard_one(use):
    assert outcome(use, Quick) == outcome(use, Standard)


@pytest.mark.parametrize("use", BOTH + OF_VALUES)
def test_a_frozen_class_is_like_a_dataclass(use):
    assert outcome(use, QuickValue) == outcome(use, StandardValue)


def test_a_count_makes_no_real_dataclass():
    program = "import sys; from xorc.cli.main import run; sys.exit(run(sys.argv[1:]) or 'dataclasses' in sys.modules)"
    command = [sys.executable, "-c", program, "count", SAMPLES / "sparse.cnf", "--engine=approx", "--json"]
    assert subprocess.run(command, capture_output=True).returncode == 0
