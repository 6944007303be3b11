"""The meaning of a feature diagram, which its formats share. A product has the root, and each feature's parent."""

from collections.abc import Sequence

from xorc.errors import InputError
from xorc.formats.builder import FormulaBuilder
from xorc.formats.sums import require_sum, sum_within


class FeatureTree:
    def __init__(self, builder: FormulaBuilder) -> None:
        self._builder = builder
        self._features: dict[str, tuple[int, str]] = {}

    def add(self, place: str, name: str, parent: int) -> int:
        """A new feature. The root's parent is TRUE."""
        if name in self._features:
            raise InputError(f"{place}: the feature {name!r} is already declared, at {self._features[name][1]}")
        feature = self._builder.variable()
        self._features[name] = feature, place
        self._builder.name(feature, name)
        self._builder.add([-feature, parent])
        return feature

    def find(self, place: str, name: str) -> int:
        if name not in self._features:
            from difflib import get_close_matches

            hint = "".join(f"; did you mean {near!r}?" for near in get_close_matches(name, self._features, 1))
            raise InputError(f"{place}: no feature is named {name!r}{hint}")
        return self._features[name][0]

    def group(self, parent: int, children: Sequence[int], least: int, most: int | None) -> None:
        """A product with the parent has so many of these children."""
        builder, addends = self._builder, [(1, child) for child in children]
        if least == len(children):
            for child in children:
                builder.add([-parent, child])
        elif least == 1:
            builder.add([-parent, *children])
        elif least:
            builder.add([-parent, sum_within(builder, addends, least, None)])
        if most is not None:  # without the parent there is no child, so this bound holds then too
            require_sum(builder, addends, None, most)
