"""Join compiled files as a linker would: statics stay apart, and a strong definition beats a weak one."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from xorc.errors import InputError
from xorc.programs.c.llvm.function import Function
from xorc.programs.c.llvm.module import Module

STATIC = ("internal", "private")
_INLINE = "available_externally"
_STRENGTH = {_INLINE: 0, "appending": 0, "common": 1, "weak": 1, "weak_odr": 1, "linkonce": 1, "linkonce_odr": 1}
_STRONG = 2


class Definition(NamedTuple):
    """A definition, under the name that its own file gives it."""

    module: Module
    name: str

    @property
    def is_static(self) -> bool:
        return self.module.linkage(self.name) in (*STATIC, _INLINE)


class Linked:
    """A static whose name another file uses too is known as FILE:NAME."""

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
                    self._define(module.renamed.get(name, name), Definition(module, name), table)
        wanted = [(name, is_weak) for module in modules for name, is_weak in module.wanted.items()]
        self.missing = {name for name, _ in wanted} - self.functions.keys() - self.variables.keys()
        self.weak = {name for name, is_weak in wanted if is_weak} & self.missing
        self.missing_variables = {name for module in modules for name in module.wanted_variables} & self.missing

    def function(self, name: str) -> Function:
        module, own_name = self.functions[name]
        return module.function(own_name)

    def find(self, name: str, table: dict[str, Definition], home: Module | None = None) -> str | None:
        """The linked name of what a user means: a static of the `home` file, an external, or else the first static."""
        statics = [module.renamed.get(name, "") for module in self.modules]
        candidates = [home.renamed.get(name, "") if home else "", name, *statics]
        return next((linked for linked in candidates if linked in table), None)

    def users(self, variable: str) -> list[str]:
        """The functions that name it."""
        home, own_name = self.variables[variable]
        mention, is_shared = re.compile(rf"@{re.escape(own_name)}(?![\w.$])"), not self.variables[variable].is_static
        return [
            name
            for name, symbol in self.functions.items()
            if is_shared or symbol.module is home
            if mention.search(symbol.module.definitions[symbol.name])
        ]

    def _unused(self, name: str) -> str:
        return self._unused(f"{name}'") if name in self.functions or name in self.variables else name

    def _define(self, name: str, symbol: Definition, table: dict[str, Definition]) -> None:
        if earlier := self.functions.get(name) or self.variables.get(name):
            old, new = (_STRENGTH.get(each.module.linkage(each.name), _STRONG) for each in (earlier, symbol))
            if old == new == _STRONG:
                raise InputError(f"'{name}' is defined in both {earlier.module.file} and {symbol.module.file}")
            if old >= new:
                return
            self.functions.pop(name, None)
            self.variables.pop(name, None)
        table[name] = symbol
