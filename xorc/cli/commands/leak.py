from typing import Annotated

from xorc import leakage
from xorc.cli.counter import watched
from xorc.cli.flags import Json, Outputs, Reading
from xorc.cli.output import say, say_json
from xorc.cli.stopping import Exit
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.jobs.options import Options
from xorc.jobs.result import Progress, Result
from xorc.programs.bind import parse_binding
from xorc.programs.reading import observed, read_program

_USUAL = Options(delta=leakage.DELTA)
_VERDICTS = {
    "within": (Exit.DONE, "That is within the {:g}-bit limit."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the {:g}-bit limit."),
    "undecided": (Exit.STOPPED, "The {:g}-bit limit is undecided; try a smaller --epsilon, or more time."),
}


def leak(
    file: Annotated[str, Operand("SMT-LIB, or DIMACS with a symbol map; - for standard input", "FILE")],
    *,
    outputs: Outputs = (),
    public: Annotated[tuple[str, ...], Flag("Fix a public input on entry; repeatable", "NAME=VALUE", "--set")] = (),
    max_bits: Annotated[float | None, Flag("Exit with 0 if within K, 4 if not, 3 if undecided", "K")] = None,
    options: Options = _USUAL,
    reading: Reading,
    json: Json = False,
) -> Exit:
    bindings = [parse_binding(text) for text in public]
    leakage.require_limit(max_bits)

    def prepare() -> Formula:
        return observed(read_program(file, reading.warn, reading.ignore_weights), outputs, bindings, reading.warn)

    def measure(program: Formula, options: Options, progress: Progress) -> Result:
        return leakage.measure(program, options, max_bits, progress).outputs

    result, code = watched(file, prepare, measure, options)
    leak = leakage.Leakage(result, max_bits)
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
