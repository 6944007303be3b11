"""Independent parts, each estimated by itself. docs/parts.md has the proofs."""
