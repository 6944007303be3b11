"""Random SMT-LIB scripts over the whole language, each with its runs found by brute force.

A sort is BOOL, a width, or an Array. A term is its text and a function from the names' values to its own.
"""

from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

from programs.smt import operators as ops

BOOL = 0
MOST_RUNS = 1200


class Array(NamedTuple):
    """Scripts index only the first 2^reach cells. A value lists those, and for a large array then tells of the rest:
    the one value that they all hold, or a tag for one of the ways to be mixed.
    """

    index: int
    reach: int
    element: int

    @property
    def is_large(self):
        return self.index > self.reach


def spelled(sort):
    if isinstance(sort, Array):
        return f"(Array {spelled(sort.index)} {spelled(sort.element)})"
    return f"(_ BitVec {sort})" if sort else "Bool"


def domain(sort):
    if not isinstance(sort, Array):
        return range(1 << max(sort, 1))
    rest = [[*domain(sort.element), "mixed", "otherwise mixed"]] * sort.is_large
    return list(product(*[domain(sort.element)] * (1 << sort.reach), *rest))


def applied(name, function, *terms):
    texts, parts = zip(*terms)
    return f"({name} {' '.join(texts)})", lambda env: function(*[part(env) for part in parts])


class Script:
    def __init__(self, seed):
        self.random = random = Random(seed)
        reach = random.choice([1, 1, 2])
        self.array = random.choice([None, Array(random.choice([reach, 32]), reach, random.choice([BOOL, 1, 2]))])
        self.inputs, self.lines, self.definitions, self.assertions = {}, [], {}, []
        for at, sort in enumerate([self.array] * random.randint(0, 2) + random.choices(range(5), k=4)):
            if sort is not None and prod(len(domain(each)) for each in [*self.inputs.values(), sort]) <= MOST_RUNS:
                self.inputs[f"in{at}"] = sort
                self.lines.append(
                    random.choice(["(declare-const {} {})", "(declare-fun {} () {})"]).format(f"in{at}", spelled(sort))
                )
        self.sorts = dict(self.inputs)
        for at in range(random.randint(1, 3)):
            sort = self.any_sort()
            text, self.definitions[f"out{at}"] = self.term(sort, 3)
            self.lines.append(f"(define-fun out{at} () {spelled(sort)} {text})")
            self.sorts[f"out{at}"] = sort
        for _ in range(random.choice([0, 1, 1, 2])):
            text, holds = self.assertion()
            self.lines.append(f"(assert {text})")
            self.assertions.append(holds)
        self.text = "\n".join(self.lines)

    def runs(self):
        """The value of each name, in each run that meets the assertions."""
        for values in product(*map(domain, self.inputs.values())):
            env = dict(zip(self.inputs, values))
            for name, value in self.definitions.items():
                env[name] = value(env)
            if all(holds(env) for holds in self.assertions):
                yield env

    def any_sort(self):
        return self.array if self.array and self.random.random() < 0.25 else self.random.choice([BOOL, 1, 2, 3, 4, 7])

    def assertion(self):
        if self.random.random() < 0.75:
            return self.term(BOOL, 3)
        name = self.random.choice(list(self.inputs))
        sides = [(name, lambda env: env[name]), self.term(self.inputs[name], 2)]
        return applied("=", ops.EQUALITIES["="], *self.random.sample(sides, 2))

    def term(self, sort, depth):
        roll = self.random.random()
        if depth <= 0 or roll < 0.1:
            return self.leaf(sort)
        if roll < 0.2:
            branches = self.terms(sort, depth, 2)
            return applied("ite", lambda test, a, b: a if test else b, self.term(BOOL, depth - 1), *branches)
        if roll < 0.25:
            return self.let(sort, depth)
        if isinstance(sort, Array):
            parts = self.term(sort, depth - 1), self.index(depth), self.term(sort.element, depth - 1)
            return applied("store", lambda cells, at, value: (*cells[:at], value, *cells[at + 1 :]), *parts)
        if self.array and sort == self.array.element and roll < 0.6:
            return applied("select", lambda cells, at: cells[at], self.term(self.array, depth - 1), self.index(depth))
        return self.word(sort, depth) if sort else self.claim(depth)

    def terms(self, sort, depth, count):
        return [self.term(sort, depth - 1) for _ in range(count)]

    def leaf(self, sort):
        names = [name for name, each in self.sorts.items() if each == sort]
        words = [name for name, each in self.sorts.items() if each in range(1, 8)]
        is_constant = self.random.random() < 0.25
        if names and not is_constant:
            name = self.random.choice(names)
            return name, lambda env: env[name]
        if isinstance(sort, Array):
            cells = (1 << sort.reach) + sort.is_large
            return applied(f"(as const {spelled(sort)})", lambda value: (value,) * cells, self.leaf(sort.element))
        if sort and words and not is_constant:
            name = self.random.choice(words)
            return self.resized((name, lambda env: env[name]), self.sorts[name], sort)
        value = self.random.choice([*domain(sort), 0, domain(sort)[-1]])
        forms = [f"(_ bv{value} {sort})", f"#b{value:0{sort}b}", *[f"#x{value:x}"] * (sort == 4)]
        return self.random.choice(forms) if sort else ["false", "true"][value], lambda env: value

    def resized(self, term, old, new):
        if old >= new:
            low = self.random.randint(0, old - new)
            return applied(f"(_ extract {low + new - 1} {low})", lambda a: (a >> low) % (1 << new), term)
        if self.random.random() < 0.5:
            return applied(f"(_ zero_extend {new - old})", lambda a: a, term)
        return applied(f"(_ sign_extend {new - old})", lambda a: ops.signed(a, old) % (1 << new), term)

    def index(self, depth):
        index, reach, _ = self.array
        return applied(f"(_ zero_extend {index - reach})", lambda a: a, self.term(reach, depth - 1))

    def let(self, sort, depth):
        """It hides a name, and half the time as the parameter of a function."""
        name = self.random.choice(list(self.sorts))
        (given, value), (text, body) = self.term(self.sorts[name], depth - 1), self.term(sort, depth - 1)

        def evaluate(env):
            return body({**env, name: value(env)})

        if self.random.random() < 0.5:
            return f"(let (({name} {given})) {text})", evaluate
        function, others = f"f{len(self.lines)}", [other for other in self.sorts if other != name]
        parameters = " ".join(f"({each} {spelled(self.sorts[each])})" for each in [name, *others])
        self.lines.append(f"(define-fun {function} ({parameters}) {spelled(sort)} {text})")
        return f"({function} {given} {' '.join(others)})", evaluate

    def word(self, w, depth):
        random, other, by = self.random, self.random.randint(1, 5), self.random.randint(0, 8)
        if random.random() < 0.7:
            table, count = random.choice(
                [(ops.UNARY, 1), *[(ops.CHAINED, random.randint(2, 3))] * 2, *[(ops.BINARY, 2)] * 5]
            )
            name = random.choice(list(table))
            return applied(name, lambda *values: table[name](w, *values) % (1 << w), *self.terms(w, depth, count))
        match random.choice(["rotate", "resize", "repeat", "concat"] if w > 1 else ["resize", "reduce", "bvcomp"]):
            case "rotate":
                way, sign = random.choice([("left", 1), ("right", -1)])
                return applied(
                    f"(_ rotate_{way} {by})", lambda a: ops.rotated(w, a, sign * by) % (1 << w), self.term(w, depth - 1)
                )
            case "resize":
                return self.resized(self.term(other, depth - 1), other, w)
            case "repeat":
                part = random.choice([part for part in range(1, w + 1) if w % part == 0])
                spread = sum(1 << at for at in range(0, w, part))
                return applied(f"(_ repeat {w // part})", lambda a: a * spread, self.term(part, depth - 1))
            case "concat":
                low = random.randint(1, w - 1)
                return applied(
                    "concat", lambda a, b: a << low | b, self.term(w - low, depth - 1), self.term(low, depth - 1)
                )
            case "reduce":
                name, test = random.choice([("bvredor", bool), ("bvredand", lambda a: a + 1 == 1 << other)])
                return applied(name, test, self.term(other, depth - 1))
        return applied("bvcomp", ops.EQUALITIES["="], *self.terms(other, depth, 2))

    def claim(self, depth):
        random, w, count = self.random, self.random.randint(1, 4), self.random.choice([2, 2, 3])
        match random.choices(["relation", "equality", "connective", "not", "bvnego", "sum"], [8, 6, 5, 2, 1, 3])[0]:
            case "relation":
                name = random.choice(list(ops.RELATIONS))
                return applied(name, lambda a, b: ops.RELATIONS[name](w, a, b), *self.terms(w, depth, 2))
            case "equality":
                return applied(*random.choice(list(ops.EQUALITIES.items())), *self.terms(self.any_sort(), depth, count))
            case "connective":
                return applied(*random.choice(list(ops.CONNECTIVES.items())), *self.terms(BOOL, depth, count))
            case "sum":
                name, relation = random.choice(list(ops.SUMS.items()))
                bound, weights = random.randint(0, 3), [1] * count
                if is_weighted := name.startswith("pb"):
                    bound, *weights = random.choices([-2, 0, 1, 2, 3, 3 * 10**9, 10**20], k=count + 1)
                indices = " ".join(map(str, [bound, *weights * is_weighted]))
                return applied(
                    f"(_ {name} {indices})",
                    lambda *values: relation(sum(weight for weight, true in zip(weights, values) if true), bound),
                    *self.terms(BOOL, depth, count),
                )
            case "not":
                return applied("not", lambda a: not a, self.term(BOOL, depth - 1))
        return applied("bvnego", lambda a: a == 1 << w - 1, self.term(w, depth - 1))
