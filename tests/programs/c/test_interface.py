"""Which function is measured, what is secret in it, and what is seen of it."""

import pytest
from programs.c.snippets import error_of, leak, outputs_of

import xorc

TWO = "static int low(int s) { return s & 1; } int f(int s) { return s & 3; } int g(int s) { return s & 7; } "


@pytest.mark.parametrize(
    "text, outputs, options, answer",
    [
        (TWO, [], {"function": "g"}, 8),
        (TWO, [], {"function": "low"}, 2),
        (TWO + "int nondet_int(); int main(void) { return f(nondet_int()); }", [], {}, 4),
        ("inline int low(int s) { return s & 1; } int f(int s) { return low(s); }", [], {}, 2),
        ("__inline__ int low(int s) { return s & 1; } int f(int s) { return low(s); }", [], {}, 2),
        ("_BitInt(128) f(int s) { return (_BitInt(128))(s & 3) << 63; }", [], {}, 4),
        ("int f(a, b) char a; short b; { return a; }", [], {}, 256),
        ("int f(int entry, int retval) { return entry & retval & 3; }", [], {"public": {"entry": 1}}, 2),
        ("typedef char word[3]; int f(word w, const short m[static 2][2]) { return w[2] & m[1][1] & 7; }", [], {}, 8),
        ("void f(int *out, char s) { *out = s & 3; }", ["out"], {}, 4),
        ("int f(char b[2]) { return b[5] & 1; }", [], {"size": {"b": 6}}, 2),
        ("void f(char in[1], char out[2]) { out[0] = in[0] & 3; }", ["out"], {}, 4 * 256),
        ("void f(char in[1], char out[2]) { out[0] = in[0] & 3; }", ["out"], {"public": {"out": 0}}, 4),
        ("int g; int f(char s) { g = s & 3; return s & 6; }", ["g", "return"], {}, 8),
        ("int mask; int f(char s) { return s & mask; }", [], {"public": {"mask": 7}}, 8),
        ("int f(char s, char m[3]) { return s & m[1] | m[2]; }", [], {"public": {"m": b"\x01\x03"}}, 4),
        ("int f(char s, char m[3]) { return s & m[1] | m[2]; }", [], {"public": {"m": 0x0301}}, 4),
        ("struct e {}; struct p { char a; long b; }; int f(struct e e, struct p p) { return p.b & 3; }", [], {}, 4),
        ("struct p { long a, b; }; int f(struct p p, int s) { return p.b & s; }", [], {"public": {"p": 7 << 64}}, 8),
        ("struct l { long a, b, c; }; struct l f(struct l l) { l.a &= 1; l.b = 5; l.c &= 3; return l; }", [], {}, 8),
        ("struct l { long a, b, c; }; struct l nondet(void); int f(void) { return nondet().c & 3; }", [], {}, 4),
        (
            "_Bool nondet(void); int f(void) { int n = 0; for (int i = 0; i < 5; i++) n += nondet(); return n; }",
            [],
            {},
            6,
        ),
        ("int x, y[2]; int *f(char s) { return s > 9 ? &x : s > 3 ? y + (s & 1) : 0; }", [], {}, 4),
        (
            "union { int i; char *p; } u; int f(int s) {"
            'if (s & 8) u.i = 1; else u.p = "ab"; return s & 8 ? u.i : u.p[s & 1]; }',
            [],
            {},
            3,
        ),
        ("char t[4] = {1, 2, 2, 3}; int f(int s) { return *(char *)((uintptr_t)t + (s & 3)); }", [], {}, 3),
        ("int f(int s) { return s & MASK; }", [], {"define": "MASK=(1 | 4)"}, 4),
    ],
)
def test_count(text, outputs, options, answer):
    assert outputs_of(text, *outputs, **options) == answer


