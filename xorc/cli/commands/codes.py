from typing import Annotated

from xorc.cli.clock import Clock
from xorc.cli.flags import CodeDistance, Json, require_positive
from xorc.cli.output import say_json, say_table
from xorc.codes.catalogue import SPECS, find_code
from xorc.codes.linear import LinearCode
from xorc.flag import Flag, Operand
from xorc.runtime.options import Timeout
from xorc.transforms.embed import xor_literals


def codes(
    spec: Annotated[str | None, Operand("Describe this code", "SPEC")] = None,
    m: Annotated[int, Flag("The message bits, for codes that fit themselves", "M")] = 32,
    distance: CodeDistance = None,
    timeout: Timeout = None,
    json: Json = False,
) -> None:
    require_positive("m", m)
    require_positive("distance", distance)
    clock = Clock(timeout)
    rows: dict[str, object] = dict(SPECS)
    if spec == "auto":
        rows = {spec: SPECS[spec]}
    elif spec is not None:
        with clock.limit():
            rows = _description(find_code(spec, m, distance))
    if json:
        say_json(rows)
    else:
        say_table([(key.replace("_", " "), value) for key, value in rows.items()])


def _description(code: LinearCode) -> dict[str, object]:
    return {
        "code": code.name,
        "length": code.length,
        "dimension": code.dimension,
        "distance": code.distance,
        "basis": code.basis,
        "reason": code.reason,
        "check_literals": xor_literals(code, "check", code.dimension),
        "generator_literals": xor_literals(code, "generator", code.dimension),
    }
