"""C as libraries write it: several files, pointers in structs, the heap, barriers and the C library."""

import pytest
from programs.c.snippets import error_of, files, leak, outputs_of

import xorc

from shell import here

PACKET = "struct packet { uint8_t used; uint8_t *body; struct { uint8_t low : 3, high : 5; } bits; uint8_t tag[4]; }; "


@pytest.mark.parametrize("optimise", "02")
def test_files_are_linked_with_their_statics_apart(tmp_path, optimise):
    sources = files(
        tmp_path,
        a="extern const int table[]; int g(int); static int mask = 1; static int low(int s) { return s & mask; }\n"
        "__attribute__((weak)) int h(int s) { return 0; } int f(int s) { return low(s) | g(s) | h(s) | table[1] & s; }",
        b="const int table[] = {0, 64}; static int mask = 6; static int low(int s) { return s & mask; }\n"
        "int g(int s) { return low(s); } int h(int s) { return s & 8; }",
    )
    assert xorc.leak(sources, function="f", optimise=optimise, jobs=1).outputs.estimate == 32


def test_what_is_missing_or_defined_twice_is_named(tmp_path):
    a, b, formula = files(tmp_path, a="int g(int); int f(int s) { return g(s); }", b="int f;", c="p cnf 1 0\n")
    assert "'g'; add the file that defines it" in here("leak", a).stderr
    assert f"'f' is defined in both {a} and {b}" in here("leak", a, b).stderr
    assert "only C can be given as several files" in here("leak", a, formula).stderr


