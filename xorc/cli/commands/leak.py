from dataclasses import replace
from typing import Annotated

from xorc import leakage
from xorc.cli.counter import watched
from xorc.cli.flags import Json, ReadFlags, Verbose
from xorc.cli.output import say, say_json, show_turns
from xorc.cli.program import ProgramFlags, say_note
from xorc.cli.stopping import Exit
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.programs.program import Program
from xorc.runtime.options import Options
from xorc.runtime.result import Progress, Result

_USUAL = Options(delta=leakage.DELTA)
_VERDICTS = {
    "within": (Exit.DONE, "That is within the {:g}-bit limit."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the {:g}-bit limit."),
    "undecided": (Exit.STOPPED, "The {:g}-bit limit is undecided; try {}more time."),
}


def leak(
    files: Annotated[list[str], Operand("C files, SMT-LIB, or DIMACS with a symbol map; - for standard input", "FILE")],
    flags: ProgramFlags,
    *,
    max_bits: Annotated[float | None, Flag("Exit with 0 if within K, 4 if not, 3 if undecided", "K")] = None,
    options: Options = _USUAL,
    reading: ReadFlags,
    json: Json = False,
    verbose: Verbose = False,
) -> Exit:
    if verbose:
        show_turns()
    outputs, public, c = flags.parsed()
    max_bits, program = leakage.limit_of(max_bits, c), Program()
    counted: Result | None = None

    def tell(known: Program) -> None:
        nonlocal program
        if known.findings and not program.findings and max_bits is not None and max_bits < 1 and not c.constant_time:
            say_note(f"{known.findings[0]}, which exceeds the {max_bits:g}-bit limit; counting the outputs")
        program = known

    def prepare() -> Formula:
        given = files, outputs, public, c, reading.warn, reading.ignore_weights
        tell(leakage.prepare(*given, max_bits=max_bits, note=say_note, tell=tell))
        return next((case.formula for case in program.cases if case.formula), Formula(0))

    def measure(_: Formula, options: Options, progress: Progress) -> Result:
        def report(result: Result) -> None:
            nonlocal counted
            progress(counted := result)

        report(leakage.known_so_far(program, options))
        return leakage.measure(program, options, max_bits, report).outputs

    result, code = watched(files[0], prepare, measure, options)
    if counted is None:  # the watch has seen none of the program's own bounds
        result = replace(leakage.known_so_far(program, options), stopped=result.stopped, seconds=result.seconds)
    leak = leakage.Leakage(result, max_bits, program.findings)
    lines = [str(leak)]
    if leak.verdict and code in (Exit.DONE, Exit.STOPPED):
        code, sentence = _VERDICTS[leak.verdict]
        lines.append(sentence.format(max_bits, "" if c.constant_time else "a smaller --epsilon, or "))
    if result.stopped and code not in (Exit.DONE, Exit.EXCEEDED):
        lines.append(f"The run was stopped: {result.stopped}.")
    if json:
        say_json({"file": files[0], "files": files, **leak.as_dict()})
    else:
        say("\n".join(lines))
    return code
