"""What release 0.1.0 offered, which every later release must offer too. Add to these tables; never change a row."""

import json
import re
from dataclasses import fields
from inspect import Parameter, signature

import pytest

import xorc
from xorc.cli import app
from xorc.cli.stopping import Exit
from xorc.cli.table import load

from shell import SAMPLES, here, run

OPTIONS = {
    "engine": "auto",
    "epsilon": 0.8,
    "delta": 0.2,
    "alpha": 1.5,
    "beta": 1.5,
    "bound": "johnson",
    "distance": None,
    "hash_over": "auto",
    "seed": 1,
    "jobs": None,
    "timeout": None,
    "scheduler": None,
}
READING = {"strict": False, "ignore_weights": False}
COUNTING = {**OPTIONS, **READING, "executor": None, "progress": None}
NEEDED = Parameter.empty

# Those that may be given by position, in order, and then the keywords.
FUNCTIONS = {
    xorc.blast: ({"source": NEEDED, "outputs": ()}, {}),
    xorc.count: ({"source": NEEDED}, {**COUNTING, "projection": None}),
    xorc.distance: ({"source": NEEDED}, {"at_least": None, "timeout": None}),
    xorc.embed: ({"source": NEEDED, "code": NEEDED}, {"form": "auto", "distance": None}),
    xorc.gen_bch: ({"n": NEEDED, "t": None, "k": None}, {"cnf": False}),
    xorc.leak: ({"source": NEEDED, "outputs": ()}, {**COUNTING, "delta": 0.01, "public": None, "max_bits": None}),
    xorc.lower: ({"source": NEEDED}, {}),
    xorc.project: ({"source": NEEDED, "variables": None}, {"outputs": ()}),
    xorc.read: ({"source": NEEDED}, READING),
    xorc.simplify: ({"source": NEEDED}, {}),
    xorc.write: ({"source": NEEDED, "target": NEEDED}, {}),
    xorc.Formula.of: ({"clauses": ()}, {"xors": (), "variables": None, "projection": None}),
}

# The fields in order, and the other attributes.
CLASSES = {
    "DistanceProof": ("lower pair is_vacuous", "upper exact"),
    "Formula": (
        "variables clauses xors projection distance passes symbols warnings",
        "of counted mentioned xor_lines least_distance assumed_distance recorded",
    ),
    "Leakage": ("outputs max_bits", "bits bits_lower bits_upper verdict as_dict"),
    "Result": (
        "lower upper epsilon delta seed engine estimate exact hashing projected assumed_distance solver_calls "
        "seconds stopped warnings",
        "unknown settled complete satisfiable as_dict",
    ),
}
ERRORS = {
    "XorcError": Exception,
    "InputError": xorc.XorcError,
    "MissingExtraError": xorc.InputError,
    "UnsatisfiableError": xorc.InputError,
    "TimeLimitError": xorc.XorcError,
    "WorkerError": xorc.XorcError,
}

READS = "--timeout=1.5 --ignore-weights --strict"
COUNTS = (
    "--engine=auto|cells|bisect|exact --epsilon=1e-3 --delta=.5 --alpha=2 --beta=2 --bound=paper|johnson --distance=3 "
    f"--hash-over=auto|declared|minimal --seed=7 --jobs=2 --scheduler=there --json {READS}"
)
# The shortest line of each command, and every flag with values that it takes.
FLAGS = {
    "count F": COUNTS,
    "leak F": f"--output=x --set=x=1 --max-bits=0.5 {COUNTS}",
    "project F": f"--vars=1-8,12 --output=x -o=G {READS}",
    "simplify F": f"-o=G {READS}",
    "embed F --code=parity": f"--code=golay --form=auto|generator|check --distance=3 -o=G {READS}",
    "distance F": f"--at-least=3 -o=G {READS}",
    "lower F": f"-o=G {READS}",
    "blast F": "--output=x -o=G --timeout=1.5",
    "gen-bch --n=7": "--n=31 --t=3 --k=16 --cnf -o=G --timeout=1.5",
    "plan": f"F --m=3,4 --s=1-2 --d=1 --beta=2 --gamma=.8 --bound=paper|johnson --plot=G --code=golay --json {READS}",
    "codes": "golay --m=8 --distance=3 --timeout=1.5 --json",
    "info F": f"--json {READS}",
}
FLAG_DEFAULTS = {
    "count": OPTIONS,
    "leak": {**OPTIONS, "delta": 0.01},
    "embed": {"form": "auto"},
    "plan": {"beta": 1.5, "gamma": 1.0, "bound": "paper", "code": "ldpc155"},
    "codes": {"m": 32},
}

