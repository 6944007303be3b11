"""Random programs `uint64_t f(uint16_t s)` over all of the C that xorc takes."""

import random

NARROW = ["uint8_t", "int8_t", "uint16_t", "int16_t", "_Bool", "char"]
TYPES = [*NARROW, "uint32_t", "int32_t", "uint64_t", "int64_t", "unsigned __int128", "__int128"]
UNSIGNED = {"uint32_t": 32, "uint64_t": 64, "unsigned __int128": 128}
NUMBERS = [0, 1, 2, 3, 5, 7, 8, 15, 100, 127, 128, 255, 256, 32767, 65535, 2**31 - 1, 2**32 - 1, 2**63 - 1, -1, -128]

PRELUDE = """\
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __clang__
#define ROTATE_LEFT __builtin_rotateleft32
#define ROTATE_RIGHT __builtin_rotateright32
#else
#define ROTATE_LEFT(x, n) ((x) << (n) % 32 | (x) >> (32 - (n) % 32) % 32)
#define ROTATE_RIGHT(x, n) ((x) >> (n) % 32 | (x) << (32 - (n) % 32) % 32)
#endif
enum colour { RED, GREEN = 5, BLUE };
struct small { uint8_t a; int16_t b; };
struct pair { uint8_t a; int64_t b; };
struct large { uint32_t a; int8_t b; uint64_t rest[3]; };
struct bits { unsigned a : 3; int b : 5; uint64_t c : 20; _Bool d : 1; };
struct __attribute__((packed)) tight { uint8_t a; uint32_t b; };
struct link { uint16_t *at; uint8_t tag[9]; };
union view { uint32_t whole; int16_t halves[2]; uint8_t bytes[4]; };
static const uint8_t table[16] = {TABLE};
static const char *const words[4] = {"", "a", "ab", "b\\377"};
extern uint16_t shared[4], *middle;
extern struct link links[3];
extern int32_t counter;
static uint8_t twice(uint8_t x) { return 2 * x; }
static uint8_t next(uint8_t x) { static uint8_t calls = 9; return x ^ calls++; }
static uint8_t depth(uint8_t x) { return x & 7 ? 1 + depth((x & 7) >> 1) + (x == 6 ? depth(1) : 0) : x; }
static uint8_t (*const actions[3])(uint8_t) = {twice, next, depth};
static void swap(uint16_t *a, uint16_t *b) { uint16_t t = *a; *a = *b; *b = t; }
"""
GLOBALS = """\
uint16_t shared[4] = {1, 2, 300}, *middle = &shared[2];
struct link links[3] = {{shared, {1}}, {shared + 3, {2, 3}}, {&shared[1], "tag"}};
int32_t counter = -3;
"""
ROW_ON_THE_STACK = "uint16_t row[4] = {s, s >> 4, 7};\n"
ROW_ON_THE_HEAP = """\
uint16_t *row = calloc(3, 2); row[0] = s; row[2] = 7;
row = realloc(row, 8); row[1] = s >> 4; row[3] = 0; __asm__ volatile("" : "+r"(row) : : "memory");
"""
LOCALS = """\
uint16_t cell = s >> 9, *p = row, **pp = &p;
int8_t grid[2][3] = {{s, 1, -2}, {s >> 8}};
char text[4] = {s & 0x63, s >> 8 & 0x63};
struct small small = {s, s >> 3}; struct pair pair = {s >> 7, -s}; struct large large = {s, 4, {5}};
struct bits bits = {s, s >> 3, s, s & 256}; struct tight tight = {1, s}; union view view = {s * 257u};
struct link link = {&cell, {s}};
"""
FIELDS = ["small.a", "small.b", "pair.a", "pair.b", "large.a", "large.b", "bits.a", "bits.b", "bits.d", "tight.b"]
KEPT = [*FIELDS, "bits.c", "view.whole", "cell", "counter", "*p", "*link.at", "text[0]", "text[2]", "grid[1][2]"]
KEPT += [f"{array}[{at}]" for array in ("row", "shared") for at in range(4)] + ["grid[0][1]", "large.rest[1]"]


