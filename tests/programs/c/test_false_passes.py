"""Programs that leak in a real call, and that a careless reading of the flags or of the code would pass."""

import pytest
from programs.c.snippets import error_of, files, leak

import xorc

TABLE = "static const uint8_t t[256] = {7, [100] = 3};\n"
DISPATCH = "static int slow(int s) { return s; } static int fast(int s) { return s ? 1 : 2; }\n"
POWER = "uint16_t f(uint8_t k) { uint16_t r = 1; for (int i = 0; i < 3; i++)\nif (k >> i & 1) r += 1 << i; return r; }"
COMPARE = "static char key[1]; static int same(char s) { return %s; } int %s(char s) { return same(s); }"


def gate(text, *outputs, **options):
    return leak(text, *outputs, **{"function": "f", "constant_time": True, **options})


@pytest.mark.parametrize(
    "text",
    [
        DISPATCH + "static int (*p)(int) = slow; void init(void) { p = fast; } int f(int s) { return p(s); }",
        DISPATCH + "int (*p)(int) = slow; int f(int s) { return p(s); }",
        TABLE + "static const uint8_t *p = t; void set(uint8_t *k) { p = k; } int f(int s) { return t[*p] ^ s; }",
        TABLE + "static uint8_t p = 1, *const slot[] = {&p}; void set(int i, int k) { *slot[i] = k; }"
        "int f(int s) { return t[p] ^ s; }",
        TABLE + "static uint8_t p = 1; int f(int s) { int r = t[p]; p = s; return r; }",
    ],
    ids=["dispatch", "external", "key", "through-a-table", "from-the-last-call"],
)
def test_a_global_that_a_real_call_may_find_changed_has_a_warning(text):
    assert "the global 'p' is taken to hold its first value" in error_of(text, function="f", strict=True)


def test_a_pointer_in_a_global_can_be_given_or_left_alone():
    text = DISPATCH + "static int (*p)(int) = slow; int f(int s) { return p(s); } int g(void) { return p(1); }"
    assert gate(text, strict=True).verdict == "within"
    assert gate(text + "void init(void) { p = fast; }", strict=True, public={"p": "&fast"}).verdict == "exceeded"


@pytest.mark.parametrize(
    "text, outputs, known, place",
    [
        (POWER, [], "return", ":2"),
        (TABLE + "void f(uint8_t out[2], uint8_t k) { out[0] = k; out[1] = t[k]; }", [], "out", ":2"),
        ("int g; int f(uint8_t k) { return g = k; }", ["g"], "return", ":1"),
    ],
)
def test_a_known_output_with_many_values_excuses_only_with_a_warning(text, outputs, known, place):
    message = error_of(text, *outputs, constant_time=True, known=known, strict=True)
    assert message.startswith(f"<stream>{place}: only --known {known} excuses")


@pytest.mark.parametrize(
    "text, remarks",
    [
        ("int f(uint8_t k, uint8_t n) { if (k == 9) return -1; return n; }", ["at most two values"]),
        ("int f(uint8_t k, int n) { return k ^ n; }", []),
    ],
)
def test_a_known_output_that_excuses_little_or_nothing_passes(text, remarks):
    found = gate(text, known=["return", "n"], strict=True)
    assert found.verdict == "within" and [each[-18:] for each in found.outputs.warnings] == remarks


@pytest.mark.parametrize(
    "read, options",
    [("if (n) return *iv;", {"known": ["iv", "n=0..2"]}), ("int old = *iv;", {"known": ["iv", "n"], "optimise": 2})],
)
def test_a_known_buffer_that_any_run_of_the_source_reads_is_an_input(read, options):
    found = gate(TABLE + f"int f(uint8_t iv[1], uint8_t k, int n) {{ {read} *iv = k; return t[k]; }}", **options)
    assert found.verdict == "exceeded"
    assert "<stream>:2: 'iv' is read here, so --known means its value on entry" in found.outputs.warnings


@pytest.mark.parametrize("optimise", "02")
def test_a_static_that_two_files_hold_is_picked_by_its_file(tmp_path, optimise):
    a, b = sources = files(tmp_path, a=COMPARE % ("s", "f"), b=COMPARE % ("100 / (*key | 1)", "g"))
    options = {"constant_time": True, "optimise": optimise, "public": {"s": 0}}
    for name, flags in (("same", {"function": "same"}), ("key", {"function": "g", "secret": "key"})):
        with pytest.raises(xorc.InputError, match=f"several files define '{name}'; name one of {a}:{name}, {b}:{name}"):
            xorc.leak(sources, **flags, **options)
    for function, secret, verdict in (("b.c:same", f"{b}:key[0:1]", "exceeded"), ("b.c:same", "a.c:key", "within")):
        assert xorc.leak(sources, function=function, secret=secret, **options).verdict == verdict


def test_a_macro_that_stands_for_two_functions_is_an_error(tmp_path):
    text = "#define f %s\nint f(int s) { return s; }"
    with pytest.raises(xorc.InputError, match=r"several files define 'f'.*a\.c:small, .*b\.c:large"):
        xorc.leak(files(tmp_path, a=text % "small", b=text % "large"), function="f")


@pytest.mark.parametrize(
    "statement, kind",
    [
        ("free(p[s & 1]);", "branch"),
        ("realloc(p[s & 1], 0);", "branch"),
        ("__builtin_prefetch(p[s & 1]);", "address"),
        ("p[1] = malloc(4); return (uintptr_t)p[s & 1] % 8;", "division"),
        ("struct { int a, b, c; } e[8]; return &e[s & 7] - e;", "division"),
        ("int e[8]; return &e[s & 7] - e;", None),
    ],
)
def test_a_pointer_that_the_secret_chooses_is_seen(statement, kind):
    found = gate(f"_Alignas(16) void *p[2]; int f(uint8_t s) {{ *p = malloc(4); {statement} return 0; }}")
    assert [finding.kind for finding in found.findings][-1:] == [kind] * bool(kind)


@pytest.mark.parametrize(
    "test, optimise",
    [
        ("__has_feature(undefined_behavior_sanitizer)", 0),
        ("!__has_builtin(memcpy)", 0),
        ("defined inline", 0),
        ("!defined __OPTIMIZE__", 2),
    ],
)
def test_the_preprocessor_sees_none_of_our_own_flags(test, optimise):
    assert gate(f"#if {test}\n#error\n#endif\nint f(int s) {{ return s; }}", optimise=optimise).verdict == "within"


@pytest.mark.parametrize(
    "options, message",
    [
        ({"known": "p->a[0:2]", "secret": "p->a[1:3]"}, "overlap, and neither is part"),
        ({"public": {"p->a[0]": 1, "p[0].a[0]": 2}}, "overlap, and neither is part"),
        ({"size": {"p->b": 1, "p -> b": 2}}, "two sizes"),
        ({"size": {"p->b": 1, "p[0].b": 2}}, "two sizes"),
        ({"define": "X=1", "undefine": "X"}, "both -D and -U"),
    ],
)
def test_no_flag_silently_replaces_another(options, message):
    assert message in error_of("struct s { char a[4], *b; }; int f(struct s *p) { return *p->a; }", **options)


def test_a_switch_that_becomes_a_table_with_gaps_is_no_fault():
    cases = "".join(f"case {case}: k = {k}; break; " for case, k in ((16, 10), (17, 12), (19, 14), (20, 3), (22, 700)))
    text = f"int f(uint8_t mode) {{ int k; switch (mode) {{ {cases} default: return 0; }} return k; }}"
    assert leak(text, optimise=2).outputs.estimate == 6
