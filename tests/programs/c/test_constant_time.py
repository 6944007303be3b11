"""The gate on 0 bits: it fails with a line and two inputs, and passes only if no two runs look different."""

import pytest
from programs.c.snippets import leak, outputs_of

import xorc
from xorc.programs.c.machine import core

from shell import here

MASK = "void f(int16_t o[8], uint8_t s) { for (int i = 0; i < 8; i++) { int m = -(s >> i & 1); %s o[i] = m & 1234; } }"
OPEN = "int f(uint8_t key[2]) { if (key[0] ^ key[1]) return -1; %s return 0; }"
MIX = "for (int i = 0; i < 300; i++) a = a * b + i, b ^= a >> 27;"


@pytest.mark.parametrize(
    "text, options, kind",
    [
        ("int f(uint16_t s) { return s / 3329; }", {}, "division"),
        ("int f(uint16_t s, int n) { return s * (n % 7); }", {"known": "n"}, None),
        ("int f(uint8_t s) { char t[9]; return t + (s & 7) - t; }", {}, None),
        (MASK % "", {}, None),
        (MASK % "", {"optimise": "s"}, "branch"),
        (MASK % '__asm__("" : "+r"(m));', {"optimise": "s"}, None),
        ("int f(int a, int b) { return b ^ (a ^ b) & -(a < b); }", {"optimise": "2"}, "branch"),
        ("const char t[16] = {1}; int f(uint8_t s) { return t[s & 15]; }", {}, None),
        ("const char t[64] = {1}; int f(uint8_t s) { return t[s & 63]; }", {}, "address"),
        ("const char t[64] = {1}; int f(uint8_t s) { return t[s & 63]; }", {"aligned": True}, None),
        ("char t[256]; void f(uint8_t s) { __builtin_prefetch(t + s); }", {}, "address"),
        ("void f(char key[2]) { __builtin_prefetch(key + 64); }", {"wrap": True}, None),
        ("int f(uint8_t s, char t[2]) { return t[s & 1]; }", {}, "address"),
        ("int f(uint8_t s) { char *p = calloc(32, 1); return p[s & 31]; }", {}, "address"),
        ("void f(char key[9], int n) { memset(key, *key, n); }", {"known": "n=0..9"}, None),
        ("int f(char key[9], int n) { return n == 7 && *key && n; }", {"known": "n=0..9"}, "branch"),
        ("int f(uint8_t s, uint64_t n) { return n == 123456789 && s && n; }", {"known": "n"}, "branch"),
        ("int f(uint8_t s, uint8_t m[9]) { return m[8] ? s : 1; }", {"known": "m"}, None),
        ("int f(uint8_t s) { return (s | 2) * s % 4 == 1 || s * s & 2 ? 1 : 2; }", {}, "division"),
        ("int f(uint8_t s) { return s * s & 2 ? 1 : 2; }", {}, None),
        (OPEN % "", {}, "branch"),
        (OPEN % "", {"known": "return"}, None),
        (OPEN % "if (key[0] == 99) key[1] = 0;", {"known": "return"}, "branch"),
        (f"void f(uint64_t a, uint64_t b, uint64_t tag) {{ {MIX} if (a == tag) b = 0; }}", {}, "branch"),
    ],
)
def test_verdict(text, options, kind):
    found = leak(text, constant_time=True, **options)
    assert found.verdict == ("exceeded" if kind else "within")
    assert [finding.kind for finding in found.findings][-1:] == [kind] * bool(kind)


@pytest.mark.parametrize("test, verdict", [("b & 1", "exceeded"), ("b * b & 2", "within"), ("n", "within")])
def test_forgetting_old_operations_changes_no_verdict(monkeypatch, test, verdict):
    monkeypatch.setattr(core, "REMEMBERED_WORDS", 100)
    text = f"void f(uint64_t a, uint64_t b, int n) {{ {MIX} if ({test}) a = 0; {MIX} }}"
    assert leak(text, constant_time=True, known="n").verdict == verdict


def test_the_two_inputs_agree_on_what_is_known():
    (finding,) = leak("int f(char s, int n) { return n == s ? 1 : 2; }", constant_time=True, known="n").findings
    first, second = finding.inputs
    assert first["n"] == second["n"] and (first["n"] == first["s"]) != (second["n"] == second["s"])


def test_the_figure_is_for_the_worst_known_value():
    assert outputs_of("int f(uint8_t s, uint8_t n) { return n + (s & n); }", known="n=0..12") == 8
    assert outputs_of("int x; int f(uint8_t s) { x = s & 7; return x < 5; }", "x", known="return") == 5
    bounds = leak("int f(uint8_t s, uint16_t n) { return s & (n == 999); }", known="n").outputs
    assert bounds.lower <= 2 == bounds.upper


def test_the_upper_bound_is_never_above_the_secrets_size():
    text = "char t[256]; void f(uint64_t a) { for (int i = 0; i < 20; i++) a *= a ^ i, a += t[a >> 56]; }"
    assert leak(text, observe="addresses", max_bits=70).bits_upper == 64


def test_a_free_length_is_pointed_out(tmp_path):
    (tmp_path / "f.c").write_text("void f(char key[4], char n) { for (int i = 0; i < (n & 3); i++) key[i] ^= 1; }")
    done = here("leak", tmp_path / "f.c", "--constant-time")
    assert done.returncode == 4 and "differ only in 'n'; if it is public, give --known n" in done.stderr


def test_what_cannot_be_followed_after_a_finding_leaves_the_verdict():
    found = leak('void f(char s) { if (s) s = 1;\n__asm__("nop"); }', constant_time=True)
    assert found.verdict == "exceeded" and "more lines ended at <stream>:2: assembly" in found.outputs.warnings[0]


def test_faults_are_sought_in_the_source_when_the_optimised_code_is_observed():
    with pytest.raises(xorc.InputError, match="signed overflow"):
        leak("int f(int s) { return s + 1 > s; }", constant_time=True, optimise=2)
