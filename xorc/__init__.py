"""Compile CNF-XOR formulas, and count their models with a proved interval.

>>> import xorc
>>> xorc.count([[1, 2], [-1, 3]]).estimate
4
"""

from importlib import import_module

__version__ = "0.1.0"

TYPE_CHECKING = False  # as in `typing`, which takes a few milliseconds to import
if TYPE_CHECKING:
    from xorc.api import blast, count, distance, embed, gen_bch, leak, lower, project, read, simplify, write
    from xorc.errors import InputError, MissingExtraError, TimeLimitError, UnsatisfiableError, WorkerError, XorcError
    from xorc.formula import Formula
    from xorc.inference import Marginal, Marginals, marginals
    from xorc.leakage import Leakage
    from xorc.programs.c.findings import Finding
    from xorc.runtime.result import Result
    from xorc.sampling import Law, Sample, Samples, sample
    from xorc.transforms.distance import DistanceProof

__all__ = [
    "DistanceProof",
    "Finding",
    "Formula",
    "InputError",
    "Law",
    "Leakage",
    "Marginal",
    "Marginals",
    "MissingExtraError",
    "Result",
    "Sample",
    "Samples",
    "TimeLimitError",
    "UnsatisfiableError",
    "WorkerError",
    "XorcError",
    "blast",
    "count",
    "distance",
    "embed",
    "gen_bch",
    "leak",
    "lower",
    "marginals",
    "project",
    "read",
    "sample",
    "simplify",
    "write",
]

_HOMES = ("xorc.errors", "xorc.api", "xorc.sampling", "xorc.inference", "xorc.programs.c.findings")


def __getattr__(name: str) -> object:
    """Load names on first use, so that a command imports only what it needs."""
    if name in __all__:
        for home in map(import_module, _HOMES):
            if hasattr(home, name):
                return getattr(home, name)
    raise AttributeError(f"module 'xorc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
