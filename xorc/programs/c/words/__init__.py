"""Bit-vectors that fold constants and keep track of their range, so that z3 gets narrow terms."""
