from collections.abc import Callable
from typing import Annotated

from xorc import leakage
from xorc.arithmetic.digits import hundredths
from xorc.cli.counter import watched
from xorc.cli.flags import Json, ReadFlags, Verbose
from xorc.cli.output import emit_file, located, note, say, say_json, show_turns, table_line
from xorc.cli.program import ProgramFlags, say_note
from xorc.cli.sarif import SarifLog
from xorc.cli.stopping import Exit, time_limit
from xorc.errors import InputError, Warn, XorcError
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.leakage import Leakage, Preparer
from xorc.programs.program import Program
from xorc.records import replace
from xorc.runtime.options import Options
from xorc.runtime.result import Progress, Result

_USUAL = Options(delta=leakage.DELTA)
_VERDICTS = {
    "within": (Exit.DONE, "That is within the {:g}-bit limit."),
    "exceeded": (Exit.EXCEEDED, "That exceeds the {:g}-bit limit."),
    "undecided": (Exit.STOPPED, "The {:g}-bit limit is undecided; try {}more time."),
}
_WORST_FIRST = Exit.INTERRUPTED, Exit.TERMINATED, Exit.EXCEEDED, Exit.FAULT, Exit.BAD_INPUT, Exit.STOPPED, Exit.DONE
_COLUMNS = ("function", "verdict", "most bits", "findings", "seconds")


def leak(
    files: Annotated[list[str], Operand("C files, SMT-LIB, or DIMACS with a symbol map; - for standard input", "FILE")],
    flags: ProgramFlags,
    *,
    max_bits: Annotated[float | None, Flag("Exit with 0 if within K, 4 if not, 3 if undecided", "K")] = None,
    options: Options = _USUAL,
    reading: ReadFlags,
    json: Json = False,
    sarif: Annotated[
        str | None, Flag("Write the findings here too, as SARIF 2.1.0", "FILE", group="C programs")
    ] = None,
    verbose: Verbose = False,
) -> Exit:
    """Several --function give a table, or one JSON object a line. The time limit is for each function."""
    if verbose:
        show_turns()
    leakage.require_proof(options)
    outputs, public, c = flags.parsed()
    max_bits = leakage.limit_of(max_bits, c)
    runner = _LeakRunner(files, options, max_bits, c.constant_time, reading.warn, json)

    def prepare(warn: Warn, note: Warn, tell: Callable[[Program], None]) -> Program:
        given = files, outputs, public, c, warn, reading.ignore_weights
        return leakage.prepare(*given, max_bits=max_bits, note=note, tell=tell)

    try:
        if len(c.function) <= 1:
            return runner.check_one(next(iter(c.function), None), prepare)
        with time_limit(options.reading_timeout):
            preparers = leakage.prepare_each(files, outputs, public, c, max_bits)
        return runner.check_each(preparers)
    except BaseException as error:
        runner.log.add_failure(str(error) if isinstance(error, XorcError) else "the run did not finish")
        raise
    finally:
        if sarif:  # even after an error, so that no earlier run's file is taken for this one's
            emit_file(sarif, [runner.log.as_json()])


class _LeakRunner:
    """Measures programs, prints the results, and keeps them in `log`."""

    def __init__(
        self, files: list[str], options: Options, max_bits: float | None, is_constant_time: bool, warn: Warn, json: bool
    ) -> None:
        self._files, self._options, self._max_bits, self._warn, self._json = files, options, max_bits, warn, json
        self._counts = not is_constant_time
        self.log = SarifLog()

    def check_one(self, function: str | None, prepare: Preparer) -> Exit:
        leak, code = self._measure(function, prepare, "")
        if self._json:
            self._say_record(function, leak.as_dict())
        else:
            say(self._text(leak, code))
        return code

    def check_each(self, preparers: dict[str, Preparer]) -> Exit:
        """Each row is printed as soon as it is known, and the details of what did not pass follow the table."""
        widths, codes, details = [max(map(len, [*preparers, "function"])), 9, 9, 8, 0], [], []
        if not self._json:
            say(table_line(_COLUMNS, widths))
        for function, prepare in preparers.items():
            try:
                leak, code = self._measure(function, prepare, f" (checking {function})")
                record, cells = leak.as_dict(), _cells(leak)
                details += [f"\n{function}:\n{self._text(leak, code)}"] * bool(code or leak.findings)
            except XorcError as error:
                note(f"{located(str(error))}\n  while checking {function}")
                self.log.add_failure(f"{function}: {error}")
                record, cells = {"error": str(error)}, ["error", "-", "-", "-"]
                code = Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAULT
            if self._json:
                self._say_record(function, record)
            else:
                say(table_line([function, *cells], widths))
            codes.append(code)
            if code in (Exit.INTERRUPTED, Exit.TERMINATED):
                break
        if details and not self._json:
            say("\n".join(details))
        return min(codes, key=_WORST_FIRST.index)

    def _measure(self, function: str | None, prepare: Preparer, suffix: str) -> tuple[Leakage, Exit]:
        """Each warning and note ends with the suffix."""
        max_bits, program, has_counted = self._max_bits, Program(has_all_findings=False), False

        def tell(known: Program) -> None:
            nonlocal program
            if known.findings and not program.findings and max_bits is not None and max_bits < 1 and self._counts:
                say_note(f"{known.findings[0]}, which exceeds the {max_bits:g}-bit limit; counting the outputs")
            program = known

        def warn(text: str) -> None:
            self._warn(text + suffix)
            self.log.add_remark("warning", text + suffix)

        def remark(text: str) -> None:
            say_note(text + suffix)
            self.log.add_remark("note", text + suffix)

        def read() -> Formula:
            tell(prepare(warn, remark, tell))
            return next((case.formula for case in program.cases if case.formula), Formula(0))

        def count(_: Formula, options: Options, progress: Progress) -> Result:
            nonlocal has_counted
            progress(leakage.known_so_far(program, options))
            has_counted = True
            return leakage.measure(program, options, max_bits, progress).outputs

        result, code = watched(self._files[0], read, count, self._options)
        if not has_counted:  # the watch has seen none of the program's own bounds
            result = replace(
                leakage.known_so_far(program, self._options), stopped=result.stopped, seconds=result.seconds
            )
        leak = Leakage.of(program, result, max_bits)
        if leak.verdict and code in (Exit.DONE, Exit.STOPPED):
            code = _VERDICTS[leak.verdict][0]
        self.log.add(function, leak, is_finished=code in (Exit.DONE, Exit.EXCEEDED))
        return leak, code

    def _text(self, leak: Leakage, code: Exit) -> str:
        lines = [str(leak)]
        if leak.verdict and code == _VERDICTS[leak.verdict][0]:
            lines.append(_VERDICTS[leak.verdict][1].format(leak.max_bits, "a smaller --epsilon, or " * self._counts))
        if leak.outputs.stopped and code not in (Exit.DONE, Exit.EXCEEDED):
            lines.append(f"The run was stopped: {leak.outputs.stopped}.")
        return "\n".join(lines)

    def _say_record(self, function: str | None, record: dict[str, object]) -> None:
        say_json({"file": self._files[0], "files": self._files, "function": function, **record})


def _cells(leak: Leakage) -> list[str]:
    bits = "-" if leak.bits_upper is None else f"{hundredths(leak.bits_upper, 'up'):.12g}"
    verdict = leak.verdict or ("measured" if leak.outputs.complete else "stopped")
    return [verdict, bits, f"{len(leak.findings)}{'+' * (not leak.findings_complete)}", f"{leak.outputs.seconds:.2f}"]
