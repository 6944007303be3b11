"""The path that skips typer gives what typer gives, or stands aside."""

import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xorc import InputError
from xorc.cli import app, quick
from xorc.cli.table import load

from shell import PATIENCE, SAMPLES

FLAGS = [each for each in load("count").declared if not each.is_operand]
GOOD = {int: ["0", "7", "-3", "1_0", " 4"], float: ["0.5", ".1", "1e-3", "-2", "inf"], str: ["x", "a=b", "-7,3", ""]}
FILES = ["a.cnf", "-", "count", "a=b", "é\udcff", ""]
ODD = ["--", "-e.5", "-s=3", "-ed", "--eps", "--json=1", "--no-json", "-x", "---", "1.5", "auto", "=", "--seed="]


@st.composite
def well_formed_flags(draw):
    declared = draw(st.sampled_from(FLAGS))
    spelling = draw(st.sampled_from(declared.spellings))
    if declared.kind is bool:
        return [spelling]
    value = draw(st.sampled_from(declared.choices or GOOD[declared.kind]))
    return draw(st.sampled_from([[spelling, value], [f"{spelling}={value}"]]))


files = st.sampled_from(FILES).map(lambda file: [file])
strays = st.sampled_from([*ODD, *(spelling for each in FLAGS for spelling in each.spellings)]).map(lambda word: [word])


def lines(pieces):
    shuffled = st.tuples(files, st.lists(pieces, max_size=6)).flatmap(lambda both: st.permutations([both[0], *both[1]]))
    return shuffled.map(lambda parts: ["count", *(word for part in parts for word in part)])


@settings(max_examples=settings.default.max_examples // 2)
@given(lines(well_formed_flags() | files))
def test_a_well_formed_line_is_read_as_typer_reads_it(line):
    assert quick.parse(line).values == app.parse(line).values


@settings(max_examples=settings.default.max_examples // 2)
@given(lines(well_formed_flags() | files | strays))
def test_any_other_line_is_read_alike_or_left_to_typer(line):
    call = quick.parse(line)
    try:
        values = app.parse(line).values
    except InputError:
        assert call is None
    else:
        assert call is None or call.values == values


@pytest.mark.parametrize("line", ["count", "count --json", "count x --help", "count -h x", "info", "--version"])
def test_help_and_mistakes_are_left_to_typer(line):
    assert quick.parse(line.split()) is None


@pytest.mark.parametrize(
    "command, unwanted",
    [
        ("count", "typer argparse numpy z3 difflib json dataclasses inspect xorc.process"),
        ("lower", "typer pydantic rich numpy xorc.portfolio"),
    ],
)
def test_start_up_imports_nothing_heavy(command, unwanted):
    line = [sys.executable, "-X", "importtime", "-m", "xorc", command, SAMPLES / "parity.cnf"]
    done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, check=True)
    imported = {line.rpartition("| ")[2].strip() for line in done.stderr.splitlines()}
    assert "xorc.formula.reader" in imported
    assert not imported & set(unwanted.split())
