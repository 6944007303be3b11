"""Cells of random XOR hashes."""
