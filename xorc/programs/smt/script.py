"""Follow a script to its one query, and keep the commands that are in force there.

z3 parses the terms. It never sees the rest, which could print, exit, or read and write files.
"""

from collections.abc import Iterator
from contextlib import suppress

from xorc.errors import InputError, Warn
from xorc.formula.names import printable
from xorc.programs.smt.commands import SmtCommand, split_commands
from xorc.records import NamedTuple

_DEFINITIONS = {"define-fun", "define-const", "define-sort"}
_DECLARATIONS = {"declare-const", "declare-fun", "declare-sort", "declare-datatype", "declare-datatypes"}
_QUERIES = {"check-sat", "check-sat-assuming", "check-sat-using"}
_STACK_VERBS = {"push", "pop", "reset", "reset-assertions"}
_IGNORED = {"set-logic", "set-info", "set-option", "echo", "eval"}


class SmtName(NamedTuple):
    """A declared constant, or a definition without parameters."""

    spelling: str
    is_declared: bool

    @property
    def text(self) -> str:
        return self.spelling.strip("|")


class Script(NamedTuple):
    """`text` keeps each command on its own line, so that z3's errors point into the file.

    `projection` holds the names that csb's `declare-projvar` lists.
    """

    text: str
    names: list[SmtName]
    projection: list[SmtName]


def parse_script(text: str, file: str, warn: Warn, ignore_weights: bool = False) -> Script:
    stack, commands = _Stack(file, warn), split_commands(text, file)
    for command in commands:
        if command.verb == "exit":
            _refuse_second_script(commands, file)
        elif command.verb != "declare-weight":
            stack.run(command)
        elif not ignore_weights:
            raise InputError(
                f"{file}:{command.line}: xorc does not read 'declare-weight'; "
                "give --ignore-weights for the unweighted count"
            )
    kept = stack.in_force()
    if not kept:
        raise InputError(f"{file}:1: the file is empty: it declares and asserts nothing")
    names = _names(kept, file)
    formula = [command for command in kept if command.verb != "declare-projvar"]
    return Script(_on_their_lines(formula), list(names.values()), _projection(kept, names, file))


class _Stack:
    """The assertion stack. Each command is held with the depth of `push` at which it ends."""

    def __init__(self, file: str, warn: Warn) -> None:
        self._file, self._warn = file, warn
        self._held: list[tuple[int, SmtCommand]] = []
        self._depth = 0
        self._names_are_global = False
        self._query: SmtCommand | None = None
        self._has_moved_on = False

    def in_force(self) -> list[SmtCommand]:
        return [command for _, command in self._held]

    def run(self, command: SmtCommand) -> None:
        verb = command.verb
        if verb in _QUERIES:
            self._ask(command)
        elif command.words[:2] == ["set-option", ":global-declarations"]:
            self._names_are_global = command.words[2:] == ["true"]
        elif verb in _IGNORED or verb.startswith("get-"):
            pass
        elif verb not in {*_DEFINITIONS, *_DECLARATIONS, *_STACK_VERBS, "assert", "declare-projvar"}:
            raise InputError(
                f"{self._file}:{command.line}: cannot blast a script with '{printable(verb[:40])}': "
                "it must state one formula, over bit-vectors and Booleans"
            )
        elif self._query:
            self._after_query(command, self._query)
        elif verb in _STACK_VERBS:
            self._move(command)
        else:
            self._held.append((-1 if self._names_are_global and verb != "assert" else self._depth, command))

    def _ask(self, query: SmtCommand) -> None:
        if self._query:
            raise InputError(
                f"{self._file}:{query.line}: a second '{query.verb}', after that on line {self._query.line}; "
                "each query has a count of its own, so give each a file"
            )
        self._query = query
        literals = [] if query.verb == "check-sat-using" else query.words[1:]
        if query.verb == "check-sat-assuming":
            if literals[:1] != ["("] or literals[-1] != ")":
                raise InputError(f"{self._file}:{query.line}: 'check-sat-assuming' takes a list of literals")
            literals = literals[1:-1]
        if literals:
            assertion = SmtCommand(query.line, f"(assert (and true {' '.join(literals)}))", ["assert"])
            self._held.append((self._depth, assertion))

    def _after_query(self, command: SmtCommand, query: SmtCommand) -> None:
        """A definition changes no model, and may name an output, so it counts while the names stay as they were."""
        if command.verb in _STACK_VERBS or command.verb in _DECLARATIONS:
            self._has_moved_on = True
        if command.verb == "assert" or command.verb in _DECLARATIONS:
            self._warn(
                f"{self._file}:{command.line}: this '{command.verb}' is left out: "
                f"the script is read as it stands at its '{query.verb}' on line {query.line}"
            )
        elif command.verb == "declare-projvar" or not self._has_moved_on:
            self._held.append((self._depth, command))

    def _move(self, command: SmtCommand) -> None:
        if command.verb == "push":
            self._depth += self._levels(command)
            return
        if command.verb == "pop":
            self._depth -= self._levels(command)
            if self._depth < 0:
                raise InputError(f"{self._file}:{command.line}: this 'pop' has no 'push' to undo")
            deepest = self._depth
        elif command.verb == "reset-assertions":
            self._depth, deepest = 0, -1
        else:
            self._depth, deepest, self._names_are_global = 0, -2, False
        self._held = [(depth, held) for depth, held in self._held if depth <= deepest]

    def _levels(self, command: SmtCommand) -> int:
        number = " ".join(command.words[1:]) or "1"
        if not (number.isascii() and number.isdigit() and len(number) < 10):
            raise InputError(f"{self._file}:{command.line}: '{command.verb}' takes a number, not {number[:40]!r}")
        return int(number)


def _refuse_second_script(rest: Iterator[SmtCommand], file: str) -> None:
    """A solver stops at `exit`, so anything may follow it. But a query there is one that the user wants answered."""
    query = None
    with suppress(InputError):
        query = next((command for command in rest if command.verb in _QUERIES), None)
    if query:
        raise InputError(
            f"{file}:{query.line}: a '{query.verb}' after 'exit', so the file holds several scripts; give each a file"
        )


def _names(commands: list[SmtCommand], file: str) -> dict[str, SmtName]:
    names: dict[str, SmtName] = {}
    for line, _, words in commands:
        if (words[0].endswith("-const") and words[1:]) or (words[0].endswith("-fun") and words[2:4] == ["(", ")"]):
            name = SmtName(words[1], words[0] in _DECLARATIONS)
            if name.text in names:
                raise InputError(f"{file}:{line}: the name '{printable(name.text)}' is already taken")
            names[name.text] = name
    return names


def _projection(commands: list[SmtCommand], names: dict[str, SmtName], file: str) -> list[SmtName]:
    listed = []
    for line, _, words in commands:
        if words[0] == "declare-projvar":
            texts = [word.strip("|") for word in words[1:] if word not in ("(", ")")]
            if not texts:
                raise InputError(f"{file}:{line}: 'declare-projvar' lists no variable")
            for text in texts:
                if text not in names:
                    raise InputError(f"{file}:{line}: 'declare-projvar' lists '{printable(text)}', which is unknown")
                listed.append(names[text])
    return list(dict.fromkeys(listed))


def _on_their_lines(commands: list[SmtCommand]) -> str:
    parts, line = [], 1
    for command in commands:
        parts += ["\n" * (command.line - line), command.text]
        line = command.line + command.text.count("\n")
    return "".join(parts)
