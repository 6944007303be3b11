import gzip
import random
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xorc
from xorc import InputError, gf2
from xorc.codes import bounds, triangle
from xorc.codes.alist import Matrix, parse_alist, read_alist
from xorc.codes.bounds import girth, prove_distance
from xorc.codes.catalogue import find_code
from xorc.codes.linear import LinearCode
from xorc.transforms import embed

from reference import codewords, least_distance, solver_models
from shell import as_json, refusal

HAMMING = Matrix(7, (0b0011011, 0b0101101, 0b1001110))
COLUMNS = "1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 0 0\n2 0 0\n3 0 0\n"
FULL = "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n" + COLUMNS + "1 2 4 5\n1 3 4 6\n2 3 4 7\n"


@given(st.lists(st.integers(0, 255), max_size=8))
def test_linear_algebra_against_enumeration(rows):
    assert 1 << gf2.rank(rows) == len(set(codewords(rows)))
    assert set(codewords(gf2.echelon(rows).values())) == set(codewords(rows))
    orthogonal = [word for word in range(256) if all((word & row).bit_count() % 2 == 0 for row in rows)]
    assert sorted(codewords(gf2.null_space(rows, 8))) == orthogonal


def test_the_tanner_code_has_rank_91_and_girth_8():
    code = find_code("ldpc155", 64)
    assert (len(code.checks), gf2.rank(code.checks), code.dimension, girth(code.checks)) == (93, 91, 64, 8)


def test_the_tanner_code_has_a_word_of_weight_20():
    """Information-set decoding: light words are often a sum of two rows of a random systematic form."""
    code, rng = find_code("ldpc155", 64), random.Random(1)
    for _ in range(500):
        order = rng.sample(range(155), 155)
        rows = gf2.echelon(gf2.row_of(order[at] for at in gf2.ones(row)) for row in code.generator()).values()
        lightest = min((a ^ b for a in rows for b in rows if a < b), key=int.bit_count)
        if lightest.bit_count() <= 20:
            break
    word = gf2.row_of(order.index(at) for at in gf2.ones(lightest))
    assert word.bit_count() == 20
    assert all((word & check).bit_count() % 2 == 0 for check in code.checks)


@pytest.mark.parametrize("spec", ["parity", "hamming", "golay", "bch:15,2", "bch:31,4", "bch:63,11", "bch:3,1"])
def test_the_stated_distance_is_the_least_weight(spec):
    code = find_code(spec, 12)
    assert min(map(int.bit_count, codewords(code.generator())[1:])) == code.distance


@pytest.mark.parametrize(
    "n, t, k", [(7, 1, 4), (31, 3, 16), (63, 11, 16), (127, 10, 64), (255, 8, 191), (1023, 5, 973)]
)
def test_bch_dimensions_match_the_published_tables(n, t, k):
    formula = xorc.gen_bch(n, t)
    assert formula == xorc.gen_bch(n, k=k)
    assert (xorc.count(formula).estimate, formula.least_distance) == (1 << k, 2 * t + 1)


def test_bch_in_plain_clauses_has_the_same_models():
    models = solver_models(xorc.gen_bch(15, 2))
    assert (len(models), least_distance(models)) == (128, 5)
    assert solver_models(xorc.gen_bch(15, 2, cnf=True)) == models


@pytest.mark.parametrize(
    "flags, nearest",
    [(["--n", 30, "--t", 1], "15; 31"), (["--n", 31, "--t", 16], "k=1 t=15"), (["--n", 31, "--k", 17], "k=16 t=3")],
)
def test_parameters_that_name_no_code_get_the_nearest(flags, nearest):
    assert nearest in refusal("gen-bch", *flags)


def test_bch_by_t_is_the_shortest_that_fits():
    assert [find_code("bch:t=2", bits).length for bits in (7, 8, 21, 22, 5000)] == [15, 31, 31, 63, 1023]


@pytest.mark.parametrize(
    "content",
    [
        FULL.encode(),
        ("# a title\n" + FULL.replace(" 0", "").replace("\n", "  \r\n\r\n")).encode("utf-16"),
        gzip.compress(("7 3\n3 4\n" + COLUMNS.replace(" ", "\t")).encode("utf-8-sig")),
    ],
    ids=["full", "unpadded with a title", "short and packed"],
)
def test_alist_dialects(content, tmp_path):
    (tmp_path / "h").write_bytes(content)
    assert read_alist(tmp_path / "h") == HAMMING


