import codecs
import gzip
import re
import subprocess
import sys
from random import Random

import pytest
from hypothesis import settings

import xorc
from xorc import InputError

from shell import PATIENCE, SAMPLES, here, parse, text_of

FILES = sorted(path for path in (SAMPLES / "models").iterdir() if path.suffix != ".evid")
TREE = "features\n R\n  optional\n   A\n   B\n"
STRUCT = '<featureModel>\n<struct><feature name="A"/></struct>\n'
COIN = "network n {}\nvariable A { type discrete [2] {a, b}; }\n"
WIDE = [f"V{at}" for at in range(30)]

FAULTS = {
    TREE + "   Integer C\n": ":6: .*typed features",
    TREE + "   C cardinality [1..3]\n": ":6: .*feature cardinalities",
    TREE + "constraints\n sum(x) < 5\n": ":7: .*arithmetic",
    TREE + "   C {constraint A.x == 1}\n": ":6: .*arithmetic",
    TREE + "constraints\n /*\n*/ A\n Aa\n": ":9: no feature is named 'Aa'; did you mean 'A'",
    TREE + "constraints\n A B\n": ":7: expected an operator",
    TREE + "constraints\n A &\n B\n": ":7: expected a feature, found the end",
    TREE + "constraints\n A\n  B\n": ":8: .*indented further",
    TREE + "constraints\n (A\n": ":7: a '\\)' is missing",
    TREE + "   A\n": ":6: .*already declared, at <stream>:4",
    TREE + "   x.C\n": ":6: nothing is imported as 'x'",
    TREE + "   Dish washer\n": ":6: expected a feature",
    TREE + "  C\n": ":6: expected a group",
    TREE + "   or\n    C\n": ":6: expected a feature",
    TREE + "  or\n": ":6: this group has no features",
    TREE + "  [2..1]\n   C\n": ":6: .*runs backwards",
    TREE + " S\n": ":6: a second root",
    TREE + "/* A\n": ":6: .*never closed",
    "features\n R\n    or\n      A\n   or\n      B\n": ":5: .*indentation",
    'imports\n "/etc/x" as x\n' + TREE: ":2: expected an import",
    "namespace a\n": ":1: the model has no features",
    '<!DOCTYPE a [<!ENTITY b "c">]>\n<featureModel>&b;</featureModel>': ":1: .*entities",
    STRUCT: ":3: the XML is not well formed",
    STRUCT + "<constraints><rule><var>B</var></rule></constraints></featureModel>": ":3: no feature is named 'B'",
    STRUCT + "<constraints><rule><imp><var>A</var></imp></rule></constraints></featureModel>": ":3: .*<imp> with 1",
    STRUCT + '<struct><feature name="B"/></struct></featureModel>': ":3: a model has one root",
    '<featureModel><struct><xor name="A"/></struct></featureModel>': ":1: expected a feature",
    "MARKOV 1 2 1\n1 0\n3 1 1 1": ":3: expected a table of 2 entries",
    "MARKOV 1 2 1\n1 0\n2 1": ":3: .*cut short",
    "MARKOV 1 2 1\n1 0\n2 1\nnan": ":4: expected a number",
    "MARKOV 1 2 1\n1 0\n2 1 -1": ":3: .*negative",
    "MARKOV 1 2 1\n1 0\n2 1 1\n2 1 1": ":4: expected the end",
    "MARKOV 1 2 1\n1 1\n2 1 1": ":2: there is no variable 1",
    "MARKOV 1 2 1\n2 0 0\n": ":2: .*same variable twice",
    "MARKOV 1\n0 0": ":2: .*at least one value",
    "MARKOV 1\n999999999999 0": ":2: .*past the limit",
    COIN: ":2: 'A' has no probability block",
    COIN + "probability (A) { table 1; }": ":3: expected a number",
    COIN + "probability (A) { table 1, 0, 0; }": ":3: expected ';'",
    COIN + "probability (A) { table 1, 0;\ntable 0, 1; }": ":4: this row is given twice",
    COIN + "probability (A | B) { default 1, 0; }": ":3: no variable is named 'B'",
    COIN + "probability (A) { }": ":3: 'A' needs 1 rows",
    COIN + COIN.replace("A", "B") + "probability (A | B) { (c) 1, 0; }": ":5: 'B' has no value 'c'",
    COIN + COIN.replace("A", "B") + "probability (A|B) {default 1 0;} probability (B|A) {default 1 0;}": "own ancestor",
    COIN.replace("[2]", "[3]"): ":2: 'A' announces 3 values",
    "".join(COIN.replace("A", name) for name in WIDE) + f"probability ({' '.join(WIDE)}) {{default 1 0;}}": "the limit",
    "* a\n+1 x1 >= 1\n+1 x2 >= 1;": ":3: expected ';'",
    "* a\nx1 + x2 >= 1;": ":2: expected a term",
    "* a\n+1.5 x1 >= 1;": ":2: expected a whole coefficient",
    "* a\n+1e3 x1 >= 1;": ":2: expected a whole coefficient",
    "* a\n+1 x1 +2 >= 1;": ":2: expected a variable",
    "* #variable= 1\n+1 x2 >= 1;": ":2: x2 is past the header's 1",
    "* #variable= 1 #constraint= 2\n+1 x1 >= 1;": ":1: the header announces 2 constraints",
    "* a\n[2] +1 x1 >= 1;": ":2: .*WBO",
    "* a\n": ":1: the file is empty",
    "+1 x99999999999 >= 1;": ":1: .*past the limit",
    "* a\n" + "".join(f"+{7**4000 + at} x{at} " for at in range(1, 300)) + f">= {7**4002};": ":2: .*past the limit",
    "p knf 2 1\nk 1 1 3 0\n": ":2: variable 3 is above",
    "p knf 2 1\nk 1 1 2\n": ":2: expected 'k BOUND",
    "p knf 2 2\n1\nk 1 1 2 0\n": ":3: .*inside another constraint",
    "p cnf+ 2 1\n1 0 2 <= 1\n": ":2: expected a literal",
    "p cnf+ 2 2\n1 2 <= 1\n": ":1: the header announces 2",
    "aag 1 0 1 1 0\n2 3\n2\n": ":1: the circuit has latches",
    "aag 1 1 0 0 0 0 0 1\n2\n": ":1: .*justice",
    "aag 1 1 0 1\n": ":1: expected a header",
    "aag 2 1 0 1 0\n2\n4\n": ":3: literal 4 is neither",
    "aag 1 1 0 1 0\n2\n4\n": ":3: literal 4 is above",
    "aag 2 2 0 0 0\n2\n2\n": ":3: literal 2 cannot be defined",
    "aag 2 0 0 0 2\n2 4 1\n4 2 1\n": ":2: gate . depends on itself",
    "aag 1 1 0 0 0\n2\no0 x\n": ":3: expected a symbol",
    "aig 2 1 0 0 1\n\x01": ":1: .*cut short",
    "aig 2 1 0 0 1\n\x00\x00": ":1: .*damaged",
    "aig x": ":1: expected a literal",
    "aig 999999999 999999999 0 0 0\n": ":1: .*past the limit",
    "; a\n1 sort bitvec 1\n": ":1: xorc does not read BTOR2",
    '<?xml version="1.0"?>\n<opsa-mef/>': ":1: xorc does not read Open-PSA",
    "<!-- a -->\n<feature_model/>": ":1: xorc does not read SXFM",
    "<BIF VERSION='0.3'/>": ":1: xorc does not read XMLBIF",
    "<html/>": ":1: xorc does not read this kind of XML",
    "# a\n.model b\n": ":1: xorc does not read BLIF",
}


