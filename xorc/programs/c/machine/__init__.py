"""Run a function on every input at once: fork at branches, merge at joins, and unroll loops."""
