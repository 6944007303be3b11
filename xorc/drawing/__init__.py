"""Draw models at random. docs/sampling.md has the laws and their proofs."""
