"""What `marginals` returns, whether it finished or was stopped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xorc.algorithms.marginals.share import UNKNOWN, Share
from xorc.goals.marginals.rows import Label


class Marginal(float):
    """The share of the models, or of their weight, that hold a literal. As a float it is its `probability`."""

    __slots__ = ("_label", "_share")
    _label: Label
    _share: Share

    def __new__(cls, label: Label, share: Share) -> Marginal:
        marginal = super().__new__(cls, share.probability)
        marginal._label, marginal._share = label, share
        return marginal

    def __reduce__(self) -> tuple[type[Marginal], tuple[Label, Share]]:
        return Marginal, (self._label, self._share)

    @property
    def literal(self) -> int:
        return self._label.literal

    @property
    def name(self) -> str | None:
        return self._label.name

    @property
    def probability(self) -> float:
        return self._share.probability

    @property
    def lower(self) -> float:
        return self._share.lower

    @property
    def upper(self) -> float:
        return self._share.upper

    @property
    def exact(self) -> bool:
        return self._share.is_exact

    def as_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("literal", "name", "probability", "lower", "upper")}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Marginals(Mapping[str | int, Marginal]):
    """All intervals hold at once, except with probability `delta`. If `complete`, each end is within `error`.

    Its keys are the rows' names, or their literals where a name is lacking or ambiguous. Either literal of a row's
    variable can be looked up too, and so can a name after a minus sign.
    """

    _labels: Sequence[Label]
    _shares: Mapping[int, Share]
    error: float
    delta: float
    seed: int
    complete: bool = False
    has_backbone: bool = False
    """Whether `core` and `dead` are known to be all."""
    samples: int = 0
    seconds: float = 0.0
    stage: str = "reading"
    stopped: str | None = None
    warnings: tuple[str, ...] = ()
    assumed_distance: int | None = None
    """A distance that the intervals rest on, though nothing proves it."""

    @cached_property
    def rows(self) -> tuple[Marginal, ...]:
        return tuple(Marginal(label, self._shares.get(label.literal, UNKNOWN)) for label in self._labels)

    @property
    def exact(self) -> bool:
        return self.complete and all(row.exact for row in self.rows)

    @property
    def core(self) -> list[str | int]:
        """The keys of the rows that every model holds."""
        return [key for key, row in self._by_key.items() if row.probability == 1]

    @property
    def dead(self) -> list[str | int]:
        """The keys of the rows that no model holds."""
        return [key for key, row in self._by_key.items() if row.probability == 0]

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        keys = "exact", "complete", "error", "delta", "seed", "samples", "stopped", "assumed_distance"
        rest = {key: getattr(self, key) for key in keys}
        return {"marginals": [row.as_dict() for row in self.rows], **rest, "seconds": round(self.seconds, 4)}

    def __getitem__(self, key: str | int) -> Marginal:
        if key in self._by_key:
            return self._by_key[key]
        if isinstance(key, str) and key.startswith("-") and key[1:] in self._by_key:
            literal = -self._by_key[key[1:]].literal
        elif hasattr(key, "__index__") and abs(int(key)) in self._variables:
            literal = int(key)
        else:
            raise KeyError(key)
        return Marginal(Label(literal, self._names.get(literal)), self._shares.get(literal, UNKNOWN))

    def __iter__(self) -> Iterator[str | int]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return len(self._by_key)

    def __repr__(self) -> str:
        return f"Marginals(rows={len(self)}, core={len(self.core)}, dead={len(self.dead)}, exact={self.exact})"

    @cached_property
    def _by_key(self) -> dict[str | int, Marginal]:
        uses = Counter(row.name for row in self.rows)
        return {row.name if row.name is not None and uses[row.name] == 1 else row.literal: row for row in self.rows}

    @cached_property
    def _names(self) -> dict[int, str | None]:
        return dict(reversed(self._labels))

    @cached_property
    def _variables(self) -> set[int]:
        return set(map(abs, self._names))