def test_a_header_is_named_as_its_folder_was(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("src", "include"):
        (tmp_path / folder).mkdir()
    (tmp_path / "include/low.h").write_text("static int low(int s) { return s & 1 ? 2 : 3; }")
    (tmp_path / "src/f.c").write_text("#include <low.h>\nint f(int s) { return low(s); }")
    assert xorc.leak("src/f.c", include="include", constant_time=True).findings[0].file == "include/low.h"


@pytest.mark.parametrize(
    "text, options, answer",
    [
        ("#define f lib_f\nint f(int s) { return s & 3; } int g(int s) { return s; }", {"function": "f"}, 4),
        ('int f(int s) { __asm__("" : "+r"(s)); __asm__ volatile("" ::: "memory"); return s & 3; }', {}, 4),
        ('int f(int s) { int t; __asm__("" : "=r"(t) : "0"(s & 3)); return t; }', {}, 4),
        (PACKET + "int f(struct packet *p) { return p->tag[1] & p->used; }", {"public": {"p->used": 7}}, 8),
        (PACKET + "int f(struct packet p) { return p.bits.low + p.bits.high; }", {"public": {"p.bits.high": 1}}, 8),
        (PACKET + "int f(struct packet *p) { return p->body[1] & 3; }", {"size": {"p->body": 2}}, 4),
        (PACKET + "int f(struct packet *p) { return p->body ? p->used : 1; }", {"public": {"p->body": None}}, 1),
        ("int f(uint8_t a[4]) { return a[0] | a[1] | a[2] & 3; }", {"public": {"a[0:2]": 0}}, 4),
        ("int f(uint8_t a[4]) { return a[0] | a[2] & 3; }", {"public": {"a": 0}, "secret": "a[2]"}, 4),
        ("int g(int s) { return s & 3; } int f(int (*p)(int), int s) { return p(s); }", {"public": {"p": "&g"}}, 4),
        ("char key[2]; int f(void) { return key[1] & 7; }", {"secret": "key"}, 8),
        ("int f(int s) { return 10 * s; }", {"secret": "s=-2..2"}, 5),
        ("int f(int a[2][2]) { return a[0][1] + 3 * a[1][1]; }", {"secret": "a=5..7"}, 9),
        ("int f(uint8_t s) { char *p = calloc(2, 1); *p = s & 3; p = realloc(p, 9); return p[0] + p[1]; }", {}, 4),
        ("#include <errno.h>\nint f(int s) { errno = s & 3; return errno; }", {}, 4),
        ('int f(char s) { const char *t = "abc", *p = strchr(t, s); return p ? p - t : -1; }', {}, 5),
        ('int f(char s) { char t[] = {s, 98, 0}, u[4]; return strspn(strcpy(u, t), "ab") + !strstr(t, "cb"); }', {}, 3),
        ("#include <unistd.h>\nint f(void) { char r[2]; getentropy(r, 2); return r[1] & 3; }", {}, 4),
        ("int f(char b[8]) { return *(int *)(b + 1) & 3; }", {"wrap": True}, 4),
        ("int f(int a[1], long b[1]) { return ((uintptr_t)a | (uintptr_t)b) % 4 ? 0 : *a & 3; }", {}, 4),
        ("int f(int a[1]) { return (unsigned)(uintptr_t)a & 3 ? 0 : *a & 3; }", {}, 4),
        ("int f(int s) { char t[32] = {[16] = 3}; return s & *(char *)((uintptr_t)t + 1 + 15 & ~15ul); }", {}, 4),
        ("int f(char b[1]) { return (uintptr_t)b % 8 ? 0 : *b & 3; }", {"aligned": True}, 4),
    ],
)
def test_count(text, options, answer):
    assert outputs_of(text, **{"function": "f", **options}) == answer


@pytest.mark.parametrize(
    "text, options, message",
    [
        (PACKET + "int f(struct packet *p) { return *p->body; }", {}, "1: 'p->body' is a pointer; give the size"),
        (PACKET + "int f(struct packet *p) { return 0; }", {"public": {"p->use": 1}}, "its members: used, body"),
        ("int f(char a[4]) { return 0; }", {"public": {"a[2:5]": 1}}, "'a' has 4 elements"),
        ("int f(char a[4]) { return 0; }", {"public": {"a[": 1}}, "expected a name, or a path"),
        ("int f(char s) { return s; }", {"known": "s=0..256"}, "does not fit the 8 bits"),
        ("int f(char s) { return s; }", {"known": "s=3"}, "for one value, use --set"),
        ("int f(char s) { return s; }", {"known": "s", "public": {"s": 1}}, "both --set and --known"),
        ("int f(char s) { return s; }", {"known": "s", "secret": "s"}, "both --secret and --known"),
        ("int f(char s) { return s; }", {"constant_time": True, "max_bits": 1}, "allows 0 bits"),
        ("int f(char a[4], uint8_t n) { return a[n]; }", {}, "a public length takes --set PATH=N, or --known"),
        ("int f(char b[1]) { return (uintptr_t)b % 8; }", {}, "that is 1 here, or a line with --aligned"),
        ("int f(int a[1], char b[1]) { return ((uintptr_t)a | (uintptr_t)b) & 3; }", {}, "that is 1 here"),
        ("long f(int a[1], int b[1]) { return (uintptr_t)a ^ (uintptr_t)b; }", {}, "an address as a number"),
    ],
)
def test_refusal(text, options, message):
    assert message in error_of(text, **options)


@pytest.mark.parametrize(
    "text, options, warning",
    [
        ("char key[2]; int f(char s) { return s == key[0]; }", {}, "the global 'key' is taken to hold its first value"),
        (
            "static char k = 5; static void put(char c) { k = c; } int f(char s) { return s == k; }",
            {},
            "the global 'k'",
        ),
        (
            "int f(uint8_t s, uint8_t n) { __CPROVER_assume(n == (s & 7)); return s & 7; }",
            {"public": {"n": 1}},
            "an assumption ties 'n' to the secret",
        ),
        (
            "int f(char s) { for (int i = 0; i < 2; i++) { if (i) goto on; char c = 1; on: s &= c; } return s; }",
            {},
            "a jump in a loop can pass the declaration of 'c'",
        ),
    ],
)
def test_a_figure_that_may_be_too_low_has_a_warning(text, options, warning):
    assert warning in error_of(text, strict=True, **options)


@pytest.mark.parametrize(
    "text, flags, note",
    [
        ("int f(unsigned char s) { return s << 24; }", [], "a left shift may reach the sign bit"),
        ("int f(char key[4], char s) { return key[0] & s; }", ["--set", "key=hex:08"], "zeroes 3 bytes of 'key'"),
        ("int f(char key[4], char s) { return key[0] & s; }", ["--set", "key=text:a"], ""),
        ("int f(char key[4], int n) { return n == 4 && *key; }", ["--set", "n=5"], "no run of 'f' computes with"),
    ],
)
def test_strict_lets_a_note_pass(tmp_path, text, flags, note):
    done = here("leak", *files(tmp_path, f=text), "--strict", "--jobs", 1, *flags)
    assert done.returncode == 0 and note in done.stderr and bool(done.stderr) == bool(note)


def test_a_part_of_a_buffer_can_be_an_output():
    assert leak("void f(uint8_t b[2]) { b[1] = b[0] & 3; }", "b[1]").bits == 2
