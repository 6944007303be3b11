from typing import Annotated

from typer import Option

from xorc.cli import flags
from xorc.cli.output import emit, note
from xorc.cli.stopping import time_limit
from xorc.codes.catalogue import find_code
from xorc.codes.linear import LinearCode
from xorc.formula import Formula
from xorc.transforms.embed import Form, embed


def run(
    file: flags.File,
    spec: Annotated[str, Option("--code", metavar="SPEC", help="The code; xorc codes lists them.")],
    form: Annotated[Form, Option(help="Write z = yG, or Hz = 0, or the shorter.")] = "auto",
    distance: flags.CodeDistance = None,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
) -> None:
    """Embed the models in an error-correcting code, keeping the count.

    \b
    Example:
      xorc embed --code ldpc155 samples/sparse.cnf
    """
    with time_limit(timeout):
        formula = flags.load(file, strict, ignore_weights)
        code = _choose(formula) if spec == "auto" else find_code(spec, len(formula.counted), distance)
        emit(embed(formula, code, form) if code else formula, out)


def _choose(formula: Formula) -> LinearCode | None:
    from xorc.counting.planner import choose_code
    from xorc.process import isolated

    code, reason = isolated(lambda _: choose_code(formula))
    note(f"xorc: embedding in {code.name}: {reason}" if code else f"xorc: no code pays, so none is used: {reason}")
    return code
