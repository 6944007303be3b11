"""Which density and which code a formula calls for."""
