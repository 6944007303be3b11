from random import Random
from xml.sax.saxutils import escape, quoteattr

import pytest
from formats_in.agreement import assert_reads_as, assignments, in_batches, true_names

import xorc
from xorc import InputError

from shell import here, parse

NAMES = ["A", "b_2", "Größe", "64", "802.11", "Dish  washer", "a::b", "or", "x{//}", "-1 0", "it's", "R&D, <b>", "0"]
BINDING = {"<=>": 1, "=>": 2, "|": 3, "&": 4, "!": 5, "var": 6}
MEANING = {
    "!": lambda a: not a,
    "&": lambda *values: all(values),
    "|": lambda *values: any(values),
    "=>": lambda a, b: not a or b,
    "<=>": lambda a, b: a == b,
    "atmost1": lambda *values: sum(values) <= 1,
    "choose1": lambda *values: sum(values) == 1,
}
TAGS = {"!": "not", "&": "conj", "|": "disj", "=>": "imp", "<=>": "eq", "atmost1": "atmost1", "choose1": "choose1"}


def expression(random, names, operators, depth=3):
    if not depth or random.random() < 0.25:
        return "var", random.choice(names)
    operator = random.choice(operators)
    count = {"!": 1, "=>": 2, "<=>": 2}.get(operator) or random.randint(2, 3)
    return operator, *(expression(random, names, operators, depth - 1) for _ in range(count))


def holds(node, product):
    return product[node[1]] if node[0] == "var" else MEANING[node[0]](*(holds(each, product) for each in node[1:]))


def products(names, groups, constraints):
    """A group is a parent, its children, and the numbers of them that may be chosen."""

    def is_product(row):
        chosen = [(row[parent], sum(row[each] for each in children), sizes) for parent, children, sizes in groups]
        is_tree = all(count in sizes if has_parent else not count for has_parent, count, sizes in chosen)
        return row[names[0]] and is_tree and all(holds(each, row) for each in constraints)

    return true_names(filter(is_product, assignments(names)))