COUNT_KEYS = (
    "file estimate lower upper log2_estimate log2_lower log2_upper exact complete satisfiable stopped epsilon delta "
    "seed engine distance distance_assumed density hash_variables hash_over xor_length solver_calls seconds"
)
ROW_KEYS = "m s d density length variance note"
KEYS = {
    "count parity.cnf": COUNT_KEYS,
    "leak leakage/purse.smt2 --output out": f"{COUNT_KEYS} bits bits_lower bits_upper max_bits verdict",
    "info parity.cnf": "variables clauses xors projection distance distance_by distance_assumed passes symbols",
    "codes": "parity hamming golay ldpc155 bch:N,T bch:t=T alist:FILE auto",
    "codes golay": "code length dimension distance basis reason check_literals generator_literals",
    "plan --m 8": ROW_KEYS,
    "plan parity.cnf": f"{ROW_KEYS} code breaks_even extra_xors extra_literals",
}
EXITS = {
    "count parity.cnf": 0,
    "count absent.cnf": 2,
    "count": 2,
    "": 2,
    "distance queens.cnf --at-least 9": 2,
    "leak leakage/purse.smt2 --output out --max-bits 1": 4,
}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_arguments(function):
    positional, keywords = FUNCTIONS[function]
    parameters = signature(function).parameters
    by_position = [name for name, each in parameters.items() if each.kind is Parameter.POSITIONAL_OR_KEYWORD]
    assert by_position[: len(positional)] == list(positional)
    assert {name: parameters[name].default for name in positional | keywords} == positional | keywords
    assert all(each.default is not NEEDED for name, each in parameters.items() if name not in positional)


@pytest.mark.parametrize("name", CLASSES)
def test_fields(name):
    released, attributes = map(str.split, CLASSES[name])
    assert [field.name for field in fields(getattr(xorc, name))][: len(released)] == released
    assert set(attributes) <= set(dir(getattr(xorc, name)))


def test_names_and_errors():
    assert {*CLASSES, *ERRORS, *(function.__name__ for function in FUNCTIONS)} - {"of"} <= set(xorc.__all__)
    assert all(issubclass(getattr(xorc, name), base) for name, base in ERRORS.items())


@pytest.mark.parametrize("line", FLAGS)
def test_flags_in_each_spelling_before_or_after_the_file(line):
    command, *rest = line.split()
    bare = app.parse([command, *rest]).values
    for entry in FLAGS[line].split():
        flag, _, values = entry.partition("=")
        for value in values.split("|"):
            spellings = [[flag, value], [f"{flag}={value}"]] if value else [[flag]]
            spellings += [[flag + value]] * (flag == "-o")
            lines = [[command, *rest, *words] for words in spellings]
            if flag not in line:
                lines.append([command, *spellings[0], *rest])
            first, *others = (app.parse(each).values for each in lines)
            assert first != bare
            assert others == [first] * len(others)


@pytest.mark.parametrize("command", FLAG_DEFAULTS)
def test_defaults_of_flags(command):
    assert FLAG_DEFAULTS[command].items() <= {each.name: each.default for each in load(command).declared}.items()


@pytest.mark.parametrize("line", ["project F --vars", "project F --output", "leak F --set", "plan --m", "plan --d"])
def test_repeated_flags_add_up(line):
    *start, flag = line.split()
    assert ("1", "2") in app.parse([*start, flag, "1", flag, "2"]).values.values()


@pytest.mark.parametrize("line", KEYS)
def test_json_keys(line, monkeypatch):
    monkeypatch.chdir(SAMPLES)
    printed = json.loads(here(*line.split(), "--json").stdout)
    assert set(KEYS[line].split()) <= set(printed[-1] if isinstance(printed, list) else printed)


@pytest.mark.parametrize("line", EXITS)
def test_exit_codes(line):
    assert run(*line.split(), cwd=SAMPLES).returncode == EXITS[line]


def test_the_numbers_of_the_other_exits():
    exits = Exit.FAULT, Exit.STOPPED, Exit.INTERRUPTED, Exit.CLOSED_PIPE, Exit.TERMINATED
    assert exits == (1, 3, 130, 141, 143)


def test_the_lines_of_a_count():
    lines = [
        line for line in here("count", SAMPLES / "parity.cnf").stdout.splitlines() if re.match("s [A-Z]|c s", line)
    ]
    assert lines == ["s SATISFIABLE", "c s type pmc", "c s log10-estimate 1.04139268515822", "c s exact arb int 11"]
