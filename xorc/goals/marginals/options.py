"""What a caller may ask of marginals. The flags and the library's keywords are both read from here."""

from typing import Annotated

from xorc.flag import Flag
from xorc.goals.samples.options import GUARANTEE, DrawingOptions
from xorc.records import frozen
from xorc.runtime.options import require_from

MIN_ERROR = 1e-4
"""That takes hundreds of millions of samples."""


@frozen(kw_only=True)
class MarginalOptions(DrawingOptions):
    """The options of marginals, checked."""

    error: Annotated[float, Flag("Each end of an interval is within E of its row's figure", "E", group=GUARANTEE)] = (
        0.02
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_from("error", self.error, MIN_ERROR, 1)
