"""Valgrind's marks: what is marked as undefined is secret, and what is marked as defined is public from then on."""

import pytest
from programs.c.snippets import error_of, leak, outputs_of

MARKS = """#include <stdio.h>
#include <valgrind/memcheck.h>
#define SECRET(x) VALGRIND_MAKE_MEM_UNDEFINED(&(x), sizeof(x))
#define PUBLIC(x) VALGRIND_MAKE_MEM_DEFINED(&(x), sizeof(x))
#line 1
"""
HASH = "static uint64_t hash(uint64_t a) { for (int i = 0; i < 99; i++) a = (a ^ a >> 29) * (a | 5); return a; }\n"
SAMPLING = (
    HASH
    + "int f(uint64_t s) { for (int go = 1; go;) { int ok = (s = hash(s)) > 9999; PUBLIC(ok); if (ok) break; %s } }"
)


def lines_of(text, *outputs, **options):
    found = leak(MARKS + text, *outputs, constant_time=True, strict=True, **options)
    assert found.verdict == ("exceeded" if found.findings else "within")
    return [finding.line for finding in found.findings]


@pytest.mark.parametrize(
    "body, lines",
    [
        ("PUBLIC(ok);\nif (ok) g();", []),
        ("\nif (ok) g();\nPUBLIC(ok);", [2]),
        ("PUBLIC(ok);\nif (!ok) return; g();\nif (s & 1) g();", [3]),
        ("int copy = ok; PUBLIC(ok);\nif (copy) g();", [2]),
        ("uint8_t all = s; PUBLIC(all);\nif (all & 1) g();\nif (s & 2) g();", [3]),
        ("if (n) PUBLIC(ok);\nif (ok) g();", [2]),
        ("if (n) PUBLIC(ok);\nif (n && ok) g();", []),
        ("PUBLIC(ok); SECRET(ok);\nif (ok) g();", [2]),
        ("char t[2] = {s, s}; PUBLIC(t[0]);\nif (t[0]) g();\nif (t[1]) g();", [3]),
        (
            "size_t k = s & 1; char t[] = {s}; PUBLIC(k); VALGRIND_MAKE_MEM_DEFINED(t, k);\nif (k && *t) g();",
            [],
        ),
        ("\nif (s & 1) g(); uint8_t all = s; PUBLIC(all); __CPROVER_assume(all == s);", [2]),
        ("\nVALGRIND_CHECK_VALUE_IS_DEFINED(ok);", [2]),
        ('\nprintf("%d\\n", ok); PUBLIC(ok);\nfprintf(stderr, "%d", ok);', [2]),
    ],
)
@pytest.mark.parametrize("optimise", "02")
def test_only_the_marked_bytes_are_public_and_only_from_then_on(body, lines, optimise):
    text = f'#define g() __asm__ volatile("")\n#line 1\nvoid f(uint8_t s, uint8_t n) {{ int ok = s > 9; {body} }}'
    assert lines_of(text, known="n", optimise=optimise) == lines


def test_a_known_output_is_that_of_each_runs_own_releases():
    text = "int f(uint8_t s) { uint8_t r = s >> 1;\nif (s & 2) r |= 1; PUBLIC(r); return r >> 1 != s >> 2; }"
    assert lines_of(text, known="return") == [2]


def test_a_release_through_a_hash_hides_no_leak_of_its_input():
    text = HASH + "void f(uint64_t s) { uint64_t h = hash(s); PUBLIC(h); if (h & 1) h = hash(h);\n%s }"
    assert [lines_of(text % last) for last in ("if (h & 2) h++;", "if (hash(h ^ s) & 2) h++;")] == [[], [3]]


def test_a_test_for_valgrind_runs_for_all_secrets():
    text = """int main(int count, char **arguments) {
        static uint8_t key[2] = {1, 2};
        if (!RUNNING_ON_VALGRIND || !VALGRIND_MAKE_MEM_DEFINED(NULL, 0)) return 1;
        SECRET(key);
        int ok = key[0] != 0;
        PUBLIC(ok);
        if (!ok) { puts("failed"); abort(); }
        %s
    }"""
    assert lines_of(text % "") == []
    (finding,) = leak(MARKS + text % "if (key[1] == 77) ok = 2;", constant_time=True).findings
    assert sorted(inputs["main.key.1"][1] == 77 for inputs in finding.inputs) == [False, True]


def test_runs_that_all_abort_are_checked_and_never_pass():
    text = "void f(uint8_t s, uint8_t k, int n) { PUBLIC(k); if (n) return;\n%s if (k) abort(); exit(1); }"
    assert lines_of(text % "if (s) s++; __CPROVER_assume(1);", known="n=0..1") == [2]
    assert "no run meets" in error_of(MARKS + text % "", public={"n": 0}, constant_time=True)


def test_ctgrinds_functions_are_marks_though_they_are_empty():
    text = (
        "void ct_poison(const void *p, size_t n) {} int main(void) { int k = 1; ct_poison(&k, 4);\nreturn k ? 2 : 3; }"
    )
    assert lines_of(text) == [2]


def test_a_mark_keeps_the_range_of_what_is_secret_already():
    assert outputs_of(MARKS + "int f(uint8_t s) { char t[] = {1, 2}, i = s & 1; SECRET(i); return t[i]; }") == 2


def test_a_count_takes_released_bytes_as_secret():
    found = leak(MARKS + "int f(uint8_t s) { PUBLIC(s); return s & 3; }")
    assert found.bits == 2 and "these bytes count as secret" in found.outputs.warnings[0]


@pytest.mark.parametrize(
    "body, outputs, message",
    [
        ("VALGRIND_MAKE_MEM_UNDEFINED(&s, 2);", [], "a mark goes beyond the 1 bytes of 's'"),
        ("VALGRIND_MAKE_MEM_DEFINED(&s, 2);", [], "out of the bounds of 's'"),
        ("static const int key = 1; SECRET(key);", [], "key' is constant, so the compiler may have used its value"),
        ("char t[] = {s, 0}; puts(t);", [], "'puts' with a string that is not constant"),
        ("PUBLIC(s); return 1 / (s - 7);", [], "division by zero"),
        ("PUBLIC(s); assert(s);", ["return"], "the assertion fails"),
    ],
)
def test_refusal(body, outputs, message):
    assert message in error_of(
        f"{MARKS}int f(uint8_t s) {{ {body} return 0; }}", *outputs, constant_time=True, strict=True
    )


def test_rejection_sampling_is_followed_for_the_retries_that_are_asked_for():
    text = (
        MARKS
        + HASH
        + "void f(uint8_t s) { for (int i = 0;; i++) { int ok = s != 99 | i > 2;\nPUBLIC(ok); if (ok) break; %s } }"
    )
    assert leak(text % "", constant_time=True).outputs.warnings[0].endswith("if it has no bound, give --retries")
    assert "by --retries 1, runs that stay longer" in leak(text % "", constant_time=True, retries=1).outputs.warnings[0]
    assert lines_of(SAMPLING % "s++;", retries=2) == []
    late = """void f(uint8_t s, uint8_t k) { for (int i = 0;; i++) { int ok = s != 99; PUBLIC(ok); if (ok) break;
        if (i == 2 && k) k = 0; } }"""
    assert [lines_of(late, retries=retries) for retries in (1, 2)] == [[], [2]]
