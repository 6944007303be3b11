"""The mathematics of the guarantee. Nothing here knows of solvers or processes."""
