"""Read the paths by which flags name a part of a variable, such as `p->member`, `a[0:4]` or `file.c:key`."""

import re

from xorc.errors import InputError
from xorc.records import NamedTuple

_NUMBER = r"0[xX][0-9a-fA-F]+|[0-9]+"
_FILE = re.compile(r"([^\[]*:)?")
_ROOT = re.compile(r"[\w$]+|#[0-9]+")
_STEP = re.compile(rf"(->|\.)([\w$]+)|\[({_NUMBER})\]|\[({_NUMBER})?:({_NUMBER})?\]")
_RANGE = re.compile(rf"(-?(?:{_NUMBER}))\.\.(-?(?:{_NUMBER}))")


class Selector(NamedTuple):
    """A `member`, or elements from `start` up to `stop`, which is None for one element and -1 for all the rest."""

    text: str
    member: str | None = None
    start: int = 0
    stop: int | None = None


class Path(NamedTuple):
    root: str
    steps: tuple[Selector, ...] = ()

    def __str__(self) -> str:
        return self.root + "".join(step.text for step in self.steps)

    def as_static_local(self) -> "Path | None":
        """FUNCTION.NAME is the name of one variable."""
        if not self.steps or not self.steps[0].text.startswith("."):
            return None
        return Path(self.root + self.steps[0].text, self.steps[1:])

    def readings(self) -> list["Path"]:
        """Its root may be a global, or the start of a static local's name."""
        longer = self.as_static_local()
        return [self, *longer.readings()] if longer else [self]


def parse_path(text: str) -> Path:
    """
    >>> [step[1:] for step in parse_path("p->rows[2][1:]").steps]
    [('rows', 0, None), (None, 2, None), (None, 1, -1)]
    >>> parse_path("src/a.c:key[0:4]").root
    'src/a.c:key'
    """
    file = _FILE.match(text) if isinstance(text, str) else None
    plain = "".join(text[file.end() :].split()) if file else ""
    root, steps = _ROOT.match(plain), []
    at = root.end() if root else 0
    while step := _STEP.match(plain, at):
        _, member, index, start, stop = step.groups()
        if member or index:
            steps.append(Selector(step[0], member, _number(index or "0")))
        else:
            steps.append(Selector(step[0], None, _number(start or "0"), _number(stop or "-1")))
        at = step.end()
    if not (file and root) or at < len(plain):
        raise InputError(f"expected a name, or a path such as p->member, s.member, a[3] or a[0:4], found {text!r}")
    return Path(file[0].strip() + root[0], tuple(steps))


def parse_ranged(text: str, flag: str) -> tuple[Path, range | None]:
    """
    >>> parse_ranged("length=0..0x20", "--known")[1]
    range(0, 33)
    """
    name, equals, given = text.partition("=")
    ends = _RANGE.fullmatch(given.strip())
    values = range(_number(ends[1]), _number(ends[2]) + 1) if ends else None
    if equals and not values:
        raise InputError(f"{flag} takes PATH or PATH=LOW..HIGH, not {text!r}; for one value, use --set")
    return parse_path(name), values


def _number(text: str) -> int:
    return int(text, 16 if "x" in text.lower() else 10)
