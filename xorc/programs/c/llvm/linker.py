"""Join compiled files as a linker would: statics stay apart, and a strong definition beats a weak one."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from xorc.errors import InputError
from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.module import Module
from xorc.records import NamedTuple

STATIC = ("internal", "private")
_INLINE = "available_externally"
_STRENGTH = {_INLINE: 0, "appending": 0, "common": 1, "weak": 1, "weak_odr": 1, "linkonce": 1, "linkonce_odr": 1}
_STRONG = 2


class Definition(NamedTuple):
    """A definition, under the name that its own file gives it."""

    module: Module
    name: str

    @property
    def linked_name(self) -> str:
        return self.module.renamed.get(self.name, self.name)

    @property
    def is_strong(self) -> bool:
        """Whether no other file's definition can take its place."""
        return self.module.linkage(self.name) not in _STRENGTH

    @property
    def is_static(self) -> bool:
        return self.module.linkage(self.name) in (*STATIC, _INLINE)


class LinkedProgram:
    """Modules with one table of names. A static whose name another file uses too is known as FILE:NAME."""

    def __init__(self, modules: Sequence[Module]) -> None:
        self.modules = modules
        self.functions: dict[str, Definition] = {}
        self.variables: dict[str, Definition] = {}
        uses = Counter(name for module in modules for name in (*module.definitions, *module.globals, *module.wanted))
        for module in modules:
            for names, table in ((module.definitions, self.functions), (module.globals, self.variables)):
                for name in names:
                    if uses[name] > 1 and module.linkage(name) in STATIC:
                        module.renamed[name] = self._unused(f"{module.file}:{name}")
                    self._define(Definition(module, name), table)
        wanted = [(name, is_weak) for module in modules for name, is_weak in module.wanted.items()]
        self.missing = {name for name, _ in wanted} - self.functions.keys() - self.variables.keys()
        self.weak = {name for name, is_weak in wanted if is_weak} & self.missing
        self.missing_variables = {name for module in modules for name in module.wanted_variables} & self.missing

    def function(self, name: str) -> Function:
        module, own_name = self.functions[name]
        return module.function(own_name)

    def find(self, name: str, table: dict[str, Definition], home: Module | None = None) -> str | None:
        """The linked name of a user's NAME or FILE:NAME. It is an error if several definitions fit.

        An external hides the statics of its name, unless the `home` file has one of those.
        """
        file, _, own_name = name.rpartition(":")
        modules = [module for module in self.modules if _ends_with(module.file, file)]
        fitting = {
            linked: module
            for module in modules
            if (linked := module.renamed.get(own_name, own_name)) in table and table[linked].module is module
        }
        if own_name in fitting and not (home and home.renamed.get(own_name) in fitting):
            return own_name
        return self.only(name, list(fitting), table)

    def only(self, name: str, fitting: Sequence[str], table: dict[str, Definition]) -> str | None:
        """The one linked name that a user's name can mean, if there is one."""
        if len(fitting) > 1:
            choices = ", ".join(f"{table[each].module.file}:{table[each].name}" for each in fitting)
            raise InputError(f"several files define '{name}'; name one of {choices}")
        return fitting[0] if fitting else None

    def writers(self, variable: str) -> set[str]:
        """The functions that may change it: those that name it, or a variable which leads to its address.

        A function that only loads a static cannot. Loads of an external count, as a sign that it is shared state.
        """
        symbol = self.variables[variable]
        holders = _closure([variable], lambda name: self._mentioners[name] & self.variables.keys())
        return {
            user
            for holder in holders
            for user in self._mentioners[holder] & self.functions.keys()
            if holder != variable
            or not (symbol.is_static and symbol.module.only_loads(self.functions[user].name, symbol.name))
        }

    def reachable(self, names: Iterable[str]) -> set[str]:
        """These linked names, and all that their definitions lead to."""
        return _closure(names, self._mentions)

    def _mentions(self, name: str) -> set[str]:
        if not (symbol := self.functions.get(name) or self.variables.get(name)):
            return set()
        return symbol.module.mentions(symbol.name)

    @cached_property
    def _mentioners(self) -> dict[str, set[str]]:
        mentioners = defaultdict(set)
        for name in (*self.functions, *self.variables):
            for mentioned in self._mentions(name):
                mentioners[mentioned].add(name)
        return mentioners

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}'") if name in self.functions or name in self.variables else name

    def _define(self, symbol: Definition, table: dict[str, Definition]) -> None:
        name = symbol.linked_name
        if earlier := self.functions.get(name) or self.variables.get(name):
            old, new = (_STRENGTH.get(each.module.linkage(each.name), _STRONG) for each in (earlier, symbol))
            if old == new == _STRONG:
                raise InputError(f"'{name}' is defined in both {earlier.module.file} and {symbol.module.file}")
            if old >= new:
                return
            self.functions.pop(name, None)
            self.variables.pop(name, None)
        table[name] = symbol


def _ends_with(file: str, end: str) -> bool:
    """Whether `end` is empty, is the last parts of the file's path, or is another path to the file."""
    return not end or f"/{file}".endswith(f"/{os.path.normpath(end)}") or os.path.abspath(file) == os.path.abspath(end)


def _closure(start: Iterable[str], onward: Callable[[str], set[str]]) -> set[str]:
    found = set(start)
    waiting = list(found)
    while waiting:
        new = onward(waiting.pop()) - found
        found |= new
        waiting += new
    return found
