from typing import Annotated

from xorc import leakage
from xorc.cli.counter import watched
from xorc.cli.flags import Json, Reading
from xorc.cli.output import say, say_json
from xorc.cli.program import ProgramFlags
from xorc.cli.stopping import Exit
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.jobs.result import Progress, Result

_USUAL = Options(delta=leakage.DELTA)
_VERDICTS = {
    "within": (Exit.DONE, "That is within the {:g}-bit limit."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the {:g}-bit limit."),
    "undecided": (Exit.STOPPED, "The {:g}-bit limit is undecided; try a smaller --epsilon, or more time."),
}


def leak(
    file: Annotated[str, Operand("C, SMT-LIB, or DIMACS with a symbol map; - for standard input", "FILE")],
    flags: ProgramFlags,
    *,
    max_bits: Annotated[float | None, Flag("Exit with 0 if within K, 4 if not, 3 if undecided", "K")] = None,
    options: Options = _USUAL,
    reading: Reading,
    json: Json = False,
) -> Exit:
    described, program = flags.parsed(), leakage.Program(Formula(0))
    leakage.require_limit(max_bits)

    def prepare() -> Formula:
        nonlocal program
        program = leakage.prepare(file, *described, reading.warn, reading.ignore_weights)
        return program.formula

    def measure(formula: Formula, options: Options, progress: Progress) -> Result:
        return leakage.measure(formula, options, max_bits, progress).outputs

    result, code = watched(file, prepare, measure, options)
    leak = leakage.Leakage(result, max_bits, program.findings)
    lines = [str(leak)]
    if leak.verdict and code in (Exit.DONE, Exit.STOPPED):
        code, sentence = _VERDICTS[leak.verdict]
        lines.append(sentence.format(max_bits))
    if result.stopped and code not in (Exit.DONE, Exit.EXCEEDED):
        lines.append(f"The run was stopped: {result.stopped}.")
    if json:
        say_json({"file": file, **leak.as_dict()})
    else:
        say("\n".join(lines))
    return code
