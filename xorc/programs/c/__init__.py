"""From C to a Formula: compile to LLVM's text, and run that on every input at once."""
