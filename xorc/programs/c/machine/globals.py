"""The objects that live for the whole run: variables, string literals and functions."""

from xorc.programs.c.llvm.module import Module
from xorc.programs.c.llvm.operands import Constant
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.machine.memory import Object, cells_of
from xorc.programs.c.words.word import Word, constant


class Globals:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._objects: dict[str, Object] = {}

    def word(self, value: Constant) -> Word:
        return self.object(value.base).address(value.number) if value.base else constant(value.width, value.number)

    def object(self, name: str) -> Object:
        if name not in self._objects:
            # It is listed before it is filled, since it may hold its own address.
            made = self._objects[name] = Object(name, 0, name, is_function=name not in self._module.globals)
            try:
                if name in self._module.weak_functions:
                    raise Unsupported(f"'{name}', a weak function that may or may not exist,")
                if not made.is_function:
                    self._fill(made)
            except Unsupported as what:
                made.refusal = str(what)
        return self._objects[name]

    def _fill(self, made: Object) -> None:
        made.size, made.is_constant, values = self._module.variable(made.name)
        for offset, value in values:
            made.initial.update(cells_of(self.word(value), offset))
