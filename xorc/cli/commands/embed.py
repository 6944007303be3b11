from typing import Annotated

from xorc.cli.flags import CodeDistance, require_positive
from xorc.cli.output import note
from xorc.cli.pipe import Pipe
from xorc.codes.catalogue import find_code
from xorc.codes.linear import LinearCode
from xorc.flag import Flag
from xorc.formula import Formula
from xorc.process import isolated
from xorc.transforms import embed as embedding


def embed(
    pipe: Pipe,
    code: Annotated[str, Flag("The code; xorc codes lists them", "SPEC")],
    form: Annotated[embedding.Form, Flag("The shorter, z = yG, or Hz = 0")] = "auto",
    distance: CodeDistance = None,
) -> None:
    require_positive("distance", distance)

    def transform(formula: Formula) -> Formula:
        chosen = _choose(formula) if code == "auto" else find_code(code, len(formula.counted), distance)
        return embedding.embed(formula, chosen, form) if chosen else formula

    pipe.run("embed", transform)


def _choose(formula: Formula) -> LinearCode | None:
    from xorc.planning.planner import choose_code

    code, reason = isolated(lambda _: choose_code(formula))
    note(f"xorc: embedding in {code.name}: {reason}" if code else f"xorc: no code pays, so none is used: {reason}")
    return code
