from typing import Annotated

from xorc.cli.flags import Outputs
from xorc.cli.pipe import Pipe
from xorc.errors import InputError
from xorc.flag import Flag
from xorc.transforms import project as projecting


def project(
    pipe: Pipe,
    spans: Annotated[tuple[str, ...], Flag("Numbers and ranges, such as 1-8,12; repeatable", "LIST", "--vars")] = (),
    outputs: Outputs = (),
) -> None:
    if not spans and not outputs:
        raise InputError("give --vars or --output")
    variables = ",".join(spans) if spans else None
    pipe.run("project", lambda formula: projecting.project(formula, variables, outputs, pipe.warn))