def test_redundant_rows_cost_no_message_bits(tmp_path):
    (tmp_path / "h").write_text("3 3\n2 2\n1 3\n1 2\n2 3\n")
    code = as_json("codes", f"alist:{tmp_path}/h")
    assert (code["dimension"], code["distance"], code["basis"]) == (1, 3, "proved")
    assert len(solver_models(xorc.embed([[1, 2]], f"alist:{tmp_path}/h"))) == 3


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("2 3 4 7\n", "", "cut short"),
        ("2 3 4 7", "2 3 4 6", ":14: this row differs"),
        ("1 2 3\n", "1 2 9\n", ":8: there is no row 9"),
        ("4 4 4", "4 4 3", ":4: these weights"),
        ("7 3", "7 x", ":1: expected a whole number"),
    ],
)
def test_a_faulty_alist_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_alist(FULL.replace(old, new), "h")


@given(st.integers(0, len(FULL)), st.integers(0, 30), st.text("0123456789 \n#-", max_size=6) | st.text(max_size=3))
def test_any_alist_gives_a_matrix_or_an_input_error(at, cut, inserted):
    with suppress(InputError):
        matrix = parse_alist(FULL[:at] + inserted + FULL[at + cut :], "h")
        assert all(row >> matrix.columns == 0 for row in matrix.rows)


SMALL_CHECKS = st.lists(st.sets(st.integers(0, 11), min_size=2, max_size=5).map(gf2.row_of), min_size=4, max_size=11)


def small_code(checks):
    return LinearCode("small", 12, tuple(checks), 1, "proved", "")


@pytest.mark.parametrize("bit_set_checks", [0, 100])
@settings(max_examples=100)
@given(checks=SMALL_CHECKS)
def test_the_proved_distance_is_the_true_one_for_small_codes(bit_set_checks, monkeypatch, checks):
    monkeypatch.setattr(bounds, "_BIT_SET_CHECKS", bit_set_checks)
    code = small_code(checks)
    words = codewords(gf2.null_space(checks, 12))[1:]
    assert prove_distance(code).distance == min(map(int.bit_count, words))
    assert code.lightest_generator_row() == min(map(int.bit_count, code.generator()))


def test_an_asserted_distance_is_assumed_unless_it_is_refuted(tmp_path):
    checks = find_code("ldpc155", 64).checks
    columns = (" ".join(str(at + 1) for at, row in enumerate(checks) if row >> column & 1) for column in range(155))
    (tmp_path / "t").write_text("155 93\n3 5\n" + "\n".join(columns))
    assert 6 <= find_code(f"alist:{tmp_path}/t", 1).distance <= 20
    assert xorc.embed([[1, 2]], f"alist:{tmp_path}/t", distance=20).distance[::2] == (20, True)
    with pytest.raises(InputError, match="distance 100 is false"):
        find_code(f"alist:{tmp_path}/t", 1, 100)


@settings(max_examples=100)
@given(checks=SMALL_CHECKS)
def test_reordering_keeps_the_weights_of_the_words(monkeypatch, checks):
    monkeypatch.setattr(triangle, "SHORT_COLUMNS", 0)
    reordered = triangle.triangular(Matrix(12, tuple(checks))).rows
    before, after = (sorted(map(int.bit_count, codewords(gf2.null_space(rows, 12)))) for rows in (checks, reordered))
    assert before == after


@settings(max_examples=100)
@given(SMALL_CHECKS, st.sampled_from(["generator", "check"]), st.integers(0, 30))
def test_the_counted_literals_are_those_that_embedding_adds(checks, form, bits):
    embedded = embed.embed(xorc.Formula(bits), small_code(checks), form)
    assert embed.xor_literals(small_code(checks), form, bits) == sum(len(xor.variables) for xor in embedded.xors)


@pytest.mark.parametrize("is_parity_first", [False, True])
def test_a_long_staircase_code_needs_no_elimination(is_parity_first, tmp_path, monkeypatch):
    """The shape of DVB-S2's matrices: three checks on each message bit, and an accumulator."""
    monkeypatch.setattr("xorc.codes.bounds.CODE_DISTANCE_STEPS", 10_000)
    rng, half = random.Random(1), 4200
    message = [rng.sample(range(1, half + 1), 3) for _ in range(half)]
    staircase = [[row, row + 1] for row in range(1, half)] + [[half]]
    columns = staircase + message if is_parity_first else message + staircase
    (tmp_path / "h").write_text(f"{2 * half} {half}\n3 99\n" + "\n".join(" ".join(map(str, c)) for c in columns))
    code = find_code(f"alist:{tmp_path}/h", 1)
    assert code.dimension == len(set(map(int.bit_length, code.checks))) == half
    assert embed.xor_literals(code, "check", half) == 5 * half - 1
    assert len(solver_models(embed.embed(xorc.read([[1, 2]]), code, "check"))) == 3


def test_an_embedding_that_no_file_could_hold_is_refused(monkeypatch):
    monkeypatch.setattr(embed, "MAX_XOR_LITERALS", 1000)
    with pytest.raises(InputError, match="generator form would need 2755 XOR literals"):
        xorc.embed(xorc.Formula(64), "ldpc155", form="generator")
