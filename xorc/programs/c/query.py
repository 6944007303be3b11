"""What is asked about a C program, beside its options."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from xorc.errors import InputError
from xorc.programs.c.options import COptions, Public, is_address
from xorc.programs.c.paths import Path, parse_path, parse_ranged


@dataclass(frozen=True)
class LeakQuery:
    """The outputs, the public inputs and the options. For a gate, all that matters is whether anything leaks."""

    named_outputs: Sequence[str]
    bindings: Sequence[tuple[str, Public]]
    options: COptions
    is_gate: bool = False

    @cached_property
    def outputs(self) -> dict[str, Path]:
        names = self.named_outputs or ([] if self.options.channels else ["return"])
        return {name: parse_path(name) for name in names}

    @cached_property
    def public(self) -> dict[Path, Public]:
        values: dict[Path, Public] = {}
        for name, value in self.bindings:
            if not (isinstance(value, int | bytes) or is_address(value)):
                raise InputError("the values of public inputs must be integers, or bytes; a pointer may be None")
            if values.setdefault(parse_path(name), value) != value:
                raise InputError(f"--set gives '{name}' two values")
        return values

    @cached_property
    def sizes(self) -> dict[Path, int]:
        sizes: dict[Path, int] = {}
        for name, size in self.options.size.items():
            if sizes.setdefault(parse_path(name), size) != size:
                raise InputError(f"'{name}' is given two sizes")
        return sizes

    @cached_property
    def known(self) -> dict[Path, range | None]:
        return self._ranges(self.options.known, "--known")

    @cached_property
    def secret(self) -> dict[Path, range | None]:
        ranges = self._ranges(self.options.secret, "--secret")
        for path in ranges.keys() & self.known.keys():
            raise InputError(f"'{path}' has both --secret and --known")
        return ranges

    @property
    def honours_releases(self) -> bool:
        """Whether marked bytes become public. That needs a gate on branches, where two runs keep in step."""
        return self.is_gate and "branches" in self.options.channels

    @property
    def paths(self) -> list[Path]:
        return [*self.outputs.values(), *self.public, *self.sizes, *self.known, *self.secret]

    def _ranges(self, texts: Sequence[str], flag: str) -> dict[Path, range | None]:
        ranges: dict[Path, range | None] = {}
        for path, values in (parse_ranged(text, flag) for text in texts):
            if ranges.setdefault(path, values) != values:
                raise InputError(f"{flag} gives '{path}' two ranges")
            if path in self.public:
                raise InputError(f"'{path}' has both --set and {flag}; give it one value, or any")
        return ranges
