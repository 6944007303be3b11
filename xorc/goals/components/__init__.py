"""Components that are estimated one by one. docs/components.md has the proofs."""