class Generator:
    """A `risky` program may have undefined arithmetic or indices. One that can `wrap` needs signed numbers to."""

    def __init__(self, seed, risky=False, wrap=False):
        self.random, self.risky, self.wrap = random.Random(seed), risky, wrap
        self.pick, self.names, self.helpers, self.variables = self.random.choice, 0, [], []

    def files(self):
        """The helpers and the globals are in the second. Each has statics of its own, under the same names."""
        main, library = (
            PRELUDE.replace("TABLE", ", ".join(str(self.random.randrange(256)) for _ in range(16))) for _ in range(2)
        )
        library += GLOBALS
        for _ in range(self.pick([0, 1, 1, 2])):
            name, kind = self.name("helper"), self.pick(["small", "pair", "large"])
            header = f"struct {kind} {name}(struct {kind} given, uint16_t s)"
            start, body = f"{self.locals()}{kind} = given;\n", self.body(2)
            library += f"{header} {{\n{start}{body}{self.release}return {kind};\n}}\n"
            main += f"{header};\n"
            self.helpers.append((name, kind))
        start, body = self.locals(), self.body(self.random.randint(3, 6))
        kept = [*self.variables, *self.random.sample(KEPT, 12)]
        mixed = "uint64_t h = 0;\n" + "".join(f"h = (h << 7 | h >> 57) ^ (uint64_t){name};\n" for name in kept)
        main += f"uint64_t f(uint16_t s) {{\n{start}{body}{mixed}{self.release}return h;\n}}\n"
        return main, library

    def locals(self):
        row, self.release = self.pick([(ROW_ON_THE_STACK, ""), (ROW_ON_THE_HEAP, "free(row);")])
        return row + LOCALS

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def body(self, length):
        self.variables = [self.name("v") for _ in range(3)]
        declared = "".join(f"{self.pick(TYPES)} {name} = s >> {self.pick(range(12))};\n" for name in self.variables)
        return declared + "".join(self.statement(2, False) + "\n" for _ in range(length)) + "done:;\n"

    def index(self, size, depth=1, is_checked=False):
        """It may be too large only where the native run would trap."""
        return f"(uint8_t){self.value(depth)} % {size + (is_checked and self.risky and self.random.random() < 0.2)}"

    def place(self, depth=1):
        if self.random.random() < 0.5 or not depth:
            return self.pick([*self.variables * 3, *FIELDS, "cell", "counter", "*p", "**pp", "*middle", "*link.at"])
        shapes = ["row[4]", "shared[4]", "grid[2][3]", "view.bytes[4]", "view.halves[2]", "large.rest[3]", "text[3]"]
        head, *sizes = self.pick([*shapes, "links[3]"]).replace("]", "").split("[")
        place = head + "".join(f"[{self.index(int(size), depth - 1)}]" for size in sizes)
        return self.pick([f"*{place}.at", f"{place}.tag[1]"]) if head == "links" else place

    def value(self, depth=2):
        if not depth or self.random.random() < 0.15:
            leaves = ["s", f"s >> {self.pick(range(16))}", self.place(0), self.place(depth and 1), self.pick(NUMBERS)]
            return f"({self.pick(leaves)})"
        a, b, kind = self.value(depth - 1), self.value(depth - 1), self.pick(list(UNSIGNED))
        narrow, signed = f"({self.pick(NARROW)}){a}", self.pick(["int32_t", "int64_t"])
        is_wild = self.wrap or (self.risky and self.random.random() < 0.15)
        forms = [
            f"({self.pick(TYPES)}){a}",
            f"{a} {self.pick('&|^')} {b}",
            f"({kind}){a} {self.pick('+-')} ({kind}){b}",
            f"({signed}){a} {self.pick('+-*')} (int8_t){b}" if is_wild else f"{narrow} {self.pick('+-*')} (int8_t){b}",
            f"({self.pick(['uint32_t', 'uint64_t'])}){a} * (uint8_t){b}",
            f"(uint32_t){a} {self.pick('/%')} {self.pick([3, 8, 10, 255, f'((uint8_t){b} | 1u)'])}",
            f"({signed}){narrow} {self.pick('/%')} {self.pick([-1, -7, 4, 9, f'((int8_t){b} | 1)'])}",
            f"{narrow} / (int8_t){b}" if is_wild and not self.wrap else f"-{narrow}",
            f"({kind}){a} {self.pick(['<<', '>>'])} {self.index(UNSIGNED[kind], depth - 1, True)}",
            f"({signed}){a} {'<<' if is_wild else '>>'} {self.pick([3, 31, self.index(32, depth - 1)])}",
            f"{a} {self.pick(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {b}",
            f"{self.pick('!~')}{a}",
            f"{self.test(depth - 1)} ? {self.pick([f'{a} : {b}', 'GREEN : BLUE'])}",
            f"table[{self.index(16, depth - 1, True)}]",
            self.builtin(a, b),
            self.pick(self.of_pointers(depth - 1)),
        ]
        return f"({self.pick(forms)})"

    def builtin(self, a, b):
        name, wide = self.pick(["popcount", "parity", "ffs", "clz", "ctz", "clrsb"]), self.pick(["", "ll"])
        nonzero = f" | {1 << self.pick(range(31))}" * (name in ("clz", "ctz"))
        turn = f"ROTATE_{self.pick(['LEFT', 'RIGHT'])}((uint32_t){a}, (uint8_t){b})"
        return self.pick(
            [f"__builtin_{name}{wide}({a}{nonzero})", f"__builtin_bswap{self.pick([16, 32, 64])}({a})", turn]
        )

    def of_pointers(self, depth):
        first, second = (f"(row + {self.index(4, depth)})" for _ in range(2))
        word = f"words[{self.index(4, depth)}]"
        return [
            f"{first} {self.pick(['-', '<', '>=', '=='])} {second}",
            f"p {self.pick(['==', '!='])} {self.pick(['link.at', '&cell', first, '0'])}",
            f"strlen({self.pick(['text', word])})",
            f"strcmp(text, {word}) {self.pick('<>')} 0",
            f"memcmp(row, shared, {self.index(6, depth)}) {self.pick(['<', '=='])} 0",
            f"((uint8_t *)&view)[{self.index(4, depth)}]",
        ]

    def test(self, depth=1):
        return self.pick([f"(s >> {self.pick(range(16))} & 1)", f"({self.value(depth)} & 1)", self.value(depth)])

    def statement(self, depth, in_loop):
        if depth and self.random.random() < 0.55:
            return self.compound(depth - 1, in_loop)
        target, value, at = self.place(), self.value(), self.index(4)
        pointer = self.pick([f"&row[{at}]", f"shared + {at}", "&cell", "link.at", f"links[{self.index(3)}].at"])
        checked = f"__builtin_{self.pick(['add', 'sub', 'mul'])}_overflow"
        small = self.pick(["uint8_t", "int8_t", "int16_t", "uint32_t", "int32_t"])
        forms = [
            *[f"{target} = {value};"] * 4,
            f"{target} {self.pick('^|&')}= {value};",
            f"{target} += ({'uint8_t' if self.wrap else 'unsigned __int128'}){value};",
            self.pick(["cell++;", "--small.a;", "bits.a++;", "bits.c--;", "(*p)--;"]),
            f"{self.pick(['p', '*pp', 'link.at'])} = {self.test()} ? {pointer} : p;",
            f"swap(p, {pointer});",
            f"{{ uint8_t t = actions[{self.index(3)}]({value}); {target} = t; }}",
            f"{{ {small} t; _Bool over = {checked}(({small}){value}, (int8_t)s, &t); {target} = t ^ over; }}",
            f"memcpy(row, &large.a, {self.index(5)});",
            f"memset(text + {self.index(2)}, {value}, {self.index(3)});",
            f"{{ struct link copy = links[{self.index(3)}]; memcpy(&link, &copy, sizeof link); }}",
            f"{{ int n = 2; uint8_t some[n]; some[0] = s; some[1] = {value}; {target} = some[{self.index(2)}]; }}",
            f"small = (struct small){{.b = {value}}};",
            f"if ({self.test()}) {self.pick(['break;', 'continue;']) if in_loop else 'goto done;'}",
            *(f"{{ uint16_t t = {value}; {kind} = {name}({kind}, t); }}" for name, kind in self.helpers * 2),
        ]
        return self.pick(forms)

    def compound(self, depth, in_loop):
        def block(inside=in_loop):
            return "{ " + " ".join(self.statement(depth, inside) for _ in range(self.pick([1, 1, 2]))) + " }"

        i, top, inner = self.name("i"), self.name("top"), self.name("inner")
        test, bound = self.test(), self.pick([2, 3, f"({self.value(1)} & 3)"])
        forms = [
            lambda: f"if ({test}) {block()}",
            lambda: f"if ({test}) {block()} else {block()}",
            lambda: f"for (int {i} = 0; {i} < {bound}; {i}++) {block(True)}",
            lambda: f"{{ uint8_t {i} = {bound}; while ({i}--) {block(True)} }}",
            lambda: f"{{ int {i} = 0; do {block(True)} while (++{i} < 3 && {test}); }}",
            lambda: (
                f"switch ({self.index(9)}) {{ case 0: {block()} case 2: case 3: {block()} break; "
                f"{self.pick(['default', 'case 1'])}: {block()} case 5 ... 7: {block()} }}"
            ),
            lambda: (
                f"{{ int {i} = 0; if ({test}) goto {inner}; {top}: {block()} {inner}: {block()} "
                f"if (++{i} < {bound}) goto {top}; }}"
            ),
        ]
        return self.pick(forms)()


