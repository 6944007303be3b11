import bz2
import csv
import gzip
import json
import lzma
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import Formula, InputError
from xorc.formula import numerals, reader, source, writer

from shell import ROOT, as_json, here, parse, refusal, run, text_of
from strategies import formulas

CLEAN = "c sample\np cnf 5 3\nc p show 1 2 4 0\n1 -2 0\n3 4 5 0\nx1 -4 5 0\n"
EXPECTED = Formula.of([[1, -2], [3, 4, 5]], xors=[[1, -4, 5]], projection=[1, 2, 4])

VARIANTS = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bom": CLEAN.encode("utf-8-sig"),
    "bom after cat": CLEAN.replace("c p show", "\ufeffc p show"),
    "utf-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be with bom": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "utf-16-le without bom": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "latin-1 comment": ("c Müller\x85 1 0\n" + CLEAN).encode("latin-1"),
    "unicode line separator in a comment": "c one\u20281 0\n" + CLEAN,
    "tabs": CLEAN.replace(" ", "\t"),
    "indented with blank lines": CLEAN.replace("\n", " \n\n  "),
    "across lines": CLEAN.replace("3 4 5 0", "3\nc within\n4 5\n0").replace("-4 5", "-4\n5"),
    "several on a line": CLEAN.replace("0\n3", "0 3").replace("0\nx", "0 x"),
    "no final newline": CLEAN.rstrip(),
    "no final zero": CLEAN.removesuffix(" 0\n"),
    "satlib ending": CLEAN + "%\n0\n\n",
    "dos ending": CLEAN + "\x1a",
    "repeated header": "p cnf 5 3\n" + CLEAN,
    "extra header fields": CLEAN.replace("cnf 5 3", "cnf 5 3 3"),
    "cc and cr comments": "cc 1 2\ncr 1 2 4\nc ind is a comment here\n" + CLEAN,
    "projection in pieces": CLEAN.replace("c p show 1 2 4 0", "c ind 4 0\nc ind 2") + "c p show 1 1 0\n",
    "projection of 2020": CLEAN.replace("cnf 5 3", "pcnf 5 3 3").replace("c p show", "vp"),
    "spaced xor": CLEAN.replace("x1", "x 1"),
    "gzip": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "bzip2 of utf-16": bz2.compress(CLEAN.encode("utf-16")),
}

DOUBTS = {
    "1 2 0\n-2 3 0\n": (":1: no 'p cnf' header", 4),
    "p cnf 2 1\n1 2 0\n-1 0\n": (":1: the header announces 1 clauses, but there are 2", 1),
    "p cnf 2 3\n1 2 0\n": ("may be cut short", 3),
    "p cnf 2 1\n1 2 0\n0\n": (":3: a lone 0", 3),
    "p cnf 2 1\nx1 2 0\n0\n": (":3: a lone 0", 2),
    "p pcnf 2 1 2\nvp 1 0\n1 2 0\n": (":1: the header announces 2 counted variables, but there are 1", 2),
    "p cnf 2 1\ncr 1\n1 2 0\n": (":2: a 'cr' line", 3),
}

