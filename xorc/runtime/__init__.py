"""The options and the result of a run, its trials, and where those run."""
