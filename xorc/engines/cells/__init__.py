"""The `cells` engine: hashing."""
