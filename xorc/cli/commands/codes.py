from typing import Annotated

from typer import Argument, Option

from xorc.cli import flags
from xorc.cli.output import say_json, say_table
from xorc.cli.stopping import time_limit
from xorc.codes.catalogue import SPECS, find_code
from xorc.transforms.embed import xor_literals


def run(
    spec: Annotated[str | None, Argument(metavar="[SPEC]", help="Describe this code.")] = None,
    m: Annotated[int, Option("--m", min=1, max=10**6, help="The message bits, for codes that fit themselves.")] = 32,
    distance: flags.CodeDistance = None,
    timeout: flags.Timeout = None,
    as_json: flags.Json = False,
) -> None:
    """List the codes, or describe one.

    \b
    Example:
      xorc codes ldpc155
    """
    rows: dict[str, object] = dict(SPECS)
    if spec == "auto":
        rows = {spec: SPECS[spec]}
    elif spec is not None:
        with time_limit(timeout):
            code = find_code(spec, m, distance)
        rows = {
            "code": code.name,
            "length": code.length,
            "dimension": code.dimension,
            "distance": code.distance,
            "basis": code.basis,
            "reason": code.reason,
            "check_literals": xor_literals(code, "check", code.dimension),
            "generator_literals": xor_literals(code, "generator", code.dimension),
        }
    if as_json:
        say_json(rows)
    else:
        say_table([(key.replace("_", " "), value) for key, value in rows.items()])