def random_tree(random):
    names = random.sample(NAMES, random.randint(1, 8))
    children = {name: [] for name in names}
    for at, name in enumerate(names[1:], 1):
        children[names[random.randrange(at) // 2]].append(name)
    return names, children


def random_uvl(random):
    (names, children), groups = random_tree(random), []
    indent = random.choice(["\t", "  ", "    "])
    constraints = [expression(random, names, list(BINDING)[:5]) for _ in range(random.randint(0, 2))]
    left = constraints[:]

    def spelled(node, least=0):
        if node[0] == "var":
            return node[1] if node[1] in NAMES[:3] and random.random() < 0.7 else f'"{node[1]}"'
        binding = BINDING[node[0]]
        parts = [spelled(each, binding + (at > 0)) for at, each in enumerate(node[1:])]
        text = f"!{parts[0]}" if node[0] == "!" else random.choice([" {} ", "{}"]).format(node[0]).join(parts)
        return f"({text}{random.choice(['', chr(10)])})" if binding < least or random.random() < 0.1 else text

    def feature(name, depth):
        attributes = random.sample(["abstract", "price -1.5", "note 'a, {constraint'", "v [1, {x true}]"], 2)
        if left and random.random() < 0.3:
            attributes[1] = random.choice(["constraint {}", "constraints [{0}, {0}]"]).format(spelled(left.pop()))
        elif random.random() < 0.5:
            attributes = []
        head = random.choice(["", "", "Boolean "]) + spelled(("var", name))
        yield indent * depth + head + f" {{{', '.join(attributes)}}}" * bool(attributes)
        rest = children[name]
        while rest:
            members, rest = rest[: (cut := random.randint(1, 5))], rest[cut:]
            low, size = random.randint(0, 3), len(members)
            kinds = {
                "mandatory": [size],
                "optional": range(9),
                "or": range(1, 9),
                "alternative": [1],
                f"[{low}]": [low],
            }
            kinds |= {f"[{low}..*]": range(low, 9), f"[{low // 2}..{low + 1}]": range(low // 2, low + 2)}
            kind, sizes = random.choice(list(kinds.items()))
            groups.append((name, members, sizes))
            yield indent * (depth + 1) + kind
            for member in members:
                yield from feature(member, depth + 2)

    lines = [*random.choice([[], ["namespace a.b"], ["include", " Boolean.group-cardinality"]]), "features"]
    lines += feature(names[0], 1)
    lines += ["constraints"] * bool(left) + [indent + spelled(each) for each in left]
    ends = ["\n"] * 5 + [" // it's (\n", "\n\n   \n", " /* a\n} */\n", "\n// remark\n"]
    return "".join(line + random.choice(ends) for line in lines), products(names, groups, constraints)


def random_xml(random):
    (names, children), groups = random_tree(random), []
    mandatory = {name: random.choice([None, "true", "false"]) for name in names}
    constraints = [expression(random, names, list(TAGS)) for _ in range(random.randint(0, 2))]

    def feature(name):
        tag = random.choice(["and", "or", "alt"] if children[name] else ["feature", "feature", "and", "alt"])
        if tag == "and":
            groups.extend((name, [each], [1] if mandatory[each] == "true" else [0, 1]) for each in children[name])
        elif children[name]:
            groups.append((name, children[name], range(1, 9) if tag == "or" else [1]))
        flags = f' mandatory="{mandatory[name]}"' * bool(mandatory[name]) + random.choice(["", ' abstract="true"'])
        remark = random.choice(["", "<description>a</description>", '<graphics key="k" value="v"/>', "<!-- b -->"])
        return f"<{tag}{flags} name={quoteattr(name)}>{remark}{''.join(map(feature, children[name]))}</{tag}>\n"

    def spelled(node):
        if node[0] == "var":
            return f"<var>{escape(node[1])}</var>"
        return f"<{TAGS[node[0]]}>{''.join(map(spelled, node[1:]))}</{TAGS[node[0]]}>"

    rules = "".join(f"<rule><tags>t</tags>{spelled(each)}</rule>" for each in constraints)
    body = f"<properties/><struct>{feature(names[0])}</struct><constraints>{rules}</constraints><comments/>"
    return f'<?xml version="1.0"?>\n<featureModel>{body}</featureModel>', products(names, groups, constraints)


@in_batches
@pytest.mark.parametrize("generate", [random_uvl, random_xml])
def test_a_random_model_has_the_products_that_brute_force_finds(generate, seeds):
    for seed in seeds:
        assert_reads_as(*generate(Random(seed)))


def flat(group, count):
    return f"features\n R\n  {group}\n" + "".join(f"   F{at}\n" for at in range(count))


def test_a_large_alternative_takes_linear_space():
    formula = parse(flat("alternative", 1000))
    assert len(formula.clauses) < 6000
    assert xorc.count(formula, assume="F500").estimate == 1
    assert xorc.count(parse(flat("alternative", 40))).estimate == 40


def test_nesting_has_no_limit():
    depth = 3000
    uvl = f"{flat('optional', 2)}constraints\n {'!(F0 & ' * depth}F1{')' * depth}\n"
    tree = "".join(f'<and mandatory="true" name="F{at}">' for at in range(depth)) + "</and>" * depth
    rule = f"<rule>{'<not>' * depth}<var>F0</var>{'</not>' * depth}</rule>"
    xml = f"<featureModel><struct>{tree}</struct><constraints>{rule}</constraints></featureModel>"
    assert [xorc.count(parse(text)).estimate for text in (uvl, xml)] == [3, 1]


def test_a_chain_of_implications_gets_a_warning():
    with pytest.raises(InputError, match=r":8: 'A => B => C' is read as '\(A => B\) => C'"):
        parse(f"{flat('optional', 3)}constraints\n F0 => F1 => F2\n", strict=True)


def test_imports_are_read_from_beside_the_file(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/tyre.uvl").write_text(flat("or", 2))
    (wheel := tmp_path / "parts/wheel.uvl").write_text("imports\n tyre\nfeatures\n W\n  mandatory\n   tyre.R\n")
    text = "imports\n parts.wheel as a\n parts.wheel as b\nfeatures\n Bike\n  mandatory\n   a.W\n  optional\n   b.W\n"
    (bike := tmp_path / "bike.uvl").write_text(text + "constraints\n a.tyre.F0 => b.W\n")
    assert [xorc.count(bike, assume=each).estimate for each in (None, "b.tyre.F1")] == [10, 6]
    with pytest.raises(InputError, match="give the model by its path"):
        parse(text)
    bike.write_text(text.replace("a.W", "a.R"))
    assert ":7: only the root of an imported model can be attached, which is 'a.W'" in here("count", bike).stderr
    wheel.write_text("imports\n wheel\nfeatures\n wheel.W\n")
    assert "wheel.uvl imports itself" in here("count", bike).stderr
    wheel.unlink()
    assert ":7: cannot import " in here("count", bike).stderr