FAULTS = {
    "p cnf 2 2\n1 2 0\n\n1 -3 0\n": ":4: variable 3 is above the header's 2",
    "1 3 0\np cnf 2 1\n": ":1: variable 3 is above",
    "p cnf 2 1\nx1 3 0\n": ":2: variable 3 is above",
    "c ind 3 0\np cnf 2 0\n": ":1: variable 3 is above",
    "p cnf 2 1\n1 two 0\n": ":2: expected a literal, found 'two'",
    "p cnf 20 1\n1_0 0\n": ":2: expected a literal",
    "p cnf 2 1\n1 -0\n": ":2: expected a literal",
    "p cnf 2 1\n1-2 0\n": ":2: expected a literal",
    "p cnf 2 1\n--1 0\n": ":2: expected a literal",
    "p cnf 2 1\n18446744073709551617 0\n": ":2: expected a literal",
    "p cnf 2 1\n-4294967297 0\n": ":2: variable 4294967297 is above",
    "p cnf 2 1\n1\nx2 0\n": ":3: an XOR starts",
    "p cnf 2 1\n1 - 2 0\n": ":2: expected a literal",
    "p cnf 2 1\n" + "9" * 5000 + " 0\n": ":2: expected a literal",
    "p cnf 2 1\nc p show -1 0\n": ":2: expected a variable",
    "p cnf 2 1\n1 x2 0\n": ":2: an XOR starts",
    "p cnf 2 2\n1 0\n%\n2 0\n": ":4: constraints go on",
    "p cnf 2 1\np cnf 3 1\n": ":2: this header differs",
    "p cnf -2 1\n": ":1: expected a header",
    "": ":1: the file is empty",
    "c only a comment\n": ":1: the file is empty",
    "p cnf 2 1\ne 1 0\n1 0\n": ":2: .*QDIMACS",
    "p wcnf 2 1 9\n": ":1: .*WCNF",
    "p wcnf 2 1 9\nw 1 0.5 0\n": ":1: .*MaxSAT",
    "p wcnf 2 1\n1 1 2 0\n": ":1: .*MaxSAT",
    "p wcnf 2 1\n10 1 2 0\n": ":1: .*MaxSAT",
    "p wcnf 2 1\n0.5 1 2 0\n": ":1: .*MaxSAT",
    "p wcnf 2 1\nw 1 0.5 0\n1 3 0\n": ":3: variable 3 is above",
    "p wpcnf 2 1\nw 1 0.5\n1 2 0\n": ":1: 'p wpcnf' .*no 'vp' line",
    "(set-logic QF_BV)\n": ":1: .*xorc blast",
    "#include <stdint.h>\n": ":1: this looks like C",
    "p dnf 2 1\n1 2 0\n": ":1: .*DNF",
    "p cnf 3 1\n1 2 3 <= 2\n": ":2: .*cardinality",
    "p cnf 3 1\nk 2 1 2 3 0\n": ":2: .*cardinality",
    "p cnf 2 1\n+1 x1 >= 1 ;\n": ":2: .*pseudo-Boolean",
    "p pcnf 2 1\n1 2 0\n": ":1: .*no 'vp' line",
    "p cnf 3 2\n\n1 2\n-1 3\n": ":3: the clauses lack their final 0",
    "p cnf 3 2\n1 2\nc between\n-1 3\n0\n": ":2: the clauses lack their final 0",
    "1 2\n-1 3\n": ":1: the clauses lack their final 0",
    "h 1 2 0\n": ":1: .*WCNF",
    "p cnf 1 0\nc xorc format 3\n": ":2: annotation format 3 is newer",
    "p cnf 1 0\nc xorc distance far\n": ":2: .*positive whole number",
    "p cnf 1 0\n\0\0": ":2: a NUL byte",
    "p cnf 268435456 0\n": ":1: .*past the limit",
    "268435456 0\n": ":1: .*past the limit",
}


@pytest.fixture(params=["small", "medium", "large"])
def any_size(request, monkeypatch):
    """Each size of file is read by other code."""
    if request.param == "medium":
        monkeypatch.setattr(numerals, "_JSON_BYTES", 0)
    if request.param == "large":
        monkeypatch.setattr(reader, "_LARGE_BYTES", 0)
        monkeypatch.setattr(writer, "_LARGE_LITERALS", 0)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_reads_as_the_clean_file(name, any_size):
    assert parse(VARIANTS[name], strict=True) == EXPECTED


@pytest.mark.parametrize("name", VARIANTS)
def test_the_edges_of_chunks_change_nothing(name, monkeypatch):
    monkeypatch.setattr(source, "_CHUNK", 7)
    assert parse(VARIANTS[name], strict=True) == EXPECTED


@pytest.mark.parametrize("name", ["gzip", "xz", "bzip2 of utf-16"])
def test_archives_are_told_on_standard_input(name):
    assert as_json("count", "-", stdin=VARIANTS[name])["estimate"] == "6"


@pytest.mark.parametrize("text", DOUBTS)
def test_a_doubt_is_a_warning_and_under_strict_an_error(text):
    message, count = DOUBTS[text]
    result = xorc.count(parse(text))
    assert result.estimate == count
    assert len(result.warnings) == 1
    assert message in result.warnings[0]
    with pytest.raises(InputError, match=message):
        parse(text, strict=True)


def test_the_command_line_warns_on_standard_error():
    done = run("count", "-", stdin="1 2 0\n")
    assert "<stdin>:1: no 'p cnf' header" in done.stderr
    assert "c s exact arb int 3" in done.stdout
    assert refusal("count", "-", "--strict", stdin="1 2 0\n").startswith("<stdin>:1: ")


@pytest.mark.parametrize("text", FAULTS, ids=range(len(FAULTS)))
def test_a_fault_is_refused_with_its_line(text, any_size):
    with pytest.raises(InputError, match=FAULTS[text]):
        parse(text)


