"""The objects that live for the whole run: variables, string literals and functions."""

from xorc.programs.c.llvm.linker import LinkedProgram
from xorc.programs.c.llvm.operands import Constant
from xorc.programs.c.llvm.types import MissingSymbol, Unsupported
from xorc.programs.c.machine.objects import FirstReads, Object
from xorc.programs.c.machine.unknowns import cells_of
from xorc.programs.c.words.word import Word, constant


class Globals:
    def __init__(self, program: LinkedProgram) -> None:
        self._program = program
        self.objects: dict[str, Object] = {}

    def word(self, value: Constant) -> Word:
        return self.object(value.base).address(value.number) if value.base else constant(value.width, value.number)

    def object(self, name: str) -> Object:
        if name not in self.objects:
            # It is listed before it is filled, since it may hold its own address.
            made = self.objects[name] = Object(name, 0, name)
            try:
                self._fill(made)
            except Unsupported as what:
                made.refusal = str(what)
        return self.objects[name]

    def _fill(self, made: Object) -> None:
        program, name = self._program, made.name
        if name in program.missing_variables:
            raise MissingSymbol(f"a use of '{name}', a variable that is declared but not defined")
        if name in program.weak:
            raise Unsupported(f"'{name}', a weak function that may or may not exist,")
        if name not in program.variables:
            made.is_function = True
            return
        module, own_name = program.variables[name]
        made.size, made.align, made.is_constant, values = module.variable(own_name)
        made.first_reads = None if made.is_constant else FirstReads()
        for offset, value in values:
            made.initial.update(cells_of(self.word(value), offset))
