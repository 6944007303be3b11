"""The files of a program: those that the user gave, and those of a compilation database that they need."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files

from xorc.errors import InputError
from xorc.formula.source import read_blocks
from xorc.programs.c.compiler import CompileError, Compiler, shortened
from xorc.programs.c.database import read_database
from xorc.programs.c.llvm.linker import Definition, LinkedProgram
from xorc.programs.c.llvm.module import Module
from xorc.programs.c.options import COptions

LIBC = "<libc>"
_BUILT_IN = re.compile(r"llvm\.|__ubsan_|__VERIFIER_|__CPROVER_|nondet|ct_(un)?poison$|(mem(cpy|move|set)|errno)$")


class Build:
    """Compiles each file at most once, however many functions are checked."""

    def __init__(self, sources: Sequence[tuple[str, bytes]], options: COptions, deadline: float | None) -> None:
        self._options, self._deadline = options, deadline
        self._database = read_database(options.compile_commands) if options.compile_commands else {}
        self._text, self._listed = cache(lambda path: b"".join(read_blocks(path))), cache(self._listed_compiler)
        self._library = files(__package__).joinpath("libc.c").read_text()
        self._libc = Compiler(self._library.encode(), LIBC, COptions(), deadline)
        self.warnings: dict[str, None] = {}
        self.notes: dict[str, None] = {}
        self.given = [self._given_compiler(file, text) for file, text in sources]

    def linked(self, modules: Sequence[Module]) -> LinkedProgram:
        """With the models of the C library, if any is wanted."""
        modelled = set(re.findall(r"(?m)^MODEL [^(;]*?(\w+)(?:\(| =)", self._library))
        is_needed = any(modelled & module.wanted.keys() for module in modules)
        return LinkedProgram([*modules, self._libc.plain_module()] if is_needed else modules)

    def complete(self, modules: dict[Compiler, Module], roots: Sequence[str | Definition]) -> None:
        """Adds the listed files that define what the roots lead to, as a linker takes them from an archive."""
        tried: set[str] = set()
        while self._database:
            program = LinkedProgram(list(modules.values()))
            reached = program.reachable(root if isinstance(root, str) else root.linked_name for root in roots)
            for name in sorted(reached - tried):
                tried.add(name)
                symbol = program.functions.get(name) or program.variables.get(name)
                if (symbol and symbol.is_strong) or _BUILT_IN.match(name):
                    continue
                if not any(each.is_standard(name) for each in modules) and self._add(name, modules, bool(symbol)):
                    break
            else:
                return

    def _add(self, name: str, modules: dict[Compiler, Module], has_default: bool) -> bool:
        """Whether a file was added for the name. Most definitions show in the text; the rest need the preprocessor."""
        word = re.escape(name).encode()
        definition = re.compile(rb"\b%s\b[^;]*?[{=]|^(?!extern)\w[^;(\n]*\b%s\b[^;(]*;" % (word, word), re.MULTILINE)
        taken = {os.path.realpath(compiler.file) for compiler in modules}
        others = [path for path in self._database if path not in taken]
        likely = [path for path in others if name.encode() in (text := self._text(path)) and definition.search(text)]
        found = dict(self._definers(name, definition, likely, has_default))
        if not (found or has_default):
            found = dict(self._definers(name, definition, [path for path in others if path not in likely], False))
        if len(found) > 1:
            listed = ", ".join(compiler.file for compiler in found)
            raise InputError(f"several files of the build define '{name}'; give the right one of {listed}")
        for compiler in found:
            self._check_commands(compiler, self._text(os.path.realpath(compiler.file)))
        modules |= found
        return bool(found)

    def _definers(
        self, name: str, definition: re.Pattern[bytes], paths: list[str], must_be_strong: bool
    ) -> Iterator[tuple[Compiler, Module]]:
        """A file with a `main` is another program, such as a test that includes the library's source."""
        for path in paths:
            compiler, text = self._listed(path), self._text(path)
            try:
                if name.encode() not in (text := compiler.preprocessed) or not definition.search(text):
                    continue
                module = compiler.module()
            except CompileError as error:
                if definition.search(text):
                    cause = next((line for line in str(error).splitlines() if "error" in line), str(error))
                    self.warnings[f"{compiler.file} may define '{name}', but does not compile: {cause}"] = None
                continue
            if (name in module.definitions or name in module.globals) and "main" not in module.definitions:
                symbol = Definition(module, name)
                if not symbol.is_static and (symbol.is_strong or not must_be_strong):
                    yield compiler, module

    def _listed_compiler(self, path: str) -> Compiler:
        return Compiler(self._text(path), shortened(path), self._options, self._deadline, self._database[path][0])

    def _given_compiler(self, file: str, text: bytes) -> Compiler:
        commands = self._database.get(os.path.realpath(file))
        compiler = Compiler(text, file, self._options, self._deadline, commands[0] if commands else None)
        if commands:
            self._check_commands(compiler, text)
        elif self._database:
            remark = f"{file} is not in {self._options.compile_commands}, and gets none of the build's flags"
            namesakes = [path for path in self._database if os.path.basename(path) == os.path.basename(file)]
            if namesakes:
                self.warnings[f"{remark}; it lists {shortened(namesakes[0])}"] = None
            else:
                self.notes[remark] = None
        return compiler

    def _check_commands(self, compiler: Compiler, text: bytes) -> None:
        """Warns if the build makes other code of the file than xorc checks."""
        first, *others = self._database[os.path.realpath(compiler.file)]
        if first.other_target:
            flags = " ".join(first.other_target)
            self.warnings[f"{compiler.file}: the build gives {flags}, but xorc checks the code for x86-64"] = None
        for flags_of_other in others:
            other = Compiler(text, compiler.file, self._options, self._deadline, flags_of_other)
            if not compiler.has_same_code(other):
                differing = sorted(
                    {*first.preprocessor, *first.language} ^ {*flags_of_other.preprocessor, *flags_of_other.language}
                )
                self.warnings[
                    f"{compiler.file}: the build compiles it in several ways, and only the first is checked; "
                    f"they differ in {' '.join(differing)}, and -D or -U can choose one"
                ] = None
                return
