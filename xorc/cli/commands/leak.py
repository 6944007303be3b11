"""Measure how many bits a program's outputs can leak.

Example:
  xorc leak samples/leakage/password.smt2 --output out --set guess=0x2a --max-bits 1
"""

from argparse import ArgumentParser, Namespace

from xorc import leakage
from xorc.cli import counter, flags
from xorc.cli.output import say, say_json, warner
from xorc.cli.stopping import Exit
from xorc.formula import Formula
from xorc.programs import reading
from xorc.programs.bind import parse_binding

_VERDICTS = {
    "within": (Exit.DONE, "That is within the {:g}-bit limit."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the {:g}-bit limit."),
    "undecided": (Exit.STOPPED, "The {:g}-bit limit is undecided; try a smaller --epsilon, or more time."),
}


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_file(parser, "SMT-LIB, DIMACS with a symbol map")
    flags.add_outputs(parser)
    parser.add_argument(
        "--set", metavar="NAME=VALUE", action="append", default=[], help="fix a public input on entry; repeatable"
    )
    parser.add_argument("--max-bits", metavar="K", type=float, help="exit with 0 if within K, 4 if not, 3 if undecided")
    counter.add_flags(parser, leakage.DELTA)


def run(args: Namespace) -> Exit:
    options, warn = counter.options_of(args), warner(args.strict)
    public = [parse_binding(text) for text in args.set]
    leakage.require_limit(args.max_bits)

    def prepare() -> Formula:
        return reading.observed(reading.read_program(args.file, warn, args.ignore_weights), args.outputs, public, warn)

    result, code = counter.watched(
        prepare, lambda program, progress: leakage.measure(program, options, args.max_bits, progress).outputs, options
    )
    leak = leakage.Leakage(result, args.max_bits)
    lines = [str(leak)]
    if leak.verdict and code in (Exit.DONE, Exit.STOPPED):
        code, sentence = _VERDICTS[leak.verdict]
        lines.append(sentence.format(args.max_bits))
    if result.stopped and code not in (Exit.DONE, Exit.EXCEEDED):
        lines.append(f"The run was stopped: {result.stopped}.")
    if args.json:
        say_json({"file": args.file, **leak.as_dict()})
    else:
        say("\n".join(lines))
    return code
