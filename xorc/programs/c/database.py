"""Read a build's compile_commands.json, which is Clang's JSON compilation database."""

import json
import os
import re
import shlex
from collections.abc import Iterable, Iterator

from xorc.errors import InputError
from xorc.formula.source import read_text
from xorc.records import NamedTuple

_WITH_VALUE = re.compile(r"(-[IDU]|-isystem|-iquote|-idirafter|-imacros|-include(?!-pch)|--include=)(.*)", re.DOTALL)
_LANGUAGE = re.compile(
    r"--?std=.*|-ansi|-f(no-)?((un)?signed-char|short-enums|short-wchar|pack-struct.*|common|gnu89-inline|freestanding"
    r"|ms-extensions|strict-aliasing)|-march=.*|-m(no-)?(avx.*|s?sse[0-9].*|bmi2?|aes|pclmul|adx|sha|popcnt|lzcnt)"
)
_OTHER_TARGET = re.compile(r"-m(16|32|x32)|-mcpu=.*|--?target(=.*)?")
_DEEPEST_RESPONSE_FILE = 8


class BuildFlags(NamedTuple):
    """The flags that decide what a file means: those for the `preprocessor` alone, and those for the `language`.

    `other_target` has flags that say that the build is not for x86-64.
    """

    preprocessor: tuple[str, ...] = ()
    language: tuple[str, ...] = ()
    other_target: tuple[str, ...] = ()


def read_database(path: str) -> dict[str, list[BuildFlags]]:
    """The real path of each C file that exists, with each different way in which the build compiles it."""
    if os.path.isdir(path):
        path = os.path.join(path, "compile_commands.json")
    try:
        entries = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: this is not JSON: {error.msg}") from None
    if not isinstance(entries, list):
        raise InputError(f"{path}: a compilation database is a list of commands")
    files: dict[str, list[BuildFlags]] = {}
    for number, entry in enumerate(entries, 1):
        try:
            folder, file, words = _fields(entry, os.path.dirname(os.path.abspath(path)))
            is_c = file.endswith(".c") and os.path.isfile(file)
            if is_c and (flags := _flags(_expanded(words, folder), folder)) not in files.setdefault(file, []):
                files[file].append(flags)
        except ValueError as error:
            raise InputError(f"{path}: command {number}: {error}") from None
    if not files:
        raise InputError(f"{path}: it lists no C file that exists here; have the build write it again")
    return files


def _fields(entry: object, home: str) -> tuple[str, str, list[str]]:
    match entry:
        case {"directory": str(folder), "file": str(file), "arguments": list(words)} if all(
            isinstance(word, str) for word in words
        ):
            pass
        case {"directory": str(folder), "file": str(file), "command": str(command)}:
            words = shlex.split(command)
        case _:
            raise ValueError('it needs "directory", "file", and "arguments" or "command"')
    if any("\0" in word for word in words):
        raise ValueError("it holds a NUL character")
    if len(words) < 2:
        raise ValueError("it has no arguments")
    folder = os.path.join(home, folder)
    return folder, os.path.realpath(os.path.join(folder, file)), words[1:]


def _expanded(words: Iterable[str], folder: str, depth: int = 0) -> Iterator[str]:
    """With response files read, and the flags unwrapped that the driver only hands on."""
    for word in words:
        if word.startswith("@"):
            if depth == _DEEPEST_RESPONSE_FILE:
                raise ValueError(f"the response file {word[1:]} includes itself")
            yield from _expanded(shlex.split(read_text(os.path.join(folder, word[1:]))), folder, depth + 1)
        elif word.startswith("-Wp,"):
            yield from word.split(",")[1:]
        elif word not in ("-Xclang", "-Xpreprocessor"):
            yield word


def _flags(words: Iterator[str], folder: str) -> BuildFlags:
    """
    >>> _flags(iter("-O2 -I inc -DN=1 -std=c99 -o f.o -U N".split()), "/build")[:2]
    (('-I/build/inc', '-DN=1', '-UN'), ('-std=c99',))
    """
    preprocessor, language, other_target = [], [], []
    for word in words:
        if match := _WITH_VALUE.fullmatch(word):
            flag, value = match[1].replace("--include=", "-include"), match[2] or next(words, "")
            if not re.match(r"[^\W0-9]" if flag in ("-D", "-U") else r"[^@]", value):
                raise ValueError(f"{flag} cannot take {value!r}")
            path = os.path.abspath(os.path.join(folder, value))
            is_name = flag in ("-D", "-U") or (flag in ("-include", "-imacros") and not os.path.exists(path))
            preprocessor.append(flag + (value if is_name else path))
        elif _LANGUAGE.fullmatch(word):
            language.append(word)
        elif _OTHER_TARGET.fullmatch(word):
            spelled = f"{word} {next(words, '')}" if word.endswith("target") else word
            other_target += [spelled] * ("x86_64" not in spelled)
    return BuildFlags(tuple(preprocessor), tuple(language), tuple(other_target))
