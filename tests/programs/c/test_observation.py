"""Two runs look alike exactly when their sequences are equal."""

import pytest
from programs.c.snippets import error_of, leak, outputs_of

GLOBALS = "char x, y, t[256]; static void g(void) { char local = x; } static void h(void) { y = 0; } "


@pytest.mark.parametrize(
    "body, branches, addresses",
    [
        ("x = s & 1 ? 1 : 2;", 2, 1),
        ("x = s & 1 && s & 2;", 2, 2),
        ("if (s & 1 && s & 2) x = 1;", 3, 3),
        ("x = -(s & 1) & 5;", 1, 1),
        ("if (s & 1) x = 1; else x = 2;", 2, 1),
        ("if (s & 1) x = 1; else y = 1;", 2, 2),
        ("if (s & 1) g(); else g();", 2, 1),
        ("(s & 1 ? g : h)();", 2, 2),
        ("switch (s & 7) { case 0: case 1: x = 1; break; case 2: x = 2; break; default: y = 1; }", 3, 2),
        ("if (s & 1) x = t[s & 64]; else x = t[s >> 1 & 64];", 2, 2),
        ("if (s & 1) { x = 1; x = s; } else { x = s; x = 1; }", 2, 2),
        # The same accesses, made by other instructions at other times.
        ("if (s & 1) s = s; if (s & 2) s = s; if (s & 4) s = s;", 8, 4),
        ("switch (s & 3) { case 0: x = 0; case 1: x = 1; default: x = 2; }", 3, 3),
        ("t[s] = 1;", 1, 4),
        ("struct __attribute__((packed)) p { short v; }; ((struct p *)(t + (s & 63)))->v = 1;", 1, 2),
        ("memset(t, 0, s & 7);", 8, 8),
        ("x = memcmp(&s, t, 1);", 2, 1),
    ],
)
def test_sequences(body, branches, addresses):
    text = f"{GLOBALS}void f(uint8_t s) {{ {body} }}"
    assert [outputs_of(text, observe=channel, aligned=True) for channel in ("branches", "addresses")] == [
        branches,
        addresses,
    ]


def test_a_public_division_shows_the_path_that_makes_it():
    assert outputs_of("int n = 9; void f(uint8_t s) { n /= 2; if (s & 1) n /= 3; }", observe="divisions") == 2


def test_blocks_from_alloca_never_share_a_line():
    assert (
        outputs_of("void f(_Bool s) { char *a = alloca(1), *b = alloca(1); *(s ? a : b) = 1; }", observe="addresses")
        == 2
    )
    text = "void f(_Bool s) { char *p[2]; for (int i = 0; i < 2; i++) p[i] = alloca(64); *p[s] = 1; }"
    assert error_of(text, observe="addresses").startswith("<stream>:1: alloca in a loop")
    assert outputs_of(text, observe="branches") == 1


def test_the_size_of_a_line():
    text = "char t[256]; void f(uint8_t s) { t[s] = 1; }"
    assert [outputs_of(text, observe="addresses", line_bytes=size, aligned=True) for size in (1, 16, 4096)] == [
        256,
        16,
        1,
    ]


def test_outputs_are_seen_beside_the_channel_only_if_named():
    text = "int f(uint8_t s) { if (s & 1) s ^= 8; return s & 6; }"
    assert (outputs_of(text, observe="branches"), outputs_of(text, "return", observe="branches")) == (2, 8)


def test_only_lines_that_depend_on_the_secret_are_named():
    text = """char t[256]; void f(uint8_t s, uint8_t n) {
        if (n) t[n] = 1;
        if (s > 200)
            if (s > 100)
                t[s & 15] = t[0];
        t[s] = 2;
        __CPROVER_assume(s != 3);
        if (s == 3) t[0] = 1;
    }"""
    found = leak(text, public={"n": 9}, observe=["branches", "addresses"])
    branch, address = found.findings
    assert [(finding.line, finding.kind) for finding in found.findings] == [(3, "branch"), (6, "address")]
    assert {inputs["s"] > 200 for inputs in branch.inputs} == {True, False}
    assert len({inputs["s"] // 64 for inputs in address.inputs}) == 2
