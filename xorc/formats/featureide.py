"""FeatureIDE's XML: a tree under `struct`, and a propositional formula in each `rule` under `constraints`."""

from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from xorc.errors import InputError
from xorc.formats.builder import TRUE, FormulaBuilder
from xorc.formats.document import Document
from xorc.formats.feature_tree import FeatureTree
from xorc.formats.sums import sum_within
from xorc.formula import Formula

_FEATURES = ("and", "or", "alt", "feature")
_REMARKS = ("description", "graphics", "attribute", "property", "calculations", "tags")


@dataclass(eq=False)
class _XmlElement:
    place: str
    tag: str
    attributes: dict[str, str]
    text: list[str] = field(default_factory=list)
    children: list["_XmlElement"] = field(default_factory=list)

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place}: {cause}")

    def grandchildren(self, tag: str) -> list["_XmlElement"]:
        return [each for child in self.children if child.tag == tag for each in child.children]


def read(document: Document) -> Formula:
    model, builder = _parsed(document), FormulaBuilder(lambda: document.name)
    tree = FeatureTree(builder)
    if len(roots := model.grandchildren("struct")) != 1:
        (roots[1] if roots else model).fail(f"a model has one root feature under <struct>, and this has {len(roots)}")
    features, pending = dict[_XmlElement, int](), [(roots[0], TRUE)]
    while pending:
        element, parent = pending.pop()
        if element.tag not in _FEATURES or "name" not in element.attributes:
            element.fail(f"expected a feature with a name, found <{element.tag}>")
        features[element] = feature = tree.add(element.place, element.attributes["name"].strip(), parent)
        pending += [(child, feature) for child in reversed(element.children)]
    builder.add([features[roots[0]]])
    for element, feature in features.items():
        if element.tag in ("or", "alt") and element.children:
            tree.group(feature, [features[each] for each in element.children], 1, 1 if element.tag == "alt" else None)
        elif mandatory := [features[each] for each in element.children if _is_mandatory(each)]:
            tree.group(feature, mandatory, len(mandatory), None)
    for rule in model.grandchildren("constraints"):
        if rule.tag != "rule" or len(rule.children) != 1:
            rule.fail("expected a <rule> with one formula")
        order, literals = rule.children[:], dict[_XmlElement, int]()
        for element in order:
            order += element.children
        for element in reversed(order):
            literals[element] = _gate(builder, tree, element, [literals[each] for each in element.children])
        builder.require(literals[order[0]])
    return builder.formula()


def _is_mandatory(element: _XmlElement) -> bool:
    if (value := element.attributes.get("mandatory", "false")) not in ("true", "false"):
        element.fail(f"'mandatory' is true or false, not {value[:40]!r}")
    return value == "true"


def _gate(builder: FormulaBuilder, tree: FeatureTree, element: _XmlElement, inputs: list[int]) -> int:
    match element.tag, inputs:
        case "var", []:
            return tree.find(element.place, "".join(element.text).strip())
        case "not", [operand]:
            return -operand
        case "conj", [_, *_]:
            return builder.all_of(inputs)
        case "disj", [_, *_]:
            return builder.any_of(inputs)
        case "imp", [premise, conclusion]:
            return builder.any_of([-premise, conclusion])
        case "eq", [one, other]:
            return -builder.xor(one, other)
        case "atmost1" | "choose1", [_, *_]:
            return sum_within(builder, [(1, each) for each in inputs], int(element.tag == "choose1"), 1)
    raise InputError(f"{element.place}: xorc knows no operator <{element.tag}> with {len(inputs)} operands")


def _parsed(document: Document) -> _XmlElement:
    """The root element, without the elements that mean nothing for the products."""
    parser, path = expat.ParserCreate(), [_XmlElement("", "", {})]
    text = document.text.lstrip()  # XML allows no blank line before its declaration, but editors leave one
    skipped = document.text.count("\n", 0, len(document.text) - len(text))

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _XmlElement(f"{document.name}:{skipped + parser.CurrentLineNumber}", tag, attributes)
        if tag not in _REMARKS:
            path[-1].children.append(element)
        path.append(element)

    def refuse_entities(*_: object) -> None:
        document.fail(skipped + parser.CurrentLineNumber, "xorc refuses XML entities, and so a DOCTYPE; remove it")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler = lambda data: path[-1].text.append(data)
    parser.StartDoctypeDeclHandler = refuse_entities
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        document.fail(skipped + error.lineno, f"the XML is not well formed: {expat.ErrorString(error.code)}")
    return path[0].children[0]
