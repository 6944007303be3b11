import random

from xorc import Formula, Law
from xorc.goals.samples.spelling import Spelling

from shell import parse

LAW = Law(weighted=False, bias=0, delta=0, independent=True, methods=())


def test_a_line_has_the_literals():
    rng = random.Random(0)
    for shown in ([], [7], sorted(rng.sample(range(1, 2000), 300))):
        spelling = Spelling(Formula.of(variables=2000, projection=shown))
        for row in (bytes(rng.choices((0, 1), k=len(shown))) for _ in range(3)):
            literals = [each if true else -each for each, true in zip(shown, row)]
            assert spelling.line(row).decode() == " ".join(map(str, [*literals, 0])) + "\n"
            assert spelling.sample(row, LAW).as_dict()["literals"] == literals


def test_only_names_that_mean_one_counted_feature_have_values():
    formula = parse("c 1 A\nc 2 Twice\nc 3 Twice\nc 4$ Helper\nc 5 Hidden\nc 6 B\np cnf 6 0\nc p show 1 2 3 4 6 0\n")
    assert Spelling(formula).sample(bytes([1, 1, 1, 1, 0]), LAW).values == {"A": True, "B": False}


def test_symbols_are_read_from_the_lowest_bit_with_their_signs_and_constants():
    symbols = ["f::x!0@1#1 1 2 3", "f::x!0@1#2 -1 TRUE FALSE 3", "f::y#1 -2 2", "f::hidden#1 1 4", "f::lost#1 1 ?"]
    formula = parse("p cnf 4 0\nc p show 1 2 3 0\n" + "".join(f"c {each}\n" for each in symbols))
    values = Spelling(formula).sample(bytes([0, 1, 1]), LAW).values
    assert values == {"f::x!0@1#1": 0b110, "f::x!0@1#2": 0b1011, "f::y": 0b10}


def test_a_negated_name_is_true_where_its_variable_is_false():
    formula = parse("c -1 dry\nc 1 wet\nc -2 off\nc 2 Both\nc -2 Both\np cnf 2 0\n")
    assert Spelling(formula).sample(bytes([1, 0]), LAW).values == {"dry": False, "wet": True, "off": True}
