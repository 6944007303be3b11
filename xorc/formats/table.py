"""The table of formats. A file's format is told by how it starts, and only that format's module is imported."""

import re
from importlib import import_module

from xorc.errors import InputError
from xorc.formats.document import Document
from xorc.formula import Formula
from xorc.formula.inputs import unweighted
from xorc.records import NamedTuple, replace


class FileFormat(NamedTuple):
    """`module` has a function `read` from a Document to a Formula. A format with none is refused by its name."""

    name: str
    start: bytes
    module: str | None = None


_C_COMMENTS = rb"(?:\s|//[^\n]*|/\*(?s:.*?)\*/)*+"
_HASH_COMMENTS = rb"(?:\s|#[^\n]*)*+"
_XML = rb"(?:\s|<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^[>]*(?:\[(?s:.*?)\]\s*)?>)*+<"
_OPB_CONSTRAINT = rb"[-+]? *[0-9]+[ \t*]+~?[A-Za-z_][^;<>=(){}]*[<>=]"

FORMATS = (
    FileFormat("KNF or CNF+", rb"(?:\s|c[^\n]*)*+p[ \t]+(?i:knf|cnf\+)", "cardinality"),
    FileFormat("AIGER", rb"(?:\s*aag[ \t]+|aig )[0-9]", "aiger"),
    FileFormat("UAI", _HASH_COMMENTS + rb"(?i:MARKOV|BAYES)\s", "uai"),
    FileFormat("BIF", _C_COMMENTS + rb"(?:network\b[^{};]*|variable\s[^{};]*)\{", "bif"),
    FileFormat("UVL", _C_COMMENTS + rb"(?:namespace[ \t]|(?:features|imports|include)[ \t]*[\n/])", "uvl"),
    FileFormat("FeatureIDE's XML", _XML + rb"(?:featureModel|extendedFeatureModel)\b", "featureide"),
    FileFormat("OPB", rb"\s*(?:\*|(?:min|max|soft|preserved) *:|" + _OPB_CONSTRAINT + rb")", "opb"),
    FileFormat("SXFM; FeatureIDE converts it to UVL", _XML + rb"feature_model\b"),
    FileFormat("Open-PSA", _XML + rb"opsa-mef\b"),
    FileFormat("XMLBIF; save the network as BIF or UAI", _XML + rb"(?i:BIF)\b"),
    FileFormat("XDSL; save the network as BIF or UAI", _XML + rb"smile\b"),
    FileFormat("this kind of XML, only FeatureIDE's feature models", _XML + rb"[A-Za-z]"),
    FileFormat("Hugin's NET; save the network as BIF or UAI", rb"(?:\s|%[^\n]*)*+net\s*\{"),
    FileFormat("BTOR2", rb"(?:\s|;[^\n]*)*+[0-9]+ sort (?:bitvec|array) "),
    FileFormat("BLIF; ABC and Yosys convert it to AIGER", _HASH_COMMENTS + rb"\.(?:model|inputs)\s"),
    FileFormat("BENCH; ABC converts it to AIGER", _HASH_COMMENTS + rb"INPUT *\("),
    FileFormat("Verilog; Yosys converts it to AIGER", _C_COMMENTS + rb"module\s+[\w\\]"),
)


def format_of(head: bytes) -> FileFormat | None:
    return next((each for each in FORMATS if re.match(each.start, head)), None)


def read_as(kind: FileFormat, document: Document) -> Formula:
    """The document's notes become the formula's `warnings`."""
    if kind.module is None:
        raise InputError(f"{document.name}:1: xorc does not read {kind.name}")
    formula: Formula = import_module(f"xorc.formats.{kind.module}").read(document)
    if document.ignore_weights:
        formula = unweighted(formula, document.warn)
    return replace(formula, warnings=tuple(document.notes)).recorded("blast")
