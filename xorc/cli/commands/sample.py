import time
from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from typing import Annotated

from xorc.algorithms.sampling.columns import Row
from xorc.arithmetic.digits import brief_weight
from xorc.cli.flags import Assume, FormulaFlags, Out, Values, Verbose
from xorc.cli.lines import Lines
from xorc.cli.live import LiveLine
from xorc.cli.output import note, show_turns
from xorc.cli.stopping import Exit, time_limit
from xorc.errors import OUT_OF_TIME, TimeLimitError, WorkerError
from xorc.flag import Flag, Operand
from xorc.formula import Formula
from xorc.goals.samples.law import Law
from xorc.goals.samples.options import SampleOptions
from xorc.goals.samples.spelling import Spelling
from xorc.goals.samples.stream import stream
from xorc.runtime.result import Result


def sample(
    file: Annotated[str, Operand("A file in any format but C, or - for standard input", "FILE")],
    options: SampleOptions,
    reading: FormulaFlags,
    assume: Assume = (),
    values: Values = (),
    json: Annotated[bool, Flag("Print a JSON object for each sample, with its values by name")] = False,
    verbose: Verbose = False,
    out: Out = None,
) -> Exit:
    """Each sample is a line of literals on the counted variables. Lines that start with `c o` state the law."""
    started = time.monotonic()
    if verbose:
        show_turns()
    try:
        with LiveLine("sampling") as line, time_limit(options.timeout), closing(Lines(out)) as lines:
            line.show_reading(file)
            formula = reading.read_assuming(file, assume, values)
            _print_samples(formula, options, started, json, lines, line)
    except (TimeLimitError, WorkerError) as error:
        note(f"xorc: stopped: {OUT_OF_TIME if isinstance(error, TimeLimitError) else error}")
        return Exit.STOPPED
    return Exit.DONE


def _print_samples(
    formula: Formula, options: SampleOptions, started: float, json: bool, lines: Lines, line: LiveLine
) -> None:
    spelling, drawn, told = Spelling(formula), 0, set(formula.warnings)
    with closing(stream(formula, options, started)) as messages:
        for news in messages:
            if isinstance(news, Result):
                for warning in set(news.warnings) - told:
                    note(f"xorc: warning: {warning}")
                    told.add(warning)
                line.show(news.stage, f"{news.solver_calls} solver calls")
                continue
            line.hide()
            if isinstance(news, Law):
                law = news
                lines.write(() if json else (f"c o {sentence}\n".encode() for sentence in _sentences(law)))
            else:
                lines.write(_objects(news, spelling, law) if json else map(spelling.line, news))
                drawn += len(news)
            line.show("drawing", f"{drawn} of {options.n} samples")
    if drawn != options.n:
        note(f"xorc: note: these are all {drawn} models")


def _objects(rows: list[Row], spelling: Spelling, law: Law) -> Iterator[bytes]:
    from json import dumps

    for row in rows:
        yield f"{dumps(spelling.sample(row, law).as_dict())}\n".encode()


def _sentences(law: Law) -> Iterator[str]:
    target = "in proportion to the weights" if law.weighted else "uniform"
    if law.exact:
        yield f"law: exactly {target}"
    else:
        bias = brief_weight(Fraction(repr(law.bias)), "up", 3)
        yield f"law: {target}, within {bias} in total variation, except with probability {law.delta:g}"
    if law.assumed_distance:
        yield f"distance {law.assumed_distance} is assumed, and the law rests on it"
    if law.distinct:
        yield "draws: distinct, as if repeats were redrawn"
    else:
        yield "draws: independent" if law.independent else "draws: not independent, since several share a cell"
    yield f"methods: {', '.join(law.methods)}"
