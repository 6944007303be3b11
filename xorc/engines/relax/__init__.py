"""Relaxations: envelopes from the few clauses that matter. docs/envelopes.md has the proofs."""
