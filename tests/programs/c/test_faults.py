"""A run that xorc cannot follow is an error with its line and its input, and only if it exists."""

import pytest
from programs.c.snippets import error_of, outputs_of

DECLARATIONS = """\
extern int elsewhere[]; int x, y, row[4]; __attribute__((weak)) int perhaps(void); int *nondet_pointer(void); \
static int *dangling(void) { int local = 1; return &local; } static int one(int n) { return n; } \
static _Noreturn void stop(void) {} static int first(int n, ...) { __builtin_va_list v; __builtin_va_start(v, n); } \
static __attribute__((no_sanitize("undefined"))) int unchecked(int a, int b, int c) { return (a + a) / b >> c; }
"""
FAULTS = {
    "x = INT32_MAX - 76 + s;": "signed overflow",
    "x = 1u << s;": "shift by too many bits",
    "x = 1 << 40;": "shift by too many bits",
    "x = 5 % (s - 77);": "division by zero",
    "x = __builtin_clz(s - 77);": "0 for clz",
    "unchecked(INT32_MAX, 1, 0);": "signed overflow",
    "unchecked(1, 0, 0);": "division by zero",
    "unchecked(1, 1, s);": "shift by too many bits",
    "row[s - 73] = 1;": "out of bounds",
    "int *p = row; x = p[s - 73];": "a read out of the bounds of 'row', which has 16 bytes",
    "int *p = row; p += s - 78;": "moved out of bounds",
    "int *p = row; x = p[(uint64_t)s << 62 << 1];": "moved out of bounds",
    "memset(row, 0, s - 60);": "a write out of the bounds of 'row'",
    "memcpy(row, row + 1, 8);": "overlapping",
    "int *p = s & 1 ? 0 : &x; *p = 1;": "null or invalid pointer",
    "x = *dangling();": "'local' is used after the end of its life",
    "int *p; { int inner = 1; p = &inner; } x = *p;": "'inner' is used after the end of its life",
    "char *p = (char *)row; x = *(int *)(p + s % 4);": "misaligned",
    '*(char *)"text" = 0;': "which is constant",
    "x = &x < &y;": "different objects",
    "int *p = &x; x = p - &y;": "different objects",
    "((int (*)(long))one)(1);": "'one' is called with the wrong type",
    "((void (*)(void))&x)();": "a call through a null or invalid pointer",
    "stop();": "undefined behaviour",
    "__builtin_unreachable();": "unreachable",
    "__builtin_assume(s < 9);": "an argument that it does not take",
    "__builtin_trap();": "traps",
    "assert(s < 9);": "the assertion fails",
    "for (;;) x ^= 1;": "outlasts the 20 rounds",
    "again: goto again;": "outlasts the 20 rounds",
    "f(s);": "'f' recurses deeper than the 20 levels",
    "x = s * 0.5;": "floating point",
    '__asm__("nop");': "assembly",
    "typedef int four __attribute__((vector_size(16))); four v = {s};": "a vector type",
    "_Atomic int a = 0; a += s;": "an atomic operation",
    "void *to = &&there; goto *to; there:;": "the address of a label",
    "first(1, 2);": "a variable argument list",
    "rand();": "the undefined function 'rand'",
    "malloc(s);": "an allocation whose size depends on the secret",
    "char *p = malloc(4); free(p); *p = 1;": "is used after free",
    "char *p = malloc(4); free(p); free(p);": "is freed twice",
    "char *p = malloc(4); realloc(p, 8); *p = 1;": "is used after free",
    "char *p = calloc(2, 2); p[4] = 1;": "a write out of the bounds of 'the allocation at",
    "free(row);": "no allocation returned",
    "x = elsewhere[1];": "'elsewhere', a variable that is declared but not defined",
    "x = perhaps ? 1 : 2;": "a weak function",
    "nondet_pointer();": "a pointer to or from 'nondet_pointer'",
    "char some[s];": "length depends on the secret",
    "int *p = &x; y = (uintptr_t)p & 7;": "an address as a number",
    "int *p = &x; y = ((char *)&p)[1];": "an address as a number",
    "int *p = &x; y = (uintptr_t)p == s;": "an address as a number",
}


def guarded(statement, test):
    return f"{DECLARATIONS}int f(uint8_t s) {{\nif ({test}) {{ {statement} }}\nreturn s & 3; }}"


@pytest.mark.parametrize("statement", FAULTS)
def test_a_fault_is_named_with_its_line_and_input(statement):
    message = error_of(guarded(statement, "s == 77"), unwind=20)
    is_in_callee = statement.startswith(("unchecked", "first"))
    assert message.startswith("<stream>:1: " if is_in_callee else "<stream>:3: ")
    assert FAULTS[statement] in message and message.endswith("with the input s=77")


def test_faults_that_no_run_reaches_do_not_matter():
    blocks = "".join(f"if (s * s == {2 + 4 * at}) {{ {fault} }}\n" for at, fault in enumerate(FAULTS))
    assert outputs_of(guarded(blocks, "s"), unwind=20) == 4


def test_the_first_fault_of_a_run_is_the_one_reported():
    assert error_of("int f(uint8_t s) {\nint t = 9 / s;\nif (!s) abort();\nreturn t; }").startswith("<stream>:2: ")


def test_the_bound_is_sharp():
    loop = "int f(uint8_t s) { int n = 0; while (s >= 50) s -= 50, n++; return n; }"
    recursion = "int f(uint8_t s) { return s < 50 ? 0 : 1 + f(s - 50); }"
    for text in (loop, recursion):
        assert outputs_of(text, unwind=5) == 6
        assert "input s=25" in error_of(text, unwind=4)


def test_an_assumption_excuses_only_what_follows_it():
    assert outputs_of("int f(uint8_t s) { __CPROVER_assume(s > 99); return 200 / s; }") == 3
    assert "input s=0" in error_of("int f(uint8_t s) { int t = 200 / s; __CPROVER_assume(s > 99); return t; }")
    assert "no run meets" in error_of("int f(uint8_t s) { __VERIFIER_assume(s > 300); return s; }")


def test_a_fault_shows_calls_and_uninitialised_memory():
    calls = "int nondet(void); int f(_Bool b) { if (b) nondet(); return b || 1 / (nondet() != 5); }"
    assert error_of(calls).endswith("input b=0 nondet.1=5")
    assert error_of("int f(void) { char c; return 1 / (c != 9); }").endswith("input uninitialised(c)=hex:09")
    assert "invalid pointer" in error_of("int x; int f(_Bool b) { int *p; if (b) p = &x; return *p; }")


def test_wrap_does_not_cover_what_traps():
    assert error_of("int f(int a, int b) { return b ? a / b : 0; }", wrap=True).endswith("a=-2147483648 b=-1")


def test_the_unrolled_size_has_a_limit():
    assert "past the limit of 2,000,000 steps" in error_of("char big[1 << 22]; char f(int s) { return big[s]; }")


def test_a_constructor_is_refused():
    text = "int g; __attribute__((constructor)) static void early(void) { g = 7; } int f(int s) { return s & g; }"
    assert "constructor" in error_of(text)
