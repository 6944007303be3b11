"""Choose the function to measure, and find its parameters as the source has them."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from xorc.errors import InputError
from xorc.programs.c.compiler import Compiler
from xorc.programs.c.llvm.debug import Shape
from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.instructions import Slot
from xorc.programs.c.llvm.module import Module
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.options import COptions


class Parameter(NamedTuple):
    """A struct may take two slots. `size` is that of the buffer for a pointer."""

    name: str
    shape: Shape
    slots: list[Slot]
    size: int


class Entry(NamedTuple):
    module: Module
    function: Function
    parameters: list[Parameter]


def find_entry(compiler: Compiler, file: str, options: COptions) -> Entry:
    module = compiler.module()
    name = _choose(module, file, options.function)
    if "llvm.global_ctors" in module.globals:
        raise InputError(f"{file}: a constructor, which runs before '{name}', is not supported")
    try:
        function = module.function(name)
    except Unsupported as what:
        raise InputError(f"{module.location(name) or file}: {what}, and '{name}' needs it") from None
    # A struct in registers has slots named NAME.coerce0 and NAME.coerce1. An empty one has none.
    given = (slot for slot in function.slots if not slot.filled)
    groups = [list(slots) for _, slots in groupby(given, lambda slot: str(slot.operand).partition(".")[0])]
    variables = [variable for variable in function.parameters if not variable.is_empty]
    if len(groups) != len(variables):
        raise InputError(f"{function.location}: the way in which '{name}' takes its parameters is not supported")
    pointers = [variable.name for variable in variables if variable.shape == "pointer"]
    for sized in options.size:
        if sized not in pointers:
            raise InputError(f"--size: '{name}' has no pointer parameter '{sized}'; it has {listing(pointers)}")
    parameters = []
    for variable, slots in zip(variables, groups):
        size: int | None = 8 * (len(slots) - 1) + (slots[-1].copied or slots[-1].type).size
        if variable.shape == "pointer":
            size = options.size.get(variable.name)
            size = compiler.array_size(name, variable.name) if size is None else size
        if size is None:
            raise InputError(
                f"{function.location}: '{variable.name}' is a pointer; "
                f"give the size of its buffer with --size {variable.name}=BYTES"
            )
        parameters.append(Parameter(variable.name or f"#{variable.argument}", variable.shape, slots, size))
    return Entry(module, function, parameters)


def listing(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


def _choose(module: Module, file: str, wanted: str | None) -> str:
    external = module.external_functions
    if wanted is not None:
        if wanted not in module.definitions:
            raise InputError(f"{file}: it defines no function '{wanted}'; its external functions: {listing(external)}")
        return wanted
    if len(external) == 1:
        return external[0]
    if "main" in external:
        return "main"
    raise InputError(
        f"{file}: name the function to measure with --function; its external functions: {listing(external)}"
    )