@pytest.mark.parametrize(
    "text, bits, name",
    [
        ("int f(char s) { char c; if (s) c = 1; return c; }", 8, "'c'"),
        ("struct p { char a; long b; }; struct p f(char s) { struct p p; p.a = s & 1; p.b = 0; return p; }", 57, "'p'"),
        ("char f(char s) { if (s) return 1; }", 8, "the result"),
        (
            "int f(void) { int n = 0; for (int i = 0; i < 2; i++) { uint8_t c; n = n << 8 | c; c = 0; } return n; }",
            16,
            "'c'",
        ),
    ],
)
def test_uninitialised_memory_is_secret_with_a_warning(text, bits, name):
    found = leak(text)
    (warning,) = found.outputs.warnings
    assert found.bits == bits and warning.startswith(f"<stream>:1: uninitialised bytes or padding of {name} can")
    assert error_of(text, strict=True) == warning


@pytest.mark.parametrize(
    "text",
    [
        "int f(char s) { int x; if (s) x = 1; return s ? x : 0; }",
        "struct b { unsigned a : 1, c : 4; }; int f(char s) { struct b b; b.a = s; return b.a; }",
    ],
)
def test_uninitialised_memory_that_changes_nothing_has_no_warning(text):
    assert outputs_of(text, strict=True) == 2


def test_a_function_without_a_secret_gets_a_warning():
    assert "'f' has no secret" in leak("char key[4]; int f(void) { return key[0]; }").outputs.warnings[0]
    assert "a global is not secret" in error_of(
        "int key; int f(int n) { return key ^ n; }", public={"n": 1}, strict=True
    )


@pytest.mark.parametrize(
    "text, outputs, options, message",
    [
        (TWO, [], {}, "--function; its external functions: f, g"),
        (TWO, [], {"function": "h"}, "no function 'h'"),
        ("int f(const char *p) { return *p; }", [], {}, "--size p=BYTES"),
        ("int f(char *p) { return p[1]; }", [], {}, "--size p=BYTES"),
        ("int f(int n, char p[n]) { return p[1]; }", [], {"public": {"n": 2}}, "--size p=BYTES"),
        ("int f(char (*p)[4]) { return **p; }", [], {}, "--size p=BYTES"),
        ("int f(char p[1], int n) { return n; }", [], {"size": {"n": 4}}, "no pointer parameter 'n'; it has p"),
        ("int f(double d) { return 1; }", [], {}, "<stream>:1: floating point is not supported"),
        ("void f(int s) {}", [], {}, "returns nothing"),
        ("int g; void f(char b[1]) {}", ["h"], {}, "no output 'h'; candidates: return, b, g"),
        ("int f(char s) { return s; }", [], {"public": {"t": 1}}, "no parameter or global 't'"),
        ("int f(char s) { return s; }", [], {"public": {"s": 256}}, "does not fit the 8 bits"),
        ("int f(char s[1]) { return *s; }", [], {"public": {"s": b"a\0"}}, "does not fit the 8 bits"),
        ("int f(char s) { return s; }", [], {"public": {"s": "1"}}, "integers, or bytes"),
        ("const int k = 1; int f(char s) { return s & k; }", [], {"public": {"k": 3}}, "'k' is constant"),
        ("long f(void) { return nondet_long(); }", [], {}, "undeclared function 'nondet_long'"),
        ("int f(int s) { return s++ + s++; }", [], {}, "unsequenced"),
        *(
            ("int f(int s) { return s; }", [], options, message)
            for options, message in [
                ({"line_bytes": 48}, "power of two"),
                ({"unwind": -1}, "unwind"),
                ({"observe": "power"}, "observe"),
                ({"size": {"s": 1 << 20}}, "65536"),
                ({"define": "@options"}, "-D takes NAME"),
            ]
        ),
    ],
)
def test_refusal(text, outputs, options, message):
    assert message in error_of(text, *outputs, **options)


def test_a_blasted_program_feeds_the_passes(tmp_path):
    (tmp_path / "f.c").write_text("int f(unsigned char a, unsigned char b) { return a % 5 + (b & 1); }")
    xorc.write(xorc.blast(tmp_path / "f.c"), tmp_path / "f.cnf")
    assert xorc.leak(xorc.simplify(tmp_path / "f.cnf")).outputs.estimate == 6
    assert xorc.leak(tmp_path / "f.cnf", public={"b": 1}).outputs.estimate == 5
