"""Share out the flags among several functions: each flag goes to those that have its path."""

from collections.abc import Callable
from functools import partial

from xorc.errors import InputError
from xorc.programs.c.build import Build
from xorc.programs.c.entry import LinkedCode, link_source
from xorc.programs.c.llvm.source_types import SourceType
from xorc.programs.c.paths import Path, Selector, parse_path
from xorc.programs.c.query import LeakQuery
from xorc.records import replace


def split_by_function(build: Build, query: LeakQuery) -> dict[str, LeakQuery | InputError]:
    """The request for each function, or why it cannot be checked. A flag that fits no function is an error."""
    for compiler in build.given:
        compiler.module()  # an error here is no one function's
    unused, queries = dict.fromkeys(query.paths), dict[str, LeakQuery | InputError]()
    for name in query.options.function:
        alone = replace(query, options=replace(query.options, function=(name,)))
        try:
            has = partial(_has, link_source(build, alone)[1])
            queries[name] = _narrowed(alone, has)
            unused = {path: None for path in unused if not has(path)}
        except InputError as error:
            queries[name], unused = error, {}  # it may be the one that has the paths
    for path in unused:
        raise InputError(f"a flag names '{path}', which none of the functions has")
    return queries


def _narrowed(query: LeakQuery, has: Callable[[Path], bool]) -> LeakQuery:
    def applies(text: str) -> bool:
        return has(parse_path(text.partition("=")[0]))

    options, outputs = query.options, list(filter(applies, query.named_outputs))
    if query.named_outputs and not (outputs or options.channels):
        raise InputError(f"'{options.function[0]}' has none of the outputs that --output names")
    options = replace(
        options,
        size={name: size for name, size in options.size.items() if applies(name)},
        known=tuple(filter(applies, options.known)),
        secret=tuple(filter(applies, options.secret)),
    )
    return LeakQuery(outputs, [each for each in query.bindings if applies(each[0])], options, query.is_gate)


def _has(code: LinkedCode, path: Path) -> bool:
    roots = dict(code.function.parameters)
    if code.function.result_type.size:
        roots["return"] = code.function.result_type
    if path.root in roots:
        return _has_steps(roots[path.root], path.steps)
    for root, steps in path.readings():
        if name := code.variable(root):
            module, own_name = code.program.variables[name]
            return _has_steps(module.source_type(own_name), steps)
    return False


def _has_steps(kind: SourceType, steps: tuple[Selector, ...]) -> bool:
    """An index beyond the end does not count as missing: that is reported when the function is checked."""
    for step in steps:
        is_sequence = kind.category in ("pointer", "array")
        if step.member:
            if not (member := (kind.element if is_sequence else kind).member(step.member)):
                return False
            kind = member.type
        elif not is_sequence:
            return False
        elif step.stop is None:
            kind = kind.element
    return True
