"""Arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any

from xorc.cli.output import emit, warner
from xorc.cli.stopping import time_limit
from xorc.formula import Formula
from xorc.formula.reader import read_dimacs

_LARGEST = 10**9


def add_file(parser: ArgumentParser, kind: str = "a DIMACS file", **details: Any) -> None:
    parser.add_argument("file", metavar="FILE", help=f"{kind}, or - for standard input", **details)


def add_out(parser: ArgumentParser) -> None:
    parser.add_argument("-o", dest="out", metavar="FILE", help="write here, not to standard output")


def add_outputs(parser: ArgumentParser) -> None:
    meaning = "a variable in the symbol map; repeatable"
    parser.add_argument("--output", dest="outputs", metavar="NAME", action="append", default=[], help=meaning)


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def add_timeout(parser: ArgumentParser) -> None:
    parser.add_argument("--timeout", metavar="SECONDS", type=seconds, help="stop after this long")


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument("--ignore-weights", action="store_true", help="read a weighted file without its weights")
    parser.add_argument("--strict", action="store_true", help="treat warnings about the input as errors")


def add_code_distance(parser: ArgumentParser) -> None:
    parser.add_argument("--distance", metavar="D", type=positive, help="for an alist code: assume this distance")


def add_pass(parser: ArgumentParser) -> None:
    """What every command takes that reads a formula and writes one."""
    add_file(parser)
    add_out(parser)
    add_timeout(parser)
    add_reading(parser)


def run_pass(args: Namespace, transform: Callable[[Formula], Formula]) -> None:
    with time_limit(args.timeout):
        emit(transform(load(args.file, args)), args.out)


def load(file: str, args: Namespace) -> Formula:
    return read_dimacs(file, warner(args.strict), args.ignore_weights)


def seconds(text: str) -> float:
    if not 0 < float(text) < _LARGEST:
        raise ArgumentTypeError(f"must be a number of seconds above 0, not {text}")
    return float(text)


def positive(text: str) -> int:
    if not 0 < int(text) < _LARGEST:
        raise ArgumentTypeError(f"must be a whole number from 1 to {_LARGEST - 1}, not {text}")
    return int(text)
