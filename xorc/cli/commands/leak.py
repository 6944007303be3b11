from typing import Annotated

from typer import Argument, Context, Option

from xorc.cli import counter, flags
from xorc.cli.output import say, say_json, warner
from xorc.cli.stopping import Exit
from xorc.counting import leakage
from xorc.counting.options import Options
from xorc.transforms.bind import parse_binding

_VERDICTS = {
    "within": (Exit.DONE, "That is within the limit of {:g} bits."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the limit of {:g} bits."),
    "undecided": (
        Exit.STOPPED,
        "The limit of {:g} bits is undecided; try a smaller --epsilon, or more time.",
    ),
}


def run(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="DIMACS with a symbol map, SMT-LIB, or - for standard input.")],
    outputs: flags.Outputs = None,
    public: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="Fix a public input on entry. Repeatable."),
    ] = None,
    max_bits: Annotated[
        float | None,
        Option(metavar="K", help="Exit with 0 if the leakage is within K, 4 if not, 3 if undecided."),
    ] = None,
    engine: counter.Engine = Options.engine,
    epsilon: counter.Epsilon = Options.epsilon,
    delta: counter.Delta = leakage.DELTA,
    alpha: counter.Alpha = Options.alpha,
    beta: counter.Beta = Options.beta,
    bound: counter.Bound = Options.bound,
    distance: counter.Distance = None,
    hash_over: counter.HashOver = Options.hash_over,
    seed: counter.Seed = Options.seed,
    jobs: counter.Jobs = None,
    scheduler: counter.Scheduler = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
    as_json: flags.Json = False,
) -> None:
    """Measure how many bits a program's outputs can leak.

    \b
    Example:
      xorc leak samples/leakage/password.smt2 --output out --set guess=0x2a --max-bits 1
    """
    options, warn = counter.options_of(context.params), warner(strict)
    bindings = [parse_binding(text) for text in public or ()]
    leakage.require_limit(max_bits)
    result, code = counter.watched(
        lambda: leakage.observed(leakage.read_program(file, warn, ignore_weights), outputs or (), bindings, warn),
        lambda program, progress: leakage.measure(program, options, max_bits, progress).outputs,
        options,
        timeout,
    )
    leak = leakage.Leakage(result, max_bits)
    lines = [str(leak)]
    if leak.verdict and code in (Exit.DONE, Exit.STOPPED):
        code, sentence = _VERDICTS[leak.verdict]
        lines.append(sentence.format(max_bits))
    if result.stopped and code not in (Exit.DONE, Exit.EXCEEDED):
        lines.append(f"The run was stopped: {result.stopped}.")
    if as_json:
        say_json({"file": file, **leak.as_dict()})
    else:
        say("\n".join(lines))
    raise SystemExit(code)
