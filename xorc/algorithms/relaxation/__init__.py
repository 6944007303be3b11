"""Proposals that count only the few clauses that matter. docs/proposals.md has the proofs."""