def traced_program(seed):
    """So few variables, each on lines of its own, that different paths often touch the same lines."""
    pick = random.Random(seed).choice

    def test():
        simple = [
            f"B(s & {1 << pick(range(16))})",
            f"B(a > {pick([3, 100])})",
            f"B(t[s >> {pick(range(9))} & 255] & 1)",
        ]
        return pick([*simple * 2, f"{pick(simple)} {pick(['&&', '||'])} {pick(simple)}"])

    def statement(depth):
        at = f"s >> {pick(range(12))} & {pick([3, 65, 127, 192])}"
        plain = ["a = 1;", "a = 2;", "a++;", "b = a;", "a = s;", "b = s >> 8;", ";", f"a = t[{at}];", f"t[{at}] = 3;"]
        plain += ["t[5] = 1;", "t[70] = 1;", f"((struct tight *)(t + ({at})))->x = 9;", f"*({test()} ? &a : &b) = 7;"]
        if not depth or pick([0, 1, 1]) == 0:
            return pick(plain)
        one, two = ("{ " + " ".join(statement(depth - 1) for _ in range(pick([1, 2]))) + " }" for _ in range(2))
        i = f"i{depth}"
        return pick(
            [
                *[f"if ({test()}) {one}", f"if ({test()}) {one} else {two}", f"if ({test()}) {one} else {one}"] * 2,
                f"for ({i} = 0; B({i} < (s >> {pick(range(14))} & 3)); {i}++) {one}",
                f"for ({i} = 0; B({i} < 3); {i}++) {{ if ({test()}) break; {one} }}",
                f"if ({test()}) {{ {one} return; }}",
            ]
        )

    body = "\n".join(statement(2) for _ in range(pick([2, 3, 4])))
    return (
        "#include <stdint.h>\n#ifndef B\n#define B(test) (test)\n#endif\n#ifndef ALIGN\n#define ALIGN 64\n#endif\n"
        "struct __attribute__((packed)) tight { uint32_t x; };\n"
        "_Alignas(ALIGN) uint8_t a, b, i1, i2, t[256] = {1, 0, 1, 1, [65] = 1, [130] = 7};\n"
        f"void f(uint16_t s) {{\n{body}\n}}\n"
    )


