"""One typed function for each command: call the library, and print. Its docstring goes into --help."""
