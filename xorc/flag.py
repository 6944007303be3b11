"""Marks a field or a parameter as something that the command line can set: `Annotated[int, Flag("…", "N")]`.

The name, the type and the default come from the declaration itself, so each option is written once.
"""


class Flag:
    """`spellings` replace `--the-name`. A list or tuple type makes it repeatable, and a Literal a choice."""

    def __init__(self, meaning: str, metavar: str | None = None, *spellings: str, group: str | None = None) -> None:
        self.meaning, self.metavar, self.spellings, self.group = meaning, metavar, spellings, group


class Operand(Flag):
    """Given by position."""
