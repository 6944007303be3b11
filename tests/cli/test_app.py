"""Help, mistakes, and the table of commands."""

import sys
from dataclasses import replace
from types import SimpleNamespace
from typing import Annotated

import pytest

from xorc import Formula
from xorc.cli import app
from xorc.cli.table import COMMANDS, Entry, load
from xorc.flag import Flag

from shell import SAMPLES, here, parse

PARITY = SAMPLES / "parity.cnf"


@pytest.mark.parametrize(
    "line, message",
    [
        ("cuont x", "no such command 'cuont'. Did you mean 'count'? (see xorc --help)"),
        ("count x --epsilom 1", "no such option: --epsilom. Did you mean --epsilon? (see xorc count --help)"),
        ("count x --exact", "no such option: --exact. Did you mean --engine exact?"),
        ("count x --json=1", "--json takes no value"),
        ("count x -s 1.5", "invalid value for --seed: '1.5' is not a whole number"),
        ("count x --bound tight", "'tight' is not one of paper, johnson"),
        ("count x -e 1e-300", "epsilon must be a number from 1e-09"),
        ("count x -d 5e-324", "delta must be a number from 1e-100"),
        ("count --json", "FILE is missing"),
        ("embed x", "--code is missing"),
        ("lower x -o", "-o needs a value"),
        ("lower x -o --strict", "-o needs a value"),
        ("lower x y", "unexpected extra argument"),
        ("lower x --timeout nan", "timeout must be a number from 0"),
        ("distance x --at-least 0", "at-least must be a whole number from 1"),
        ("codes golay --m 0", "m must be a whole number from 1"),
        ("leak x --observe power", "'power' is not one of branches, addresses"),
        ("leak x --size key", "expected NAME=BYTES"),
        ("--show-completion ksh", "'ksh' is not one of bash, zsh, fish, tcsh"),
        ("", "give a command: count, sample, leak"),
    ],
)
def test_a_mistake_is_one_line_with_its_cause(line, message):
    done = here(*line.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_the_short_flags_of_approxmc_and_of_compilers():
    assert app.parse(["count", "-e", ".5", "-d.1", "-s=3", "x"]).values == {
        "epsilon": 0.5,
        "delta": 0.1,
        "seed": 3,
        "files": ["x"],
    }
    values = app.parse(["leak", "x.c", "-DN=4", "-D", "FAST", "-Iinclude"]).values
    assert (values["define"], values["include"]) == (("N=4", "FAST"), ("include",))


def test_a_value_that_a_later_one_replaces_gets_a_warning():
    done = here("count", PARITY, "--seed", 4, "-s4", "--json", "--json", "-s", 5)
    assert (done.stderr, '"seed": 5' in done.stdout) == (
        "xorc: warning: --seed takes one value, so 5 replaces 4\n",
        True,
    )


def test_two_dashes_end_the_flags():
    assert app.parse(["lower", "--", "-o=x"]).values == {"file": "-o=x"}


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_every_flag_under_its_group(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    done = here(command, "-h")
    assert done.returncode == 0
    for declared in load(command).declared:
        _, _, group = done.stdout.partition(f"─ {declared.flag.group or 'Options'} ─")
        assert set(declared.spellings) <= set(group.partition("╰")[0].split())


def test_a_pass_needs_only_its_file_and_a_row(monkeypatch):
    def pad(formula: Formula, *, extra: Annotated[int, Flag("Free variables to add", "N")] = 1) -> Formula:
        return replace(formula, variables=formula.variables + extra)

    monkeypatch.setitem(sys.modules, "xorc.transforms.pad", SimpleNamespace(pad=pad))
    monkeypatch.setitem(COMMANDS, "pad", Entry("Passes", "transforms.pad", "Add free variables.", "samples/parity.cnf"))
    assert [parse(here("pad", PARITY, *flags).stdout).variables for flags in ([], ["--extra", 3])] == [7, 9]
    assert "Add free variables." in here("--help").stdout
    assert "Free variables to add" in here("pad", "--help").stdout
