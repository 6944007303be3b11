"""Run the Clang inside `ziglang`, as far as LLVM's text. Nothing is linked or run, and no file is written."""

import os
import re
import subprocess
import time
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from importlib.util import find_spec

from xorc.errors import InputError, TimeLimitError, WorkerError, require_extra
from xorc.programs.c.database import BuildFlags
from xorc.programs.c.llvm.module import Module
from xorc.programs.c.options import COptions

_HEADERS = ("include", "libc/include/x86_64-linux-musl", "libc/include/generic-musl")
_KERNEL_HEADERS = ("libc/include/x86-linux-any", "libc/include/any-linux-any")
_VALGRIND_HEADERS = os.path.join(os.path.dirname(__file__), "include")
_LANGUAGE = "-target x86_64-linux-musl -nostdinc -x c -fno-crash-diagnostics -fno-color-diagnostics"
# An undeclared nondet_u64() would be taken to return an int, and `i++ + i++` has no one meaning.
_WARNINGS = "-Wno-everything -Werror=implicit-function-declaration -Werror=unsequenced"
_TEXT = "-S -emit-llvm -o - -fdebug-compilation-dir=. -fno-discard-value-names -fno-stack-protector"
# Any optimisation would fold undefined behaviour away, and with it the branches of the source.
_AS_WRITTEN = "-O0 -Xclang -disable-llvm-passes -fno-builtin -femit-all-decls"
_CHECKS = (
    "-fsanitize-minimal-runtime -fno-sanitize-recover=all "
    "-fsanitize=shift-exponent,integer-divide-by-zero,array-bounds,unreachable,builtin,vla-bound"
)
_OVERFLOW_CHECKS = "-fsanitize=signed-integer-overflow,shift-base -fsanitize-trap=shift-base"
# Position-independent code turns tables of pointers into tables of distances between objects.
_OPTIMISED = "-gline-tables-only -fno-vectorize -fno-slp-vectorize -fno-pic"
# Without optimisation, Clang leaves out the body of a function that is only `inline`.
_KEEP_INLINE = [f"-D{word}={word} __attribute__((__always_inline__))" for word in ("inline", "__inline", "__inline__")]
_UNDECLARED_ASSUME = re.compile(r"undeclared function '(__(?:CPROVER|VERIFIER)_assume)'")
_LINE_MARKER = re.compile(rb'^# [0-9]+ "(.*)".*', re.MULTILINE)
_LONGEST_WAIT_SECONDS = 1e6  # poll() takes no more than 2^31 milliseconds


class CompileError(InputError):
    """Holds the compiler's own words."""