@pytest.mark.parametrize("text", FAULTS, ids=FAULTS.values())
def test_a_fault_is_refused_with_its_line(text):
    with pytest.raises(InputError, match=FAULTS[text]):
        parse(text, strict=True)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_damaged_file_gives_a_formula_or_an_error_with_a_line(path):
    pieces = re.findall(rb"\w+|\s+|.", path.read_bytes())
    others = [b"", b"0", b"9" * 30, b"-", b"\xff", b"\n", b'"', b"/*", b"constraints", b"constraint", *pieces]
    for random in map(Random, range(settings().max_examples)):
        damaged = pieces[: random.randrange(len(pieces)) + 1] if random.random() < 0.1 else pieces[:]
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(damaged))
            damaged[at] = random.choice([b"", damaged[at]]) + random.choice(others)
        try:
            formula = parse(b"".join(damaged))
        except InputError as error:
            assert re.match("<stream>:[0-9]+: ", str(error))
        else:
            assert parse(text_of(formula)) == formula or not formula.variables


@pytest.mark.parametrize("path", [path for path in FILES if path.suffix != ".aig"], ids=lambda path: path.name)
def test_line_ends_encodings_and_compression_change_nothing(path):
    text = path.read_text()
    forms = [codecs.BOM_UTF8 + text.encode(), text.encode("utf-16"), gzip.compress(text.encode())]
    for form in [*forms, text.replace("\n", " \r\n"), text.replace("\n", "\r"), f"\n\n{text.rstrip()}"]:
        assert text_of(parse(form, strict=True)) == text_of(xorc.read(path))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_pass_takes_any_format_and_a_time_limit_changes_nothing(path, tmp_path):
    assert here("lower", path, "-o", tmp_path / "lowered").returncode == 0
    assert xorc.count(tmp_path / "lowered").estimate == xorc.count(path, timeout=PATIENCE).estimate


def test_dimacs_imports_no_front_end():
    line = [sys.executable, "-X", "importtime", "-m", "xorc", "count", SAMPLES / "phone.cnf"]
    imports = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE, check=True).stderr
    assert "xorc.formula.reader" in imports and "xorc.formats" not in imports
