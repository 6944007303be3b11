"""What a caller may ask of a run of samples. The flags and the library's keywords are both read from here."""

import os
from typing import TYPE_CHECKING, Annotated

from xorc.flag import Flag
from xorc.records import frozen
from xorc.runtime.options import Options, Without, require_from, require_whole, take_as_plain_numbers

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_SAMPLES = 10**100
"""More than any run can draw, and few enough for their price to be a float."""

GUARANTEE, _WORKERS = "The guarantee", "Workers"


@frozen(kw_only=True)
class DrawingOptions:
    """What samples and marginals share. A seed of None is replaced by a fresh one."""

    seed: Annotated[int | None, Flag("The same seed and jobs give the same samples", "N", "--seed", "-s")] = 1
    without: Without = ()
    jobs: Annotated[int | None, Flag("Batches at once (default: the usable cores)", "N", group=_WORKERS)] = None
    scheduler: Annotated[str | None, Flag("Draw the batches on this Dask cluster", "ADDRESS", group=_WORKERS)] = None
    timeout: Annotated[float | None, Flag("Stop after this long, and keep what has been found", "SECONDS")] = None
    executor: "Executor | None" = None
    delta: Annotated[float, Flag("The chance that the guarantee fails", "P", "--delta", "-d", group=GUARANTEE)] = (
        Options.delta
    )

    def __post_init__(self) -> None:
        take_as_plain_numbers(self)
        if self.seed is None:
            vars(self)["seed"] = int.from_bytes(os.urandom(6))
        self.for_counting()

    def for_counting(self) -> Options:
        """For the work that is shared with a count. Making them checks the options that both have."""
        assert self.seed is not None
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


@frozen(kw_only=True)
class SampleOptions(DrawingOptions):
    """The options of a run of samples, checked. With an `n` of None, it has no end."""

    n: Annotated[int | None, Flag("How many samples to draw", "N", "-n", "--samples")] = 1
    distinct: Annotated[bool, Flag("Draw different models, or all of them if there are fewer")] = False
    bias: Annotated[
        float,
        Flag("How far a hashed sample's law may be off, in total variation; 0 asks for exact", "B", group=GUARANTEE),
    ] = 0.02
    independent: Annotated[bool, Flag("Give each hashed sample a cell of its own", group=GUARANTEE)] = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.n is not None:
            require_whole("n", self.n, 0, MAX_SAMPLES)
        require_from("bias", self.bias, 0, 1)
