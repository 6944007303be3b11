"""Choose the function to measure, link the files that it needs, and find its parameters as the source has them."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from xorc.errors import InputError
from xorc.programs.c.build import Build
from xorc.programs.c.compiler import Compiler
from xorc.programs.c.llvm.debug import Location
from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.instructions import Slot
from xorc.programs.c.llvm.linker import Definition, LinkedProgram
from xorc.programs.c.llvm.module import Module
from xorc.programs.c.llvm.source_types import SourceType
from xorc.programs.c.llvm.types import Unsupported
from xorc.programs.c.options import MAX_BUFFER_BYTES, is_address
from xorc.programs.c.paths import Path
from xorc.programs.c.query import LeakQuery
from xorc.records import NamedTuple

_MOST_LISTED = 40


class Parameter(NamedTuple):
    """A parameter of the source, which may take two of LLVM's slots. For a pointer, `size` is its buffer's, if any."""

    name: str
    type: SourceType
    slots: list[Slot]
    size: int | None


class LinkedCode(NamedTuple):
    """The linked files, the one that has the entry, and the entry with its name there."""

    program: LinkedProgram
    home: Module
    name: str
    function: Function

    def variable(self, name: str) -> str | None:
        return self.program.find(name, self.program.variables, self.home)


class EntryPoint(NamedTuple):
    """The function to measure. `alignments` are those of the types that its parameters lead to, by their spelling.

    The `warnings` and `notes` are about how its files were compiled.
    """

    name: str
    location: Location
    source: LinkedCode
    optimised: LinkedCode | None
    parameters: list[Parameter]
    alignments: dict[str, int]
    warnings: list[str]
    notes: list[str]


def link_source(build: Build, query: LeakQuery) -> tuple[list[Compiler], LinkedCode]:
    """The files that the entry needs, and their code as it is written."""
    if len(query.options.function) > 1:
        raise InputError("only the command `xorc leak` takes several functions; here, name one at a time")
    modules = {compiler: compiler.module() for compiler in build.given}
    symbol = _choose(build, modules, next(iter(query.options.function), None))
    addresses = [value[1:] for value in query.public.values() if isinstance(value, str) and value != "null"]
    build.complete(modules, [symbol, *addresses])
    return list(modules), _code(build.linked(list(modules.values())), symbol)


def find_entry(build: Build, query: LeakQuery) -> EntryPoint:
    options, (compilers, source) = query.options, link_source(build, query)
    program, index, name = source.program, source.program.modules.index(source.home), source.name
    assert source.function.location
    parameters = list(_parameters(source.function, name, compilers[index], query))
    spellings = sorted(_spellings(parameter.type for parameter in parameters))
    is_needed = spellings and "addresses" in options.channels and not options.aligned
    alignments = compilers[index].alignments(spellings) if is_needed else {}
    optimised = None
    if options.optimise != "0":
        kept = [
            Definition(source.home, name),
            *_named_symbols(source, query, {parameter.name for parameter in parameters}),
        ]
        modules = [
            compiler.optimised_module(each.name for each in kept if each.module is module)
            for compiler, module in zip(compilers, program.modules)
        ]
        if name not in modules[index].definitions:
            raise InputError(f"{source.function.location}: '{name}' is only inline, so the optimiser leaves it out")
        optimised = _code(build.linked(modules), Definition(modules[index], name))
    return EntryPoint(
        name, source.function.location, source, optimised, parameters, alignments, [*build.warnings], [*build.notes]
    )


def listing(names: Iterable[str]) -> str:
    listed = list(names)
    more = len(listed) - _MOST_LISTED
    return (", ".join(listed[:_MOST_LISTED]) or "none") + f", and {more} more" * (more > 0)


def _code(program: LinkedProgram, symbol: Definition) -> LinkedCode:
    home, name = symbol
    for module in program.modules:
        if "llvm.global_ctors" in module.globals:
            raise InputError(f"{module.file}: a constructor, which runs before '{name}', is not supported")
    try:
        function = home.function(name)
        if not function.location:
            raise Unsupported(f"'{name}', which has no debug information,")
    except Unsupported as what:
        raise InputError(f"{home.location(name) or home.file}: {what}, and '{name}' needs it") from None
    return LinkedCode(program, home, name, function)


def _choose(build: Build, modules: dict[Compiler, Module], wanted: str | None) -> Definition:
    """Without a name: the only external function, else `main`, else the only one that no other file uses."""
    program = LinkedProgram(list(modules.values()))
    external = {name: symbol for name, symbol in program.functions.items() if not symbol.is_static}
    first, is_one = program.modules[0].file, len(modules) == 1
    known = f"{'its' if is_one else 'their'} external functions: {listing(external)}"
    if wanted is None:
        unused = [name for name in external if not any(name in module.wanted for module in program.modules)]
        for names in (list(external), [name for name in external if name == "main"], unused):
            if len(names) == 1:
                wanted = names[0]
                break
        else:
            raise InputError(f"{first}: name the function to measure with --function; {known}")
    names = [wanted]
    if wanted.isidentifier() and not program.find(wanted, program.functions):
        names = list(dict.fromkeys(compiler.expansion(wanted) for compiler in modules))
    if missing := [name for name in names if not _is_settled(program, name)]:
        build.complete(modules, missing)
        program = LinkedProgram(list(modules.values()))
    meant = filter(None, (program.find(name, program.functions) for name in names))
    if found := program.only(wanted, list(meant), program.functions):
        return program.functions[found]
    raise InputError(f"{first}: {'it defines no' if is_one else 'no file defines a'} function '{wanted}'; {known}")


def _is_settled(program: LinkedProgram, name: str) -> bool:
    """Whether no file of the build could give the name a meaning, or another one."""
    found = program.find(name, program.functions)
    return program.functions[found].is_strong if found else not name.isidentifier()


def _parameters(function: Function, name: str, compiler: Compiler, query: LeakQuery) -> Iterator[Parameter]:
    # A struct in registers has slots named NAME.coerce0 and NAME.coerce1. An empty one has none.
    given = (slot for slot in function.slots if not slot.filled)
    groups = [list(slots) for _, slots in groupby(given, lambda slot: str(slot.operand).partition(".")[0])]
    variables = [(own_name, kind) for own_name, kind in function.parameters if kind.size]
    if len(groups) != len(variables):
        raise InputError(f"{function.location}: the way in which '{name}' takes its parameters is not supported")
    unsized = []
    for (own_name, kind), slots in zip(variables, groups):
        size: int | None = 8 * (len(slots) - 1) + (slots[-1].copied or slots[-1].type).size
        if kind.category == "pointer":
            size = query.sizes.get(Path(own_name))
            if size is None and not is_address(query.public.get(Path(own_name), 0)):
                size = compiler.array_size(name, own_name)
                if size is None and _points_to_one(kind):
                    size = kind.element.size
                unsized += [(own_name, kind)] * (size is None)
        yield Parameter(own_name, kind, slots, size)
    if unsized:
        raise InputError("\n".join(f"{function.location}: {advice_on_pointer(*each)}" for each in unsized))


def _points_to_one(pointer: SourceType) -> bool:
    """Whether it is likely to point to one element: a struct, or a place for a result. Going beyond is an error."""
    target = pointer.target() if pointer.target else pointer
    if target.category == "record":
        return 0 < target.size <= 16 * MAX_BUFFER_BYTES
    return (target.is_scalar or target.category == "pointer") and not target.is_const


def advice_on_pointer(path: str, kind: SourceType) -> str:
    if kind.target and kind.target().category == "function":
        return f"'{path}' points to a function; name it with --set {path}=&FUNCTION, or use --set {path}=null"
    return f"'{path}' is a pointer; give the size of its buffer with --size {path}=BYTES, or use --set {path}=null"


def _spellings(types: Iterable[SourceType]) -> set[str]:
    """The C names of the types that these point to, however indirectly, if their alignment can be above 1."""
    found: set[str] = set()
    waiting = list(types)
    while waiting:
        for target in {kind.element for _, _, kind in waiting.pop().pointers()}:
            if target.spelling not in found and target.size > 1:
                found.update([target.spelling] if target.spelling else [])
                waiting.append(target)
    return found


def _named_symbols(source: LinkedCode, query: LeakQuery, parameters: set[str]) -> Iterator[Definition]:
    """The globals and functions that flags name."""
    program = source.program
    for path in query.paths:
        for reading in path.readings() if path.root not in parameters else ():
            if found := source.variable(reading.root):
                if reading is not path:
                    raise InputError(f"the static local '{reading.root}' cannot be named with -O, which may remove it")
                yield program.variables[found]
    for value in query.public.values():
        for table in (program.variables, program.functions) if isinstance(value, str) else ():
            if (found := program.find(str(value)[1:], table, source.home)) and "." not in table[found].name:
                yield table[found]
