"""What a caller may ask of a run of samples. The flags and the library's keywords are both read from here."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from xorc.flag import Flag
from xorc.runtime.options import Options, Without, require_from, require_whole, take_as_plain_numbers

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_SAMPLES = 10**100
"""More than any run can draw, and few enough for their price to be a float."""

_LAW, _WORKERS = "The law", "Workers"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)  # each generated method is compiled at start-up
class SampleOptions:
    """The options of a run of samples, checked."""

    n: Annotated[int, Flag("How many samples to draw", "N", "-n", "--samples")] = 1
    bias: Annotated[
        float, Flag("How far a hashed sample's law may be off, in total variation; 0 asks for exact", "B", group=_LAW)
    ] = 0.02
    delta: Annotated[float, Flag("The chance that it is further off", "P", "--delta", "-d", group=_LAW)] = Options.delta
    independent: Annotated[bool, Flag("Give each hashed sample a cell of its own", group=_LAW)] = False
    seed: Annotated[int, Flag("The same seed and jobs give the same samples", "N", "--seed", "-s", group=_LAW)] = 1
    without: Without = ()
    jobs: Annotated[int | None, Flag("Batches at once (default: the usable cores)", "N", group=_WORKERS)] = None
    scheduler: Annotated[str | None, Flag("Draw the batches on this Dask cluster", "ADDRESS", group=_WORKERS)] = None
    timeout: Annotated[float | None, Flag("Stop after this long, and keep the samples so far", "SECONDS")] = None
    executor: "Executor | None" = None

    def __post_init__(self) -> None:
        take_as_plain_numbers(self)
        require_whole("n", self.n, 0, MAX_SAMPLES)
        require_from("bias", self.bias, 0, 1)
        self.for_counting()

    def for_counting(self) -> Options:
        """For the work that sampling shares with a count. Making them checks the options that both have."""
        return Options(
            engine="approx",
            delta=self.delta,
            seed=self.seed,
            without=self.without,
            jobs=self.jobs,
            scheduler=self.scheduler,
            timeout=self.timeout,
            executor=self.executor,
        )
