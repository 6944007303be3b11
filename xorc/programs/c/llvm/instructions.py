"""The instructions, each a type of its own."""

from dataclasses import dataclass, field

from xorc.programs.c.llvm.debug import Location, Variable
from xorc.programs.c.llvm.operands import Operand
from xorc.programs.c.llvm.types import Type, Unsupported
from xorc.records import NamedTuple


class Slot(NamedTuple):
    """A parameter or an argument. A large struct goes by a pointer: to be `copied`, or to be `filled` as the result."""

    type: Type
    operand: Operand
    copied: Type | None
    filled: Type | None


@dataclass
class Instruction:
    """`is_check` marks what the compiler added to detect undefined behaviour."""

    operands: list[Operand]
    result: str | None = field(default=None, kw_only=True)
    location: Location | None = field(default=None, kw_only=True)
    is_check: bool = field(default=False, kw_only=True)


@dataclass
class Binary(Instruction):
    """An exact division has no remainder, as in the distance between two pointers."""

    opcode: str
    must_not_overflow: bool = False
    is_exact: bool = False


@dataclass
class Compare(Instruction):
    predicate: str
    is_of_pointers: bool


@dataclass
class Cast(Instruction):
    width: int
    is_signed: bool = False


@dataclass
class Freeze(Instruction):
    """Gives its operand."""


@dataclass
class Select(Instruction):
    """Its operands are a test and two values."""


@dataclass
class Element(Instruction):
    """A getelementptr: a pointer, plus a fixed offset, plus each further operand times its stride."""

    fixed: int
    strides: list[int]


@dataclass
class Extract(Instruction):
    index: int


@dataclass
class Insert(Instruction):
    index: int


@dataclass
class Allocate(Instruction):
    """Its operand is the number of elements."""

    type: Type
    align: int


@dataclass
class Load(Instruction):
    type: Type
    align: int


@dataclass
class Store(Instruction):
    """The pointer comes first."""

    type: Type
    align: int


@dataclass
class FunctionCall(Instruction):
    """The callee comes first."""

    type: Type
    slots: list[Slot]


@dataclass
class Barrier(Instruction):
    """Assembly with no instructions.

    Each result has its type and the index of the operand that shares its register, if one does. Each of `stores` is
    an output in memory that shares its place with an input: the index of its pointer, and the input's type and index.
    """

    results: list[tuple[Type, int | None]]
    stores: list[tuple[int, Type, int]]


@dataclass
class Phi(Instruction):
    """Each operand comes from the block with the same index."""

    sources: list[str]

    def coming_from(self, label: str) -> Operand:
        return self.operands[self.sources.index(label)]


@dataclass
class Declare(Instruction):
    """The declaration of the local that its operand points to."""

    variable: Variable


@dataclass
class Arbitrary(Instruction):
    """The value of a local that was never set."""

    name: str
    size: int


@dataclass
class Check(Instruction):
    """Its operand must hold. `fault` is the sanitizer's name for what it guards against."""

    fault: str


@dataclass
class Refuse(Instruction):
    reason: Unsupported


@dataclass
class Terminator(Instruction):
    """The last instruction of a block, with the blocks that it can go to."""

    labels: list[str] = field(default_factory=list, kw_only=True)


@dataclass
class Jump(Terminator):
    pass


@dataclass
class Branch(Terminator):
    """To the first label if its operand holds."""


@dataclass
class Switch(Terminator):
    """`cases` has the numbers that lead to each label. The last label is the default."""

    cases: list[list[int]]


@dataclass
class Return(Terminator):
    pass


@dataclass
class DeadEnd(Terminator):
    """LLVM's `unreachable`."""