@pytest.mark.parametrize("text", ["p cnf 3 1\n1 2\n3\n", "1 2\n3 0\n", "1 2 3\n"])
def test_a_lone_clause_may_span_lines_or_lack_its_0(text):
    assert parse(text) == Formula.of([[1, 2, 3]])


def test_a_header_of_2020_may_announce_an_empty_projection():
    assert parse("p pcnf 2 1 0\n1 2 0\n", strict=True).projection == ()


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress])
def test_a_cut_archive_is_refused(pack):
    packed = pack(CLEAN.encode())
    for size in range(7, len(packed)):
        with pytest.raises(InputError, match="the archive is"):
            parse(packed[:size])


def test_a_bomb_is_refused_before_any_of_it_is_parsed(monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 2 << 20)
    with pytest.raises(InputError, match="size limit of 2 MiB"):
        parse(gzip.compress(b"this line would be refused first\n" + b"1 0\n" * (1 << 20)))


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(source, "MAX_LINE_BYTES", 1 << 20)
    with pytest.raises(InputError, match=":2: the line is past the limit"):
        parse(b"p cnf 1 1\n" + b"1 " * (2 << 20))


def test_what_is_not_a_file_is_refused(tmp_path):
    assert "No such file" in refusal("count", tmp_path / "absent.cnf")
    assert "directory" in refusal("info", tmp_path)


with (ROOT / "tests/cases/answers.tsv").open() as table:
    CASES = list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    path = ROOT / "tests/cases" / case["file"]
    done = here("count", path, "--json")
    if case["count"] == "error":
        assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith(f"{path}:")
    else:
        assert (done.returncode, json.loads(done.stdout)["estimate"]) == (0, case["count"])


@settings(max_examples=100)
@given(formulas())
def test_reading_inverts_writing(formula):
    assert parse(text_of(formula), strict=True) == formula


def test_a_large_formula_survives_the_slices_it_is_written_in(any_size):
    formula = Formula.of([[v, -v * 401, 10_000] if v % 1000 else [] for v in range(1, 150_000)])
    assert parse(text_of(formula), strict=True) == formula


def test_writing_suits_the_strictest_readers():
    assert text_of(EXPECTED) == "p cnf 5 3\nc t pmc\nc xorc format 1\nc p show 1 2 4 0\n1 -2 0\n3 4 5 0\nx-1 4 5 0\n"


PIECES = [
    "p cnf 30 1\n",
    "p cnf ",
    "c ind ",
    "c p show ",
    "c xorc distance ",
    "c a#1 ",
    "x",
    "-",
    "0",
    "1",
    "23",
    " ",
    "\n",
    "\r",
    "%",
    "٣",
]


@given(data=st.binary() | st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=30).map("".join))
def test_any_input_gives_a_formula_or_an_input_error(any_size, data):
    with suppress(InputError):
        formula = parse(data)
        assert formula.mentioned <= set(range(1, formula.variables + 1))
        written = formula.refuted() if formula.clauses and not formula.variables else formula
        assert parse(text_of(formula), strict=True) == written


@pytest.mark.parametrize(
    "lines, count, kind, doubt",
    [
        ("c t mc\nc p weight 1 0.25 0", "1.25", "wmc", "'c t mc' announces no weights"),
        ("c t pmc\nc p show 1 0\nw 1 0.25", "1", "pwmc", "'c t pmc' announces no weights"),
        ("c t mc\nc ind 1 0", "2", "pmc", "'c t mc' announces no projection"),
        ("c t wmc\nc p show 1 0", "2", "pwmc", "'c t wmc' announces no projection"),
        ("c t pmc", "3", "pmc", "'c t pmc' announces a projection"),
        ("c t pwmc", "3", "pwmc", "'c t pwmc' announces a projection"),
        ("c t mc\nc ind 1 2 0", "3", "pmc", None),
        ("c t wmc", "3", "wmc", None),
    ],
)
def test_a_type_line_that_disagrees_with_the_file_gets_a_warning(lines, count, kind, doubt):
    formula = parse(f"p cnf 2 1\n{lines}\n1 2 0\n")
    result = xorc.count(formula)
    assert (result.estimate, "p" * result.projected + "w" * result.weighted + "mc") == (Fraction(count), kind)
    assert [each.startswith(f"<stream>:2: {doubt}") for each in formula.warnings] == [True] * bool(doubt)
    assert parse(text_of(formula), strict=True) == formula