def releasing_program(seed, functions):
    """Functions `f0`, `f1`… of a secret `s` and a known `n`, which release some values and branch on some.

    Natively, B notes the outcome of a test, and RELEASE notes a value or replays that of another run.
    """
    pick = random.Random(seed).choice

    def value(names):
        first, second = pick(names), pick([*names, "n", 1, 5])
        return pick([first, f"{first} >> {pick(range(4))}", f"({first} {pick(['^', '&', '+', '==', '>'])} {second})"])

    def statement(depth):
        test = f"B({value(pick(['p'] * 6 + ['pq'] * 3 + ['pqa']))} & {pick([1, 2, 7])})"
        forms = [f"a = {value('saq')};", f"p = {value('sap')}; RELEASE(p);", f"q = {value('pq')};"] * 2
        forms += [f"q = {value('sa')};", "RELEASE(q);", "RELEASE(a);", "p = a ^ q ^ a;", "q = a * a & 2;"]
        if depth and pick([0, 1]):
            one, two = (statement(depth - 1) + " " + statement(depth - 1) for _ in range(2))
            loop = f"for (int i = 0; B(i < (p & 3) + 1) && i < 2; i++) {{ {one} }}"
            return pick([f"if ({test}) {{ {one} }} else {{ {two} }}", f"if ({test}) {{ {one} return; }}", loop])
        return pick(forms)

    def function(number):
        body = "\n".join(statement(2) for _ in range(6))
        start = "n &= 3; unsigned char a = s, p = n, q = 0;"
        return f"void f{number}(unsigned char s, unsigned n) {{\n{start}\n{body}\n}}\n"

    marks = (
        "#include <valgrind/memcheck.h>\n#define B(test) (test)\n#define RELEASE(x) VALGRIND_MAKE_MEM_DEFINED(&x, 1)"
    )
    return f"#ifndef B\n{marks}\n#endif\n" + "".join(map(function, range(functions)))
