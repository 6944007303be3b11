"""From SMT-LIB to a Formula. Most of it imports z3, which only a child process may do."""
