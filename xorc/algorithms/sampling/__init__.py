"""Draw models at random, and extend them to the whole formula. docs/sampling.md has the laws and their proofs."""