class Compiler:
    """Compiles one file. The text goes in through a pipe, so it may have been compressed, or come from a pipe itself.

    The file is preprocessed once, without the flags that xorc adds later. Otherwise tests such as `__has_feature` would
    see those flags, and choose other code than the user's build does.
    """

    def __init__(
        self, text: bytes, file: str, options: COptions, deadline: float | None, build: BuildFlags | None = None
    ) -> None:
        require_extra("ziglang", "c")
        self._text, self._options, self._deadline = text, options, deadline
        self.file, self._build = os.path.normpath(file), build or BuildFlags()
        self._folder = os.path.dirname(self.file) if os.path.isfile(file) else ""
        self._prelude = b""
        self._compiled: dict[tuple[str, ...], str] = {}

    @cached_property
    def preprocessed(self) -> bytes:
        return self._preprocess("")

    def has_same_code(self, other: "Compiler") -> bool:
        try:
            texts = [_LINE_MARKER.sub(b"", each.preprocessed).split() for each in (self, other)]
        except CompileError:
            return False
        return texts[0] == texts[1] and self._build.language == other._build.language

    def is_standard(self, name: str) -> bool:
        """Whether one of the headers that xorc supplies mentions the name."""
        return name.encode() in self._standard_names

    @cached_property
    def _standard_names(self) -> set[bytes]:
        _, *parts = _LINE_MARKER.split(self.preprocessed)
        ours = os.fsencode(_zig_folder()), os.fsencode(_VALGRIND_HEADERS)
        return {
            name
            for file, text in zip(parts[::2], parts[1::2])
            if file.startswith(ours)
            for name in re.findall(rb"\w+", text)
        }

    def module(self) -> Module:
        """The source as it is written, with checks for undefined behaviour."""
        overflow = "-fwrapv" if self._options.wrap else _OVERFLOW_CHECKS
        try:
            return self.plain_module(flags=f"-g {_CHECKS} {overflow}")
        except CompileError as error:  # verifiers know these two functions without a declaration
            if self._prelude or not (names := set(_UNDECLARED_ASSUME.findall(str(error)))):
                raise
            self._prelude = "".join(f"void {name}(_Bool);\n" for name in sorted(names)).encode()
            return self.module()

    def plain_module(self, appended: str = "", flags: str = "") -> Module:
        return self._module([*f"{_AS_WRITTEN} {flags}".split(), *_KEEP_INLINE], appended)

    def optimised_module(self, kept: Iterable[str]) -> Module:
        """What is `kept` has its address taken, so that the optimiser leaves its type and its meaning alone."""
        flags = [f"-O{self._options.optimise}", *_OPTIMISED.split(), *["-fwrapv"] * self._options.wrap]
        addresses = "".join(f"(void *)&{name}, " for name in kept)
        return self._module(flags, f"\n\n__attribute__((used)) static void *__xorc_kept[] = {{{addresses}0}};\n")

    def expansion(self, name: str) -> str:
        """The name that a macro starts with at the end of the file. More may follow it, to add parameters."""
        last = self._preprocess(f"\n\n__xorc_name {name}\n").rpartition(b"__xorc_name")[2]
        first = re.match(r"\s*([\w$]+)", _LINE_MARKER.sub(b"", last).decode(errors="replace"))
        return first[1] if first else name

    def array_size(self, function: str, parameter: str) -> int | None:
        """The bytes of a parameter that is declared as an array. LLVM's text has only the pointer that it decays to."""
        printed = self._compile(["-fsyntax-only", "-Xclang", "-ast-print", "-Xclang", f"-ast-dump-filter={function}"])
        header = re.search(rf"^Printing {re.escape(function)}:\n(.*) {{$", printed, re.MULTILINE)
        declaration = _declaration_of(parameter, function, header[1] if header else "")
        if "[" not in declaration and "*" in declaration:
            return None
        member = f"((struct __xorc_probe *)0)->{parameter}"
        probe = (
            f"\n\nstruct __xorc_probe {{ {declaration}; }};\nchar __xorc_size[sizeof {member}] = {{0}};\n"
            f'_Static_assert(!__builtin_types_compatible_p(__typeof__({member}), __typeof__(&*{member})), "");\n'
        )
        try:
            return self.plain_module(probe).variable("__xorc_size").size
        except CompileError:  # a pointer, or an array of no fixed length
            return None

    def alignments(self, types: Sequence[str]) -> dict[str, int]:
        """Asks the compiler, since debug information omits packing. Empty if one of the types cannot be named."""
        probe = "".join(f"\n\nchar __xorc_align{at}[_Alignof({name})] = {{0}};" for at, name in enumerate(types))
        try:
            module = self.plain_module(probe)
        except CompileError:
            return {}
        return {name: module.variable(f"__xorc_align{at}").size for at, name in enumerate(types)}

    def _module(self, flags: list[str], appended: str) -> Module:
        """A new module each time, since the linker renames its statics."""
        return Module(self.file, self._compile([*_TEXT.split(), *flags], appended), self._shown_path)

    def _preprocess(self, appended: str) -> bytes:
        flags = ["-E", f"-O{self._options.optimise}", f"-I{_VALGRIND_HEADERS}"]
        flags += [f"-I{os.path.abspath(folder)}" for folder in self._options.include]
        flags += self._build.preprocessor  # the user's folders come before the build's, and the user's macros after
        flags += [f"-isystem{os.path.join(_zig_folder(), 'lib', folder)}" for folder in (*_HEADERS, *_KERNEL_HEADERS)]
        flags += [_macro("-D", macro) for macro in self._options.define]
        flags += [_macro("-U", macro) for macro in self._options.undefine]
        name = "".join(f"\\{byte:03o}" for byte in os.fsencode(self.file))
        return self._run(flags, f'#line 1 "{name}"\n'.encode() + self._text + appended.encode())

    def _compile(self, flags: list[str], appended: str = "") -> str:
        if (key := (*flags, appended)) not in self._compiled:
            source = self._prelude + self.preprocessed + appended.encode()
            self._compiled[key] = self._run(["-undef", *flags], source).decode(errors="replace")
        return self._compiled[key]

    def _run(self, flags: list[str], source: bytes) -> bytes:
        command = [os.path.join(_zig_folder(), "zig"), "clang", *_LANGUAGE.split(), *_WARNINGS.split()]
        command += [*self._build.language, *flags, "-"]
        seconds = self._deadline and min(self._deadline - time.monotonic(), _LONGEST_WAIT_SECONDS)
        # Variables such as CPATH would change the program unseen. In its own session, Ctrl-C is ours to pass on.
        pipe, folder = subprocess.PIPE, self._folder or None
        try:
            process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=folder, env={}, start_new_session=True
            )
        except OSError as error:
            raise WorkerError(f"cannot start the compiler: {error.strerror}") from None
        with process:
            try:
                output, errors = process.communicate(source, seconds)
            except subprocess.TimeoutExpired:
                raise TimeLimitError("the time limit passed") from None
            finally:
                process.kill()
                process.wait()
        if process.returncode < 0:
            raise WorkerError("the compiler crashed, was killed or ran out of memory")
        if process.returncode:
            message = errors.decode(errors="replace").strip()
            raise CompileError(re.sub(r"(?m)^(In file included from )?(\.?/[^:\n]*)", self._shown_place, message))
        return output

    def _shown_path(self, path: str) -> str:
        """The compiler works in the file's folder, to find the headers beside it, so -I gets absolute paths."""
        for folder in self._options.include:
            if path.startswith(prefix := os.path.join(os.path.abspath(folder), "")):
                return os.path.normpath(os.path.join(folder, path.removeprefix(prefix)))
        if path.startswith("./"):
            return os.path.normpath(os.path.join(self._folder, path))
        return shortened(path) if self._build.preprocessor and path != self.file else path

    def _shown_place(self, match: re.Match[str]) -> str:
        return (match[1] or "") + self._shown_path(match[2])


