"""The tables that elimination passes on, kept short along a chain.

Each step of a chain lengthens its message's numbers, so that all steps together would take quadratic time. But a step
is linear in the message. So a long message is set aside, and the steps go on with the columns of an identity matrix.
The matrices set aside are multiplied at the end, in pairs.
"""

from xorc.arithmetic import SHORT_BITS
from xorc.arithmetic.integers import multiply
from xorc.arithmetic.products import in_pairs
from xorc.records import NamedTuple

Table = list[int]
Matrix = list[Table]
"""By columns."""

_MOST_ENTRIES = 4
"""Of a message that is set aside. The work on its matrices grows with the cube of this."""


class Message(NamedTuple):
    """The table is `columns` times the matrices `aside`, from the last to the first, which has one column."""

    columns: Matrix
    aside: list[Matrix]

    def shortened(self) -> "Message":
        size = len(self.columns[0])
        if size > _MOST_ENTRIES or max(entry.bit_length() for each in self.columns for entry in each) < SHORT_BITS:
            return self
        self.aside.append(self.columns)
        return Message([[int(row == column) for row in range(size)] for column in range(size)], self.aside)

    def table(self) -> Table:
        return in_pairs([*self.aside, self.columns], _composed)[0]


def _composed(earlier: Matrix, later: Matrix) -> Matrix:
    rows = list(zip(*later))
    return [[sum(map(multiply, row, column)) for row in rows] for column in earlier]
