"""The mathematics of the guarantee. Nothing here knows of solvers or processes."""

from typing import Literal

BoundKind = Literal["paper", "johnson"]
"""How many models can lie at one distance from a model: by Boreale and Gorla's bound, or also by Johnson's."""