def shortened(path: str) -> str:
    """Relative to the working folder, if it lies there."""
    return os.path.normpath(path).removeprefix(os.path.join(os.getcwd(), ""))


@cache
def _zig_folder() -> str:
    spec = find_spec("ziglang")
    return os.path.dirname((spec and spec.origin) or "")


def _macro(flag: str, macro: str) -> str:
    # The driver hands the macro on as an argument of its own, where @NAME would be read as a file of arguments.
    if not re.match(r"[^\W0-9]", macro):
        raise InputError(f"{flag} takes NAME{' or NAME=VALUE' * (flag == '-D')}, not {macro!r}")
    return flag + macro


def _declaration_of(parameter: str, function: str, header: str) -> str:
    """
    >>> _declaration_of("key", "f", "int f(int (*g)(int, int), const char key[static 16], int n)")
    'const char key[16]'
    """
    depth, declarations = 0, [""]
    for character in re.split(rf"\b{re.escape(function)}\(", header, maxsplit=1)[-1]:
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            break
        if character == "," and not depth:
            declarations.append("")
        else:
            declarations[-1] += character
    named = (text for text in declarations if re.search(rf"\b{re.escape(parameter)}\b[^\w\[]*(\[|$)", text))
    declaration = re.sub(r"\bregister ", "", next(named, "").strip())
    return re.sub(r"\[(?:(?:static|const|volatile|_*restrict)\b ?)+", "[", declaration)
