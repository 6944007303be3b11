"""A sample, and what is promised of it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Law:
    """Each sample is within `bias` of the true law in total variation, except with probability `delta`.

    Both are 0 for exact samples. `methods` names the ways in which the components are drawn, and
    `assumed_distance` is a distance that the bias rests on, though nothing proves it.
    """

    weighted: bool
    bias: float
    delta: float
    independent: bool
    methods: tuple[str, ...]
    assumed_distance: int | None = None
    distinct: bool = False
    """Whether repeats are dropped. The other fields describe the draws before that."""

    @property
    def exact(self) -> bool:
        return not self.bias


@dataclass(frozen=True)
class Sample:
    """A literal for each counted variable, in rising order. `values` is empty if the formula names none of them."""

    literals: tuple[int, ...]
    values: dict[str, bool | int] = field(hash=False)
    law: Law

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        law, values = self.law, {"values": self.values} if self.values else {}
        return {
            "literals": list(self.literals),
            **values,
            "exact": law.exact,
            "bias": law.bias,
            "independent": law.independent,
        }
