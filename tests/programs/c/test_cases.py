"""The files in cases/ have their known answers, and the samples the figures that the manual gives."""

import csv
import json
import re
from pathlib import Path

import pytest

from shell import ROOT, SAMPLES, here, run

CASES = Path(__file__).with_name("cases")
ANSWERS = [tuple(row) for row in csv.reader((CASES / "answers.tsv").read_text().splitlines()[1:], delimiter="\t")]
FIGURES = re.findall(r"(?m)^\| `(\S+\.c)` \| `(.*)` \| ([0-9.]+) \|$", (ROOT / "docs/leakage.md").read_text())


@pytest.mark.parametrize("file, command, answer", ANSWERS)
def test_case(file, command, answer):
    done = here(*command.split(), CASES / file, "--json", "--jobs", 1)
    if answer == "error":
        assert done.returncode == 2 and re.match(rf".*{file}:[0-9]: ", done.stderr)
    else:
        result = json.loads(done.stdout)
        assert int(result["lower"]) <= int(answer) <= int(result["upper"]) and result["complete"]


@pytest.mark.parametrize("file, flags, bits", FIGURES)
def test_sample(file, flags, bits):
    result = json.loads(here("leak", SAMPLES / "c" / file, *flags.split(), "--json").stdout)
    assert result["exact"] and round(result["bits"], 2) == float(bits)


def test_every_sample_has_a_figure():
    assert {file for file, _, _ in FIGURES} == {path.name for path in (SAMPLES / "c").iterdir()}


def test_verbose_shows_the_turns_of_the_count():
    done = run("leak", SAMPLES / "leakage/purse.smt2", "--output", "out", "--verbose")
    assert done.returncode == 0 and done.stderr.startswith("c o ")


def test_an_early_exit_fails_the_check_and_names_its_line():
    done = here("leak", SAMPLES / "c/early-exit.c", "--size", "secret=16", "--observe", "branches", "--max-bits", 0)
    assert done.returncode == 4 and "early-exit.c:6: this branch depends on the secret" in done.stdout


def test_the_round_is_that_of_aes(tmp_path):
    """The state after the first MixColumns in appendix B of FIPS 197."""
    (tmp_path / "check.c").write_text("""
        #include <assert.h>
        #include "aes-round.c"
        int check(const uint8_t key[16], const uint8_t text[16]) {
            uint32_t c[4];
            first_round(key, text, c);
            assert(c[0] == 0x046681e5 && c[1] == 0xe0cb199a && c[2] == 0x48f8d37a && c[3] == 0x2806264c);
            return 0;
        }""")
    public = ["--set", "key=hex:2b7e151628aed2a6abf7158809cf4f3c", "--set", "text=hex:3243f6a8885a308d313198a2e0370734"]
    assert here("leak", tmp_path / "check.c", "-I", SAMPLES / "c", "--function", "check", *public).returncode == 0
