"""The table of commands. Only the one that is asked for is imported: start-up is most of a small job."""

from importlib import import_module

from xorc.cli.declared import Command
from xorc.records import NamedTuple

_MEASURE, _PASSES, _SOURCES, _INSPECT = "Measure", "Passes", "Make a formula", "Look and plan"


class Entry(NamedTuple):
    """`home` is a module in xorc with a function of the command's name.

    That is a typed command, or a pass: any function from a Formula to a Formula, whose `Flag`s become flags.
    """

    group: str
    home: str
    summary: str
    example: str


COMMANDS = {
    "count": Entry(
        _MEASURE,
        "cli.commands.count",
        "Count the projected models, or sum their weights, with a proved interval.",
        "samples/sparse.cnf --epsilon 0.5 --delta 0.05",
    ),
    "sample": Entry(
        _MEASURE,
        "cli.commands.sample",
        "Draw models at random: uniformly, or in proportion to their weights.",
        "samples/queens.cnf -n 3",
    ),
    "leak": Entry(
        _MEASURE,
        "cli.commands.leak",
        "Measure how many bits a program can leak.",
        "samples/leakage/password.smt2 --output out --set guess=0x2a --max-bits 1",
    ),
    "marginals": Entry(
        _MEASURE,
        "cli.commands.marginals",
        "Give the share of the models that hold each variable, and prove which are core or dead.",
        "samples/phone.cnf --assume Media",
    ),
    "project": Entry(_PASSES, "cli.commands.project", "Set the counted variables.", "samples/sparse.cnf --vars 1-8,12"),
    "simplify": Entry(
        _PASSES, "transforms.simplify", "Shrink a formula and its projection, keeping the count.", "samples/queens.cnf"
    ),
    "embed": Entry(
        _PASSES,
        "cli.commands.embed",
        "Embed the models in an error-correcting code, keeping the count.",
        "--code ldpc155 samples/sparse.cnf",
    ),
    "distance": Entry(
        _PASSES,
        "cli.commands.distance",
        "Prove a lower bound on the distance between models, and annotate it.",
        "samples/queens.cnf --timeout 60",
    ),
    "lower": Entry(
        _PASSES, "transforms.lower", "Rewrite XORs as clauses, for tools that refuse x lines.", "samples/parity.cnf"
    ),
    "blast": Entry(
        _SOURCES,
        "cli.commands.blast",
        "Compile C, SMT-LIB, a model or a circuit to DIMACS with its names.",
        "samples/leakage/popcount.smt2 --output out",
    ),
    "gen-bch": Entry(
        _SOURCES, "cli.commands.gen_bch", "Write a formula whose models are the words of a BCH code.", "--n 31 --t 3"
    ),
    "plan": Entry(
        _INSPECT,
        "cli.commands.plan",
        "Show XOR densities and lengths, and whether a code pays.",
        "--m 50 --s 13,20 --d 1,5,20 --beta 2 --gamma 0.8",
    ),
    "codes": Entry(_INSPECT, "cli.commands.codes", "List the codes, or describe one.", "ldpc155"),
    "info": Entry(
        _INSPECT,
        "cli.commands.info",
        "Show a formula's sizes, weights, distance, passes and symbols.",
        "samples/queens.cnf",
    ),
}


def load(name: str) -> Command:
    home = COMMANDS[name].home
    function = getattr(import_module(f"xorc.{home}"), name.replace("-", "_"))
    if home.startswith("cli."):
        return Command(name, function)
    from xorc.cli.pipe import PassCommand

    return PassCommand(name, function)
