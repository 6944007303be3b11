from typing import Annotated

from xorc.cli.flags import Outputs
from xorc.cli.pipe import Pipe
from xorc.errors import InputError
from xorc.flag import Flag
from xorc.transforms import project as projecting


def project(
    pipe: Pipe,
    spans: Annotated[
        tuple[str, ...], Flag("Numbers, ranges and names, such as 1-8,12,NAME; repeatable", "LIST", "--vars")
    ] = (),
    outputs: Outputs = (),
    named: Annotated[bool, Flag("Every variable whose name is not auxiliary")] = False,
) -> None:
    if not (spans or outputs or named):
        raise InputError("give --vars or --output, or --named")
    variables = ",".join(spans) if spans else None
    pipe.run("project", lambda formula: projecting.project(formula, variables, outputs, pipe.warn, named=named))
